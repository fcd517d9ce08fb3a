//! What the page's script knows of the design. Nodes, built links and demands go by their numbers.

use std::collections::{BTreeMap, HashMap};

use hopsnd_network::outage::{Flow, Impact, Outage};
use hopsnd_network::record::Named;
use hopsnd_network::{DemandId, LinkId, NodeId};
use serde::Serialize;
use serde_json::{Value, json};

use super::survey::{self, Survey};
use super::words;
use crate::Error;
use crate::drawing::problem::Links;
use crate::drawing::subject::Drawing;
use crate::drawing::{flows, result};
use crate::error::not_built;

/// Amounts that differ by less than this share are written the same.
const SAME: f64 = 1e-6;

/// A demand's flows: each is an amount, and the number of its walk.
type Shares = Vec<(Value, usize)>;

/// The intact network, or one failure.
#[derive(Serialize)]
struct State {
    label: String,
    kind: &'static str,
    name: String,
    summary: String,
    keep: f64,
    links: Vec<usize>,
    nodes: Vec<usize>,
    lost: Vec<usize>,
    /// Whether `lost` may hold demands that have a way.
    unproven: bool,
    /// Those of the demands whose flows are not the usual ones.
    flows: BTreeMap<usize, Shares>,
}

/// The states are most of the data, so they are written as they are and not by way of a [`Value`].
#[derive(Serialize)]
struct Data {
    #[serde(flatten)]
    facts: Value,
    states: Vec<State>,
}

struct Encoder<'a> {
    drawing: &'a Drawing<'a>,
    numbers: HashMap<LinkId, usize>,
    /// Each is a node and the links from there, with its number. Many flows share one.
    walks: HashMap<Vec<usize>, usize>,
    /// By demand: its flows when nothing fails.
    usual: Vec<Vec<&'a Flow>>,
}

/// JSON that is safe inside a `script` element. `edges` are those of the maps, each with its tail.
pub(super) fn json(
    drawing: &Drawing,
    edges: &[(LinkId, NodeId)],
    survey: &Survey,
) -> Result<String, Error> {
    let (network, result) = (drawing.network, drawing.result);
    let problem = &result.problem.view;
    let built = result.built(network)?;
    let (intact, origin) = intact_flows(drawing, survey)?;
    let mut encoder = Encoder {
        drawing,
        numbers: built.iter().copied().zip(0..).collect(),
        walks: HashMap::new(),
        usual: by_demand(drawing, &intact),
    };
    let usual = by_demand(drawing, &intact).into_iter();
    let usual: Vec<Shares> =
        (usual.map(|flows| encoder.shares(&flows))).collect::<Result<_, _>>()?;
    let mut states =
        vec![encoder.state(&Outage::intact(), &survey.intact, &survey.intact, &intact)?];
    for (outage, impact) in &survey.failures {
        states.push(encoder.state(outage, impact, &survey.intact, rerouting(impact))?);
    }

    let lengths = problem.lengths(network)?;
    let link = |&id: &LinkId| {
        let link = network.link(id);
        let length = lengths.as_ref().map_or(0.0, |lengths| lengths[id.index()]);
        json!({"name": link.name, "ends": [link.source.index(), link.target.index()], "length": length})
    };
    let capacities = flows::capacities(drawing)?;
    let edge = |&(link, from): &(LinkId, NodeId)| {
        let tail = result.arcs.as_ref().map(|_| from);
        let (link, capacity) = (encoder.numbers.get(&link), capacities.get(&(link, tail)));
        json!({"link": link, "tail": tail.map(NodeId::index), "capacity": capacity})
    };
    let mut demands = Vec::new();
    for (id, paths) in network.demand_ids().zip(result.paths(network)?) {
        let (demand, label) = (network.demand(id), network.demand_label(id));
        let (source, target) = (demand.source, demand.target);
        let paths = paths.iter().map(|path| encoder.links(path));
        let paths = paths.collect::<Result<Vec<_>, _>>()?;
        let (traffic, hops) = (rounded(demand.traffic()), problem.hop_limit(demand));
        demands.push(json!([
            demand.name,
            label,
            source.index(),
            target.index(),
            traffic,
            hops,
            paths
        ]));
    }
    let mut walks = Vec::from_iter(&encoder.walks);
    walks.sort_by_key(|walk| walk.1);
    let facts = json!({
        "hasFlows": result.has_flows(),
        "hasBackups": problem.has_backups(),
        "bidirected": problem.links() == Links::Bidirected,
        "maxLength": problem.max_length(),
        "nodes": Vec::from_iter(network.nodes().iter().map(|node| &node.name)),
        "links": Vec::from_iter(built.iter().map(link)),
        "edges": Vec::from_iter(edges.iter().map(edge)),
        "demands": demands,
        "walks": Vec::from_iter(walks.iter().map(|walk| walk.0)),
        "usual": usual,
        "origin": origin,
        "units": {"traffic": drawing.unit_of_traffic(), "length": drawing.unit_of_length()},
        "state": survey.chosen.map_or(0, |chosen| chosen + 1),
        "demand": drawing.demand_id()?.map(DemandId::index),
    });
    let data = serde_json::to_string(&Data { facts, states });
    let data = data.map_err(|error| Error::Invalid(error.to_string()))?;
    Ok(data.replace('<', "\\u003c"))
}

pub(super) fn rerouting(impact: &Impact) -> &[Flow] {
    impact
        .traffic
        .as_ref()
        .map_or(&[], |traffic| &traffic.flows)
}

/// The flows to show when nothing fails. If they are not the design's own, a sentence says whose they are.
fn intact_flows(drawing: &Drawing, survey: &Survey) -> Result<(Vec<Flow>, String), Error> {
    let (network, result) = (drawing.network, drawing.result);
    let mut stored = Vec::new();
    for scenario in result.scenarios.iter().flatten() {
        let flows = result::flows(network, scenario)?;
        if !result.is_relay(&scenario.failure.name) {
            return Ok((flows, String::new()));
        }
        stored.push((&scenario.failure.name, flows));
    }
    let found = rerouting(&survey.intact);
    let is_shown = |flows: &[Flow]| {
        let [these, those] = [flows, found].map(|flows| flows::loads(drawing, flows.iter()));
        let is_same = |(a, b): (&f64, &f64)| (a - b).abs() <= SAME * a;
        these.keys().eq(those.keys()) && these.values().zip(those.values()).all(is_same)
    };
    let lead = "The design stores flows for each relay's failure, and none for the intact network.";
    let same = stored
        .iter()
        .find(|(_, flows)| found.is_empty() || is_shown(flows));
    Ok(match same {
        Some((relay, flows)) => (
            if found.is_empty() { flows } else { found }.to_vec(),
            format!("{lead} When nothing fails, this page shows those for the failure of {relay}."),
        ),
        None if stored.is_empty() => (found.to_vec(), String::new()),
        None => (
            found.to_vec(),
            format!(
                "{lead} When nothing fails, this page shows flows found for it: short routes that keep the busiest link least loaded."
            ),
        ),
    })
}

fn by_demand<'a>(drawing: &Drawing, flows: &'a [Flow]) -> Vec<Vec<&'a Flow>> {
    let mut all = vec![Vec::new(); drawing.network.demands().len()];
    for flow in flows {
        all[flow.demand.index()].push(flow);
    }
    all
}

fn are_same(these: &[&Flow], those: &[&Flow]) -> bool {
    let is_same = |a: &Flow, b: &Flow| {
        (a.from, &a.links) == (b.from, &b.links) && (a.amount - b.amount).abs() <= SAME * a.amount
    };
    these.len() == those.len() && these.iter().all(|a| those.iter().any(|b| is_same(a, b)))
}

/// To six digits, and with no point if it is whole.
fn rounded(amount: f64) -> Value {
    let amount: f64 = format!("{amount:.5e}").parse().unwrap_or(amount);
    match amount as u64 {
        whole if whole as f64 == amount => whole.into(),
        _ => amount.into(),
    }
}

impl Encoder<'_> {
    fn links(&self, path: &[LinkId]) -> Result<Vec<usize>, Error> {
        let number = |link: &LinkId| {
            let number = self.numbers.get(link).copied();
            number.ok_or_else(|| not_built(&link.name(self.drawing.network)))
        };
        path.iter().map(number).collect()
    }

    fn shares(&mut self, flows: &[&Flow]) -> Result<Shares, Error> {
        let mut shares = Shares::new();
        for flow in flows {
            let walk = [vec![flow.from.index()], self.links(&flow.links)?].concat();
            let next = self.walks.len();
            shares.push((
                rounded(flow.amount),
                *self.walks.entry(walk).or_insert(next),
            ));
        }
        Ok(shares)
    }

    fn state(
        &mut self,
        outage: &Outage,
        impact: &Impact,
        intact: &Impact,
        flows: &[Flow],
    ) -> Result<State, Error> {
        let network = self.drawing.network;
        let mut changed = BTreeMap::new();
        for (demand, flows) in by_demand(self.drawing, flows).iter().enumerate() {
            if !are_same(flows, &self.usual[demand]) {
                changed.insert(demand, self.shares(flows)?);
            }
        }
        let hit = (self.numbers.iter()).filter(|&(&link, _)| outage.hits(network, link));
        let mut links = Vec::from_iter(hit.map(|(_, &number)| number));
        links.sort_unstable();
        Ok(State {
            label: survey::label(network, outage),
            kind: outage.cause.noun(),
            name: outage.scenario.name.clone(),
            summary: words::impact(self.drawing, impact, intact),
            keep: if self.drawing.result.has_flows() {
                outage.scenario.keep
            } else {
                0.0
            },
            links,
            nodes: outage.scenario.nodes.iter().map(|id| id.index()).collect(),
            lost: impact.lost.iter().map(|id| id.index()).collect(),
            unproven: impact.is_provisional,
            flows: changed,
        })
    }
}
