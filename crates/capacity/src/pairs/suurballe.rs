//! The shortest two disjoint paths: to one target (Suurballe, 1974), and their length to all (Suurballe and
//! Tarjan, 1984).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hopsnd_network::graph::Graph;

/// Nodes by distance. Floats that are not negative are ordered as their bits are.
type Heap = BinaryHeap<Reverse<(u64, usize)>>;

const NONE: usize = usize::MAX;
/// Roughly the nanoseconds of looking at an arc, and of taking a node from the heap.
const ARC_EFFORT: u64 = 12;
const NODE_EFFORT: u64 = 40;

pub(crate) struct Suurballe {
    /// An arc for each way over a channel. For paths that share no node, each node is split in two: arcs enter
    /// it at its number plus `entry`, and one more leads from there to its own number.
    graph: Graph,
    entry: usize,
    /// The channel of each arc, or `NONE` within a node.
    channels: Vec<usize>,
    /// Each node's distance and the arc to it, in the first search and in the second.
    first: Vec<(f64, usize)>,
    second: Vec<(f64, usize)>,
    /// By node, the arc on which the first path enters it.
    entered_by: Vec<usize>,
    /// By arc.
    has_flow: Vec<bool>,
    heap: Heap,
    pub effort: u64,
}

impl Suurballe {
    pub fn new(channels: &Graph, is_node_disjoint: bool) -> Self {
        let entry = usize::from(is_node_disjoint) * channels.nodes();
        let between = channels
            .arcs()
            .map(|(channel, from, to)| (channel, (from, to + entry)));
        let within = (0..entry).map(|node| (NONE, (node + entry, node)));
        let (of_arcs, ends): (Vec<_>, Vec<_>) = between.chain(within).unzip();
        let graph = Graph::directed(channels.nodes() + entry, ends);
        Self {
            entry,
            first: Vec::new(),
            second: Vec::new(),
            entered_by: vec![NONE; graph.nodes()],
            has_flow: vec![false; graph.links()],
            graph,
            channels: of_arcs,
            heap: BinaryHeap::new(),
            effort: 0,
        }
    }

    #[inline]
    fn length(&self, arc: usize, length: impl Fn(usize) -> f64) -> f64 {
        match self.channels[arc] {
            NONE => 0.0,
            channel => length(channel),
        }
    }

    /// Dijkstra's search, up to a `sink`.
    fn search_first(&mut self, source: usize, sink: usize, length: impl Fn(usize) -> f64) {
        start(&mut self.first, &mut self.heap, self.graph.nodes(), source);
        while let Some(node) = pop(&self.first, &mut self.heap)
            && node != sink
        {
            let here = self.first[node].0;
            self.effort += NODE_EFFORT + ARC_EFFORT * self.graph.leaving(node).len() as u64;
            for &(next, arc) in self.graph.leaving(node) {
                if self.first[next].0 > here {
                    let there = here + self.length(arc, &length);
                    lower(&mut self.first, &mut self.heap, next, (there, arc));
                }
            }
        }
    }

    /// Adds the channels of the two paths to `pair`, if there are two.
    pub fn find(
        &mut self,
        (source, target): (usize, usize),
        length: impl Fn(usize) -> f64,
        pair: &mut Vec<usize>,
    ) -> bool {
        let sink = target + self.entry;
        self.search_first(source, sink, &length);
        if self.first[sink].0.is_infinite() {
            return false;
        }
        let mut node = sink;
        while node != source {
            let arc = self.first[node].1;
            (self.entered_by[node], self.has_flow[arc]) = (arc, true);
            node = self.graph.ends()[arc].0;
        }
        let is_found = self.augment(source, sink, length);
        for _ in 0..2 * usize::from(is_found) {
            let mut node = source;
            while node != sink {
                let mut arcs = self.graph.leaving(node).iter();
                let &(next, arc) =
                    (arcs.find(|arc| self.has_flow[arc.1])).expect("flow is conserved");
                self.has_flow[arc] = false;
                pair.extend(Some(self.channels[arc]).filter(|&channel| channel != NONE));
                node = next;
            }
        }
        self.entered_by.fill(NONE);
        self.has_flow.fill(false);
        is_found
    }

    /// Sends a second unit on the shortest path of the residual graph, in which the first path's arcs lead back.
    fn augment(&mut self, source: usize, sink: usize, length: impl Fn(usize) -> f64) -> bool {
        let (ends, farthest) = (self.graph.ends(), self.first[sink].0);
        start(&mut self.second, &mut self.heap, self.graph.nodes(), source);
        while let Some(node) = pop(&self.second, &mut self.heap)
            && node != sink
        {
            let here = self.second[node].0;
            // The way back comes first, so that it wins a tie with the same link's other direction.
            let back = self.entered_by[node];
            if back != NONE {
                lower(&mut self.second, &mut self.heap, ends[back].0, (here, back));
            }
            self.effort += NODE_EFFORT + ARC_EFFORT * self.graph.leaving(node).len() as u64;
            for &(next, arc) in self.graph.leaving(node) {
                if self.second[next].0 > here && !self.has_flow[arc] {
                    let rise = self.first[next].0.min(farthest) - self.first[node].0.min(farthest);
                    let there = here + (self.length(arc, &length) - rise).max(0.0);
                    lower(&mut self.second, &mut self.heap, next, (there, arc));
                }
            }
        }
        let (is_reached, mut node) = (self.second[sink].0.is_finite(), sink);
        while is_reached && node != source {
            let arc = self.second[node].1;
            self.has_flow[arc] ^= true;
            node = self.graph.other_end(arc, node);
        }
        is_reached
    }

    /// The dual of the last pair: a potential for each node. Twice that of the target, less all rises along arcs
    /// beyond their lengths, is the pair's length.
    pub fn potentials(&self, target: usize) -> impl Iterator<Item = f64> {
        let (first, second) = (
            self.first[target + self.entry].0,
            self.second[target + self.entry].0,
        );
        (self.first.iter().zip(&self.second)).map(move |(a, b)| a.0.min(first) + b.0.min(second))
    }

    /// The length of the shortest pair to each node.
    ///
    /// The nodes leave the tree of shortest paths in the order of their second distances. When that parts the two
    /// ends of an arc, its head is reached at the second distance of the node that left, plus its reduced length.
    pub fn lengths_to_all(&mut self, source: usize, lengths: &[f64]) -> Vec<f64> {
        self.search_first(source, NONE, |channel| lengths[channel]);
        let nodes = self.graph.nodes();
        // The part of the tree that each node is in. A node that has left is in none.
        let is_reached = |label: &(f64, usize)| if label.0.is_finite() { 0 } else { NONE };
        let (mut parts, mut count) = (Vec::from_iter(self.first.iter().map(is_reached)), 1);
        let mut moved = Vec::new();
        start(&mut self.second, &mut self.heap, nodes, source);
        while let Some(leaver) = pop(&self.second, &mut self.heap) {
            let (old, first_new) = (std::mem::replace(&mut parts[leaver], NONE), count);
            moved.clear();
            moved.push(leaver);
            let mut done = 0;
            while let Some(&node) = moved.get(done) {
                done += 1;
                for &(child, arc) in self.graph.leaving(node) {
                    if self.first[child].1 == arc && parts[child] != NONE {
                        count += usize::from(node == leaver);
                        parts[child] = if node == leaver {
                            count - 1
                        } else {
                            parts[node]
                        };
                        moved.push(child);
                    }
                }
            }
            let (here, was_in_old) = (self.second[leaver].0, |part| {
                part == old || (first_new..count).contains(&part)
            });
            for &node in &moved {
                let (leaving, entering) = (self.graph.leaving(node), self.graph.entering(node));
                self.effort += ARC_EFFORT * leaving.len() as u64;
                let out = leaving
                    .iter()
                    .filter(|to| was_in_old(parts[to.0]) && parts[to.0] != parts[node]);
                let into = entering
                    .iter()
                    .filter(|from| node != leaver && parts[from.0] == old);
                for &(_, arc) in out.chain(into) {
                    let (tail, head) = self.graph.ends()[arc];
                    if self.first[head].1 != arc {
                        let rise = self.first[head].0 - self.first[tail].0;
                        let there = here + (self.length(arc, |c| lengths[c]) - rise).max(0.0);
                        lower(&mut self.second, &mut self.heap, head, (there, arc));
                    }
                }
            }
        }
        let both = self.first.iter().zip(&self.second).skip(self.entry);
        both.map(|(first, second)| 2.0 * first.0 + second.0)
            .collect()
    }
}

fn start(labels: &mut Vec<(f64, usize)>, heap: &mut Heap, nodes: usize, source: usize) {
    labels.clear();
    labels.resize(nodes, (f64::INFINITY, NONE));
    heap.clear();
    lower(labels, heap, source, (0.0, NONE));
}

#[inline]
fn lower(labels: &mut [(f64, usize)], heap: &mut Heap, node: usize, label: (f64, usize)) {
    if label.0 < labels[node].0 {
        labels[node] = label;
        heap.push(Reverse((label.0.to_bits(), node)));
    }
}

/// The nearest node that is not settled.
#[inline]
fn pop(labels: &[(f64, usize)], heap: &mut Heap) -> Option<usize> {
    std::iter::from_fn(|| heap.pop())
        .find_map(|Reverse((bits, node))| (labels[node].0.to_bits() == bits).then_some(node))
}
