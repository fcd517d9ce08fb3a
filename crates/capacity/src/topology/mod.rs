//! Designs in which all traffic takes shortest paths, by annealing on the set of open links.
//!
//! A design costs one search for each source to price, however many commodities there are. So this is
//! for networks in which thousands of small demands share links that are dear to open.

mod pricing;
mod tree;

use std::collections::HashMap;
use std::convert::Infallible;
use std::rc::Rc;

use hopsnd_core::Limits;
use hopsnd_heuristic::{Annealing, Cooling, Metropolis, Moves};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::catalog::Catalog;
use crate::flows::Flows;
use crate::instance::Instance;
use tree::Tree;

/// The last temperature, as a share of the mean fixed cost of an open link.
const LAST_TEMPERATURE: f64 = 0.01;
/// The range of the first temperature, which changes by this factor after a run whose last cost is above
/// one of these multiples of its first.
const FIRST_TEMPERATURES: [f64; 2] = [0.05, 0.7];
const TEMPERATURE_STEP: f64 = 1.5;
const STUCK: f64 = 0.999;
const BROKEN: f64 = 1.02;
/// Of the moves whose last rise was this many times what is now allowed, only this share is priced again.
const HOPELESS: f64 = 1.5;
const RETRIED: f64 = 0.1;
/// The first design comes from all links if pricing it once for each takes at most so many nanoseconds.
/// Each pass closes the links that save a share of their opening cost, and ranks them anew after a batch.
const THINNING_EFFORT: f64 = 3e8;
const THINNING_SHARES: [f64; 3] = [2.0 / 3.0, 1.0 / 3.0, 0.0];
const THINNING_BATCHES: usize = 20;
/// At least this share of a design's cost counts as fixed.
const LEAST_FIXED: f64 = 0.1;
/// The shares of moves that only close a link, and that only open one. The others exchange two.
const CLOSING: f64 = 0.15;
const OPENING: f64 = 0.1;
/// The share of exchanges that close a link next to the new one, and of those that then make another.
const ADJACENT: f64 = 0.6;
const CHAINED: f64 = 0.2;
/// Every link is this share of the mean longer, so that none has no length.
const HOP_SHARE: f64 = 1e-3;
/// It is for at least this many commodities, and so many for each node.
const MIN_COMMODITIES: usize = 100;
const COMMODITIES_PER_NODE: usize = 2;
/// Roughly the nanoseconds of a move.
const MOVE_EFFORT: u64 = 1000;

pub(crate) struct Topology<'a> {
    instance: &'a Instance,
    catalog: &'a Catalog,
    random: ChaCha8Rng,
    prices: Vec<f64>,
    is_open: Vec<bool>,
    tree: Tree<'a>,
    /// The links that this move has opened or closed.
    flipped: Vec<usize>,
    /// The cost before this move, and after it.
    cost: f64,
    tried: f64,
    /// The cheapest links of this run, after their cost.
    best: (f64, Vec<bool>),
    link_cost: f64,
    gain: f64,
    temperature: f64,
    /// The last rise in cost of each move of one or two links, by the links and whether it opens them.
    rises: HashMap<[(usize, bool); 2], f64>,
}

impl<'a> Topology<'a> {
    pub fn suits(instance: &Instance, catalog: &Catalog) -> bool {
        instance.has_free_paths
            && instance.commodities.len()
                >= MIN_COMMODITIES.max(COMMODITIES_PER_NODE * instance.graph.nodes())
            && (catalog.has_openings() || catalog.is_coarse(instance))
    }

    pub fn new(instance: &'a Instance, catalog: &'a Catalog, seed: u64) -> Self {
        let links = instance.graph.links();
        let length = |link| catalog.unit_price(link) + instance.routing_costs[link];
        let mean = (0..links).map(length).sum::<f64>() / links as f64;
        let hop = if mean > 0.0 { HOP_SHARE * mean } else { 1.0 };
        let lengths = Vec::from_iter((0..links).map(|link| length(link) + hop));
        Self {
            instance,
            catalog,
            random: ChaCha8Rng::seed_from_u64(seed),
            prices: catalog.linear_prices(),
            is_open: vec![false; links],
            tree: Tree::new(instance, &lengths),
            flipped: Vec::new(),
            cost: f64::INFINITY,
            tried: f64::INFINITY,
            best: (f64::INFINITY, Vec::new()),
            link_cost: 0.0,
            gain: 0.0,
            // With no thinned start there is no good backbone to spare.
            temperature: FIRST_TEMPERATURES[usize::from(instance.states.len() > 1)],
            rises: HashMap::new(),
        }
    }

    /// Roughly the nanoseconds of all work so far.
    pub fn effort(&self) -> f64 {
        self.tree.effort as f64
    }

    /// The share of its own best cost that its last run has saved.
    pub fn gain(&self) -> f64 {
        self.gain
    }

    /// Anneals for about this much work. It goes on from its own best links while they improve, and then
    /// from those that have one of these capacities, if they are cheaper. Returns the routing of each
    /// state, if it has found better.
    pub fn anneal(
        &mut self,
        capacities: &[f64],
        work: f64,
        is_wanted: impl Fn(f64) -> bool,
        limits: &Limits,
    ) -> Option<Vec<Rc<Flows>>> {
        let before = self.best.0;
        // Under failures its prices are estimates and slow to find, so it always follows the best design.
        let is_exact = self.instance.states.len() == 1;
        if self.gain == 0.0 && !(before.is_infinite() && is_exact && self.thin_out(limits)) {
            self.start_from(&Vec::from_iter(capacities.iter().map(|&c| c > 0.0)));
        }
        if self.best.0.is_infinite() {
            return None;
        }
        self.return_to_best();
        self.link_cost = self.fixed_cost();
        let annealing = Annealing {
            work,
            cooling: Cooling::Geometric(self.temperature, LAST_TEMPERATURE),
            batch: 1,
        };
        let first = self.cost;
        let Ok(()) = annealing.run(self, limits);
        self.adapt_temperature(self.cost / first);
        self.gain = if is_exact && self.best.0 < first {
            1.0 - self.best.0 / first
        } else {
            0.0
        };

        self.return_to_best();
        if self.cost < before && is_wanted(self.cost) {
            self.routings()
        } else {
            None
        }
    }

    fn start_from(&mut self, links: &[bool]) {
        self.open_only(links);
        self.tried = self.price();
        self.keep();
    }

    /// Starts from all links and closes them one at a time, if that is quick, and says whether it was. The
    /// backbone then follows the shortest paths, which exchanges of links seldom achieve from a tree.
    fn thin_out(&mut self, limits: &Limits) -> bool {
        let (began, links) = (self.effort(), self.is_open.len());
        self.open_only(&vec![true; links]);
        self.tried = self.price();
        if self.tried.is_infinite() || (self.effort() - began) * links as f64 > THINNING_EFFORT {
            return false;
        }
        self.keep();
        for share in THINNING_SHARES {
            self.close_those_that_save(share, limits);
        }
        true
    }

    /// Closes each link that saves this share of its opening cost. Those whose load is worth least go first.
    fn close_those_that_save(&mut self, share: f64, limits: &Limits) {
        let catalog = self.catalog;
        let mut untried = Vec::from_iter((0..self.is_open.len()).filter(|&l| self.is_open[l]));
        while !untried.is_empty()
            && limits.reached().is_none()
            && let Some(needs) = self.needs()
        {
            let worth = |&link: &usize| {
                needs[link].0 * catalog.unit_price(link) / catalog.opening_cost(link).max(1e-9)
            };
            untried.sort_by(|a, b| worth(a).total_cmp(&worth(b)));
            for link in untried.drain(..untried.len().div_ceil(THINNING_BATCHES)) {
                self.flip(link);
                self.tried = self.price();
                let wanted = f64::from(needs[link].0 > 0.0) * share * catalog.opening_cost(link);
                if self.cost - self.tried >= wanted {
                    self.keep();
                } else {
                    self.undo();
                }
            }
        }
    }

    /// A run that ends about where it began was too cold to leave its valley. One that ends far above had
    /// too few moves to mend what its heat broke.
    fn adapt_temperature(&mut self, last_over_first: f64) {
        if last_over_first > BROKEN {
            self.temperature /= TEMPERATURE_STEP;
        } else if last_over_first > STUCK {
            self.temperature *= TEMPERATURE_STEP;
        }
        let [coolest, hottest] = FIRST_TEMPERATURES;
        self.temperature = self.temperature.clamp(coolest, hottest);
    }

    /// What an open link costs on average beyond the price of its load. An exchange of two links moves the
    /// loads little, so this is the scale of the changes in cost.
    fn fixed_cost(&mut self) -> f64 {
        let (mut variable, mut used) = (0.0, 0.0);
        for (link, (need, peak)) in self.needs().into_iter().flatten().enumerate() {
            let bought = (need - self.instance.installed[link]).max(0.0);
            variable +=
                self.catalog.unit_price(link) * bought + self.instance.routing_costs[link] * peak;
            used += f64::from(need > 0.0);
        }
        (self.cost - variable).max(LEAST_FIXED * self.cost) / used
    }

    fn return_to_best(&mut self) {
        self.cost = self.best.0;
        self.open_only(&self.best.1.clone());
    }

    fn open_only(&mut self, links: &[bool]) {
        for (link, &is_open) in links.iter().enumerate() {
            if is_open != self.is_open[link] {
                self.flip(link);
            }
        }
        self.flipped.clear();
    }

    fn flip(&mut self, link: usize) {
        let channels = &self.instance.channels;
        self.is_open[link] ^= true;
        self.flipped.push(link);
        let (a, b) = self.instance.graph.ends()[link];
        for node in [a, b] {
            let arcs = channels.leaving(node).iter();
            self.tree.arcs[node].clear();
            self.tree.arcs[node]
                .extend(arcs.filter(|arc| self.is_open[self.instance.link_of(arc.1)]));
        }
    }

    /// Opens or closes a random link, if one that it tries is not so already.
    fn draw(&mut self, opens: bool, near: Option<usize>) -> Option<usize> {
        let graph = &self.instance.graph;
        let link = (0..graph.links()).find_map(|_| {
            let link = match near {
                Some(node) => graph.leaving(node).choose(&mut self.random)?.1,
                None => self.random.random_range(0..graph.links()),
            };
            (self.is_open[link] != opens && !self.flipped.contains(&link)).then_some(link)
        })?;
        Some(link)
    }

    /// Opens a link, and closes one of the cycle that it makes. Returns the one that is closed.
    fn exchange(&mut self, near: Option<usize>) -> Option<usize> {
        let new = self.draw(true, near)?;
        let (tail, head) = self.instance.graph.ends()[new];
        self.tree.grow(tail);
        let cycle = Vec::from_iter(self.tree.back_from(head)?);
        let ends = [*cycle.first()?, *cycle.last()?];
        let is_adjacent = self.random.random_bool(ADJACENT);
        let among = if is_adjacent { &ends[..] } else { &cycle };
        let old = self.instance.link_of(*among.choose(&mut self.random)?);
        self.flip(new);
        self.flip(old);
        Some(old)
    }
}

impl Moves for Topology<'_> {
    type Error = Infallible;

    fn work(&self) -> f64 {
        self.effort()
    }

    fn begin_batch(&mut self) -> Result<f64, Infallible> {
        Ok(self.link_cost)
    }

    fn try_move(&mut self, rule: Metropolis) -> Result<bool, Infallible> {
        self.tree.effort += MOVE_EFFORT;
        let kind: f64 = self.random.random();
        if kind < CLOSING + OPENING {
            let link = self.draw(kind >= CLOSING, None);
            link.into_iter().for_each(|link| self.flip(link));
        } else {
            let mut last = self.exchange(None);
            while let Some(link) = last
                && self.random.random_bool(CHAINED)
            {
                let (a, b) = self.instance.graph.ends()[link];
                let node = if self.random.random() { a } else { b };
                last = self.exchange(Some(node));
            }
        }
        let key = match self.flipped[..] {
            [] => return Ok(false),
            [link] => Some([link, link]),
            [new, old] => Some([new, old]),
            _ => None,
        };
        let key = key.map(|links| links.map(|link| (link, self.is_open[link])));
        let allowance = rule.allowance(&mut self.random);
        let known = key.and_then(|key| self.rises.get(&key));
        if known.is_some_and(|&rise| rise > HOPELESS * allowance)
            && !self.random.random_bool(RETRIED)
        {
            return Ok(false);
        }
        self.tried = self.price();
        self.rises
            .extend(key.map(|key| (key, self.tried - self.cost)));
        Ok(self.tried - self.cost <= allowance)
    }

    fn keep(&mut self) {
        self.flipped.clear();
        self.cost = self.tried;
        if self.cost < self.best.0 {
            self.best = (self.cost, self.is_open.clone());
        }
    }

    fn undo(&mut self) {
        let flipped = std::mem::take(&mut self.flipped);
        flipped.into_iter().for_each(|link| self.flip(link));
        self.flipped.clear();
    }
}
