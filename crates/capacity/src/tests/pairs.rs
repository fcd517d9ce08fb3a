//! The searches for pairs of paths, against all pairs.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::enumerated::{Enumerator, Walk};
use super::{Shape, seeds};
use crate::instance::Instance;
use crate::pairs::Pairs;
use crate::{Problem, Protection, Routing};

#[test]
fn a_pair_is_found_if_there_is_one_and_is_the_shortest() {
    let (mut found, mut constrained) = (0, 0);
    for seed in seeds(300) {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (network, mut spec) = Shape::new(7, 13, 8, true).draw(seed);
        (spec.routing, spec.protection) = (Routing::Single, Some(Protection::OnePlusOne));
        (spec.node_disjoint, spec.bidirected) =
            (random.random(), !spec.directed && random.random());
        let is_plain = seed % 3 > 0;
        if is_plain {
            spec.failures.scenarios.clear();
        } else {
            spec.hops = Some(random.random_range(3..6));
        }
        let instance = &Instance::of(&Problem::new(&network, spec.clone()).unwrap());
        let lengths = Vec::from_iter(
            (0..instance.channels.links()).map(|_| f64::from(random.random_range(0..5))),
        );
        let (mut pairs, mut pair) = (Pairs::new(instance).unwrap(), Vec::new());
        for (k, commodity) in instance.commodities.iter().enumerate() {
            let all = Enumerator {
                network: &network,
                spec: &spec,
                scenarios: &[],
            };
            let channel = |&(link, is_forward): &(hopsnd_network::LinkId, bool)| {
                instance.channels_of(link.index()).start
                    + usize::from(spec.bidirected && !is_forward)
            };
            let length = |pair: &[Walk; 2]| {
                pair.iter()
                    .flatten()
                    .map(|step| lengths[channel(step)])
                    .sum::<f64>()
            };
            let allowed = Vec::from_iter(
                all.pairs(network.demand(commodity.demands[0]))
                    .iter()
                    .map(length),
            );
            let least = allowed.iter().copied().fold(f64::INFINITY, f64::min);

            assert_eq!(
                pairs.find(k, |c| lengths[c], &mut pair),
                least.is_finite(),
                "seed {seed}"
            );
            let (sum, distance) = (
                pair.iter().map(|&c| lengths[c]).sum(),
                pairs
                    .distances(commodity.source, &lengths)
                    .nth(commodity.target)
                    .unwrap(),
            );
            assert!(pair.is_empty() || allowed.contains(&sum), "seed {seed}");
            if is_plain {
                assert!(
                    distance == least && (pair.is_empty() || sum == least),
                    "seed {seed}: {distance}, {sum}, {least}"
                );
            }
            (found, constrained) = (
                found + usize::from(!pair.is_empty()),
                constrained + usize::from(distance < least),
            );
        }
    }
    assert!(found > 500 && constrained > 30, "{found}, {constrained}");
}
