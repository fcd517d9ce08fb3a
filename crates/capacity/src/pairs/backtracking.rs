//! A pair of paths under a hop limit or risk groups. One path grows link by link, and after each step a search
//! finds the shortest other path that it leaves.

use hopsnd_network::graph::{HopLimitedPaths, ShortestPaths};

use crate::instance::{Commodity, Instance};
use crate::pairing::Pairing;

/// Once it has a pair, it takes this many more steps to find a shorter.
const MORE_STEPS: usize = 12;
/// Roughly the nanoseconds of looking at an arc.
const ARC_EFFORT: u64 = 15;

pub(super) struct Backtracking<'a> {
    instance: &'a Instance,
    pairing: &'a Pairing,
    /// The distances to the target, by length and by hops.
    ahead: ShortestPaths,
    hops_ahead: Vec<usize>,
    others: HopLimitedPaths,
    /// The path that grows: its channels, and its nodes after the source.
    path: Vec<usize>,
    nodes: Vec<usize>,
    /// For each link, the number of reasons why the other path may not take it.
    barred: Vec<u32>,
    /// The length of the best pair, and the steps that are left.
    least: f64,
    steps: usize,
    pub effort: u64,
}

impl<'a> Backtracking<'a> {
    pub fn new(instance: &'a Instance, pairing: &'a Pairing) -> Self {
        Self {
            instance,
            pairing,
            ahead: ShortestPaths::default(),
            hops_ahead: Vec::new(),
            others: HopLimitedPaths::default(),
            path: Vec::new(),
            nodes: Vec::new(),
            barred: vec![0; instance.graph.links()],
            least: f64::INFINITY,
            steps: 0,
            effort: 0,
        }
    }

    /// Sets `pair` to the shortest that it finds. Returns whether it has tried all, within `steps`.
    pub fn find(
        &mut self,
        of: &Commodity,
        lengths: &[f64],
        steps: usize,
        pair: &mut Vec<usize>,
    ) -> bool {
        let (backward, scanned) = (&self.instance.backward, self.others.arcs_scanned());
        (self.ahead).dijkstra(backward, of.target, |channel, _| lengths[channel]);
        self.hops_ahead = backward.hop_distances(of.target, None, |c| lengths[c].is_finite());
        (self.least, self.steps) = (f64::INFINITY, steps);
        pair.clear();
        self.extend(of, lengths, 0.0, pair);
        self.effort +=
            ARC_EFFORT * (4 * lengths.len() as u64 + self.others.arcs_scanned() - scanned);
        self.steps > 0
    }

    /// Tries each next link of a path that is so `long`, the most promising first.
    fn extend(&mut self, of: &Commodity, lengths: &[f64], long: f64, pair: &mut Vec<usize>) {
        let (instance, ends) = (self.instance, [of.source, of.target]);
        let hops = of.hops.unwrap_or(instance.graph.nodes() - 1);
        let node = self.nodes.last().copied().unwrap_or(of.source);
        let may_follow = |&&(next, _): &&(usize, usize)| {
            self.path.len() + self.hops_ahead[next] < hops
                && next != of.source
                && !self.nodes.contains(&next)
        };
        let arcs = instance.channels.leaving(node).iter().filter(may_follow);
        let least =
            |next: usize, channel: usize| long + lengths[channel] + self.ahead.distances()[next];
        let mut arcs =
            Vec::from_iter(arcs.map(|&(next, channel)| (least(next, channel), next, channel)));
        arcs.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (least, next, channel) in arcs {
            // The path that grows can be taken to be the shorter one.
            if 2.0 * least >= self.least || self.steps == 0 {
                return;
            }
            self.steps -= 1;
            self.path.push(channel);
            self.nodes.push(next);
            let link = instance.link_of(channel);
            (self.pairing.barred_by(link, ends)).for_each(|link| self.barred[link] += 1);

            let is_barred = |channel: usize| self.barred[instance.link_of(channel)] > 0;
            let length = |c: usize| {
                if is_barred(c) {
                    f64::INFINITY
                } else {
                    lengths[c]
                }
            };
            let taken =
                &self.nodes[..usize::from(self.pairing.is_node_disjoint) * self.nodes.len()];
            let (graph, budget) = (&instance.channels, self.least - least);
            match (self.others).find(
                graph,
                ends.into(),
                hops,
                length,
                taken.iter().copied(),
                budget,
            ) {
                Some((other, other_length)) if next == of.target => {
                    *pair = [&self.path[..], other].concat();
                    (self.least, self.steps) = (least + other_length, self.steps.min(MORE_STEPS));
                }
                Some(_) => self.extend(of, lengths, long + lengths[channel], pair),
                None => {}
            }

            (self.pairing.barred_by(link, ends)).for_each(|link| self.barred[link] -= 1);
            self.path.pop();
            self.nodes.pop();
        }
    }
}
