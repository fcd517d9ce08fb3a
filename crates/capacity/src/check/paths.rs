//! The rules on a demand's paths: whole units, a single path, and the two kinds of protection.

use std::collections::HashSet;

use hopsnd_network::{LinkId, Network};

use super::terms::{Damage, FLOW_TOLERANCE, Violation, by_demand, require, steps};
use crate::{PathFlow, Problem};

/// How far a flow may be from a whole number of routing units: by so many units, and this share of itself.
const UNIT_ERROR: (f64, f64) = (1e-6, 1e-12);

pub(super) fn check_whole_units(network: &Network, flows: &[PathFlow]) -> Result<(), Violation> {
    for path in flows.iter().filter(|path| path.flow > 0.0) {
        let demand = network.demand(path.demand);
        let units = path.flow / demand.routing_unit;
        require!(
            (units - units.round()).abs() <= UNIT_ERROR.0 + UNIT_ERROR.1 * units,
            "a path of demand `{}` carries {units} routing units, which is no whole number",
            demand.name
        );
    }
    Ok(())
}

pub(super) fn check_single(network: &Network, flows: &[PathFlow]) -> Result<(), Violation> {
    let mut taken: Vec<Option<&[LinkId]>> = vec![None; network.demands().len()];
    for path in flows.iter().filter(|path| path.flow > 0.0) {
        require!(
            *taken[path.demand.index()].get_or_insert(&path.links) == path.links,
            "demand `{}` takes more than one path",
            network.demand(path.demand).name
        );
    }
    Ok(())
}

/// Under 1+1, each demand has two paths with equal flows, and no failure hits both.
pub(super) fn check_pairs(problem: &Problem, flows: &[PathFlow]) -> Result<(), Violation> {
    let (network, spec) = (problem.network(), problem.spec());
    let mut pairs = Vec::new();
    for (id, paths) in by_demand(network, flows).filter(|demand| !demand.1.is_empty()) {
        let name = &network.demand(id).name;
        let [working, backup] = paths[..] else {
            let cause = format!("demand `{name}` has {} paths, not two", paths.len());
            return Err(Violation(cause));
        };
        require!(
            (working.flow - backup.flow).abs() <= FLOW_TOLERANCE * working.flow,
            "the two paths of demand `{name}` do not both carry all of it"
        );
        let inner: HashSet<_> = steps(network, working).skip(1).map(|step| step.0).collect();
        let ends = [network.demand(id).source, network.demand(id).target];
        for (node, link) in steps(network, backup) {
            require!(
                !working.links.contains(&link),
                "both paths of demand `{name}` take link `{}`",
                network.link(link).name
            );
            require!(
                !(spec.node_disjoint || spec.fail_each_node)
                    || ends.contains(&node)
                    || !inner.contains(&node),
                "both paths of demand `{name}` pass node `{}`",
                network.node(node).name
            );
        }
        pairs.push((network.demand(id), working, backup));
    }
    for scenario in &spec.failures.scenarios {
        let damage = Damage::new(network, scenario);
        for (demand, working, backup) in &pairs {
            require!(
                damage.hits_an_end(demand)
                    || !damage.hits(&working.links)
                    || !damage.hits(&backup.links),
                "`{}` hits both paths of demand `{}`",
                scenario.name,
                demand.name
            );
        }
    }
    Ok(())
}

/// Under shared protection, a path that a scenario does not hit keeps the flow that it has in the intact network.
pub(super) fn check_unmoved(
    network: &Network,
    damage: &Damage,
    intact: &[PathFlow],
    flows: &[PathFlow],
) -> Result<(), Violation> {
    for ((id, before), (_, after)) in by_demand(network, intact).zip(by_demand(network, flows)) {
        let demand = network.demand(id);
        for path in before.iter().filter(|path| !damage.hits(&path.links)) {
            let on_it = |flows: &[&PathFlow]| -> f64 {
                let same = flows.iter().filter(|other| other.links == path.links);
                same.map(|other| other.flow).sum()
            };
            require!(
                on_it(&after) >= on_it(&before) - FLOW_TOLERANCE * demand.traffic(),
                "demand `{}` moves flow off a path that is not hit",
                demand.name
            );
        }
    }
    Ok(())
}
