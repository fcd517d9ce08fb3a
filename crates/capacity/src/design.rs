//! A design: modules on links, and the flows that prove them enough.

use std::sync::Arc;

use hopsnd_design::cost;
use hopsnd_network::{DemandId, LinkId, Network};

use crate::model::Links;
use crate::{Problem, Protection, tolerance};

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

/// Any amount of one module on one link, where capacities are [linear](crate::Spec::linear).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fraction {
    /// The link.
    pub link: LinkId,
    /// The module's position in the link's list of modules.
    pub module: usize,
    /// How many copies.
    pub count: f64,
}

impl Fraction {
    /// This amount of a link's module.
    pub fn new(link: LinkId, module: usize, count: f64) -> Self {
        Self {
            link,
            module,
            count,
        }
    }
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
    /// The sum of the [links' costs](Self::link_costs).
    pub cost: f64,
    /// The whole modules.
    pub installations: Vec<Installation>,
    /// The others.
    pub fractions: Vec<Fraction>,
    /// The flows in each of [`Problem::scenarios`]. Under 1+1 each demand has two, of which the first is on
    /// its working path.
    pub flows: Vec<Arc<[PathFlow]>>,
    /// Under ECMP, the metric of each link.
    pub metrics: Vec<f64>,
}

impl Design {
    /// A design as someone claims it. [`check`](crate::check) tells whether it holds.
    pub fn new(cost: f64, installations: Vec<Installation>, flows: Vec<Arc<[PathFlow]>>) -> Self {
        Self {
            cost,
            installations,
            fractions: Vec::new(),
            flows,
            metrics: Vec::new(),
        }
    }

    /// All modules, whole or not.
    pub(crate) fn modules(&self) -> impl Iterator<Item = Fraction> {
        let whole = self.installations.iter();
        let whole = whole.map(|item| Fraction::new(item.link, item.module, item.count as f64));
        whole.chain(self.fractions.iter().copied())
    }

    /// The capacity of each link, installed capacity included.
    pub fn capacities(&self, network: &Network) -> Vec<f64> {
        let links = network.links();
        let mut capacities: Vec<f64> = links.iter().map(|l| l.installed_capacity).collect();
        for item in self.modules() {
            let module = network.link(item.link).modules[item.module];
            capacities[item.link.index()] += module.capacity * item.count;
        }
        capacities
    }

    /// The cost of each link: its modules, its setup and failure cost if it has one, and where they
    /// count, its routing cost and the cost of its installed capacity.
    pub fn link_costs(&self, problem: &Problem) -> Vec<f64> {
        let network = problem.network();
        let mut costs = vec![None; network.links().len()];
        for item in self.modules().filter(|item| item.count > 0.0) {
            let module = network.link(item.link).modules[item.module];
            *costs[item.link.index()].get_or_insert(problem.opening_cost(item.link)) +=
                module.cost * item.count;
        }
        let loads = (problem.spec().routing_costs).then(|| self.loads(problem));
        let whole = |(link, cost): (LinkId, Option<f64>)| {
            let load = loads.as_ref().map_or(0.0, |loads| loads[link.index()]);
            cost.unwrap_or_default()
                + problem.standing_cost(link)
                + problem.routing_cost(link) * load
        };
        network.link_ids().zip(costs).map(whole).collect()
    }

    /// The flows of the intact network, without the backups of 1+1.
    pub(crate) fn working_flows(&self, problem: &Problem) -> Arc<[PathFlow]> {
        let mut flows = self.flows[0].to_vec();
        if problem.spec().protection == Some(Protection::OnePlusOne) {
            flows.sort_by_key(|flow| flow.demand);
            flows.dedup_by_key(|flow| flow.demand);
        }
        flows.into()
    }

    /// Sets the cost to the sum of the links' costs. Where amounts are paid for, their noise is rounded away.
    pub(crate) fn reprice(&mut self, problem: &Problem) {
        let sum = self.link_costs(problem).iter().sum();
        let (tidy, has_amounts) = (
            tolerance::tidy(sum),
            problem.spec().routing_costs || problem.spec().linear,
        );
        self.cost = if has_amounts && cost::is_same(tidy, sum) {
            tidy
        } else {
            sum
        };
    }

    /// The largest flow on each link in any scenario, both directions together.
    pub fn peak_loads(&self, network: &Network) -> Vec<f64> {
        self.peaks(network, false)
    }

    /// The largest load of each link in any scenario. A bidirected link's is that of its busier
    /// direction.
    pub fn loads(&self, problem: &Problem) -> Vec<f64> {
        self.peaks(
            problem.network(),
            problem.model().links == Links::Bidirected,
        )
    }

    fn peaks(&self, network: &Network, bidirected: bool) -> Vec<f64> {
        let mut peaks = vec![0.0; network.links().len()];
        for flows in &self.flows {
            let mut loads = vec![[0.0; 2]; peaks.len()];
            for path in flows.iter() {
                let mut at = network.demand(path.demand).source;
                for &id in &path.links {
                    let link = network.link(id);
                    loads[id.index()][usize::from(bidirected && link.source != at)] += path.flow;
                    at = link.opposite(at).unwrap_or(at);
                }
            }
            for (peak, [forward, backward]) in peaks.iter_mut().zip(loads) {
                *peak = f64::max(*peak, forward).max(backward);
            }
        }
        peaks
    }
}
