//! The view of a capacitated or a relay design: capacities as widths, and the flow inside them.

use std::collections::BTreeMap;

use hopsnd_network::outage::{Cause, Flow, Impact, Outage};
use hopsnd_network::record::ScenarioRecord;
use hopsnd_network::{DemandId, LinkId, NodeId, did_you_mean};

use super::problem::Links;
use super::result;
use super::scene::{BACKDROP, BACKUP, DESIGN, Edge, Key, Layer, Pen, Role, Scene, WEAKENED};
use super::subject::Drawing;
use crate::Error;
use crate::error::foreign;
use crate::text::{amount, count, number};

/// How many scenarios an error message lists.
const LISTED_SCENARIOS: usize = 8;
/// The widths of the least and the greatest capacity.
const WIDTHS: (f64, f64) = (1.4, 8.5);

/// A link, or with its tail one direction of it.
pub(super) type Conduit = (LinkId, Option<NodeId>);

pub(super) fn capacities(drawing: &Drawing) -> Result<BTreeMap<Conduit, f64>, Error> {
    let Drawing {
        network, result, ..
    } = *drawing;
    let mut capacities = BTreeMap::new();
    for (link, chosen) in result.chosen(network)? {
        if result.arcs.is_none() {
            capacities.insert((link, None), chosen.capacity.unwrap_or(0.0));
        }
    }
    for arc in result
        .arcs
        .iter()
        .flatten()
        .filter(|arc| arc.reserved > 0.0)
    {
        let tail = result::find(network, &arc.source)?;
        capacities.insert(
            (result::find(network, &arc.link)?, Some(tail)),
            arc.reserved,
        );
    }
    Ok(capacities)
}

/// A failure, and the flow that is shown in it.
struct State {
    outage: Outage,
    captions: Vec<String>,
    loads: BTreeMap<Conduit, f64>,
    /// The links of the demand's backup path, if one demand is shown.
    backup: Vec<LinkId>,
}

impl State {
    /// The failure that was asked for. A demand's flow needs one, so it gets the first of the result.
    fn new(drawing: &Drawing, demand: Option<DemandId>) -> Result<Option<Self>, Error> {
        let mut stored = drawing.result.scenarios.iter().flatten();
        let record = match drawing.scenario {
            Some(name) => stored.find(|record| record.failure.name == name),
            None if demand.is_some() => stored.next(),
            None => None,
        };
        let (outage, captions, flows) = match (record, drawing.scenario) {
            (Some(record), _) => {
                let outage = stored_outage(drawing, record)?;
                let captions = vec![caption(drawing, &outage)];
                (outage, captions, result::flows(drawing.network, record)?)
            }
            (None, Some(name)) => {
                let (outage, impact) = assess(drawing, name)?;
                let captions = vec![caption(drawing, &outage), findings(drawing, &impact)];
                (outage, captions, impact.traffic.unwrap_or_default().flows)
            }
            (None, None) => return Ok(None),
        };
        let shown = (flows.iter()).filter(|flow| demand.is_none_or(|id| id == flow.demand));
        Ok(Some(Self {
            outage,
            captions,
            loads: loads(drawing, shown),
            backup: match (demand, drawing.result.scenarios.as_deref()) {
                (Some(id), Some([intact, ..])) if drawing.result.problem.view.has_backups() => {
                    let flows = result::flows(drawing.network, intact)?.into_iter();
                    flows
                        .filter(|flow| flow.demand == id)
                        .skip(1)
                        .flat_map(|flow| flow.links)
                        .collect()
                }
                _ => Vec::new(),
            },
        }))
    }
}

/// What fails in a scenario that the result has flows for.
pub(super) fn stored_outage(drawing: &Drawing, record: &ScenarioRecord) -> Result<Outage, Error> {
    let (failure, mut outage) = (&record.failure, Outage::intact());
    outage.scenario = failure.find(drawing.network).map_err(foreign)?;
    if drawing.result.is_relay(&failure.name) {
        outage.cause = Cause::Node;
        outage.scenario.nodes = vec![result::find(drawing.network, &failure.name)?];
    }
    Ok(outage)
}

/// Has the design's problem reroute the traffic under a failure that the result has no flows for.
fn assess(drawing: &Drawing, name: &str) -> Result<(Outage, Impact), Error> {
    let outage = drawing.outage(name).map_err(|error| {
        let stored = drawing.result.scenarios.iter().flatten();
        let mut names = Vec::from_iter(stored.map(|record| &*record.failure.name));
        if let Some(close) = did_you_mean(name, names.iter().copied()) {
            return Error::Invalid(format!(
                "there is no scenario `{name}`; did you mean {close}?"
            ));
        } else if names.len() > LISTED_SCENARIOS {
            names.splice(LISTED_SCENARIOS.., ["..."]);
        }
        Error::Invalid(format!(
            "{error} (the result's scenarios are {})",
            names.join(", ")
        ))
    })?;
    let no_flows =
        |cause| Error::Invalid(format!("the result has no flows for `{name}`, and {cause}"));
    let analysis =
        (drawing.analysis).ok_or_else(|| no_flows("the drawing has no analysis".into()))?;
    let impacts = analysis.assess(std::slice::from_ref(&outage));
    let impact = impacts.map_err(no_flows)?.pop().unwrap_or_default();
    Ok((outage, impact))
}

/// The flow on each conduit that has any. That of a bidirected link is its busier direction's.
pub(super) fn loads<'a>(
    drawing: &Drawing,
    flows: impl Iterator<Item = &'a Flow>,
) -> BTreeMap<Conduit, f64> {
    let (network, result) = (drawing.network, drawing.result);
    let mut directions = vec![[0.0; 2]; network.links().len()];
    for flow in flows {
        let mut at = flow.from;
        for &id in &flow.links {
            let link = network.link(id);
            directions[id.index()][usize::from(link.source != at)] += flow.amount;
            at = link.opposite(at).unwrap_or(at);
        }
    }
    let mut loads = Vec::new();
    for (id, [forward, back]) in network.link_ids().zip(directions) {
        if result.arcs.is_some() {
            loads.push(((id, Some(network.link(id).source)), forward));
            loads.push(((id, Some(network.link(id).target)), back));
        } else if result.problem.view.links() == Links::Bidirected {
            loads.push(((id, None), f64::max(forward, back)));
        } else {
            loads.push(((id, None), forward + back));
        }
    }
    loads.into_iter().filter(|load| load.1 > 0.0).collect()
}

fn caption(drawing: &Drawing, outage: &Outage) -> String {
    let (scenario, name) = (&outage.scenario, &outage.scenario.name);
    let parts = [
        (scenario.links.len(), "link"),
        (scenario.nodes.len(), "node"),
    ];
    let hit = parts.iter().filter(|part| part.0 > 0);
    let hit = Vec::from_iter(hit.map(|&(n, noun)| count(n, noun))).join(" and ");
    match outage.cause {
        Cause::Node if drawing.result.is_relay(name) => format!("Failure of relay {name}"),
        cause @ (Cause::Link | Cause::Node) => format!("Failure of {} {name}", cause.noun()),
        _ if hit.is_empty() => format!("Scenario {name}: nothing fails"),
        _ if scenario.keep == 0.0 => format!("Scenario {name}: {hit} down"),
        _ => format!(
            "Scenario {name}: {hit} at {}% of capacity",
            amount(100.0 * scenario.keep)
        ),
    }
}

/// What a rerouting achieves, as a sentence.
pub(super) fn findings(drawing: &Drawing, impact: &Impact) -> String {
    let Some(traffic) = &impact.traffic else {
        return String::new();
    };
    let mut words = if traffic.lost > 0.0 {
        format!(
            "{}{} of a traffic of {} cannot be carried",
            if traffic.is_unproven { "Up to " } else { "" },
            drawing.traffic(amount(traffic.lost)),
            drawing.traffic(amount(traffic.offered))
        )
    } else if impact.surviving == 0 {
        "No traffic is left to carry".to_owned()
    } else {
        "All traffic is carried".to_owned()
    };
    if !impact.lost.is_empty() {
        let bound = if impact.is_provisional { "up to " } else { "" };
        let demands = count(impact.lost.len(), "demand");
        words += &format!(", with no path for {bound}{demands}");
    }
    if let Some((link, share)) = traffic.busiest {
        let (name, share) = (drawing.network.link_label(link), figure(100.0 * share));
        words += &match traffic.equally_busy {
            0 => format!("; the busiest link is {name}, at {share}%"),
            more => format!("; the busiest links are {name} and {more} more, at {share}%"),
        };
    }
    if let Some(ceiling) = traffic.ceiling
        && traffic.is_over_ceiling()
    {
        words += &format!(
            ", which is over the ceiling of {}%",
            amount(100.0 * ceiling)
        );
    }
    if impact.is_provisional {
        words += ". This is unproven: a better rerouting may exist";
    }
    words
}

/// A flow or a capacity, short enough for a label.
pub(super) fn figure(x: f64) -> String {
    amount(number(x).replace(',', "").parse().unwrap_or(x))
}

pub(super) fn scene(drawing: &Drawing) -> Result<Scene, Error> {
    let Drawing {
        network, result, ..
    } = *drawing;
    let has_arcs = result.arcs.is_some();
    let demand = drawing.demand_id()?;
    let state = State::new(drawing, demand)?;
    let capacities = capacities(drawing)?;
    let (least, most) = capacities
        .values()
        .fold((f64::INFINITY, 0.0_f64), |(a, b), &x| (a.min(x), b.max(x)));
    let widest = if least == most && state.is_none() {
        WIDTHS.1 / 2.5
    } else {
        WIDTHS.1
    };
    let width = |x: f64| {
        if most > 0.0 {
            WIDTHS.0 + (widest - WIDTHS.0) * (x / most).min(1.0)
        } else {
            WIDTHS.0
        }
    };
    let noun = if has_arcs { "Reserved" } else { "Capacity" };
    let (each_way, busier) = match result.problem.view.links() {
        Links::Bidirected => (" each way", " in the busier direction"),
        _ => ("", ""),
    };

    let chosen = result.chosen(network)?.into_iter();
    let metrics = BTreeMap::from_iter(chosen.filter_map(|(link, it)| Some((link, it.metric?))));
    let mut scene = Scene::default();
    for (&(link, tail), &capacity) in &capacities {
        let mut edge = Edge::new(
            network,
            link,
            Layer::Front,
            Pen::solid(DESIGN, width(capacity)),
        );
        if tail == Some(edge.to) {
            (edge.from, edge.to) = (edge.to, edge.from);
        }
        edge.arrow = tail.is_some() || result.problem.view.links() == Links::Directed;
        edge.label = Some(figure(capacity));
        edge.tooltip += &format!(
            ", {} {}{each_way}",
            noun.to_lowercase(),
            drawing.traffic(amount(capacity))
        );
        if let Some(metric) = metrics.get(&link) {
            edge.tooltip += &format!(", metric {}", amount(*metric));
        }
        if let Some(state) = &state {
            let share = state.outage.capacity_share(network, link);
            let load = state.loads.get(&(link, tail)).copied().unwrap_or(0.0);
            let left = capacity * share;
            edge.tooltip += &format!(", {} left, flow {}{busier}", amount(left), amount(load));
            edge.label = (load > 0.0).then(|| format!("{}/{}", figure(load), figure(left)));
            edge.layer = if load > 0.0 || share < 1.0 {
                Layer::Front
            } else {
                Layer::Back
            };
            edge.pens = match share {
                0.0 => vec![Pen::FAILED],
                1.0 => vec![Pen::solid(BACKDROP, width(capacity))],
                // At its full width, or it would be hidden by the flow that fills what is left.
                _ => vec![Pen::solid(WEAKENED, width(capacity).max(width(load) + 3.0))],
            };
            let colour = if state.backup.contains(&link) {
                BACKUP
            } else {
                DESIGN
            };
            (edge.pens).extend((load > 0.0).then(|| Pen::solid(colour, width(load))));
        }
        scene.edges.push(edge);
    }

    let size = count(capacities.len(), if has_arcs { "arc" } else { "link" });
    let facts = String::from_iter(
        drawing
            .facts()
            .into_iter()
            .flatten()
            .map(|fact| fact + " · "),
    );
    scene
        .captions
        .push(format!("{facts}{size} · {}", drawing.verdict()));
    if let Some(demand) = demand.map(|id| network.demand(id)) {
        let [source, target] = [demand.source, demand.target].map(|node| &network.node(node).name);
        let share = (state.as_ref()).map_or(1.0, |state| state.outage.traffic_share(demand));
        scene.captions.push(format!(
            "Demand {}: {} from {source} to {target}",
            demand.name,
            drawing.traffic(amount(share * demand.traffic()))
        ));
    }
    if let Some(state) = &state {
        scene.captions.extend_from_slice(&state.captions);
        let labels = format!(" (labels: flow/{})", noun.to_lowercase());
        let flow = if state.backup.is_empty() {
            "Flow"
        } else {
            "Working path"
        };
        scene.explain(Pen::solid(DESIGN, 4.0), format!("{flow}{busier}{labels}"));
        scene.explain(Pen::solid(BACKUP, 4.0), "Backup path");
        scene.explain(Pen::solid(BACKDROP, 7.0), noun);
        scene.explain(Pen::solid(WEAKENED, 7.0), "Weakened link");
        scene.explain(Pen::FAILED, "Failed link");
        scene.hit = state.outage.scenario.links.clone();
        let is_built = |&link: &LinkId| capacities.keys().any(|conduit| conduit.0 == link);
        if !scene.hit.iter().all(is_built) {
            scene.add_key(Pen::HIT, "Hit, but not built");
        }
    } else if !capacities.is_empty() {
        for capacity in std::iter::once(least).chain((most > least).then_some(most)) {
            let pen = Pen::solid(DESIGN, width(capacity));
            scene.add_key(
                pen,
                format!("{noun} {}{each_way}", drawing.traffic(figure(capacity))),
            );
        }
    }

    let ports = result.ports.as_deref().unwrap_or_default();
    let relays = ports
        .iter()
        .map(|ports| result::find(network, &ports.relay));
    let relays: Vec<NodeId> = relays.collect::<Result<_, _>>()?;
    let failure = state
        .map_or_else(Outage::intact, |state| state.outage)
        .scenario;
    scene.add_nodes(network, demand, &relays, &failure.nodes);
    if failure.keep > 0.0 {
        let failed = scene
            .legend
            .iter_mut()
            .filter(|(key, _)| matches!(key, Key::Node(Role::Failed)));
        failed.for_each(|(_, meaning)| *meaning = "Weakened node".to_owned());
    }
    for (ports, relay) in ports.iter().zip(relays) {
        scene.vertices[relay.index()].label +=
            &format!(" ({})", count(ports.ports as usize, "port"));
    }
    Ok(scene)
}
