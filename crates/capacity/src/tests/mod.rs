//! Seeded random instances, against brute force and against each other.

mod agreement;
mod enumerated;
mod exactness;
mod faults;
mod heuristics;
mod pairs;
mod relaxations;
mod requirements;
mod rounding;
mod routes;
mod routings;
mod validity;

use hopsnd_core::Settings;
use hopsnd_network::{Demand, Link, LinkId, Network, Node, NodeId, Scenario};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{
    Bounding, Family, Method, Options, Problem, Solution, Spec, StartScenario, Subproblem, solve,
};

/// How large a random instance is, and in which units.
#[derive(Clone, Copy)]
struct Shape {
    nodes: usize,
    links: usize,
    demands: usize,
    modular: bool,
    cost_unit: f64,
    flow_unit: f64,
}

impl Shape {
    fn new(nodes: usize, links: usize, demands: usize, modular: bool) -> Self {
        Self {
            nodes,
            links,
            demands,
            modular,
            cost_unit: 1.0,
            flow_unit: 1.0,
        }
    }

    /// A ring with chords, with every feature now and then: direction, parallel links, installed
    /// capacity, setup and failure costs, empty demands, and failing links and nodes.
    fn draw(self, seed: u64) -> (Network, Spec) {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let whole = |random: &mut ChaCha8Rng, least: u32, most: u32| {
            f64::from(random.random_range(least..=most))
        };
        let pair = |random: &mut ChaCha8Rng| {
            let from = random.random_range(0..self.nodes);
            (
                from,
                (from + random.random_range(1..self.nodes)) % self.nodes,
            )
        };
        let (mut network, mut spec) = (Network::new(), Spec::default());
        spec.modular = self.modular;
        spec.directed = random.random_bool(0.3);
        spec.fail_each_link = !spec.directed && random.random_bool(0.2);
        for node in 0..self.nodes {
            network.add_node(Node::new(format!("N{node}"))).unwrap();
        }
        for at in 0..self.links {
            let (from, to) = if at < self.nodes {
                (at, (at + 1) % self.nodes)
            } else {
                pair(random)
            };
            let mut link = Link::new(format!("L{at}"), NodeId::new(from), NodeId::new(to));
            for size in 0..random.random_range(1..=if self.modular { 2 } else { 3 }) {
                let capacity = whole(random, 5 + 4 * size, 14 + 8 * size) * self.flow_unit;
                link = link.with_module(
                    capacity,
                    whole(random, 1 + 6 * size, 15 + 9 * size) * self.cost_unit,
                );
            }
            if random.random_bool(0.15) {
                link.installed_capacity = whole(random, 1, 6) * self.flow_unit;
            }
            if random.random_bool(0.4) {
                link.setup_cost = whole(random, 1, 12) * self.cost_unit;
            }
            let id = network.add_link(link).unwrap();
            if random.random_bool(0.2) {
                spec.failures
                    .costs
                    .insert(id, whole(random, 1, 5) * self.cost_unit);
            }
        }
        for at in 0..random.random_range(1..=self.demands) {
            let (from, to) = pair(random);
            let value = whole(random, u32::from(at == 0), 14) / 2.0 * self.flow_unit;
            let demand = Demand::new(format!("D{at}"), NodeId::new(from), NodeId::new(to));
            network.add_demand(demand.with_value(value)).unwrap();
        }
        for at in 0..random.random_range(0..=3) {
            let mut scenario = Scenario::new(
                format!("S{at}"),
                [0.0, 0.3, 0.5, 0.8, 1.0][random.random_range(0..5)],
            );
            for _ in 0..random.random_range(0..=2) {
                scenario
                    .links
                    .push(LinkId::new(random.random_range(0..self.links)));
            }
            if random.random_bool(0.4) {
                scenario
                    .nodes
                    .push(NodeId::new(random.random_range(0..self.nodes)));
            }
            spec.failures.scenarios.push(scenario);
        }
        (network, spec)
    }
}

/// The network with a routing cost of 0, 1 or 2 on each link.
fn with_routing_costs(drawn: &Network) -> Network {
    let mut network = Network::new();
    for node in drawn.nodes() {
        network.add_node(node.clone()).unwrap();
    }
    for (at, mut link) in drawn.links().iter().cloned().enumerate() {
        link.routing_cost = (at % 3) as f64;
        network.add_link(link).unwrap();
    }
    for demand in drawn.demands() {
        network.add_demand(demand.clone()).unwrap();
    }
    network
}

/// A longer run is a matter of setting this variable.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("HOPSND_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

fn with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

fn methods() -> Vec<Options> {
    let mut all = vec![
        with(|o| o.bounding = Some(Bounding::Lp)),
        with(|o| o.bounding = Some(Bounding::Lagrange)),
        with(|o| {
            (o.method, o.inequalities) = (Method::Compact, Some(vec![Family::I1, Family::I4]))
        }),
        with(|o| o.method = Method::Compact),
    ];
    for (method, subproblem, start_scenario, plain) in [
        (
            Method::BranchAndCut,
            Some(Subproblem::Arc),
            Some(StartScenario::MinCut),
            false,
        ),
        (Method::BranchAndCut, Some(Subproblem::Path), None, true),
        (Method::CuttingPlane, None, None, false),
        (
            Method::CuttingPlane,
            Some(Subproblem::Arc),
            Some(StartScenario::First),
            true,
        ),
        (Method::CuttingPlane, Some(Subproblem::Path), None, true),
        (
            Method::CuttingPlane,
            None,
            Some(StartScenario::MinCut),
            true,
        ),
    ] {
        let inequalities = (subproblem == Some(Subproblem::Arc)).then(Vec::new);
        all.push(Options {
            method,
            subproblem,
            start_scenario,
            plain,
            inequalities,
            ..Options::default()
        });
    }
    all.push(with(|o| o.bounding = Some(Bounding::Flow)));
    all
}

fn run(network: &Network, spec: &Spec, options: &Options) -> Solution {
    let problem = Problem::new(network, spec.clone()).unwrap();
    solve(&problem, options, &Settings::default(), &mut ()).unwrap()
}

fn cost(solution: &Solution) -> Option<f64> {
    solution.design.as_ref().map(|design| design.cost)
}
