//! The shortest paths that commodities may take, from many sources at once.
//!
//! The method is Bellman and Ford's, with a vector of distances at each node: one for each source of
//! a block. With hop limits it runs in the layered graph, which has a copy of the nodes for each
//! number of hops. A commodity with a list of admissible paths takes the shortest of its list.
//! Under 1+1 the paths are pairs, which `pairs` finds.

use std::collections::VecDeque;
use std::ops::Range;

use hopsnd_network::graph::Graph;
use multiversion::multiversion;

use crate::instance::Instance;
use crate::pairs::Pairs;

/// The sources of a block.
pub(crate) const WIDTH: usize = 16;
type Lanes = [f64; WIDTH];
/// Roughly the nanoseconds of looking at an arc.
const ARC_EFFORT: u64 = 5;

pub(crate) struct PathFinder<'a> {
    pub instance: &'a Instance,
    /// The most layers that a commodity needs, if any has a hop limit.
    max_hops: Option<usize>,
    /// By layer and node.
    distances: Vec<Lanes>,
    /// The first source of the last search.
    first: usize,
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    pairs: Option<Box<Pairs<'a>>>,
    /// Roughly the nanoseconds of all searches so far.
    pub effort: u64,
}

impl<'a> PathFinder<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let limits = || instance.commodities.iter().map(|commodity| commodity.hops);
        let most = limits().map(|hops| hops.unwrap_or(usize::MAX)).max();
        Self {
            instance,
            max_hops: if instance.pairing.is_none() && limits().any(|hops| hops.is_some()) {
                most
            } else {
                None
            },
            distances: Vec::new(),
            first: 0,
            queue: VecDeque::new(),
            is_queued: vec![false; instance.graph.nodes()],
            pairs: Pairs::new(instance).map(Box::new),
            effort: 0,
        }
    }

    /// The runs of commodities that one search can serve.
    pub fn blocks(&self) -> impl ExactSizeIterator<Item = Range<usize>> + Clone + use<'a> {
        let blocks = self.instance.sources.chunks(WIDTH);
        blocks.map(|runs| runs[0].start..runs[runs.len() - 1].end)
    }

    /// Searches for these commodities: a block, or a part of one. A channel's length is not negative,
    /// and infinity closes it.
    pub fn search(&mut self, commodities: Range<usize>, lengths: &[f64]) {
        let (instance, nodes) = (self.instance, self.is_queued.len());
        self.first = instance.commodities[commodities.start].origin;
        self.distances.clear();
        self.distances.resize(nodes, [f64::INFINITY; WIDTH]);
        let last = instance.commodities[commodities.end - 1].origin;
        for (lane, run) in instance.sources[self.first..=last].iter().enumerate() {
            let source = instance.commodities[run.start].source;
            if let Some(pairs) = &mut self.pairs {
                let all = self
                    .distances
                    .iter_mut()
                    .zip(pairs.distances(source, lengths));
                all.for_each(|(lanes, distance)| lanes[lane] = distance);
                self.effort += std::mem::take(&mut pairs.effort);
                continue;
            }
            self.distances[source][lane] = 0.0;
            self.queue.push_back(source);
            self.is_queued[source] = true;
        }
        self.effort += ARC_EFFORT * spread(self, &instance.channels, lengths);
    }

    #[inline]
    fn last_layer(&self, hops: Option<usize>) -> usize {
        let deepest = self.distances.len() / self.is_queued.len() - 1;
        hops.map_or(deepest, |hops| hops.min(deepest))
    }

    /// A searched commodity's distance, as if it had no list of paths.
    #[inline]
    pub fn least_distance(&self, k: usize) -> f64 {
        let commodity = &self.instance.commodities[k];
        let layer = match self.max_hops {
            Some(_) => self.last_layer(commodity.hops) * self.is_queued.len(),
            None => 0,
        };
        self.distances[layer + commodity.target][commodity.origin - self.first]
    }

    /// The length of the shortest path that a searched commodity may take; infinite if it has none.
    pub fn distance(&mut self, k: usize, lengths: &[f64]) -> f64 {
        match &self.instance.commodities[k].paths {
            Some(_) if self.pairs.is_some() => {
                let mut pair = Vec::new();
                if self.path(k, lengths, &mut pair) {
                    pair.iter().map(|&channel| lengths[channel]).sum()
                } else {
                    f64::INFINITY
                }
            }
            Some(list) => self.shortest_of(k, list, lengths).0,
            None => self.least_distance(k),
        }
    }

    fn shortest_of(
        &mut self,
        k: usize,
        list: &'a [Box<[usize]>],
        lengths: &[f64],
    ) -> (f64, &'a [usize]) {
        let (least, mut best) = (self.least_distance(k), (f64::INFINITY, &[][..]));
        for path in list {
            self.effort += path.len() as u64;
            let length = path.iter().map(|&channel| lengths[channel]).sum();
            if length < best.0 {
                best = (length, path);
                if length <= least {
                    break;
                }
            }
        }
        best
    }

    /// Sets `path` to the channels of that path, if there is one. No length may be so small beside the
    /// others that adding it changes nothing.
    pub fn path(&mut self, k: usize, lengths: &[f64], path: &mut Vec<usize>) -> bool {
        let (instance, nodes) = (self.instance, self.is_queued.len());
        let commodity = &instance.commodities[k];
        path.clear();
        if let Some(pairs) = &mut self.pairs {
            let is_found = pairs.find(k, |channel| lengths[channel], path);
            self.effort += std::mem::take(&mut pairs.effort);
            return is_found;
        } else if let Some(list) = &commodity.paths {
            path.extend(self.shortest_of(k, list, lengths).1);
            return !path.is_empty();
        }
        let lane = commodity.origin - self.first;
        let at = |layer: usize, node: usize| self.distances[layer * nodes + node][lane];
        let (mut node, mut layer) = (commodity.target, self.last_layer(commodity.hops));
        while node != commodity.source {
            let here = at(layer, node);
            if !here.is_finite() {
                return false;
            }
            while layer > 0 && at(layer - 1, node) == here {
                layer -= 1;
            }
            layer = layer.saturating_sub(1);
            let leads_here = |&&(from, channel): &&(usize, usize)| {
                at(layer, from) < here && at(layer, from) + lengths[channel] == here
            };
            let found = instance.channels.entering(node).iter().find(leads_here);
            let Some(&(from, channel)) = found else {
                return false;
            };
            path.push(channel);
            node = from;
        }
        path.reverse();
        true
    }

    /// One commodity's shortest path, under lengths of about 1 or more.
    pub fn find(&mut self, k: usize, lengths: &[f64]) -> Option<Vec<usize>> {
        if self.pairs.is_none() {
            self.search(k..k + 1, lengths);
        }
        let mut path = Vec::new();
        self.path(k, lengths, &mut path).then_some(path)
    }

    /// Each commodity's distance.
    pub fn distances(&mut self, lengths: &[f64]) -> Vec<f64> {
        let mut all = Vec::with_capacity(self.instance.commodities.len());
        for block in self.blocks() {
            self.search(block.clone(), lengths);
            all.extend(block.map(|k| self.distance(k, lengths)));
        }
        all
    }

    /// Some traffic times its distances.
    pub fn volume(&mut self, traffic: &[f64], lengths: &[f64]) -> f64 {
        let pairs = self.distances(lengths).into_iter();
        let pairs = pairs.zip(traffic);
        pairs
            .filter(|(_, value)| **value > 0.0)
            .map(|(distance, value)| distance * value)
            .sum()
    }

    /// The same, and lowers each length to the most that a distance from a source rises along its
    /// channel. The distances are still potentials then, so none falls. That does not hold where paths
    /// are restricted, and there the lengths stay.
    pub fn tighten(&mut self, traffic: &[f64], lengths: &mut [f64]) -> f64 {
        let instance = self.instance;
        if !instance.has_free_paths {
            return self.volume(traffic, lengths);
        }
        let (mut rises, mut volume) = (vec![0.0; lengths.len()], 0.0);
        for block in self.blocks() {
            self.search(block.clone(), lengths);
            let mut farthest = [0.0; WIDTH];
            for k in block.filter(|&k| traffic[k] > 0.0) {
                let (distance, lane) = (self.least_distance(k), instance.commodities[k].origin);
                volume += traffic[k] * distance;
                farthest[lane - self.first] = distance.max(farthest[lane - self.first]);
            }
            raise(
                &mut rises,
                &instance.channels,
                lengths,
                &mut self.distances,
                &farthest,
            );
        }
        for (length, rise) in lengths.iter_mut().zip(rises).filter(|l| l.0.is_finite()) {
            *length = length.min(rise);
        }
        volume
    }
}

/// Unlike `f64::min`, this is one vector instruction.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// Lowers distances from the queued nodes on, and returns the number of arcs looked at.
#[multiversion(targets("x86_64+avx2"))]
fn spread(finder: &mut PathFinder, graph: &Graph, lengths: &[f64]) -> u64 {
    let PathFinder {
        distances,
        queue,
        is_queued,
        ..
    } = finder;
    let (nodes, mut arcs) = (graph.nodes(), 0);
    let (mut from, mut to, mut hops) = (0, 0, 0);
    while !queue.is_empty() && finder.max_hops != Some(hops) {
        let count = queue.len();
        if finder.max_hops.is_some() {
            distances.extend_from_within(to..);
            (from, to, hops) = (to, to + nodes, hops + 1);
            queue.iter().for_each(|&node| is_queued[node] = false);
        }
        for _ in 0..count {
            let Some(node) = queue.pop_front() else { break };
            is_queued[node] &= from != to;
            let here = distances[from + node];
            arcs += 1 + graph.leaving(node).len() as u64;
            for &(next, channel) in graph.leaving(node) {
                let (length, mut is_lower) = (lengths[channel], false);
                for (known, here) in distances[to + next].iter_mut().zip(&here) {
                    is_lower |= here + length < *known;
                    *known = lesser(here + length, *known);
                }
                if is_lower && !std::mem::replace(&mut is_queued[next], true) {
                    queue.push_back(next);
                }
            }
        }
    }
    queue.drain(..).for_each(|node| is_queued[node] = false);
    arcs
}

/// Raises each channel's entry to its largest rise in distance. No distance matters beyond that of
/// its source's `farthest` target.
#[multiversion(targets("x86_64+avx2"))]
fn raise(
    rises: &mut [f64],
    graph: &Graph,
    lengths: &[f64],
    distances: &mut [Lanes],
    farthest: &Lanes,
) {
    for lanes in distances.iter_mut() {
        (0..WIDTH).for_each(|lane| lanes[lane] = lesser(lanes[lane], farthest[lane]));
    }
    for (channel, from, to) in graph.arcs() {
        if rises[channel] < lengths[channel] {
            let falls = distances[from]
                .iter()
                .zip(&distances[to])
                .map(|(a, b)| a - b);
            rises[channel] = -falls.fold(-rises[channel], lesser);
        }
    }
}
