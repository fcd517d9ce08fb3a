//! A design: modules on links, and the flows that prove them enough.

use std::sync::Arc;

use hopsnd_network::{DemandId, LinkId, Network};

use crate::Problem;

/// Some copies of one module on one link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Installation {
    /// The link.
    pub link: LinkId,
    /// The module's position in the link's list of modules.
    pub module: usize,
    /// How many copies.
    pub count: u64,
}

/// A part of one demand on one path.
#[derive(Clone, Debug, PartialEq)]
pub struct PathFlow {
    /// The demand.
    pub demand: DemandId,
    /// How much of it takes this path.
    pub flow: f64,
    /// The path, from the demand's source to its target.
    pub links: Vec<LinkId>,
}

/// Modules on links, with a routing of all demands in each scenario.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Design {
    /// The cost of the modules, plus the setup and failure cost of each link that has one.
    pub cost: f64,
    /// The modules.
    pub installations: Vec<Installation>,
    /// The flows in each of [`Problem::scenarios`].
    pub flows: Vec<Arc<[PathFlow]>>,
}

impl Design {
    /// A design as someone claims it. [`check`](crate::check) tells whether it holds.
    pub fn new(cost: f64, installations: Vec<Installation>, flows: Vec<Arc<[PathFlow]>>) -> Self {
        Self {
            cost,
            installations,
            flows,
        }
    }

    /// The capacity of each link, installed capacity included.
    pub fn capacities(&self, network: &Network) -> Vec<f64> {
        let links = network.links();
        let mut capacities: Vec<f64> = links.iter().map(|l| l.installed_capacity).collect();
        for item in &self.installations {
            let module = network.link(item.link).modules[item.module];
            capacities[item.link.index()] += module.capacity * item.count as f64;
        }
        capacities
    }

    /// The cost of each link.
    pub fn link_costs(&self, problem: &Problem) -> Vec<f64> {
        let network = problem.network();
        let mut costs = vec![None; network.links().len()];
        for item in self.installations.iter().filter(|item| item.count > 0) {
            let module = network.link(item.link).modules[item.module];
            *costs[item.link.index()].get_or_insert(problem.opening_cost(item.link)) +=
                module.cost * item.count as f64;
        }
        costs.into_iter().map(Option::unwrap_or_default).collect()
    }

    /// The largest flow on each link in any scenario, both directions together.
    pub fn peak_loads(&self, network: &Network) -> Vec<f64> {
        let mut peaks = vec![0.0; network.links().len()];
        for flows in &self.flows {
            let mut loads = vec![0.0; peaks.len()];
            for path in flows.iter() {
                for link in &path.links {
                    loads[link.index()] += path.flow;
                }
            }
            for (peak, load) in peaks.iter_mut().zip(loads) {
                *peak = f64::max(*peak, load);
            }
        }
        peaks
    }
}
