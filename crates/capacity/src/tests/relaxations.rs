//! The compact model's cuts and the Lagrangian root lose no design that brute force finds.

use hopsnd_core::{Bounder, Expansion, Limits, Settings};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::validity::designs;
use super::{Shape, cost, run, seeds, with, with_routing_costs};
use crate::catalog::{Catalog, Encoding};
use crate::instance::Instance;
use crate::split::compact::{self, FlowCutSets, Layout, residual};
use crate::split::lagrange::{Lagrange, Subject};
use crate::split::router::{Rigour, Router};
use crate::{Bounding, Method, Obstacle, Options, Problem, Technique, solve, tolerance};

#[test]
fn the_cuts_on_flows_hold_for_every_design() {
    let limits = Limits::default();
    let (mut residuals, mut cut_sets) = (0, 0);
    for seed in seeds(60) {
        let (network, mut spec) = Shape::new(4, 5, 4, seed % 3 == 0).draw(seed);
        spec.bidirected = !spec.directed && seed % 4 == 1;
        spec.hops = (seed % 5 == 2).then_some(2);
        let problem = Problem::new(&network, spec).unwrap();
        let instance = &Instance::relaxed(&problem);
        if Obstacle::of_paths(&problem, instance).is_some() {
            continue;
        }
        let (catalog, mut layout) = (&Catalog::new(&problem, instance, false), Layout::default());
        let model = compact::build(
            &problem,
            instance,
            catalog,
            tolerance::SPARE,
            &limits,
            Some(&mut layout),
        )
        .unwrap();
        let solution = |plan: &Vec<f64>| {
            let (mut router, mut values) = (
                Router::new(instance, &Options::default(), &limits),
                plan.clone(),
            );
            router
                .test_all(&catalog.capacities(plan), Rigour::Exact)
                .unwrap();
            layout.complete(instance, &router.routings().unwrap(), &mut values);
            for row in model.rows() {
                let sum: f64 = row.terms.iter().map(|&(var, a)| a * values[var]).sum();
                assert!(
                    row.lower - 1e-7 <= sum && sum <= row.upper + 1e-7,
                    "seed {seed}"
                );
            }
            values
        };
        let solutions = Vec::from_iter(designs(instance, catalog).iter().map(solution));
        let (mut random, mut search) = (ChaCha8Rng::seed_from_u64(seed), FlowCutSets::new(seed));
        for values in solutions.iter().step_by(1 + solutions.len() / 20) {
            let mut point = values.clone();
            for x in &mut point[..catalog.items.len()] {
                *x *= [1.0, random.random()][random.random_range(0..2)];
            }
            let first = residual::separate(instance, catalog, &layout, &point);
            let second = search.separate((instance, catalog, &layout), &point, u64::MAX / 2);
            (residuals, cut_sets) = (residuals + first.len(), cut_sets + second.len());
            for (_, cut) in first.iter().chain(&second) {
                let lost = solutions.iter().find(|values| cut.is_violated(values));
                assert!(lost.is_none(), "seed {seed}: {cut:?} cuts off {lost:?}");
            }
        }
    }
    assert!(residuals > 300 && cut_sets > 300, "{residuals}, {cut_sets}");
}

#[test]
fn the_lagrangian_root_stays_below_the_optimum_however_much_it_leaves_out() {
    let limits = Limits::default();
    let (mut cases, mut near, mut tails) = (0, 0, 0);
    for seed in seeds(60) {
        let (network, mut spec) = Shape::new(5, 8, 10, seed % 4 > 0).draw(seed);
        spec.bidirected = !spec.directed && seed % 3 == 1;
        spec.routing_costs = seed % 2 == 0;
        let network = with_routing_costs(&network);
        let Some(optimum) = cost(&run(&network, &spec, &with(|o| o.method = Method::Compact)))
        else {
            continue;
        };
        let problem = Problem::new(&network, spec).unwrap();
        let instance = &Instance::relaxed(&problem);
        let whole = &Catalog::new(&problem, instance, true);
        let intact = std::slice::from_ref(&instance.intact);
        for (mixes, states, max_pairs) in [
            (40, &instance.states[..], usize::MAX),
            (1, &instance.states, usize::MAX),
            (0, intact, 1),
        ] {
            let catalog = &whole.cut_short(instance, mixes);
            tails += catalog
                .offers
                .iter()
                .filter(|offer| offer.tail.is_some())
                .count();
            let encoding = Encoding::new(whole, false);
            let subject = Subject {
                instance,
                states,
                catalog,
                encoding,
                max_pairs,
                least_forest: 0,
                with_redundancy: true,
            };
            let cutoff = 1.2 * optimum + 1.0;
            let mut lagrange = Lagrange::new(subject, &limits, cutoff, &[], None);
            let (mut node, mut reached) = (lagrange.root(), 0.0);
            for _ in 0..6 {
                match lagrange.expand(node, cutoff) {
                    Ok(Expansion::Split {
                        bound,
                        mut children,
                        ..
                    }) => (reached, node) = (bound, children.remove(0)),
                    Ok(_) => panic!("seed {seed}: the optimum is pruned"),
                    Err(_) => break,
                }
                assert!(reached <= optimum, "seed {seed}: {reached}, {optimum}");
            }
            (cases, near) = (cases + 1, near + usize::from(reached > 0.95 * optimum));
        }
    }
    assert!(
        cases > 100 && near > 15 && tails > 100,
        "{cases}, {near}, {tails}"
    );
}

#[test]
fn one_flow_in_whole_numbers_keeps_its_optimum() {
    for seed in seeds(40) {
        let (drawn, mut spec) = Shape::new(5, 9, 1, seed % 2 == 0).draw(seed);
        let mut network = with_routing_costs(&drawn);
        // A second demand between the same nodes makes the traffic whole, in every other case.
        network
            .add_demand({
                let mut demand = drawn.demands()[0].clone();
                demand.name = "more".into();
                demand.value += (seed % 2) as f64 / 2.0;
                demand
            })
            .unwrap();
        (spec.routing_costs, spec.fail_each_link) = (true, false);
        spec.failures.scenarios.clear();
        let [expected, found] = [
            with(|o| o.method = Method::Compact),
            with(|o| o.bounding = Some(Bounding::Lagrange)),
        ]
        .map(|options| run(&network, &spec, &options));
        assert_eq!(found.status, expected.status, "seed {seed}");
        let costs = cost(&found).zip(cost(&expected));
        assert!(
            costs.is_none_or(|(a, b)| (a - b).abs() < 1e-6),
            "seed {seed}: {costs:?}"
        );
    }
}

#[test]
fn threads_lose_no_leaf_of_the_lagrangian_tree() {
    let (mut settings, mut branched) = (Settings::default(), 0);
    settings.threads = 3;
    // With no heuristic, the cheapest design must come from a leaf, on whichever thread has that.
    let options = with(|o| {
        o.bounding = Some(Bounding::Lagrange);
        o.without = vec![
            Technique::Routes,
            Technique::Capacities,
            Technique::Dives,
            Technique::Compact,
        ];
    });
    for seed in seeds(30) {
        let (network, mut spec) = Shape::new(7, 14, 9, false).draw(seed);
        let network = with_routing_costs(&network);
        (spec.routing_costs, spec.fail_each_link) = (seed % 3 > 0, false);
        spec.failures.scenarios.clear();
        let expected = run(&network, &spec, &with(|o| o.method = Method::Compact));
        let problem = Problem::new(&network, spec).unwrap();
        let found = solve(&problem, &options, &settings, &mut ()).unwrap();
        assert_eq!(found.status, expected.status, "seed {seed}");
        let costs = cost(&found).zip(cost(&expected));
        assert!(
            costs.is_none_or(|(a, b)| (a - b).abs() < 1e-6 * b),
            "seed {seed}: {costs:?}"
        );
        branched += usize::from(found.statistics.nodes > 10);
    }
    assert!(branched > 5, "{branched}");
}
