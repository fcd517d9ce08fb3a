//! The view of a hop-constrained design: its links, a demand's paths, and what a failure cuts.

use std::collections::BTreeMap;

use hopsnd_network::{LinkId, Network, NodeId, did_you_mean};

use super::Drawing;
use super::result::{self, Route};
use super::scene::{BACKDROP, DESIGN, Edge, Key, Layer, Pen, Scene};
use crate::Error;
use crate::plot::PALETTE;
use crate::text::{amount, count};

/// A link or a node that is down.
#[derive(Clone, Copy)]
enum Failure {
    Link(LinkId),
    Node(NodeId),
}

impl Failure {
    fn named(network: &Network, name: &str) -> Result<Self, Error> {
        let found =
            (network.find_link(name).map(Self::Link)).or(network.find_node(name).map(Self::Node));
        found.ok_or_else(|| {
            let links = network.links().iter().map(|link| link.name.as_str());
            let names = links.chain(network.nodes().iter().map(|node| node.name.as_str()));
            let hint = did_you_mean(name, names).map(|name| format!("; did you mean {name}?"));
            Error::Invalid(format!(
                "a scenario of a hop-constrained design is a link or a node, and `{name}` is neither{}",
                hint.unwrap_or_default()
            ))
        })
    }

    fn cuts(self, network: &Network, link: LinkId) -> bool {
        match self {
            Self::Link(failed) => failed == link,
            Self::Node(node) => network.link(link).opposite(node).is_some(),
        }
    }
}

fn links_of(network: &Network, route: &Route) -> Result<Vec<Vec<LinkId>>, Error> {
    (route.paths.iter())
        .map(|path| {
            path.iter()
                .map(|name| result::link(network, name))
                .collect()
        })
        .collect()
}

/// Paths differ in both colour and dashes. None has the colour of a failure.
fn path_pen(index: usize) -> Pen {
    let colour = PALETTE[[0, 4, 2, 3, 6][index % 5]];
    let dashes = [None, Some((15.0, 3.0)), Some((7.0, 3.0)), Some((3.0, 2.5))][index % 4];
    Pen {
        colour,
        width: 4.5,
        dashes,
    }
}

pub(super) fn scene(drawing: &Drawing) -> Result<Scene, Error> {
    let Drawing {
        network, result, ..
    } = *drawing;
    let demand = drawing.demand_id()?;
    let failure = drawing
        .scenario
        .map(|name| Failure::named(network, name))
        .transpose()?;
    let is_cut = |link: &LinkId| failure.is_some_and(|failure| failure.cuts(network, *link));
    let routes = result.routes.as_deref().unwrap_or_default();
    let mut scene = Scene::default();

    let (layer, pen) = match demand {
        Some(_) => (Layer::Back, Pen::solid(BACKDROP, 2.2)),
        None => (Layer::Front, Pen::solid(DESIGN, 2.8)),
    };
    let mut edges = BTreeMap::new();
    for chosen in result.links.iter().flatten() {
        let mut edge = Edge::new(network, chosen.find(network)?, layer, pen);
        edge.tooltip += &format!(", cost {}", amount(chosen.cost));
        edges.insert(edge.link, edge);
    }
    let limits = (result.problem.paths.zip(result.problem.hops))
        .map(|(paths, hops)| format!("K = {paths}, L = {hops}"));
    let disjoint = result
        .problem
        .node_disjoint
        .then(|| "node-disjoint".to_owned());
    let facts = limits
        .into_iter()
        .chain(disjoint)
        .chain([count(edges.len(), "link"), result.verdict()]);
    scene.captions.push(facts.collect::<Vec<_>>().join(" · "));

    let mut keys = vec![(pen, "Chosen link".to_owned())];
    if let Some(demand) = demand.map(|id| network.demand(id)) {
        let route = (routes.iter().find(|route| route.demand == demand.name)).ok_or_else(|| {
            Error::Invalid(format!(
                "the result has no route for demand `{}`",
                demand.name
            ))
        })?;
        let [source, target] = [demand.source, demand.target].map(|node| &network.node(node).name);
        scene
            .captions
            .push(format!("Demand {}, from {source} to {target}", demand.name));
        for (index, path) in links_of(network, route)?.iter().enumerate() {
            for (link, name) in path.iter().zip(&route.paths[index]) {
                let edge = edges.get_mut(link).ok_or_else(|| {
                    Error::Invalid(format!(
                        "a path uses link `{name}`, which is not in the design"
                    ))
                })?;
                (edge.layer, edge.pens) = (Layer::Front, vec![path_pen(index)]);
            }
            let fate = if path.iter().any(is_cut) { ", cut" } else { "" };
            keys.push((
                path_pen(index),
                format!("Path {}: {}{fate}", index + 1, count(path.len(), "link")),
            ));
        }
    }

    if let (Some(failure), Some(name)) = (failure, drawing.scenario) {
        if let Failure::Link(link) = failure {
            edges
                .entry(link)
                .or_insert_with(|| Edge::new(network, link, layer, pen));
        }
        for edge in edges.values_mut().filter(|edge| is_cut(&edge.link)) {
            (edge.layer, edge.pens) = (Layer::Front, vec![Pen::FAILED]);
        }
        let (mut hit, mut lost) = (0, 0);
        for route in routes {
            let paths = links_of(network, route)?;
            let cut = paths.iter().filter(|path| path.iter().any(is_cut)).count();
            hit += usize::from(cut > 0);
            lost += usize::from(cut > 0 && cut == paths.len());
        }
        let lost = if lost == 0 {
            "all keep a path".to_owned()
        } else {
            format!("no path is left for {lost}")
        };
        scene.captions.push(format!(
            "Failure of {name}: it hits {hit} of {}, and {lost}",
            count(routes.len(), "demand")
        ));
        keys.push((Pen::FAILED, "Failed link".to_owned()));
    }

    scene.edges = edges.into_values().collect();
    scene.legend = keys
        .into_iter()
        .map(|(pen, meaning)| (Key::Line(pen), meaning))
        .collect();
    let failed_node = match failure {
        Some(Failure::Node(node)) => Some(node),
        _ => None,
    };
    scene.add_nodes(network, demand, &[], failed_node.as_slice());
    Ok(scene)
}
