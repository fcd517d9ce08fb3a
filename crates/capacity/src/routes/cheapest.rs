//! The path on which more flow adds the least cost.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hopsnd_network::graph::{HopLimitedPaths, ShortestPaths};
use rand::Rng;

use super::loads::{Loads, holds};
use crate::catalog::Catalog;
use crate::instance::{Commodity, Instance};
use crate::pairs::Pairs;

/// Purchases have a random factor of up to 1 plus this.
const NOISE: f64 = 0.3;
/// Spare capacity is free, but is not to be wasted. So it costs at least this share of its unit price.
const LEAST_USAGE: f64 = 0.02;
/// Roughly the nanoseconds of looking at an arc, and of taking a node from the heap.
const ARC_EFFORT: u64 = 18;
const NODE_EFFORT: u64 = 60;

/// How one move bends the prices.
pub(super) struct Terms {
    /// For each link, the capacity that counts as paid for, and the most that it may have.
    granted: Vec<f64>,
    ceilings: Vec<f64>,
    largest: Vec<f64>,
    bent: Vec<usize>,
    /// Random factors. A link's is at its number plus `offset`.
    noise: Vec<f64>,
    offset: usize,
    /// The share of a purchase that is left to later flows. Each then pays that share by the unit.
    pub discount: f64,
}

impl Terms {
    pub fn new(catalog: &Catalog, random: &mut impl Rng) -> Self {
        let largest = catalog.largest_capacities();
        let factor = |_| 1.0 + NOISE * random.random::<f64>();
        Self {
            granted: vec![0.0; largest.len()],
            ceilings: largest.clone(),
            bent: Vec::new(),
            noise: (0..2 * largest.len() + 1000).map(factor).collect(),
            largest,
            offset: 0,
            discount: 0.0,
        }
    }

    pub fn grant(&mut self, link: usize, capacity: f64) {
        self.granted[link] = self.granted[link].max(capacity).min(self.ceilings[link]);
        self.bent.push(link);
    }

    pub fn cap(&mut self, link: usize, capacity: f64) {
        self.ceilings[link] = capacity;
        self.grant(link, 0.0);
    }

    /// Ends all grants and caps.
    pub fn withdraw(&mut self) {
        for link in self.bent.drain(..) {
            (self.granted[link], self.ceilings[link]) = (0.0, self.largest[link]);
        }
    }

    pub fn shuffle(&mut self, random: &mut impl Rng) {
        self.offset = random.random_range(0..self.noise.len() - self.largest.len());
    }
}

/// What is to be sent in a state: all of `rest`, of which the next path must take at least `part`.
#[derive(Clone, Copy)]
pub(super) struct Shipment<'s> {
    pub loads: &'s Loads<'s>,
    pub terms: &'s Terms,
    pub state: usize,
    pub rest: f64,
    pub part: f64,
}

pub(super) struct Cheapest<'a> {
    instance: &'a Instance,
    unit_prices: Vec<f64>,
    /// For each node, the (neighbour, channel) of the arcs that searches with no hop limit keep to.
    arcs: Vec<Vec<(usize, usize)>>,
    /// For each target that has been met, each node's distance to it by routing costs, and by unit prices.
    ahead: Vec<Vec<[f64; 2]>>,
    /// For each node, its distance and the channel and node before it.
    labels: Vec<(f64, usize, usize)>,
    heap: BinaryHeap<Reverse<(u64, usize)>>,
    hop_limited: HopLimitedPaths,
    pub pairs: Option<Pairs<'a>>,
    pub path: Vec<usize>,
    pub effort: u64,
}

impl<'a> Cheapest<'a> {
    pub fn new(instance: &'a Instance, catalog: &Catalog) -> Self {
        Self {
            instance,
            unit_prices: catalog.unit_prices(),
            arcs: vec![Vec::new(); instance.graph.nodes()],
            ahead: vec![Vec::new(); instance.graph.nodes()],
            labels: Vec::new(),
            heap: BinaryHeap::new(),
            hop_limited: HopLimitedPaths::default(),
            pairs: Pairs::new(instance),
            path: Vec::new(),
            effort: 0,
        }
    }

    /// Keeps the searches to these links, which are in order.
    pub fn keep_to(&mut self, links: &[usize]) {
        let instance = self.instance;
        for (node, arcs) in self.arcs.iter_mut().enumerate() {
            let is_kept =
                |arc: &&(usize, usize)| links.binary_search(&instance.link_of(arc.1)).is_ok();
            *arcs = instance
                .channels
                .leaving(node)
                .iter()
                .filter(is_kept)
                .copied()
                .collect();
        }
    }

    /// The least routing cost that a unit of a commodity adds.
    pub fn least_cost(&mut self, k: usize) -> f64 {
        let commodity = &self.instance.commodities[k];
        self.look_ahead(commodity.target);
        self.ahead[commodity.target][commodity.source][0]
    }

    fn look_ahead(&mut self, target: usize) {
        let instance = self.instance;
        if !self.ahead[target].is_empty() {
            return;
        }
        // A link's largest load need not rise if it has others: in other states, or the other way.
        let is_added = instance.states.len() == 1 && instance.shift == 0;
        let routing = |link: usize| f64::from(is_added) * instance.routing_costs[link];
        let (mut first, mut second) = (ShortestPaths::default(), ShortestPaths::default());
        first.dijkstra(&instance.backward, target, |c, _| {
            routing(instance.link_of(c))
        });
        second.dijkstra(&instance.backward, target, |c, _| {
            self.unit_prices[instance.link_of(c)]
        });
        let both = first.distances().iter().zip(second.distances());
        self.ahead[target] = both.map(|(&a, &b)| [a, b]).collect();
    }

    /// Sets `path` to the cheapest that a commodity may take, if there is one with room.
    pub fn find(&mut self, k: usize, shipment: Shipment) -> bool {
        let commodity = &self.instance.commodities[k];
        let (instance, prices) = (self.instance, std::mem::take(&mut self.unit_prices));
        let length = |channel| shipment.length(instance, &prices, channel);
        let is_found = match (&mut self.pairs, &commodity.paths, commodity.hops) {
            (Some(pairs), ..) => {
                let is_found = pairs.find(k, length, &mut self.path);
                self.effort += std::mem::take(&mut pairs.effort);
                is_found
            }
            (_, Some(list), _) => self.best_listed(list, length),
            (_, None, Some(hops)) => self.best_within(commodity, hops, length),
            (_, None, None) => self.best_free(commodity, shipment, length),
        };
        self.unit_prices = prices;
        is_found
    }

    fn best_listed(&mut self, list: &[Box<[usize]>], length: impl Fn(usize) -> f64) -> bool {
        let mut least = f64::INFINITY;
        for path in list {
            self.effort += ARC_EFFORT * path.len() as u64;
            let sum = path.iter().map(|&channel| length(channel)).sum();
            if sum < least {
                least = sum;
                self.path.clear();
                self.path.extend(path);
            }
        }
        least.is_finite()
    }

    fn best_within(&mut self, of: &Commodity, hops: usize, length: impl Fn(usize) -> f64) -> bool {
        let (graph, ends) = (&self.instance.channels, (of.source, of.target));
        let before = self.hop_limited.arcs_scanned();
        let found = (self.hop_limited).find(graph, ends, hops, length, [], f64::INFINITY);
        self.path.clear();
        self.path.extend(found.iter().flat_map(|found| found.0));
        self.effort += NODE_EFFORT + 2 * ARC_EFFORT * (self.hop_limited.arcs_scanned() - before);
        !self.path.is_empty()
    }

    /// The A* search. No length is below what `ahead` charges for it.
    fn best_free(&mut self, of: &Commodity, sent: Shipment, length: impl Fn(usize) -> f64) -> bool {
        let (graph, ahead, usage) = (
            &self.instance.channels,
            &self.ahead[of.target],
            sent.usage(),
        );
        let labels = &mut self.labels;
        labels.clear();
        labels.resize(graph.nodes(), (f64::INFINITY, 0, 0));
        labels[of.source].0 = 0.0;
        self.heap.clear();
        self.heap.push(Reverse((0, of.source)));
        self.effort += NODE_EFFORT + graph.nodes() as u64 / 2;
        let estimate = |node: usize| sent.rest * (ahead[node][0] + usage * ahead[node][1]);
        // Floats that are not negative are ordered as their bits are.
        while let Some(Reverse((bits, node))) = self.heap.pop()
            && f64::from_bits(bits) < labels[of.target].0
        {
            let here = labels[node].0;
            if f64::from_bits(bits) > here + estimate(node) {
                continue;
            }
            self.effort += NODE_EFFORT + ARC_EFFORT * self.arcs[node].len() as u64;
            for &(next, channel) in &self.arcs[node] {
                if labels[next].0 > here {
                    let there = here + length(channel);
                    let whole = there + estimate(next);
                    if there < labels[next].0 && whole < labels[of.target].0 {
                        labels[next] = (there, channel, node);
                        self.heap.push(Reverse((whole.to_bits(), next)));
                    }
                }
            }
        }
        self.path.clear();
        let mut node = of.target;
        while node != of.source && labels[node].0.is_finite() {
            self.path.push(labels[node].1);
            node = labels[node].2;
        }
        self.path.reverse();
        !self.path.is_empty()
    }
}

impl Shipment<'_> {
    /// The share of their unit prices that links charge.
    #[inline]
    fn usage(&self) -> f64 {
        self.terms.discount.max(LEAST_USAGE)
    }

    /// What all of the rest would pay on a channel, at the rate of what the channel can take.
    #[inline]
    fn length(&self, instance: &Instance, unit_prices: &[f64], channel: usize) -> f64 {
        let (loads, terms, link) = (self.loads, self.terms, instance.link_of(channel));
        let (place, sizing) = (loads.place(self.state, channel), &loads.links[link]);
        let (load, stretch) = (loads.flows[place], loads.stretch[place]);
        let need = (load + self.part) * stretch;
        if !holds(terms.ceilings[link], need) {
            return f64::INFINITY;
        }
        let mut length = self.rest * self.usage() * unit_prices[link]
            + instance.routing_costs[link] * (load + self.rest - sizing.peak).max(0.0);
        if loads.prices[link] > 0.0 {
            let paid = sizing.need.max(instance.installed[link]);
            length += loads.prices[link] * ((load + self.rest) * stretch - paid).max(0.0);
        }
        if !holds(sizing.step.capacity.max(terms.granted[link]), need) {
            let goal = if holds(sizing.above.capacity, need) {
                sizing.above
            } else {
                loads.catalog.choice(link, need)
            };
            let times = (self.rest * stretch / (goal.capacity - load * stretch)).max(1.0);
            let share = (1.0 - terms.discount) * terms.noise[link + terms.offset];
            length += share * times * (goal.cost - sizing.step.cost);
        }
        length
    }

    /// The most of the rest that a path takes with what it must buy for the part.
    pub fn amount(&self, instance: &Instance, path: &[usize]) -> f64 {
        let (loads, terms) = (self.loads, self.terms);
        let most = |&channel: &usize| {
            let (link, place) = (instance.link_of(channel), loads.place(self.state, channel));
            let (load, stretch) = (loads.flows[place], loads.stretch[place]);
            let paid = loads.links[link].step.capacity.max(terms.granted[link]);
            let capacity = match (load + self.part) * stretch {
                need if holds(paid, need) => paid,
                need => loads.catalog.choice(link, need).capacity,
            };
            if holds(capacity, (load + self.rest) * stretch) {
                self.rest
            } else {
                capacity / stretch - load
            }
        };
        path.iter().map(most).fold(self.rest, f64::min)
    }
}
