//! Rounding and the tables of mixes, against every mix of a few modules of any sizes.

use hopsnd_network::{Demand, Link, Network, Node, NodeId};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::catalog::Catalog;
use crate::cuts::{Metric, Rounder};
use crate::instance::Instance;
use crate::{Problem, Spec};

/// Sizes that divide one another, that nearly do, and that do not.
const SIZES: [[f64; 3]; 4] = [
    [10.0, 40.0, 160.0],
    [155.0, 622.0, 2488.0],
    [20.0, 30.0, 70.0],
    [12.5, 17.0, 100.0],
];

/// Parallel modular links, and one demand of up to this many of the largest module.
fn trunk(random: &mut ChaCha8Rng, links: usize, most: f64) -> Network {
    let (mut network, sizes) = (Network::new(), SIZES.choose(random).unwrap());
    let [a, b] = ["A", "B"].map(|name| network.add_node(Node::new(name)).unwrap());
    for at in 0..links {
        let mut link = Link::new(format!("L{at}"), a, b);
        for size in sizes {
            link = link.with_module(*size, (size * random.random_range(0.5..1.2)).round());
        }
        network.add_link(link).unwrap();
    }
    let value = (sizes[2] * random.random_range(0.1..most)).round();
    let demand = Demand::new("D", NodeId::new(0), NodeId::new(1));
    network.add_demand(demand.with_value(value)).unwrap();
    network
}

fn modular() -> Spec {
    Spec {
        modular: true,
        ..Spec::default()
    }
}

/// The least of `Σ cost · count` with `Σ size · count ≥ need`, by trying all counts.
fn cheapest(modules: &[(f64, f64)], need: f64) -> f64 {
    match modules {
        _ if need <= 1e-9 => 0.0,
        [] => f64::INFINITY,
        [(size, cost)] => cost * ((need - 1e-9) / size).ceil(),
        [rest @ .., (size, cost)] => (0..=(need / size).ceil() as u32)
            .map(f64::from)
            .map(|count| count * cost + cheapest(rest, need - count * size))
            .fold(f64::INFINITY, f64::min),
    }
}

#[test]
fn no_rounding_cuts_off_a_mix_that_is_large_enough() {
    let mut cuts = 0;
    for seed in 0..300 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let network = trunk(random, 2, 1.5);
        let problem = Problem::new(&network, modular()).unwrap();
        let instance = Instance::relaxed(&problem);
        let catalog = Catalog::new(&problem, &instance, false);
        let weight = *[1.0, 1.0, 2.0, 1.5, 1.37].choose(random).unwrap();
        let metric = Metric::new(&instance, 0, [(0, 1.0), (1, weight)].into_iter(), 1.0, &[]);
        let base = metric.on_items(&instance, &catalog);
        // A plan of a few modules that just meets the inequality.
        let mut plan = vec![0.0; catalog.items.len()];
        for _ in 0..3 {
            let &(item, a) = base.terms.choose(random).unwrap();
            plan[item] += base.rhs / a / 3.0;
        }
        let Some(cut) = Rounder::default().round(&catalog, &base, &plan) else {
            continue;
        };
        let in_cut = |item| cut.terms.iter().find(|t| t.0 == item).map_or(0.0, |t| t.1);
        let terms = Vec::from_iter(base.terms.iter().map(|&(item, a)| (a, in_cut(item))));
        let least = cheapest(&terms, base.rhs);
        assert!(least >= cut.rhs - 1e-9, "seed {seed}: {cut:?}, {least}");
        cuts += usize::from(least < cut.rhs + 1e-9);
    }
    assert!(cuts > 150, "{cuts}");
}

#[test]
fn a_tightened_catalog_has_the_cheapest_mix_for_each_capacity() {
    let mut dropped = 0;
    for seed in 0..100 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let network = trunk(random, 1, 12.0);
        let problem = Problem::new(&network, modular()).unwrap();
        let instance = Instance::relaxed(&problem);
        let catalog = Catalog::new(&problem, &instance, true);
        dropped += 3 - catalog.items.len();
        let modules = network.links()[0].modules.iter();
        let modules = Vec::from_iter(modules.map(|module| (module.capacity, module.cost)));
        for _ in 0..20 {
            let need = (instance.unit * random.random::<f64>()).ceil();
            let plan = catalog.plan_for(&[need / instance.unit]);
            let capacity = catalog.capacity(0, &plan) * instance.unit;
            assert!(capacity > need - 1e-6, "seed {seed}: {need}");
            let expected = cheapest(&modules, need);
            assert_eq!(catalog.cost(&plan), expected, "seed {seed}: {need}");
        }
    }
    assert!(dropped > 30, "{dropped}");
}
