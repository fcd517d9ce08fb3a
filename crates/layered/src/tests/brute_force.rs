//! The oracle: all paths and all designs, as bit sets of links.

use hopsnd_network::{Demand, Network, NodeId};

use crate::Spec;

pub struct BruteForce {
    /// For each demand, its simple short paths as (links, inner nodes).
    paths: Vec<Vec<(u32, u32)>>,
    costs: Vec<f64>,
    /// Sets of links of which at most one may be built.
    exclusive: Vec<u32>,
    spec: Spec,
}

impl BruteForce {
    pub fn new(network: &Network, spec: Spec) -> Self {
        let paths = network.demands().iter().map(|demand| {
            let own = demand.hop_limit.filter(|_| !spec.ignore_demand_hops);
            let mut paths = Vec::new();
            extend(
                network,
                demand,
                demand.source,
                (0, 0),
                spec.hops.min(own.unwrap_or(99)),
                &mut paths,
            );
            paths
        });
        let groups = network
            .parallel_links()
            .into_iter()
            .filter(|_| spec.merge_parallel);
        Self {
            paths: paths.collect(),
            costs: network.links().iter().map(|link| link.setup_cost).collect(),
            exclusive: groups
                .map(|group| group.iter().map(|link| 1 << link.index()).sum())
                .collect(),
            spec,
        }
    }

    /// Whether the links hold `count` disjoint paths for a demand.
    pub fn holds(&self, demand: usize, count: usize, links: u32) -> bool {
        self.pack(&self.paths[demand], count, links, 0)
    }

    fn pack(&self, paths: &[(u32, u32)], count: usize, free: u32, taken: u32) -> bool {
        count == 0
            || paths.iter().enumerate().any(|(i, &(links, nodes))| {
                links & !free == 0
                    && !(self.spec.node_disjoint && nodes & taken != 0)
                    && self.pack(&paths[i + 1..], count - 1, free & !links, taken | nodes)
            })
    }

    pub fn is_design(&self, links: u32) -> bool {
        self.exclusive
            .iter()
            .all(|group| (group & links).count_ones() <= 1)
            && (0..self.paths.len()).all(|demand| self.holds(demand, self.spec.paths, links))
    }

    /// The designs from which no link can be dropped.
    pub fn minimal_designs(&self) -> Vec<u32> {
        let valid: Vec<_> = (0..1 << self.costs.len())
            .map(|links| self.is_design(links))
            .collect();
        let needs = |links: usize, link: usize| links >> link & 1 == 0 || !valid[links ^ 1 << link];
        let minimal = (0..valid.len())
            .filter(|&links| valid[links] && (0..self.costs.len()).all(|link| needs(links, link)));
        minimal.map(|links| links as u32).collect()
    }

    pub fn cost(&self, links: u32) -> f64 {
        self.costs
            .iter()
            .enumerate()
            .filter(|(link, _)| links >> link & 1 == 1)
            .map(|(_, cost)| cost)
            .sum()
    }

    pub fn optimum(&self) -> Option<f64> {
        self.minimal_designs()
            .into_iter()
            .map(|links| self.cost(links))
            .reduce(f64::min)
    }
}

fn extend(
    network: &Network,
    demand: &Demand,
    at: NodeId,
    (links, nodes): (u32, u32),
    hops: usize,
    paths: &mut Vec<(u32, u32)>,
) {
    for (number, link) in network.links().iter().enumerate().filter(|_| hops > 0) {
        match link.opposite(at) {
            Some(next) if next == demand.target => paths.push((links | 1 << number, nodes)),
            Some(next) if next != demand.source && nodes >> next.index() & 1 == 0 => {
                extend(
                    network,
                    demand,
                    next,
                    (links | 1 << number, nodes | 1 << next.index()),
                    hops - 1,
                    paths,
                );
            }
            _ => {}
        }
    }
}
