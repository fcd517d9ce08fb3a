//! The directed graph: two opposite arcs for each link.

use std::collections::VecDeque;

use hopsnd_network::{LinkId, Network};

use crate::Arc;

/// Arc `2 l` runs along link `l`, and arc `2 l + 1` against it.
#[derive(Debug)]
pub(crate) struct Graph {
    pub arcs: Vec<ArcData>,
    /// The arcs that leave each node.
    pub leaving: Vec<Vec<usize>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ArcData {
    pub tail: usize,
    pub head: usize,
    pub capacity: f64,
    pub cost: f64,
}

/// The distance of a node that cannot be reached. Sums of a few of these do not overflow.
pub(crate) const FAR: usize = usize::MAX / 4;

impl Graph {
    pub fn new(network: &Network) -> Self {
        let mut graph = Self {
            arcs: Vec::new(),
            leaving: vec![Vec::new(); network.nodes().len()],
        };
        for link in network.links() {
            let module = link
                .modules
                .iter()
                .map(|module| module.capacity)
                .fold(0.0, f64::max);
            let (source, target) = (link.source.index(), link.target.index());
            for (tail, head) in [(source, target), (target, source)] {
                graph.leaving[tail].push(graph.arcs.len());
                let (capacity, cost) = (link.installed_capacity + module, link.routing_cost);
                graph.arcs.push(ArcData {
                    tail,
                    head,
                    capacity,
                    cost,
                });
            }
        }
        graph
    }

    /// The fewest arcs from `start` to each node, over the arcs that are `open`.
    pub fn distances(&self, start: usize, open: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut distance = vec![FAR; self.leaving.len()];
        distance[start] = 0;
        let mut queue = VecDeque::from([start]);
        while let Some(node) = queue.pop_front() {
            for &arc in &self.leaving[node] {
                let head = self.arcs[arc].head;
                if distance[head] == FAR && open(arc) {
                    distance[head] = distance[node] + 1;
                    queue.push_back(head);
                }
            }
        }
        distance
    }

    /// The cheapest path of at most `hops` arcs, and its cost. Costs are not negative, and an
    /// infinite one closes its arc. Of equally cheap paths the shortest wins, so it has no cycle.
    pub fn cheapest_path(
        &self,
        (source, target): (usize, usize),
        hops: usize,
        cost: impl Fn(usize) -> f64,
    ) -> Option<(Vec<usize>, f64)> {
        /// A walk: its last arc, and the place of the walk that it extends.
        struct Label {
            node: usize,
            cost: f64,
            arc: usize,
            parent: usize,
        }
        let mut labels = vec![Label {
            node: source,
            cost: 0.0,
            arc: 0,
            parent: 0,
        }];
        let mut best = vec![(f64::INFINITY, 0); self.leaving.len()];
        best[source].0 = 0.0;
        let mut layer = 0..1;
        for _ in 0..hops.min(self.leaving.len()) {
            for parent in layer.clone() {
                for &arc in &self.leaving[labels[parent].node] {
                    let (node, cost) = (self.arcs[arc].head, labels[parent].cost + cost(arc));
                    if cost < best[node].0 && cost < best[target].0 {
                        let label = Label {
                            node,
                            cost,
                            arc,
                            parent,
                        };
                        if best[node].1 < layer.end {
                            best[node].1 = labels.len();
                            labels.push(label);
                        } else {
                            labels[best[node].1] = label;
                        }
                        best[node].0 = cost;
                    }
                }
            }
            layer = layer.end..labels.len();
        }
        let (total, mut place) = best[target];
        let mut path = Vec::new();
        while place != 0 {
            path.push(labels[place].arc);
            place = labels[place].parent;
        }
        path.reverse();
        total.is_finite().then_some((path, total))
    }
}

/// The arc of the same link in the other direction.
pub(crate) fn opposite(arc: usize) -> usize {
    arc ^ 1
}

impl Arc {
    pub(crate) fn at(index: usize) -> Self {
        Self {
            link: LinkId::new(index / 2),
            reversed: index % 2 == 1,
        }
    }

    pub(crate) fn index(self) -> usize {
        2 * self.link.index() + usize::from(self.reversed)
    }
}
