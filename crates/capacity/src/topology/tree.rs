//! Shortest paths on the open links, and the loads that they give.

use std::rc::Rc;

use crate::flows::{Flows, Path};
use crate::instance::{Instance, State};

/// Roughly the nanoseconds of an arc in a search.
const ARC_EFFORT: u64 = 4;

pub(super) struct Tree<'a> {
    instance: &'a Instance,
    lengths: Vec<f64>,
    /// For each node, the (neighbour, channel) of its open arcs.
    pub arcs: Vec<Vec<(usize, usize)>>,
    distances: Vec<f64>,
    /// The (node, channel) before each node.
    parents: Vec<(usize, usize)>,
    /// The nodes as they were scanned. A node's last turn comes after its parent's.
    order: Vec<usize>,
    is_queued: Vec<bool>,
    below: Vec<f64>,
    pub effort: u64,
}

impl<'a> Tree<'a> {
    /// With each link's length, and no link open.
    pub fn new(instance: &'a Instance, lengths: &[f64]) -> Self {
        let nodes = instance.graph.nodes();
        Self {
            instance,
            lengths: instance.by_channel(lengths),
            arcs: vec![Vec::new(); nodes],
            distances: vec![0.0; nodes],
            parents: vec![(0, 0); nodes],
            order: Vec::new(),
            is_queued: vec![false; nodes],
            below: vec![0.0; nodes],
            effort: 0,
        }
    }

    /// Bellman and Ford's method, which beats Dijkstra's on graphs that are nearly trees.
    pub fn grow(&mut self, source: usize) {
        self.distances.fill(f64::INFINITY);
        self.distances[source] = 0.0;
        self.order.clear();
        self.order.push(source);
        let mut done = 0;
        while let Some(&node) = self.order.get(done) {
            (done, self.is_queued[node]) = (done + 1, false);
            let here = self.distances[node];
            self.effort += ARC_EFFORT * (1 + self.arcs[node].len() as u64);
            for &(next, channel) in &self.arcs[node] {
                let there = here + self.lengths[channel];
                if there < self.distances[next] {
                    (self.distances[next], self.parents[next]) = (there, (node, channel));
                    if !std::mem::replace(&mut self.is_queued[next], true) {
                        self.order.push(next);
                    }
                }
            }
        }
    }

    /// The channels from a node back to the source, if it has been reached.
    pub fn back_from(&self, mut node: usize) -> Option<impl Iterator<Item = usize>> {
        let is_reached = self.distances[node].is_finite();
        is_reached.then_some(std::iter::from_fn(move || {
            let (parent, channel) = self.parents[node];
            (std::mem::replace(&mut node, parent) != self.order[0]).then_some(channel)
        }))
    }

    /// Runs `work` while a state's links are down.
    pub fn in_state<T>(&mut self, state: &State, work: impl FnOnce(&mut Self) -> T) -> T {
        let down = state
            .down()
            .flat_map(|link| self.instance.channels_of(link));
        let lengths = Vec::from_iter(down.map(|c| (c, self.lengths[c])));
        (lengths.iter()).for_each(|&(channel, _)| self.lengths[channel] = f64::INFINITY);
        let result = work(self);
        (lengths.iter()).for_each(|&(channel, length)| self.lengths[channel] = length);
        result
    }

    /// The flow on each channel, if all the traffic has a path.
    pub fn loads(&mut self, traffic: &[f64]) -> Option<Vec<f64>> {
        let (instance, mut loads) = (self.instance, vec![0.0; self.lengths.len()]);
        for run in &instance.sources {
            let source = instance.commodities[run.start].source;
            self.grow(source);
            self.below.fill(0.0);
            for k in run.clone().filter(|&k| traffic[k] > 0.0) {
                let target = instance.commodities[k].target;
                if self.distances[target].is_infinite() {
                    return None;
                }
                self.below[target] += traffic[k];
            }
            for &node in self.order[1..].iter().rev() {
                let (flow, (parent, channel)) =
                    (std::mem::take(&mut self.below[node]), self.parents[node]);
                self.below[parent] += flow;
                loads[channel] += flow;
            }
            self.effort += 2 * run.len() as u64 + 4 * self.order.len() as u64;
        }
        Some(loads)
    }

    pub fn routing(&mut self, traffic: &[f64]) -> Option<Rc<Flows>> {
        let (instance, mut paths) = (self.instance, Vec::new());
        for run in &instance.sources {
            self.grow(instance.commodities[run.start].source);
            for k in run.clone().filter(|&k| traffic[k] > 0.0) {
                let mut channels = Vec::from_iter(self.back_from(instance.commodities[k].target)?);
                channels.reverse();
                paths.push(Path::new(k, traffic[k], channels.into()));
            }
        }
        self.effort += 150 * paths.len() as u64;
        Some(Rc::new(Flows::new(instance, paths)))
    }
}
