//! The random instances of the two papers on failure scenarios.

use std::ops::RangeInclusive;

use hopsnd_core::Limits;
use hopsnd_network::graph::Graph;
use hopsnd_network::{
    Demand, Failures, Link, LinkId, Network, NetworkError, Node, NodeId, Scenario,
};
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::split::router::{Rigour, Router, Verdict, min_cut};
use crate::{Error, Options, Problem, Spec};

/// The shares that the scenarios keep, in turn: Anisi and Salehi Fathabadi lose 80, 50, 60 and 20%.
const KEEP: [f64; 4] = [0.2, 0.5, 0.4, 0.8];
const MAX_NODES: usize = 200;
const MAX_SCENARIOS: usize = 1000;
const MAX_COMMODITIES: usize = 1000;
/// How often an instance with no design is drawn again.
const DRAWS: usize = 100;

/// A class of random directed networks with failure scenarios.
///
/// Half of all possible arcs exist. Capacities, construction costs and failure costs are whole
/// numbers from 1 to 100. In each scenario a quarter of the arcs shrink. Demands are a random share
/// of the smallest cut between the ends of any demand in any scenario.
#[derive(Clone, Debug, PartialEq)]
pub struct Recipe {
    nodes: usize,
    /// None for the one commodity from the first node to the last.
    commodities: Option<usize>,
    scenarios: usize,
    demand_share: RangeInclusive<f64>,
}

impl Recipe {
    /// One commodity, from the first node to the last, of 80 to 90% of the smallest cut: the class
    /// of Anisi and Salehi Fathabadi, who use four scenarios.
    pub fn single_commodity(nodes: usize, scenarios: usize) -> Self {
        Self {
            nodes,
            commodities: None,
            scenarios,
            demand_share: 0.8..=0.9,
        }
    }

    /// Commodities between random nodes, each of 45 to 65% of the smallest cut: the sequel's class.
    pub fn multicommodity(nodes: usize, commodities: usize, scenarios: usize) -> Self {
        Self {
            nodes,
            commodities: Some(commodities),
            scenarios,
            demand_share: 0.45..=0.65,
        }
    }

    /// An instance that has a design under [`Spec::directed`]. The seed determines it.
    pub fn generate(&self, seed: u64) -> Result<(Network, Failures), Error> {
        let pairs = self.nodes.saturating_mul(self.nodes.saturating_sub(1));
        for (what, count, least, most) in [
            ("nodes", self.nodes, 3, MAX_NODES),
            ("scenarios", self.scenarios, 1, MAX_SCENARIOS),
            (
                "commodities",
                self.commodities.unwrap_or(1),
                1,
                MAX_COMMODITIES.min(pairs),
            ),
        ] {
            if !(least..=most).contains(&count) {
                let cause =
                    format!("the number of {what} must be from {least} to {most}, not {count}");
                return Err(Error::Spec(cause));
            }
        }
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        for _ in 0..DRAWS {
            let drawn = self
                .draw(&mut random)
                .map_err(|error| Error::Spec(error.to_string()))?;
            if let Some((network, failures)) = drawn
                && has_design(&network, &failures)?
            {
                return Ok((network, failures));
            }
        }
        Err(Error::Spec(format!(
            "none of {DRAWS} random instances has a design: ask for fewer commodities or more nodes"
        )))
    }

    /// `count` distinct ordered pairs of nodes, in order.
    fn pairs(&self, count: usize, random: &mut ChaCha8Rng) -> Vec<(usize, usize)> {
        let others = self.nodes - 1;
        let mut numbers = sample(random, self.nodes * others, count).into_vec();
        numbers.sort_unstable();
        let pair = |number: usize| {
            let (from, to) = (number / others, number % others);
            (from, to + usize::from(to >= from))
        };
        numbers.into_iter().map(pair).collect()
    }

    /// Gives nothing if the smallest cut is too small for whole demands.
    fn draw(&self, random: &mut ChaCha8Rng) -> Result<Option<(Network, Failures)>, NetworkError> {
        let (mut network, mut failures) = (Network::new(), Failures::default());
        for node in 1..=self.nodes {
            network.add_node(Node::new(format!("N{node}")))?;
        }
        let arcs = self.nodes * (self.nodes - 1) / 2;
        for (from, to) in self.pairs(arcs, random) {
            let [capacity, cost, failure_cost] =
                [(); 3].map(|()| f64::from(random.random_range(1..=100_u32)));
            let link = Link::new(
                format!("A{}_{}", from + 1, to + 1),
                NodeId::new(from),
                NodeId::new(to),
            );
            let id = network.add_link(link.with_module(capacity, cost))?;
            failures.costs.insert(id, failure_cost);
        }
        for (number, &keep) in (1..=self.scenarios).zip(KEEP.iter().cycle()) {
            let mut links = sample(random, arcs, (arcs / 4).max(1)).into_vec();
            links.sort_unstable();
            let scenario = Scenario::new(format!("S{number}"), keep);
            failures
                .scenarios
                .push(scenario.with_links(links.into_iter().map(LinkId::new)));
        }
        let ends = match self.commodities {
            Some(count) => self.pairs(count, random),
            None => vec![(0, self.nodes - 1)],
        };
        let smallest = smallest_cut(&network, &failures, &ends);
        let least = (smallest * self.demand_share.start()).ceil().max(1.0) as u32;
        let most = (smallest * self.demand_share.end()) as u32;
        if least > most {
            return Ok(None);
        }
        for (number, (from, to)) in (1..).zip(ends) {
            let demand = Demand::new(format!("D{number}"), NodeId::new(from), NodeId::new(to));
            network.add_demand(demand.with_value(random.random_range(least..=most).into()))?;
        }
        Ok(Some((network, failures)))
    }
}

fn capacities(network: &Network) -> Vec<f64> {
    network
        .links()
        .iter()
        .map(|link| link.modules[0].capacity)
        .collect()
}

fn smallest_cut(network: &Network, failures: &Failures, ends: &[(usize, usize)]) -> f64 {
    let graph = Graph::of(network, true);
    let mut smallest = 100.0 * graph.nodes() as f64;
    for scenario in &failures.scenarios {
        let mut left = capacities(network);
        for link in &scenario.links {
            left[link.index()] *= scenario.keep;
        }
        for &(from, to) in ends {
            // Cuts are multiples of a tenth.
            let value = min_cut(&graph, &left, &[(from, to, smallest)]).value;
            smallest = (value * 10.0).round() / 10.0;
        }
    }
    smallest
}

/// A large enough cut for each commodity alone does not make them fit together.
fn has_design(network: &Network, failures: &Failures) -> Result<bool, Error> {
    let spec = Spec {
        directed: true,
        failures: failures.clone(),
        ..Spec::default()
    };
    let instance = crate::instance::Instance::relaxed(&Problem::new(network, spec)?);
    let scaled: Vec<f64> = capacities(network)
        .iter()
        .map(|c| c / instance.capacity_unit)
        .collect();
    let limits = Limits::default();
    let verdict =
        Router::new(&instance, &Options::default(), &limits).test_all(&scaled, Rigour::Exact)?;
    Ok(matches!(verdict, Verdict::Feasible))
}
