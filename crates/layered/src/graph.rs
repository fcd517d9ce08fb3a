//! The candidate links as a graph of plain numbers, for the inner loops.

/// The distance of a node that cannot be reached.
pub(crate) const UNREACHED: usize = usize::MAX / 4;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Edge {
    pub ends: [usize; 2],
    pub cost: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Graph {
    pub edges: Vec<Edge>,
    /// For each node, its `(neighbour, edge)` pairs, cheapest first.
    pub incident: Vec<Vec<(usize, usize)>>,
}

impl Graph {
    pub fn new(nodes: usize, edges: Vec<Edge>) -> Self {
        let mut incident = vec![Vec::new(); nodes];
        for (number, &Edge { ends: [u, v], .. }) in edges.iter().enumerate() {
            incident[u].push((v, number));
            incident[v].push((u, number));
        }
        for list in &mut incident {
            list.sort_by(|a, b| edges[a.1].cost.total_cmp(&edges[b.1].cost));
        }
        Self { edges, incident }
    }

    pub fn nodes(&self) -> usize {
        self.incident.len()
    }

    /// The fewest usable edges from `start` to each node, on paths that end at `barrier`.
    pub fn hop_distances(
        &self,
        start: usize,
        barrier: Option<usize>,
        usable: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let mut distance = vec![UNREACHED; self.nodes()];
        distance[start] = 0;
        let mut queue = Vec::with_capacity(self.nodes());
        queue.push(start);
        let mut next = 0;
        while let Some(&node) = queue.get(next) {
            next += 1;
            if Some(node) == barrier {
                continue;
            }
            for &(neighbour, edge) in &self.incident[node] {
                if distance[neighbour] == UNREACHED && usable(edge) {
                    distance[neighbour] = distance[node] + 1;
                    queue.push(neighbour);
                }
            }
        }
        distance
    }

    pub fn cost(&self, built: &[bool]) -> f64 {
        // Rounding errors are carried along, so that decimal costs add up to a clean decimal.
        let (mut sum, mut error) = (0.0f64, 0.0);
        for (edge, _) in self.edges.iter().zip(built).filter(|&(_, &built)| built) {
            let next = sum + edge.cost;
            error += (sum.max(edge.cost) - next) + sum.min(edge.cost);
            sum = next;
        }
        sum + error
    }

    pub fn other_end(&self, edge: usize, node: usize) -> usize {
        let [u, v] = self.edges[edge].ends;
        if u == node { v } else { u }
    }
}
