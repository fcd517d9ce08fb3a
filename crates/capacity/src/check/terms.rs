//! What all parts of the checker speak of.

use hopsnd_network::{Demand, DemandId, LinkId, Network, NodeId, Scenario};

use crate::PathFlow;

/// How far a load may pass a capacity, or a demand's flow miss its value, relative to that
/// capacity or value. There is no absolute part, so the units of the data do not matter.
pub(super) const FLOW_TOLERANCE: f64 = 1e-6;

/// The first rule that a design breaks.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Violation(pub(super) String);

macro_rules! require {
    ($holds:expr, $($message:tt)+) => {
        // Written so that a comparison with NaN fails.
        let holds: bool = $holds;
        if !holds {
            return Err(Violation(format!($($message)+)));
        }
    };
}
pub(super) use require;

/// What a scenario hits.
pub(super) struct Damage {
    keep: f64,
    nodes: Vec<bool>,
    pub links: Vec<bool>,
}

impl Damage {
    pub fn new(network: &Network, scenario: &Scenario) -> Self {
        let mut nodes = vec![false; network.nodes().len()];
        let mut links = vec![false; network.links().len()];
        if scenario.keep < 1.0 {
            (scenario.nodes.iter()).for_each(|node| nodes[node.index()] = true);
            (scenario.links.iter()).for_each(|link| links[link.index()] = true);
        }
        for (is_hit, link) in links.iter_mut().zip(network.links()) {
            *is_hit |= nodes[link.source.index()] || nodes[link.target.index()];
        }
        Self {
            keep: scenario.keep,
            nodes,
            links,
        }
    }

    pub fn share(&self, is_hit: bool) -> f64 {
        if is_hit { self.keep } else { 1.0 }
    }

    pub fn hits_an_end(&self, demand: &Demand) -> bool {
        self.nodes[demand.source.index()] || self.nodes[demand.target.index()]
    }

    pub fn hits(&self, path: &[LinkId]) -> bool {
        path.iter().any(|link| self.links[link.index()])
    }
}

/// The flows of each demand that are not 0.
pub(super) fn by_demand<'f>(
    network: &Network,
    flows: &'f [PathFlow],
) -> impl Iterator<Item = (DemandId, Vec<&'f PathFlow>)> {
    let mut lists = vec![Vec::new(); network.demands().len()];
    for path in flows.iter().filter(|path| path.flow > 0.0) {
        lists[path.demand.index()].push(path);
    }
    network.demand_ids().zip(lists)
}

/// Each link of a path, with the node at which it is entered.
pub(super) fn steps<'p>(
    network: &'p Network,
    path: &'p PathFlow,
) -> impl Iterator<Item = (NodeId, LinkId)> + 'p {
    let mut at = network.demand(path.demand).source;
    path.links.iter().map(move |&link| {
        let next = network.link(link).opposite(at).unwrap_or(at);
        (std::mem::replace(&mut at, next), link)
    })
}
