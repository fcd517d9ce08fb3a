//! The checker. It walks the stated paths on the network itself, and shares nothing with the search.

use std::collections::HashSet;

use hopsnd_network::{Demand, LinkId, Network};

use crate::{Design, Spec, tolerance};

/// Why a design is not valid.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Violation(String);

/// Checks that the design's paths give every demand what `spec` asks, on the design's links alone,
/// and that its cost is the sum of those links.
pub fn check(network: &Network, spec: &Spec, design: &Design) -> Result<(), Violation> {
    spec.validate()
        .map_err(|error| Violation(error.to_string()))?;
    let costs = spec
        .link_costs(network)
        .map_err(|error| Violation(error.to_string()))?;
    let mut stated = design
        .links
        .iter()
        .chain(design.routes.iter().flatten().flatten());
    if let Some(link) = stated.find(|link| link.index() >= costs.len()) {
        return Err(Violation(format!(
            "the network has no link number {}",
            link.index()
        )));
    }
    let (mut built, mut spans) = (HashSet::new(), HashSet::new());
    for &id in &design.links {
        let link = network.link(id);
        if !built.insert(id) {
            return Err(Violation(format!("link {} is listed twice", link.name)));
        }
        if !spans.insert(link.span()) && spec.merge_parallel {
            return Err(Violation(format!(
                "link {} is parallel to another, but parallel links are merged",
                link.name
            )));
        }
    }
    if design.routes.len() != network.demands().len() {
        let (routes, demands) = (design.routes.len(), network.demands().len());
        return Err(Violation(format!(
            "there are {routes} routes for {demands} demands"
        )));
    }
    for (demand, paths) in network.demands().iter().zip(&design.routes) {
        check_route(network, spec, &built, demand, paths)
            .map_err(|cause| Violation(format!("demand {}: {cause}", demand.name)))?;
    }
    let total = design
        .links
        .iter()
        .fold(0.0, |sum, link| sum + costs[link.index()]);
    if (design.cost - total).abs() <= tolerance::COST * total {
        Ok(())
    } else {
        Err(Violation(format!(
            "the cost is given as {}, but the links cost {total}",
            design.cost
        )))
    }
}

fn check_route(
    network: &Network,
    spec: &Spec,
    built: &HashSet<LinkId>,
    demand: &Demand,
    paths: &[Vec<LinkId>],
) -> Result<(), String> {
    if paths.len() < spec.paths {
        return Err(format!(
            "it has {} of the {} paths that it needs",
            paths.len(),
            spec.paths
        ));
    }
    let limit = match demand.hop_limit {
        Some(own) if !spec.ignore_demand_hops => own.min(spec.hops),
        _ => spec.hops,
    };
    let (mut links, mut inner_nodes) = (HashSet::new(), HashSet::new());
    for (number, path) in (1..).zip(paths) {
        if path.len() > limit {
            return Err(format!(
                "path {number} has {} links, more than the hop limit of {limit}",
                path.len()
            ));
        }
        let mut at = demand.source;
        for (step, id) in path.iter().enumerate() {
            let (link, here) = (network.link(*id), &network.node(at).name);
            if !built.contains(id) {
                return Err(format!(
                    "path {number} uses link {}, which is not in the design",
                    link.name
                ));
            }
            if !links.insert(id) {
                return Err(format!("its paths share link {}", link.name));
            }
            if spec.node_disjoint && step > 0 && !inner_nodes.insert(at) {
                return Err(format!("its paths share node {here}"));
            }
            at = link.opposite(at).ok_or_else(|| {
                format!(
                    "path {number} breaks: link {} does not touch {here}",
                    link.name
                )
            })?;
        }
        if at != demand.target {
            let (end, target) = (&network.node(at).name, &network.node(demand.target).name);
            return Err(format!("path {number} ends at {end}, not at {target}"));
        }
    }
    Ok(())
}
