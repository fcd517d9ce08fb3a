//! The rule of ECMP: the flows are those that routers would find by the links' metrics.
//!
//! For each target, all flow must lie on shortest paths, and each node must send the same amount on each of
//! its links that lie on one. Those two conditions leave one flow on the links.

use std::collections::{BTreeMap, HashMap};

use hopsnd_network::{LinkId, NodeId};

use super::terms::{Damage, FLOW_TOLERANCE, Violation, require, steps};
use crate::model::{Links, MAX_METRIC};
use crate::{PathFlow, Problem};

/// Two paths are equally short if their lengths differ by at most this share.
const TIE: f64 = 1e-9;

/// A link that is up, in one direction.
struct Arc {
    from: NodeId,
    to: NodeId,
    link: LinkId,
    metric: f64,
}

pub(super) fn check(
    problem: &Problem,
    (metrics, capacities): (&[f64], &[f64]),
    damage: &Damage,
    flows: &[PathFlow],
) -> Result<(), Violation> {
    let network = problem.network();
    let arcs = arcs_that_are_up(problem, (metrics, capacities), damage)?;
    let mut by_target = BTreeMap::<_, Vec<_>>::new();
    for path in flows.iter().filter(|path| path.flow > 0.0) {
        let target = network.demand(path.demand).target;
        by_target.entry(target).or_default().push(path);
    }
    // By link, from its source and from its target.
    let place = |from: NodeId, link: LinkId| {
        2 * link.index() + usize::from(network.link(link).source != from)
    };
    for (target, paths) in by_target {
        let shortest = shortest_arcs(network.nodes().len(), &arcs, target);
        let mut sent = vec![None; 2 * capacities.len()];
        (shortest.iter()).for_each(|arc| sent[place(arc.from, arc.link)] = Some(0.0));
        // What each node sends, and on how many links.
        let mut totals = vec![(0.0, 0.0); network.nodes().len()];
        (shortest.iter()).for_each(|arc| totals[arc.from.index()].1 += 1.0);
        for path in &paths {
            for (from, link) in steps(network, path) {
                let Some(sent) = &mut sent[place(from, link)] else {
                    return Err(Violation(format!(
                        "demand `{}` takes link `{}`, which is on no shortest path",
                        network.demand(path.demand).name,
                        network.link(link).name
                    )));
                };
                *sent += path.flow;
                totals[from.index()].0 += path.flow;
            }
        }
        for arc in &shortest {
            let (total, links) = totals[arc.from.index()];
            let sent = sent[place(arc.from, arc.link)].unwrap_or_default();
            require!(
                (sent - total / links).abs() <= FLOW_TOLERANCE * total,
                "of its traffic for `{}`, node `{}` sends {sent} on link `{}`, but ECMP sends {}",
                network.node(target).name,
                network.node(arc.from).name,
                network.link(arc.link).name,
                total / links
            );
        }
        check_all_shortest_paths(problem, &shortest, &paths)?;
    }
    Ok(())
}

fn arcs_that_are_up(
    problem: &Problem,
    (metrics, capacities): (&[f64], &[f64]),
    damage: &Damage,
) -> Result<Vec<Arc>, Violation> {
    let (network, mut arcs) = (problem.network(), Vec::new());
    require!(
        metrics.len() == capacities.len(),
        "the design has metrics for {} links, but the network has {}",
        metrics.len(),
        capacities.len()
    );
    for id in network.link_ids().filter(|id| capacities[id.index()] > 0.0) {
        let (link, metric) = (network.link(id), metrics[id.index()]);
        match problem.metrics().map(|fixed| fixed[id.index()]) {
            Some(fixed) => {
                require!(
                    (metric - fixed).abs() <= 1e-12 * fixed,
                    "link `{}` has the metric {fixed}, not {metric}",
                    link.name
                );
            }
            None => {
                require!(
                    metric.fract() == 0.0 && (1.0..=MAX_METRIC).contains(&metric),
                    "link `{}` has the metric {metric}, which is no whole number from 1 to {MAX_METRIC}",
                    link.name
                );
            }
        }
        if damage.share(damage.links[id.index()]) > 0.0 {
            let arc = |from, to| Arc {
                from,
                to,
                link: id,
                metric,
            };
            arcs.push(arc(link.source, link.target));
            if problem.model().links != Links::Directed {
                arcs.push(arc(link.target, link.source));
            }
        }
    }
    Ok(arcs)
}

/// The arcs on shortest paths to a target, the nearest first, by Bellman and Ford's method.
fn shortest_arcs(nodes: usize, arcs: &[Arc], target: NodeId) -> Vec<&Arc> {
    let mut distances = vec![f64::INFINITY; nodes];
    distances[target.index()] = 0.0;
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for arc in arcs {
            let through = arc.metric + distances[arc.to.index()];
            if through < distances[arc.from.index()] {
                (distances[arc.from.index()], has_changed) = (through, true);
            }
        }
    }
    let is_shortest = |arc: &&Arc| {
        let through = arc.metric + distances[arc.to.index()];
        through.is_finite() && through <= distances[arc.from.index()] * (1.0 + TIE)
    };
    let mut shortest = Vec::from_iter(arcs.iter().filter(is_shortest));
    shortest.sort_by(|a, b| distances[a.from.index()].total_cmp(&distances[b.from.index()]));
    shortest
}

/// A demand takes all its shortest paths, so each must keep to its hop limit and be admissible, whether or not
/// its flows list it.
fn check_all_shortest_paths(
    problem: &Problem,
    shortest: &[&Arc],
    flows: &[&PathFlow],
) -> Result<(), Violation> {
    let (network, spec) = (problem.network(), problem.spec());
    if spec.hops.is_none() && !spec.demand_hops && !spec.admissible_paths {
        return Ok(());
    }
    // From each node: the most links on a shortest path, and the number of such paths.
    let target = network.demand(flows[0].demand).target;
    let mut ways = vec![(0, 0.0); network.nodes().len()];
    ways[target.index()].1 = 1.0;
    let mut heads = HashMap::new();
    for arc in shortest {
        let ((hops, count), from) = (ways[arc.to.index()], &mut ways[arc.from.index()]);
        *from = (from.0.max(hops + 1), from.1 + count);
        heads.insert((arc.from, arc.link), arc.to);
    }
    for demand in flows.iter().map(|path| network.demand(path.demand)) {
        let (hops, count) = ways[demand.source.index()];
        require!(
            spec.hop_limit(demand).is_none_or(|limit| hops <= limit),
            "a shortest path of demand `{}` has {hops} links, more than its hop limit",
            demand.name
        );
        if spec.admissible_paths && !demand.admissible_paths.is_empty() {
            let both_ways = demand.admissible_paths.iter().flat_map(|path| {
                [
                    path.links.clone(),
                    path.links.iter().rev().copied().collect(),
                ]
            });
            let mut listed: Vec<Vec<LinkId>> = both_ways.collect();
            listed.sort_unstable();
            listed.dedup();
            let end = |links: &[LinkId]| {
                (links.iter()).try_fold(demand.source, |at, &link| heads.get(&(at, link)).copied())
            };
            listed.retain(|links| end(links) == Some(target));
            require!(
                listed.len() as f64 == count,
                "a shortest path of demand `{}` is none of its admissible paths",
                demand.name
            );
        }
    }
    Ok(())
}
