//! The routings and protections against brute force, and their checkers against designs that break them.

use std::sync::Arc;

use hopsnd_core::{Settings, Status};
use hopsnd_network::{AdmissiblePath, Network};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::enumerated::Enumerator;
use super::{Shape, cost, run, seeds, with};
use crate::{Design, Method, Metric, Options, Problem, Protection, Routing, Spec, check, solve};

const RULES: [(Routing, Option<Protection>, Metric); 9] = [
    (Routing::Single, None, Metric::Hops),
    (Routing::Single, Some(Protection::Shared), Metric::Hops),
    (Routing::Single, Some(Protection::OnePlusOne), Metric::Hops),
    (Routing::Single, Some(Protection::OnePlusOne), Metric::Hops),
    (Routing::Integer, None, Metric::Hops),
    (Routing::Integer, Some(Protection::Shared), Metric::Hops),
    (Routing::Ecmp, None, Metric::Hops),
    (Routing::Ecmp, None, Metric::Attribute),
    (Routing::Ecmp, None, Metric::Tuned),
];

/// A tiny problem under one of the rules, with every other feature now and then.
pub(super) fn draw(seed: u64) -> (Network, Spec) {
    let random = &mut ChaCha8Rng::seed_from_u64(!seed);
    let (routing, protection, metric) = RULES[seed as usize % RULES.len()];
    let has_pairs = protection == Some(Protection::OnePlusOne);
    let modular = random.random();
    let (drawn, mut spec) = match (routing, metric) {
        (Routing::Ecmp, Metric::Tuned) => Shape::new(4, 6, 4, modular),
        (Routing::Ecmp, _) => Shape::new(5, 8, 5, modular),
        _ if has_pairs => Shape::new(5, 10, 2, modular),
        _ => Shape::new(4, 6, 2, modular),
    }
    .draw(seed);
    (spec.routing, spec.protection, spec.metric) = (routing, protection, metric);
    spec.fail_each_link &= routing == Routing::Ecmp && metric != Metric::Tuned;
    spec.failures
        .scenarios
        .truncate(if routing == Routing::Integer || metric == Metric::Tuned {
            1
        } else {
            2
        });
    if spec.failures.scenarios.is_empty() {
        spec.protection.take_if(|it| *it == Protection::Shared);
    }
    spec.bidirected = !spec.directed && random.random_bool(0.4);
    spec.node_disjoint = has_pairs && random.random();
    spec.hops = random.random_bool(0.3).then(|| random.random_range(2..=3));
    spec.max_utilisation = random.random_bool(0.2).then_some(0.8);
    (spec.linear, spec.routing_costs) = (random.random_bool(0.1), random.random());
    spec.admissible_paths = metric != Metric::Tuned && random.random_bool(0.2);

    let mut network = Network::new();
    for node in drawn.nodes() {
        network.add_node(node.clone()).unwrap();
    }
    for mut link in drawn.links().iter().cloned() {
        (link.routing_cost, link.metric) = (
            random.random_range(0..3).into(),
            Some(random.random_range(1..4).into()),
        );
        network.add_link(link).unwrap();
    }
    for mut demand in drawn.demands().iter().cloned() {
        if routing == Routing::Integer {
            (demand.routing_unit, demand.value) = (
                random.random_range(2..8).into(),
                (demand.value / 2.0).min(2.0),
            );
        }
        let all = Enumerator {
            network: &drawn,
            spec: &spec,
            scenarios: &[],
        };
        let walks = all.walks(demand.source, demand.target, &mut Vec::new());
        for (at, walk) in walks
            .iter()
            .enumerate()
            .filter(|_| spec.admissible_paths && random.random_bool(0.7))
        {
            demand.admissible_paths.push(AdmissiblePath {
                name: format!("P{at}"),
                links: walk.iter().map(|it| it.0).collect(),
            });
        }
        network.add_demand(demand).unwrap();
    }
    (network, spec)
}

#[test]
fn each_routing_is_solved_as_brute_force_does() {
    let (mut designs, mut dearer) = (0, 0);
    for seed in seeds(180) {
        let (network, spec) = draw(seed);
        let problem = Problem::new(&network, spec.clone()).unwrap();
        let optimum = Enumerator {
            network: &network,
            spec: &spec,
            scenarios: problem.scenarios(),
        }
        .optimum();
        let has_model = !(spec.routing == Routing::Ecmp && spec.admissible_paths);
        let compact = has_model.then(|| with(|it| it.method = Method::Compact));
        for options in [Options::default()].into_iter().chain(compact) {
            let solution = run(&network, &spec, &options);
            let case = format!(
                "seed {seed}, {:?}: {:?} against {optimum:?}",
                options.method,
                cost(&solution)
            );
            match (cost(&solution), optimum) {
                // Brute force tries only small metrics.
                (Some(found), _) if spec.metric == Metric::Tuned => {
                    assert!(optimum.is_none_or(|it| found < it + 1e-5), "{case}")
                }
                (Some(found), Some(optimum)) => assert!((found - optimum).abs() < 1e-5, "{case}"),
                (found, _) => assert!(found.is_none() && optimum.is_none(), "{case}"),
            }
            let proven = if solution.design.is_some() {
                Status::Optimal
            } else {
                Status::Infeasible
            };
            assert_eq!(solution.status, proven, "{case}");
        }
        let free = Spec {
            routing: Routing::Split,
            protection: None,
            metric: Metric::Hops,
            node_disjoint: false,
            ..spec
        };
        designs += usize::from(optimum.is_some());
        dearer += usize::from(
            optimum > cost(&run(&network, &free, &Options::default())).map(|it| it + 1e-5),
        );
    }
    assert!(designs > 90 && dearer > 40, "{designs}, {dearer}");
}

#[test]
fn shared_protection_of_split_flows_lies_between_rerouting_and_single_paths() {
    for seed in seeds(25) {
        let (network, mut spec) = Shape::new(5, 8, 4, true).draw(seed);
        spec.fail_each_link = true;
        let solve = |routing, protection| {
            let solution = run(
                &network,
                &Spec {
                    routing,
                    protection,
                    ..spec.clone()
                },
                &Options::default(),
            );
            assert!(
                matches!(solution.status, Status::Optimal | Status::Infeasible),
                "seed {seed}"
            );
            cost(&solution).unwrap_or(f64::MAX)
        };
        let shared = Some(Protection::Shared);
        let costs = [
            solve(Routing::Split, None),
            solve(Routing::Split, shared),
            solve(Routing::Single, shared),
        ];
        assert!(costs.is_sorted(), "seed {seed}: {costs:?}");
    }
}

#[test]
fn threads_reach_the_same_optimum() {
    let mut settings = Settings::default();
    settings.threads = 3;
    for seed in seeds(18) {
        let (network, spec) = draw(seed + 1000);
        let problem = Problem::new(&network, spec.clone()).unwrap();
        let (one, many) = (
            run(&network, &spec, &Options::default()),
            solve(&problem, &Options::default(), &settings, &mut ()).unwrap(),
        );
        assert_eq!(one.status, many.status, "seed {seed}");
        assert!(
            (cost(&one).unwrap_or(0.0) - cost(&many).unwrap_or(0.0)).abs() < 1e-5,
            "seed {seed}"
        );
    }
}

/// A square A B C D with the chord AC, each link with room to spare. The demand goes from A to C.
const SQUARE: &str = "NODES ( A B C D )
    LINKS ( AB ( A B ) 9 0 0 0 ( ) BC ( B C ) 9 0 0 0 ( ) AD ( A D ) 9 0 0 0 ( ) DC ( D C ) 9 0 0 0 ( )
            AC ( A C ) 0 0 0 0 ( 9 1 ) BC2 ( B C ) 0 0 0 0 ( 9 1 ) AB2 ( A B ) 0 0 0 0 ( 9 1 ) )
    DEMANDS ( X ( A C ) 1 4 UNLIMITED )";

/// What the checker says of these flows in the intact network and, if there are more, after the loss of AB.
fn verdict(change: impl FnOnce(&mut Spec), bought: &[&str], flows: &[&[(f64, &str)]]) -> String {
    let (network, mut spec) = (Network::parse(SQUARE).unwrap(), Spec::default());
    let link = |name| network.resolve_link(name).unwrap();
    change(&mut spec);
    if flows.len() > 1 {
        spec.failures
            .scenarios
            .push(hopsnd_network::Scenario::new("cut", 0.0).with_links([link("AB")]));
    }
    let path = |&(flow, links): &(f64, &'_ str)| crate::PathFlow {
        demand: hopsnd_network::DemandId::new(0),
        flow,
        links: links
            .split(' ')
            .map(|name| network.resolve_link(name).unwrap())
            .collect(),
    };
    let modules = bought.iter().map(|name| crate::Installation {
        link: link(name),
        module: 0,
        count: 1,
    });
    let flows = flows
        .iter()
        .map(|flows| Arc::from_iter(flows.iter().map(path)));
    let mut design = Design::new(bought.len() as f64, modules.collect(), flows.collect());
    design.metrics = vec![1.0; 7];
    check(&Problem::new(&network, spec).unwrap(), &design)
        .map_or_else(|it| it.to_string(), |()| "valid".into())
}

#[test]
fn the_checker_holds_flows_to_their_routing() {
    let (upper, lower) = ("AB BC", "AD DC");
    let under = |routing| move |spec: &mut Spec| spec.routing = routing;
    let pairs = |node_disjoint| {
        move |spec: &mut Spec| {
            (spec.routing, spec.protection, spec.node_disjoint) =
                (Routing::Single, Some(Protection::OnePlusOne), node_disjoint);
        }
    };
    let shared = |spec: &mut Spec| spec.protection = Some(Protection::Shared);
    let halves = &[(2.0, upper), (2.0, lower)][..];
    for (said, expected) in [
        (verdict(under(Routing::Integer), &[], &[halves]), "valid"),
        (
            verdict(
                under(Routing::Integer),
                &[],
                &[&[(2.5, upper), (1.5, lower)]],
            ),
            "no whole number",
        ),
        (
            verdict(under(Routing::Single), &[], &[halves]),
            "more than one path",
        ),
        (verdict(under(Routing::Ecmp), &[], &[halves]), "valid"),
        (
            verdict(under(Routing::Ecmp), &[], &[&[(3.0, upper), (1.0, lower)]]),
            "but ECMP sends 2",
        ),
        (
            verdict(under(Routing::Ecmp), &["AC"], &[halves]),
            "on no shortest path",
        ),
        (
            verdict(under(Routing::Ecmp), &["BC2"], &[halves]),
            "but ECMP sends 1",
        ),
        (
            verdict(under(Routing::Ecmp), &[], &[halves, &[(4.0, lower)]]),
            "valid",
        ),
        (
            verdict(pairs(true), &[], &[&[(4.0, upper), (4.0, lower)]]),
            "valid",
        ),
        (
            verdict(pairs(false), &[], &[&[(5.0, upper), (3.0, lower)]]),
            "do not both carry",
        ),
        (verdict(pairs(false), &[], &[&[(8.0, upper)]]), "not two"),
        (
            verdict(pairs(false), &["BC2"], &[&[(4.0, upper), (4.0, "AB BC2")]]),
            "take link `AB`",
        ),
        (
            verdict(
                pairs(false),
                &["BC2", "AB2"],
                &[&[(4.0, upper), (4.0, "AB2 BC2")]],
            ),
            "valid",
        ),
        (
            verdict(
                pairs(true),
                &["BC2", "AB2"],
                &[&[(4.0, upper), (4.0, "AB2 BC2")]],
            ),
            "pass node `B`",
        ),
        (
            verdict(shared, &["AC"], &[halves, &[(2.0, "AC"), (2.0, lower)]]),
            "valid",
        ),
        (
            verdict(shared, &["AC"], &[halves, &[(3.0, "AC"), (1.0, lower)]]),
            "not hit",
        ),
    ] {
        assert!(said.contains(expected), "{said}, but not: {expected}");
    }
}
