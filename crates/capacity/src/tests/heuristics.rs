//! The heuristics that need no LP route all traffic, within what they say that it costs.

use std::rc::Rc;

use hopsnd_core::Limits;

use super::{Shape, cost, run};
use crate::catalog::Catalog;
use crate::flows::Flows;
use crate::instance::Instance;
use crate::routes::Routes;
use crate::split::router::{Router, Tariff};
use crate::topology::Topology;
use crate::{Design, Obstacle, Options, Problem, check};

/// The cost of the design that these routings need, by the checker.
fn checked(
    problem: &Problem,
    instance: &Instance,
    catalog: &Catalog,
    routings: &[Rc<Flows>],
) -> f64 {
    let limits = Limits::default();
    let mut router = Router::new(instance, &Options::default(), &limits);
    router.adopt(routings.to_vec());
    let states = instance.state_of.iter().enumerate();
    let flows =
        states.map(|(scenario, &state)| routings[state].by_demand(problem, instance, scenario));
    let mut design = Design::new(0.0, Vec::new(), flows.collect());
    (design.installations, design.fractions) =
        catalog.purchases(&catalog.plan_for(&router.needs()));
    design.cost = design.link_costs(problem).iter().sum();
    check(problem, &design).unwrap();
    for (routing, state) in routings.iter().zip(&instance.states) {
        let again = Flows::of_design(problem, instance, &design.flows[state.scenario]);
        let mut loads = routing.on_channels().iter().zip(again.on_channels());
        assert!(loads.all(|(a, b)| (a - b).abs() < 1e-8));
    }
    design.cost
}

#[test]
fn ruin_and_recreate_and_shortest_paths_give_designs() {
    let limits = Limits::default();
    let (mut routed, mut optimal, mut rewired) = (0, 0, 0);
    for seed in 0..60 {
        let (network, mut spec) = Shape::new(5, 9, 6, seed % 3 > 0).draw(seed);
        spec.bidirected = !spec.directed && seed % 4 == 1;
        spec.hops = (seed % 5 == 2).then_some(3);
        spec.routing_costs = seed % 2 == 0;
        let network = super::with_routing_costs(&network);
        let problem = Problem::new(&network, spec.clone()).unwrap();
        let instance = &Instance::relaxed(&problem);
        if Obstacle::of_paths(&problem, instance).is_some() {
            continue;
        }
        let catalog = &Catalog::new(&problem, instance, true);
        let mut routes = Routes::new(instance, catalog, seed);
        if !routes.start_anew(&instance.installed, &limits) {
            continue;
        }
        routes.focus(|_| true);
        routes.anneal(2e6, 0.2, &limits);
        let found = checked(&problem, instance, catalog, &routes.routings());
        assert!((found - routes.cost()).abs() < 1e-6, "seed {seed}");
        let optimum = cost(&run(&network, &spec, &Options::default())).unwrap();
        assert!(found > optimum - 1e-6, "seed {seed}");
        (routed, optimal) = (routed + 1, optimal + usize::from(found < optimum + 1e-6));

        let mut topology = Topology::new(instance, catalog, seed);
        let all = catalog.largest_capacities();
        if instance.has_free_paths
            && let Some(routings) = topology.anneal(&all, 2e5, |_| true, &limits)
        {
            assert!(
                checked(&problem, instance, catalog, &routings) > optimum - 1e-6,
                "seed {seed}"
            );
            rewired += 1;
        }
    }
    assert!(
        routed > 30 && 2 * optimal > routed && rewired > 20,
        "{routed}, {optimal}, {rewired}"
    );
}

#[test]
fn a_deadline_ends_one_lp_and_not_the_next() {
    let (network, spec) = Shape::new(14, 50, 30, true).draw(1);
    let instance = &Instance::relaxed(&Problem::new(&network, spec).unwrap());
    let (limits, tariff) = (Limits::default(), |_| Tariff::beyond(0.1, 1.0));
    let excess = |loads: Vec<f64>| loads.iter().map(|load| (load - 0.1).max(0.0)).sum::<f64>();
    let [mut free, mut hurried] =
        [0, 1].map(|_| Router::new(instance, &Options::default(), &limits));
    let least = excess(free.overload(0, tariff).unwrap());
    assert!(excess(hurried.overload_until(0.0, 0, tariff).unwrap()) > least + 1e-3);
    assert!((excess(hurried.overload(0, tariff).unwrap()) - least).abs() < 1e-6);
}
