//! Links that are not in the network's file: from a table, or between nodes that are near.

use std::collections::{BTreeSet, HashSet};

use super::draft::Draft;
use super::nearest::Places;
use super::{EarlierEnds, ReadError, ReadOptions, Source, limits, mixed_costs};
use crate::{Data, Link, Network, NodeId};

/// How many nodes beyond the nearest are looked at to settle a tie.
const TIES: usize = 64;

/// Names candidates by their ends, so that a design can start a run with more of them.
struct Names {
    taken: HashSet<String>,
}

impl Names {
    fn between(&mut self, a: &str, b: &str) -> String {
        let name = format!("{a}-{b}");
        if name.len() < limits::NAME_BYTES && self.taken.insert(name.clone()) {
            return name;
        }
        let mut numbered = (self.taken.len()..).map(|number| format!("C{number}"));
        numbered
            .find(|name| self.taken.insert(name.clone()))
            .unwrap_or_default()
    }
}

/// Adds the links of another draft, whose nodes only name their ends.
pub(super) fn merge<'a>(draft: &mut Draft<'a>, mut other: Draft<'a>) -> Result<(), ReadError> {
    let listed = draft.links.iter().map(|link| link.item.name.clone());
    let mut names = Names {
        taken: listed.collect(),
    };
    mixed_costs::of_table(draft, &other);
    draft.take_remarks(&mut other);
    draft.unpriced = draft.unpriced.take().or(other.unpriced);
    other.unread.retain(|(data, _)| *data != Data::DemandValues);
    draft.unread.append(&mut other.unread);
    draft.rates.append(&mut other.rates);
    draft.directed |= other.directed;
    for mut link in other.links {
        if !other.links_have_names {
            link.item.name = names.between(&link.ends[0].text, &link.ends[1].text);
        }
        link.item.added = true;
        draft.push_link(link.item, link.ends, link.at)?;
    }
    Ok(())
}

/// Adds links between all nodes, or to each node's `nearest`, to a draft that is resolved.
pub(super) fn generate(
    draft: &mut Draft<'_>,
    nearest: Option<usize>,
    options: &ReadOptions,
    source: &Source,
) -> Result<(), ReadError> {
    let network = &mut draft.network;
    let count = network.nodes().len();
    if nearest == Some(0) {
        return Err(source
            .error("--candidates 0 makes no link")
            .with_hint("give all, a number from 1, or a table"));
    }
    let positions = network.positions_of(network.node_ids());
    let positions =
        positions.map_err(|error| source.error(format!("--candidates cannot measure {error}")))?;
    let nearest = nearest.filter(|&nearest| nearest < count - 1);
    let most = nearest.map_or(count * (count - 1) / 2, |nearest| count * nearest);
    if most > limits::LINKS {
        let cause = format!(
            "--candidates makes up to {most} links, more than the limit of {}",
            limits::LINKS
        );
        return Err(source
            .error(cause)
            .with_hint("join each node to a few of its nearest, as in --candidates 8"));
    }
    let pairs = match nearest {
        None => (0..count)
            .flat_map(|a| (a + 1..count).map(move |b| (a, b)))
            .collect(),
        Some(nearest) => near_pairs(network, &positions, nearest, &options.earlier),
    };

    let listed = network.links();
    let key = |a: usize, b: usize| {
        if draft.directed {
            (a, b)
        } else {
            (a.min(b), a.max(b))
        }
    };
    let ends = |link: &Link| key(link.source.index(), link.target.index());
    let joined: HashSet<_> = listed.iter().map(ends).collect();
    let mut names = Names {
        taken: listed.iter().map(|link| link.name.clone()).collect(),
    };
    // A candidate is like the links that are there: it carries traffic if they do, and at a price if they do.
    let modules = listed.iter().flat_map(|link| &link.modules);
    let capacity = modules.map(|module| module.capacity).reduce(f64::max);
    let (is_routed, before) = (network.holds(Data::RoutingCosts), listed.len());
    let (coordinates, both) = (network.coordinates(), 1 + usize::from(draft.directed));
    let arcs = pairs
        .into_iter()
        .flat_map(|(a, b)| [(a, b), (b, a)].into_iter().take(both));
    for (a, b) in arcs.filter(|arc| !joined.contains(arc)) {
        let length = coordinates.distance(positions[a], positions[b]);
        if network.links().len() == limits::LINKS || length > limits::NUMBER {
            return Err(source.error(format!(
                "--candidates passes the limit of {} links, or of {:e} for a length",
                limits::LINKS,
                limits::NUMBER
            )));
        }
        let is_turned = !draft.directed && is_earlier(network, &options.earlier, b, a);
        let [a, b] = if is_turned { [b, a] } else { [a, b] }.map(NodeId::new);
        let name = names.between(&network.node(a).name, &network.node(b).name);
        let link = Link::new(name, a, b);
        let mut link = match capacity {
            Some(capacity) => link.with_module(capacity, length),
            None => link.with_setup_cost(length),
        };
        (link.routing_cost, link.added) = (if is_routed { length } else { 0.0 }, true);
        network
            .add_link(link)
            .map_err(|error| source.error(error.to_string()))?;
    }
    let unit = match coordinates {
        crate::Coordinates::Planar => "",
        crate::Coordinates::Geographic => " in km",
    };
    let beside = if before > 0 && draft.unpriced.is_none() && !options.existing {
        "; the file's links keep their own costs"
    } else {
        ""
    };
    let added = network.links().len() - before;
    if added > 0
        && let Some(heading) = options.length_attribute.as_ref()
    {
        let cause = format!(
            "the links that --candidates makes have no `{heading}`, which --length-attribute names"
        );
        return Err(source.error(cause).with_hint(
            "list them in a table with that column, or leave --length-attribute out to go by the coordinates",
        ));
    }
    if added > 0
        && let Some(heading) = options.metric_attribute.as_ref()
    {
        let cause = format!(
            "the links that --candidates makes have no `{heading}`, which --metric-attribute names"
        );
        return Err((source.error(cause))
            .with_hint("list them in a table with that column, or use --metric"));
    }
    let riskless = if options.risk_attribute.is_some() {
        " and in no risk group"
    } else {
        ""
    };
    draft.notes.push(format!(
        "--candidates adds {added} link(s), each at the cost of its length{unit}{riskless}{beside}"
    ));
    draft.warnings.extend(network.length_note());
    if added > 0 && !beside.is_empty() {
        mixed_costs::of_generated(draft, source);
    }
    Ok(())
}

/// Whether a result has the link from `a` to `b` that `--candidates` would make.
fn is_earlier(network: &Network, earlier: &EarlierEnds, a: usize, b: usize) -> bool {
    let [a, b] = [a, b].map(|node| &network.nodes()[node].name);
    !earlier.links.is_empty() && earlier.links.contains(&format!("{a}-{b}"))
}

/// Of nodes that are equally far, the earlier is nearer. In another order the later would be, so it
/// counts too if a result has the link.
fn near_pairs(
    network: &Network,
    positions: &[(f64, f64)],
    nearest: usize,
    earlier: &EarlierEnds,
) -> BTreeSet<(usize, usize)> {
    let places = Places::new(network.coordinates(), positions.iter().copied().enumerate());
    let mut pairs = BTreeSet::new();
    for (node, &position) in positions.iter().enumerate() {
        let mut found: Vec<(usize, f64)> = Vec::new();
        let others = places.around(position).filter(|other| other.0 != node);
        for next in others.take(nearest + TIES) {
            if found.get(nearest - 1).is_some_and(|last| next.1 > last.1) {
                break;
            }
            found.push(next);
        }
        let is_known = |other| {
            is_earlier(network, earlier, node, other) || is_earlier(network, earlier, other, node)
        };
        let turn = |other| (earlier.has_all_links && !is_known(other), other);
        found.sort_by(|a, b| a.1.total_cmp(&b.1).then_with(|| turn(a.0).cmp(&turn(b.0))));
        for (rank, &(other, _)) in found.iter().enumerate() {
            if rank < nearest || is_known(other) {
                pairs.insert((node.min(other), node.max(other)));
            }
        }
    }
    pairs
}
