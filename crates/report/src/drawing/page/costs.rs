//! The page's tables of what the links and the relays cost.

use std::collections::BTreeSet;

use hopsnd_network::outage::Outage;
use hopsnd_network::record::{LinkRecord, Named};
use hopsnd_network::{LinkId, NodeId, text};

use super::data::rerouting;
use super::survey::Survey;
use super::tables::{self, cell, folded, long_table};
use super::words::price;
use crate::Error;
use crate::drawing::subject::Drawing;
use crate::drawing::{flows, result};
use crate::html::Row;
use crate::text::{amount, count, xml};

pub(super) fn section(drawing: &Drawing, survey: &Survey) -> Result<String, Error> {
    let (network, result) = (drawing.network, drawing.result);
    let mut links = result.chosen(network)?;
    links.sort_by(|a, b| (b.1.cost.unwrap_or(0.0)).total_cmp(&a.1.cost.unwrap_or(0.0)));
    let has_capacities = links.iter().any(|link| link.1.capacity.is_some());
    let has_failures = result.scenarios.as_ref().is_some_and(|all| all.len() > 1);
    let (cases, peak_meaning) = if has_failures {
        (
            "cases asked for",
            "The peak load is a link's largest when nothing fails or in a failure that was asked for, in the stored flows or on the map. Other failures may load it more.",
        )
    } else {
        (
            "nothing fails",
            "The peak load is a link's load when nothing fails. A failure may load it more.",
        )
    };
    let [cost, capacity, reserved, peak] = [
        cell("Cost", drawing.unit_of_cost()),
        cell("Capacity", drawing.unit_of_traffic()),
        cell("Reserved", drawing.unit_of_traffic()),
        cell("Peak load", drawing.unit_of_traffic()) + &cell("", cases),
    ];
    let header: &[&str] = match (has_capacities, &result.arcs) {
        _ if links.iter().any(|link| link.1.metric.is_some()) => {
            &["Link", &capacity, &peak, "Metric", &cost]
        }
        (true, _) => &["Link", &capacity, &peak, &cost],
        (_, Some(_)) => &["Link", &reserved, &cost],
        _ if links.iter().any(|link| link.1.existing) => &["New link", &cost],
        _ => &["Link", &cost],
    };
    let peaks = if has_capacities {
        peaks(drawing, survey)?
    } else {
        Vec::new()
    };
    let row = |&&(id, record): &&(LinkId, &LinkRecord)| {
        let optional = |value: Option<f64>| value.map_or("–".to_owned(), amount);
        let mut cells = vec![xml(&network.link_label(id))];
        if has_capacities {
            let parts = parts(network.link(id).installed_capacity, record);
            let peak = optional(record.peak_load.map(|stored| stored.max(peaks[id.index()])));
            let paid = optional(record.peak_load);
            let remark = if result.problem.view.has_routing_costs() && paid != peak {
                format!("routing is paid on {paid}")
            } else {
                String::new()
            };
            cells.extend([
                cell(&optional(record.capacity), &parts),
                cell(&peak, &remark),
            ]);
            cells.extend(record.metric.map(amount));
        } else if let Some(arcs) = &result.arcs {
            let arcs = arcs.iter().filter(|arc| arc.link == record.id);
            let arcs = arcs.map(|arc| cell(&amount(arc.reserved), &format!("from {}", arc.source)));
            cells.push(arcs.collect());
        }
        cells.push(record.cost.map_or("–".to_owned(), price));
        Row {
            attributes: String::new(),
            cells,
        }
    };
    let (standing, new): (Vec<_>, Vec<_>) = links.iter().partition(|link| link.1.existing);
    let mut body = long_table("link", header, &Vec::from_iter(new.iter().map(row)));
    let summary = format!("{}, at no cost", count(standing.len(), "existing link"));
    let rows = Vec::from_iter(standing.iter().map(row));
    body += &folded(&summary, &["Existing link", &cost], &rows);
    body += &long_table("relay", &["Relay", "Ports", &cost], &relays(drawing)?);

    let total = drawing.cost(price(result.objective.unwrap_or_default()));
    let mut lead = match (new.len(), standing.len()) {
        _ if survey.rejection.is_some() => {
            format!("The result states a total of {total}, and these costs.")
        }
        (0, 1..) => "No new link is needed.".to_owned(),
        _ => format!("The total is {total}. The dearest links come first."),
    };
    if has_capacities {
        lead += &format!(" {peak_meaning}");
    }
    Ok(tables::section("costs", "What it costs", &lead, &body))
}

/// `10 existing, 1 module of 20 and 5 of 40`.
fn parts(installed: f64, link: &LinkRecord) -> String {
    let mut parts =
        Vec::from_iter((installed > 0.0).then(|| format!("{} existing", amount(installed))));
    for (place, module) in link.modules.iter().flatten().enumerate() {
        let noun = match (place, module.count) {
            (0, 1.0) => " module",
            (0, _) => " modules",
            _ => "",
        };
        parts.push(format!(
            "{}{noun} of {}",
            amount(module.count),
            amount(module.capacity)
        ));
    }
    text::list(&parts)
}

/// By link: the largest load that the map shows under a failure that the design was made for.
fn peaks(drawing: &Drawing, survey: &Survey) -> Result<Vec<f64>, Error> {
    let (network, built) = (drawing.network, drawing.result.built(drawing.network)?);
    let effect = |outage: &Outage| {
        let links = built.iter().filter(|&&link| outage.hits(network, link));
        let nodes = BTreeSet::from_iter(outage.scenario.nodes.iter().copied());
        (Vec::from_iter(links), nodes, outage.scenario.keep.to_bits())
    };
    let stored = drawing.result.scenarios.iter().flatten();
    let asked = stored.map(|record| Ok(effect(&flows::stored_outage(drawing, record)?)));
    let asked = asked.collect::<Result<BTreeSet<_>, Error>>()?;
    let mut peaks = vec![0.0; network.links().len()];
    for (outage, impact) in &survey.failures {
        if asked.contains(&effect(outage)) {
            for ((link, _), load) in flows::loads(drawing, rerouting(impact).iter()) {
                peaks[link.index()] = load.max(peaks[link.index()]);
            }
        }
    }
    Ok(peaks)
}

fn relays(drawing: &Drawing) -> Result<Vec<Row>, Error> {
    let (network, problem, mut rows) = (drawing.network, &drawing.result.problem, Vec::new());
    for record in drawing.result.ports.iter().flatten() {
        let relay: NodeId = result::find(network, &record.relay)?;
        let ports = record.ports as f64;
        let cost = problem.view.relay_cost(ports);
        rows.push(Row {
            attributes: String::new(),
            cells: vec![xml(&relay.name(network)), amount(ports), price(cost)],
        });
    }
    Ok(rows)
}
