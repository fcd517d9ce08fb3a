//! Every method gives the optimum of the compact model, in any units.

use hopsnd_core::Status;

use super::{Shape, cost, methods, run, seeds, with};
use crate::{Method, Options, Recipe, Spec};

#[test]
fn all_methods_agree_with_the_compact_model() {
    let (mut solved, mut infeasible) = (0, 0);
    // On seed 109, SCIP's simplification of inequalities would lose the optimum of a master.
    for seed in seeds(30).chain([109]) {
        let (network, spec) = Shape::new(5, 8, 5, seed % 3 == 0).draw(seed);
        let expected = run(&network, &spec, &with(|o| o.method = Method::Compact));
        solved += usize::from(expected.status == Status::Optimal);
        infeasible += usize::from(expected.status == Status::Infeasible);
        for options in methods() {
            let solution = run(&network, &spec, &options);
            let found = (solution.status, cost(&solution));
            assert_eq!(
                found,
                (expected.status, cost(&expected)),
                "seed {seed}, {options:?}"
            );
            assert_eq!(solution.obstacle.is_some(), solution.design.is_none());
        }
    }
    assert!(solved >= 15 && infeasible >= 2, "{solved}, {infeasible}");
}

#[test]
fn the_papers_instances_have_one_optimum() {
    for seed in 0..3 {
        for recipe in [
            Recipe::single_commodity(6, 4),
            Recipe::multicommodity(6, 3, 5),
        ] {
            let (network, failures) = recipe.generate(seed).unwrap();
            assert_eq!(network.links().len(), 15);
            assert!(failures.scenarios.iter().all(|s| s.links.len() == 3));
            let spec = Spec {
                directed: true,
                failures,
                ..Spec::default()
            };
            let expected = cost(&run(&network, &spec, &with(|o| o.method = Method::Compact)));
            assert!(expected.is_some());
            for options in &methods()[..2] {
                assert_eq!(
                    cost(&run(&network, &spec, options)),
                    expected,
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn the_optimum_does_not_depend_on_the_units() {
    for seed in 100..108 {
        let shape = Shape::new(5, 8, 5, seed % 2 == 0);
        let (network, spec) = shape.draw(seed);
        let expected = cost(&run(&network, &spec, &Options::default()));
        for (cost_unit, flow_unit) in [(1e-6, 1.0), (1e9, 1e-6), (1.0, 1e9)] {
            let (network, spec) = Shape {
                cost_unit,
                flow_unit,
                ..shape
            }
            .draw(seed);
            let methods = methods();
            for options in [&methods[0], &methods[1], &methods[2], &methods[6]] {
                let solution = run(&network, &spec, options);
                assert!(matches!(
                    solution.status,
                    Status::Optimal | Status::Infeasible
                ));
                let found = cost(&solution).map(|cost| (cost / cost_unit * 1e6).round() / 1e6);
                assert_eq!(
                    found, expected,
                    "seed {seed}, {cost_unit}, {flow_unit}, {options:?}"
                );
            }
        }
    }
}

#[test]
fn a_folded_list_of_modules_has_the_optimum_of_the_list() {
    let (mut folded, mut at_ceiling) = (0, 0);
    for seed in 0..16 {
        let (drawn, spec) = Shape::new(4, 6, 12, false).draw(seed);
        let mut network = hopsnd_network::Network::new();
        for node in drawn.nodes() {
            network.add_node(node.clone()).unwrap();
        }
        for mut link in drawn.links().iter().cloned() {
            // Modules of 1 and 2, the second a little dearer, up to 11.
            let price = link.modules[0].cost + 1.0;
            link.modules.clear();
            for size in 1..=11_u32 {
                let cost = f64::from(size / 2) * (price + 1.0) + f64::from(size % 2) * price;
                link = link.with_module(size.into(), cost);
            }
            network.add_link(link).unwrap();
        }
        for demand in drawn.demands() {
            network.add_demand(demand.clone()).unwrap();
        }
        let problem = crate::Problem::new(&network, spec.clone()).unwrap();
        let instance = crate::instance::Instance::relaxed(&problem);
        let catalog = crate::catalog::Catalog::new(&problem, &instance, true);
        let solution = run(&network, &spec, &methods()[0]);
        let expected = run(&network, &spec, &with(|o| o.method = Method::Compact));
        assert_eq!(
            (solution.status, cost(&solution)),
            (expected.status, cost(&expected)),
            "seed {seed}"
        );
        if catalog.folded(&problem, &instance).is_some()
            && let Some(design) = solution.design
        {
            folded += 1;
            at_ceiling += design
                .installations
                .iter()
                .filter(|item| item.module == 10)
                .count();
        }
    }
    assert!(folded >= 3 && at_ceiling >= 1, "{folded}, {at_ceiling}");
}
