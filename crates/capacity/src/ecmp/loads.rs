//! ECMP's loads in one state. Each node has a vector of numbers, one for each target of a block, so one pass over
//! the links serves them all.

use std::collections::VecDeque;

use multiversion::multiversion;

use super::flows::is_shortest;
use crate::instance::{Instance, State};

/// The targets of a block.
const WIDTH: usize = 16;
type Lanes = [f64; WIDTH];
/// Roughly the nanoseconds of looking at an arc.
const ARC_EFFORT: u64 = 6;

pub(super) struct Loads<'a> {
    instance: &'a Instance,
    /// The targets, and for each block its commodities with their lanes.
    targets: Vec<usize>,
    members: Vec<Vec<(usize, usize)>>,
    /// By block and node, what is sent in the intact network.
    supplies: Vec<Vec<Lanes>>,
    /// For each node, the (neighbour, channel) of its arcs that are open.
    leaving: Vec<Vec<(usize, usize)>>,
    entering: Vec<Vec<(usize, usize)>>,
    /// By channel. It is infinite while a link is down.
    lengths: Vec<f64>,
    /// By node: the distances to the targets, the traffic that waits there, and what share of it each arc on a
    /// shortest path gets.
    distances: Vec<Lanes>,
    waiting: Vec<Lanes>,
    shares: Vec<Lanes>,
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    /// By channel, the flow of the last state.
    pub flows: Vec<f64>,
    pub effort: u64,
}

impl<'a> Loads<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let nodes = instance.graph.nodes();
        let mut targets = Vec::from_iter(instance.commodities.iter().map(|it| it.target));
        targets.sort_unstable();
        targets.dedup();
        let mut members = vec![Vec::new(); targets.len().div_ceil(WIDTH)];
        let mut supplies = vec![vec![[0.0; WIDTH]; nodes]; members.len()];
        for (k, commodity) in instance.commodities.iter().enumerate() {
            let at = targets.partition_point(|&target| target < commodity.target);
            members[at / WIDTH].push((k, at % WIDTH));
            supplies[at / WIDTH][commodity.source][at % WIDTH] += instance.intact.traffic[k];
        }
        Self {
            instance,
            targets,
            members,
            supplies,
            leaving: vec![Vec::new(); nodes],
            entering: vec![Vec::new(); nodes],
            lengths: Vec::new(),
            distances: vec![[0.0; WIDTH]; nodes],
            waiting: vec![[0.0; WIDTH]; nodes],
            shares: vec![[0.0; WIDTH]; nodes],
            queue: VecDeque::new(),
            is_queued: vec![false; nodes],
            flows: vec![0.0; instance.channels.links()],
            effort: 0,
        }
    }

    pub fn set_metrics(&mut self, metrics: &[f64]) {
        let graph = &self.instance.channels;
        self.lengths = self.instance.by_channel(metrics);
        let is_open = |arc: &&(usize, usize)| self.lengths[arc.1].is_finite();
        for node in 0..graph.nodes() {
            self.leaving[node].clear();
            self.leaving[node].extend(graph.leaving(node).iter().filter(is_open));
            self.entering[node].clear();
            self.entering[node].extend(graph.entering(node).iter().filter(is_open));
        }
        self.effort += ARC_EFFORT * (graph.nodes() + graph.links()) as u64;
    }

    /// Sets `flows`. Returns the number of commodities that then take a path which they may not, or `None` if one
    /// has no path at all.
    pub fn route(&mut self, state: &State) -> Option<usize> {
        let channels = state
            .down()
            .flat_map(|link| self.instance.channels_of(link));
        let down = Vec::from_iter(channels.map(|channel| (channel, self.lengths[channel])));
        (down.iter()).for_each(|&(channel, _)| self.lengths[channel] = f64::INFINITY);
        self.flows.fill(0.0);
        let strays = (0..self.members.len())
            .map(|block| self.route_block(state, block))
            .sum();
        (down.iter()).for_each(|&(channel, length)| self.lengths[channel] = length);
        strays
    }

    fn route_block(&mut self, state: &State, block: usize) -> Option<usize> {
        if state.has_traffic_of(&self.instance.intact) {
            self.waiting.copy_from_slice(&self.supplies[block]);
        } else {
            self.waiting.fill([0.0; WIDTH]);
            for &(k, lane) in &self.members[block] {
                self.waiting[self.instance.commodities[k].source][lane] += state.traffic[k];
            }
            self.effort += self.members[block].len() as u64;
        }
        self.distances.fill([f64::INFINITY; WIDTH]);
        for (lane, &target) in self.targets[block * WIDTH..].iter().take(WIDTH).enumerate() {
            self.distances[target][lane] = 0.0;
            self.queue.push_back(target);
            self.is_queued[target] = true;
        }
        if !measure(self) {
            return None;
        }
        send(self);
        Some(if self.instance.has_free_paths {
            0
        } else {
            self.strays(state, block)
        })
    }

    /// The number of a block's commodities with a shortest path that is too long, or not on their list.
    fn strays(&mut self, state: &State, block: usize) -> usize {
        let is_on = |lane: usize, from: usize, (to, channel): (usize, usize)| {
            let here = self.distances[from][lane];
            here.is_finite() && is_shortest(self.lengths[channel], here, self.distances[to][lane])
        };
        let (mut depths, mut has_changed) = (vec![[0; WIDTH]; self.leaving.len()], true);
        while std::mem::take(&mut has_changed) {
            for (node, arcs) in self.leaving.iter().enumerate() {
                for &arc in arcs {
                    let ahead = depths[arc.0];
                    for (lane, depth) in depths[node].iter_mut().enumerate() {
                        if *depth <= ahead[lane] && is_on(lane, node, arc) {
                            (*depth, has_changed) = (ahead[lane] + 1, true);
                        }
                    }
                }
                self.effort += 3 * ARC_EFFORT * arcs.len() as u64;
            }
        }
        let strays = |&&(k, lane): &&(usize, usize)| {
            let commodity = &self.instance.commodities[k];
            let share_of = |path: &[usize]| {
                let (mut node, mut share) = (commodity.source, 1.0);
                for &channel in path {
                    let next = self.instance.channels.other_end(channel, node);
                    share *=
                        f64::from(is_on(lane, node, (next, channel))) * self.shares[node][lane];
                    node = next;
                }
                share
            };
            let listed =
                (commodity.paths.as_ref()).map(|list| list.iter().map(|path| share_of(path)).sum());
            state.traffic[k] > 0.0
                && (commodity
                    .hops
                    .is_some_and(|hops| depths[commodity.source][lane] > hops)
                    || listed.is_some_and(|share: f64| share < 1.0 - 1e-12))
        };
        self.members[block].iter().filter(strays).count()
    }
}

/// Finds the distances by Bellman and Ford's method, and then the shares. Returns whether all traffic has a path.
#[multiversion(targets("x86_64+avx2"))]
fn measure(loads: &mut Loads) -> bool {
    let mut arcs = 0;
    while let Some(node) = loads.queue.pop_front() {
        loads.is_queued[node] = false;
        let here = loads.distances[node];
        arcs += 1 + loads.entering[node].len() as u64;
        for &(before, channel) in &loads.entering[node] {
            let (length, mut is_lower) = (loads.lengths[channel], false);
            for (known, here) in loads.distances[before].iter_mut().zip(&here) {
                is_lower |= here + length < *known;
                *known = if here + length < *known {
                    here + length
                } else {
                    *known
                };
            }
            if is_lower && !std::mem::replace(&mut loads.is_queued[before], true) {
                loads.queue.push_back(before);
            }
        }
    }
    let mut is_cut_off = false;
    for (node, leaving) in loads.leaving.iter().enumerate() {
        let (here, mut counts) = (&loads.distances[node], [0.0_f64; WIDTH]);
        for &(next, channel) in leaving {
            let (length, there) = (loads.lengths[channel], &loads.distances[next]);
            for lane in 0..WIDTH {
                counts[lane] += if is_shortest(length, here[lane], there[lane]) {
                    1.0
                } else {
                    0.0
                };
            }
        }
        for lane in 0..WIDTH {
            loads.shares[node][lane] = 1.0
                / if counts[lane] > 1.0 {
                    counts[lane]
                } else {
                    1.0
                };
            is_cut_off |= (loads.waiting[node][lane] > 0.0) & (here[lane] == f64::INFINITY);
        }
        arcs += 2 + leaving.len() as u64;
    }
    loads.effort += ARC_EFFORT * arcs;
    !is_cut_off
}

/// Passes the waiting traffic on until all has arrived.
#[multiversion(targets("x86_64+avx2"))]
fn send(loads: &mut Loads) {
    loads.queue.extend(0..loads.leaving.len());
    loads.is_queued.fill(true);
    let mut arcs = 0;
    while let Some(node) = loads.queue.pop_front() {
        loads.is_queued[node] = false;
        let (here, waiting) = (
            loads.distances[node],
            std::mem::take(&mut loads.waiting[node]),
        );
        let each: Lanes = std::array::from_fn(|lane| waiting[lane] * loads.shares[node][lane]);
        arcs += 1 + loads.leaving[node].len() as u64;
        for &(next, channel) in &loads.leaving[node] {
            let (length, there, mut sums) =
                (loads.lengths[channel], &loads.distances[next], [0.0; 4]);
            let ahead = &mut loads.waiting[next];
            for lane in 0..WIDTH {
                let sent = if is_shortest(length, here[lane], there[lane]) {
                    each[lane]
                } else {
                    0.0
                };
                ahead[lane] += sent;
                sums[lane % 4] += sent;
            }
            let sum = (sums[0] + sums[2]) + (sums[1] + sums[3]);
            loads.flows[channel] += sum;
            if sum > 0.0 && !std::mem::replace(&mut loads.is_queued[next], true) {
                loads.queue.push_back(next);
            }
        }
    }
    loads.effort += ARC_EFFORT * arcs;
}
