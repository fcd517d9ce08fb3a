//! The cheapest path within a hop limit, by Bellman-Ford with a frontier and a budget.

use crate::graph::Graph;
use crate::problem::Requirement;

const NONE: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(crate) struct PathFinder {
    /// The arcs looked at so far.
    pub work: u64,
    /// The cheapest walk to each node so far, and the label that records it.
    cheapest: Vec<(f64, u32)>,
    /// Walks in the order of their hops.
    labels: Vec<Label>,
}

#[derive(Debug, Clone, Copy)]
struct Label {
    price: f64,
    node: u32,
    edge: u32,
    previous: u32,
}

impl PathFinder {
    /// Sets `path` to the cheapest one that costs under `budget` and passes through no barred
    /// node. Returns whether there is one; `path` is empty if not.
    pub fn find(
        &mut self,
        graph: &Graph,
        Requirement {
            source,
            target,
            hops,
        }: Requirement,
        prices: &[f64],
        barred: impl Iterator<Item = usize>,
        budget: f64,
        path: &mut Vec<usize>,
    ) -> bool {
        self.cheapest.clear();
        self.cheapest.resize(graph.nodes(), (budget, NONE));
        barred.for_each(|node| self.cheapest[node].0 = f64::NEG_INFINITY);
        self.cheapest[target] = (budget, NONE);
        self.cheapest[source] = (0.0, 0);
        self.labels.clear();
        self.labels.push(Label {
            price: 0.0,
            node: source as u32,
            edge: NONE,
            previous: NONE,
        });
        self.work += 20 + graph.nodes() as u64;
        let mut frontier = 0..1;
        for _ in 1..hops {
            let fresh = frontier.end;
            for previous in frontier {
                let Label { price, node, .. } = self.labels[previous];
                if price >= self.cheapest[target].0 {
                    continue;
                }
                let incident = &graph.incident[node as usize];
                self.work += incident.len() as u64;
                for &(next, edge) in incident {
                    let price = price + prices[edge];
                    if price < self.cheapest[next].0 && price < self.cheapest[target].0 {
                        self.label(
                            Label {
                                price,
                                node: next as u32,
                                edge: edge as u32,
                                previous: previous as u32,
                            },
                            fresh,
                        );
                    }
                }
            }
            frontier = fresh..self.labels.len();
            if frontier.is_empty() {
                break;
            }
        }
        // The last hop ends at the target, so it is found from there.
        for &(node, edge) in &graph.incident[target] {
            let (price, previous) = self.cheapest[node];
            if previous != NONE && price + prices[edge] < self.cheapest[target].0 {
                self.label(
                    Label {
                        price: price + prices[edge],
                        node: target as u32,
                        edge: edge as u32,
                        previous,
                    },
                    usize::MAX,
                );
            }
        }
        path.clear();
        let mut at = self.cheapest[target].1;
        while at != NONE && at != 0 {
            path.push(self.labels[at as usize].edge as usize);
            at = self.labels[at as usize].previous;
        }
        path.reverse();
        at == 0
    }

    /// Records a cheaper walk. It replaces one of the same hop count, which begin at `fresh`.
    #[inline]
    fn label(&mut self, label: Label, fresh: usize) {
        let (price, place) = &mut self.cheapest[label.node as usize];
        *price = label.price;
        if *place != NONE && *place as usize >= fresh {
            self.labels[*place as usize] = label;
        } else {
            *place = self.labels.len() as u32;
            self.labels.push(label);
        }
    }
}
