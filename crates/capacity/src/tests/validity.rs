//! No inequality, reduction or fixing rule loses a design that brute force finds.

use hopsnd_core::{Bounder, Expansion, Limits};
use hopsnd_network::LinkId;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Shape, seeds};
use crate::catalog::Catalog;
use crate::catalog::Encoding;
use crate::cuts::Effort;
use crate::cuts::{Inequality, Rounder, Searches, Support, first_rows};
use crate::instance::Instance;
use crate::pairs::Pairs;
use crate::split::lagrange::{Lagrange, Subject};
use crate::split::router::{Rigour, Router, Verdict};
use crate::{Family, Obstacle, Options, Problem, Protection, Routing, Subproblem};

/// Every plan with at most two copies of a module that carries the demands, by the paper's LP.
pub(super) fn designs(instance: &Instance, catalog: &Catalog) -> Vec<Vec<f64>> {
    let mut plans = vec![vec![0.0; catalog.items.len()]];
    for (at, item) in catalog
        .items
        .iter()
        .enumerate()
        .filter(|(_, item)| !item.modules.is_empty())
    {
        let offer = &catalog.offers[item.link];
        for mut plan in plans.clone() {
            let taken: f64 = plan[offer.modules.clone()].iter().sum();
            for _ in 0..(if catalog.takes_several() { 2.0 } else { 1.0 } - taken).min(item.limit)
                as usize
            {
                plan[at] += 1.0;
                plans.push(catalog.rounded(&plan));
            }
        }
    }
    let options = Options {
        subproblem: Some(Subproblem::Arc),
        plain: true,
        ..Options::default()
    };
    let limits = Limits::default();
    let mut router = Router::new(instance, &options, &limits);
    plans.retain(|plan| {
        match router
            .test_all(&catalog.capacities(plan), Rigour::Exact)
            .unwrap()
        {
            Verdict::Feasible => true,
            Verdict::Infeasible(_) => false,
            Verdict::Undecided => panic!("no verdict"),
        }
    });
    plans
}

fn lhs(inequality: &Inequality, plan: &[f64]) -> f64 {
    inequality
        .terms
        .iter()
        .map(|&(item, a)| a * plan[item])
        .sum()
}

fn fractional(catalog: &Catalog, random: &mut ChaCha8Rng) -> Vec<f64> {
    let mut plan = vec![0.0; catalog.items.len()];
    for offer in &catalog.offers {
        let mut left = 1.0;
        for item in offer.modules.clone().rev() {
            plan[item] =
                left * [0.0, 1.0, random.random(), random.random()][random.random_range(0..4)];
            left -= plan[item];
        }
        if let Some(opening) = offer.opening {
            plan[opening] = (1.0 - left) * random.random_range(0.5..1.0);
        }
    }
    plan
}

#[test]
fn every_inequality_holds_for_every_design() {
    let limits = Limits::default();
    let (mut violated, mut tight) = (0, 0);
    for seed in 0..60 {
        let (network, mut spec) = Shape::new(4, 5, 4, seed % 3 == 0).draw(seed);
        spec.bidirected = !spec.directed && seed % 4 == 1;
        spec.hops = (seed % 5 == 2).then_some(2);
        let problem = Problem::new(&network, spec).unwrap();
        let instance = Instance::relaxed(&problem);
        if Obstacle::of_paths(&problem, &instance).is_some() {
            continue;
        }
        let catalog = Catalog::new(&problem, &instance, false);
        let designs = designs(&instance, &catalog);
        let mut found = first_rows(&instance, &catalog, &Family::ALL, &limits).unwrap();
        let mut searches = Searches::new(&instance, &catalog, true);
        let mut router = Router::new(&instance, &Options::default(), &limits);
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        for _ in 0..20 {
            let plan = fractional(&catalog, &mut random);
            let (support, before) = (Support::new(&catalog, &plan), found.len());
            searches
                .separate(&support, &Effort::ROOT, &limits, &mut found)
                .unwrap();
            if let Verdict::Infeasible(metric) =
                router.test_all(&support.capacities, Rigour::Exact).unwrap()
            {
                let base = metric.on_items(&instance, &catalog);
                found.extend(Rounder::default().round(&catalog, &base, &plan));
                found.push(base.truncated().with_openings(&catalog, &plan));
            }
            violated += found[before..]
                .iter()
                .filter(|i| lhs(i, &plan) < i.rhs)
                .count();
        }
        let encoding = Encoding::new(&catalog, true);
        for inequality in &found {
            let cut = encoding.cut(inequality);
            for design in &designs {
                let slack = lhs(inequality, design) - inequality.rhs;
                assert!(
                    slack >= -1e-9,
                    "seed {seed}: {inequality:?} cuts off {design:?}"
                );
                assert!(
                    !cut.is_violated(&encoding.values(design)),
                    "seed {seed}: {cut:?}"
                );
                tight += usize::from(slack < 1e-9);
            }
        }
    }
    assert!(violated > 2000 && tight > 2000, "{violated}, {tight}");
}

#[test]
fn the_cut_sets_for_any_loss_hold_for_every_design() {
    let (limits, mut violated, mut tight) = (Limits::default(), 0, 0);
    for seed in seeds(80) {
        let is_modular = seed % 2 == 0;
        let (network, mut spec) =
            Shape::new(3, if is_modular { 5 } else { 6 }, 3, is_modular).draw(seed);
        spec.bidirected = !spec.directed && seed % 4 == 1;
        (spec.fail_each_link, spec.fail_each_node) = (seed % 3 > 0, seed % 5 == 0);
        let problem = Problem::new(&network, spec).unwrap();
        let instance = &Instance::relaxed(&problem);
        let catalog = &Catalog::new(&problem, instance, false);
        if Obstacle::of_paths(&problem, instance).is_some() {
            continue;
        }
        let (mut random, mut found) = (ChaCha8Rng::seed_from_u64(seed), Vec::new());
        for _ in 0..10 {
            let plan = fractional(catalog, &mut random);
            let [with, without] = [true, false].map(|with_redundancy| {
                let (support, mut found) = (Support::new(catalog, &plan), Vec::new());
                let mut searches = Searches::new(instance, catalog, with_redundancy);
                (searches.separate(&support, &Effort::ROOT, &limits, &mut found)).unwrap();
                found
            });
            for cut in with.into_iter().filter(|cut| !without.contains(cut)) {
                violated += usize::from(lhs(&cut, &plan) < cut.rhs);
                found.push(cut);
            }
        }
        for design in &designs(instance, catalog) {
            for cut in &found {
                let slack = lhs(cut, design) - cut.rhs;
                assert!(slack >= -1e-9, "seed {seed}: {cut:?} cuts off {design:?}");
                tight += usize::from(slack < 1e-9);
            }
        }
    }
    assert!(violated > 300 && tight > 300, "{violated}, {tight}");
}

#[test]
fn the_cut_sets_for_pairs_of_paths_hold_for_every_design() {
    let (limits, mut without_a_link, mut tight) = (Limits::default(), 0, 0);
    for seed in seeds(40) {
        let (network, mut spec) = Shape::new(3, 5, 3, seed % 2 == 0).draw(seed);
        (spec.routing, spec.protection) = (Routing::Single, Some(Protection::OnePlusOne));
        spec.bidirected = !spec.directed && seed % 4 == 1;
        spec.failures.scenarios.clear();
        let problem = Problem::new(&network, spec).unwrap();
        let instance = &Instance::relaxed(&problem);
        let catalog = &Catalog::new(&problem, instance, false);
        let mut pairs = Pairs::new(instance).unwrap();
        if !(0..instance.commodities.len()).all(|k| pairs.find(k, |_| 1.0, &mut Vec::new())) {
            continue;
        }
        let (mut random, mut found) = (ChaCha8Rng::seed_from_u64(seed), Vec::new());
        for _ in 0..10 {
            let plan = fractional(catalog, &mut random);
            let (support, mut searches) = (
                Support::new(catalog, &plan),
                Searches::new(instance, catalog, true),
            );
            let metrics = searches
                .separate(&support, &Effort::ROOT, &limits, &mut found)
                .unwrap();
            // Any whole cut has the traffic of some commodity twice.
            let least = instance.intact.traffic.iter().copied().fold(1.0, f64::min);
            without_a_link += metrics.iter().filter(|it| it.volume < 1.99 * least).count();
        }
        for design in &designs(instance, catalog) {
            for cut in &found {
                let slack = lhs(cut, design) - cut.rhs;
                assert!(slack >= -1e-9, "seed {seed}: {cut:?} cuts off {design:?}");
                tight += usize::from(slack < 1e-9);
            }
        }
    }
    assert!(
        without_a_link > 30 && tight > 300,
        "{without_a_link}, {tight}"
    );
}

#[test]
fn no_design_costs_less_than_the_first_bound() {
    let mut raised_by_tolls = 0;
    for seed in 0..150 {
        let (network, mut spec) = Shape::new(4, 5, 4, seed % 3 > 0).draw(seed);
        spec.bidirected = !spec.directed && seed % 4 == 1;
        let mut bounds = [0.0; 2];
        for ignore_setup_costs in [false, true] {
            spec.ignore_setup_costs = ignore_setup_costs;
            let problem = Problem::new(&network, spec.clone()).unwrap();
            let instance = Instance::relaxed(&problem);
            if Obstacle::of_paths(&problem, &instance).is_some() {
                continue;
            }
            let catalog = Catalog::new(&problem, &instance, false);
            let bound = crate::first_bound::first_bound(&instance, &catalog);
            if !ignore_setup_costs {
                for design in designs(&instance, &catalog).iter() {
                    assert!(
                        bound <= catalog.cost(design),
                        "seed {seed}: {bound}, {design:?}"
                    );
                }
            }
            bounds[usize::from(ignore_setup_costs)] = bound;
        }
        raised_by_tolls += usize::from(bounds[0] > bounds[1]);
    }
    assert!(raised_by_tolls > 20, "{raised_by_tolls}");
}

#[test]
fn the_lagrangian_tree_reaches_every_design_within_the_cutoff() {
    let limits = Limits::default();
    let (mut reached, mut pruned) = (0, 0);
    for seed in 0..40 {
        let (network, mut spec) = Shape::new(4, 6, 6, false).draw(seed);
        spec.bidirected = !spec.directed && seed % 4 == 1;
        let problem = Problem::new(&network, spec).unwrap();
        let instance = Instance::relaxed(&problem);
        if Obstacle::of_paths(&problem, &instance).is_some() {
            continue;
        }
        let catalog = Catalog::new(&problem, &instance, true);
        let mut designs = designs(&instance, &catalog);
        let cheapest = designs
            .iter()
            .map(|plan| catalog.cost(plan))
            .reduce(f64::min);
        let Some(cutoff) = cheapest.map(|cost| cost + 0.01 + (seed % 3 * 5) as f64) else {
            continue;
        };
        designs.retain(|plan| catalog.cost(plan) <= cutoff);
        reached += designs.len();
        let encoding = Encoding::new(&catalog, false);
        let subject = Subject {
            instance: &instance,
            states: &instance.states,
            catalog: &catalog,
            encoding,
            max_pairs: usize::MAX,
            least_forest: seed as usize % 5,
            with_redundancy: true,
        };
        let mut lagrange = Lagrange::new(subject, &limits, 2.0 * cutoff, &[], None);
        let mut open = vec![(lagrange.root(), 0.0)];
        while let Some((node, inherited)) = open.pop() {
            match lagrange.expand(node, cutoff).unwrap() {
                Expansion::Leaf(plan) if designs.contains(&plan) => {
                    assert!(inherited <= catalog.cost(&plan), "seed {seed}");
                    designs.retain(|design| *design != plan);
                }
                Expansion::Split {
                    bound, children, ..
                } => {
                    open.extend(
                        children
                            .into_iter()
                            .map(|child| (child, bound.max(inherited))),
                    );
                }
                _ => pruned += 1,
            }
        }
        assert!(designs.is_empty(), "seed {seed} loses {designs:?}");
    }
    assert!(reached > 60 && pruned > 10, "{reached}, {pruned}");
}

#[test]
fn the_reduced_catalogs_keep_the_cheapest_way_to_each_capacity() {
    for seed in 0..40 {
        let (network, spec) = Shape::new(4, 5, 8, true).draw(seed);
        let problem = Problem::new(&network, spec).unwrap();
        let instance = Instance::relaxed(&problem);
        let tight = Catalog::new(&problem, &instance, true);
        let listed = tight.listed(&instance, 1000).unwrap();
        let total: f64 = network.demands().iter().map(|demand| demand.value).sum();
        for (at, link) in network.links().iter().enumerate() {
            let (first, last) = (link.modules[0], link.modules[link.modules.len() - 1]);
            for need in (0..=total as u32).map(f64::from) {
                let mixes =
                    (0..15).flat_map(|a| (0..15).map(move |b| (f64::from(a), f64::from(b))));
                let cheapest = mixes
                    .filter(|(a, b)| {
                        link.installed_capacity + a * first.capacity + b * last.capacity >= need
                    })
                    .map(|(a, b)| {
                        a * first.cost
                            + b * last.cost
                            + (a + b).min(1.0) * problem.opening_cost(LinkId::new(at))
                    })
                    .fold(f64::INFINITY, f64::min);
                for catalog in [&tight, &listed] {
                    let mut plan = vec![0.0; catalog.items.len()];
                    catalog.cover(at, need / instance.unit, &mut plan);
                    let (capacity, cost) = (catalog.capacity(at, &plan), catalog.cost(&plan));
                    assert!(capacity * instance.unit > need - 1e-9);
                    assert!(
                        plan.iter()
                            .zip(&catalog.items)
                            .all(|(x, item)| *x <= item.limit)
                    );
                    assert_eq!(cost, cheapest, "seed {seed}, link {at}, {need}");
                }
            }
        }
    }
}

#[test]
fn the_path_lp_and_the_arc_lp_give_one_verdict() {
    let mut verdicts = [0, 0];
    for seed in 0..12 {
        let (network, mut spec) = Shape::new(12, 24, 120, true).draw(seed);
        (spec.directed, spec.bidirected, spec.fail_each_link) = (false, seed % 2 == 0, false);
        let problem = Problem::new(&network, spec).unwrap();
        let (instance, limits) = (Instance::relaxed(&problem), Limits::default());
        let mut routers = [Subproblem::Path, Subproblem::Arc].map(|subproblem| {
            let options = super::with(|o| o.subproblem = Some(subproblem));
            Router::new(&instance, &options, &limits)
        });
        let verdict = routers[0].test_all(&[1e9; 24], Rigour::Exact).unwrap();
        if !matches!(verdict, Verdict::Feasible) {
            continue;
        }
        let (needs, mut random) = (routers[0].needs(), ChaCha8Rng::seed_from_u64(seed));
        for round in 0..16 {
            let scale = 0.5 + 0.06 * f64::from(round);
            let scaled = |need: &f64| scale * need * random.random_range(0.8..1.2);
            let capacities: Vec<f64> = needs[..24].iter().map(scaled).collect();
            let test = |router: &mut Router| router.test_all(&capacities, Rigour::Exact).unwrap();
            match routers.each_mut().map(test) {
                [Verdict::Feasible, Verdict::Feasible] => verdicts[1] += 1,
                [Verdict::Infeasible(_), Verdict::Infeasible(_)] => verdicts[0] += 1,
                _ => panic!("seed {seed}: they differ in round {round}"),
            }
        }
    }
    assert!(verdicts[0] > 20 && verdicts[1] > 20, "{verdicts:?}");
}
