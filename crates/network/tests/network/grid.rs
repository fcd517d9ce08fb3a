//! The TC and TE classes.

use std::collections::HashSet;

use hopsnd_network::GridClass;

use crate::support::costs;

#[test]
fn instances_follow_the_papers_recipe() {
    for (class, root) in [(GridClass::Tc, (50.0, 50.0)), (GridClass::Te, (0.0, 0.0))] {
        let network = class.generate(200, 30, 5).unwrap();
        assert_eq!(network.nodes()[0].position, Some(root));
        let points = network.nodes().iter().map(|node| node.position.unwrap());
        assert!(
            points
                .flat_map(|(x, y)| [x, y])
                .all(|z| z.fract() == 0.0 && (0.0..=100.0).contains(&z))
        );

        assert_eq!(network.links().len(), 200 * 199 / 2);
        assert!(network.parallel_links().is_empty());
        for (cost, length) in costs(&network)
            .into_iter()
            .zip(network.link_lengths().unwrap())
        {
            assert!(cost >= 1.0 && cost == (length + 1e-9).floor());
        }

        assert!(
            network
                .demands()
                .iter()
                .all(|demand| demand.source.index() == 0)
        );
        assert_eq!(
            network
                .demands()
                .iter()
                .map(|demand| demand.target)
                .collect::<HashSet<_>>()
                .len(),
            30
        );
    }
}

/// Studies name their instances by seed, so a seed's points may never change.
#[test]
fn a_seed_fixes_the_instance() {
    let costs = |seed| costs(&GridClass::Te.generate(4, 2, seed).unwrap());
    assert_eq!(costs(1), [21.0, 97.0, 79.0, 76.0, 63.0, 56.0]);
    assert_ne!(costs(1), costs(2));
}

#[test]
fn impossible_sizes_are_refused() {
    for (nodes, demands) in [(0, 0), (1, 1), (5, 0), (5, 5), (2001, 1)] {
        assert!(GridClass::Tc.generate(nodes, demands, 1).is_err());
    }
    assert_eq!(GridClass::Tc.generate(2, 1, 1).unwrap().links().len(), 1);
}
