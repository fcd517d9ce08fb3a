//! A capacitated design in SNDlib's native solution format.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use crate::Network;
use crate::record::{FailureRecord, FlowRecord, LinkRecord, Named, ScenarioRecord};
use crate::sndlib_ids::replacements;

/// SNDlib's name for the state in which nothing fails.
pub(crate) const INTACT: &str = "NOS";
/// That for the paths which a demand takes whenever its own are hit.
pub(crate) const BACKUP: &str = "DEFAULT_BACKUP";
/// A link's id also names the state in which it fails, so it must not be that of another state.
const STATES: [&str; 2] = [INTACT, BACKUP];

/// The ids that stand in for the names of some links, and of some demands.
pub(crate) fn new_ids(network: &Network) -> [HashMap<&str, String>; 2] {
    [
        replacements(network.links().iter().map(|link| &*link.name), &STATES),
        replacements(network.demands().iter().map(|demand| &*demand.name), &[]),
    ]
}

fn id<'n>(name: &'n str, new: &'n HashMap<&str, String>) -> &'n str {
    new.get(name).map_or(name, String::as_str)
}

/// Tells of the names that the file replaces.
pub(crate) fn warning(network: &Network) -> Option<String> {
    let new = new_ids(network);
    let (name, id) = new.iter().flatten().min()?;
    Some(format!(
        "SNDlib's ids have only letters, digits, - and _, and no link may be called {}, so {} name(s) are \
         replaced, such as `{name}` by {id}; the file lists them, and a network that goes with it needs the same ids",
        STATES.join(" or "),
        new.iter().flatten().count()
    ))
}

/// The text, or a sentence that says why there is none. If it `has_backups`, each demand's second flow is that.
pub(crate) fn write(
    network: &Network,
    links: &[LinkRecord],
    scenarios: &[ScenarioRecord],
    has_backups: bool,
) -> Result<String, String> {
    let mut text = "?SNDlib native format; type: solution; version: 1.0\n".to_owned();
    let [link_ids, demand_ids] = new_ids(network);
    for (kind, new) in [("link", &link_ids), ("demand", &demand_ids)] {
        for (name, id) in BTreeMap::from_iter(new) {
            let _ = writeln!(text, "# {id} is the {kind} {name}");
        }
    }
    text += "\n# <link> ( {<module capacity> <count>}* )\nLINK-CONFIGURATIONS (\n";
    for record in links {
        let link = network.link(record.find(network)?);
        // To SNDlib, installed capacity is one more module.
        let installed = Some((link.installed_capacity, 1.0)).filter(|module| module.0 > 0.0);
        let bought = record.modules.iter().flatten();
        let mut modules: Vec<_> = bought.map(|m| (m.capacity, m.count)).collect();
        modules.extend(installed);
        modules.sort_by(|a, b| a.0.total_cmp(&b.0));
        let _ = write!(text, "  {} (", id(&link.name, &link_ids));
        for same in modules.chunk_by(|a, b| a.0 == b.0) {
            let count: f64 = same.iter().map(|module| module.1).sum();
            let _ = write!(text, " {} {count}", same[0].0);
        }
        text += " )\n";
    }
    text += ")\n\n# <demand> ( {<flow> ( <link>+ )}+ )\n";
    let mut section = |state: &str, flows: &[&FlowRecord]| -> Result<(), String> {
        let _ = writeln!(text, "ROUTINGS {state} (");
        for paths in flows.chunk_by(|a, b| a.demand == b.demand) {
            let demand = network.demand(Named::find(network, &paths[0].demand)?);
            let _ = writeln!(text, "  {} (", id(&demand.name, &demand_ids));
            for path in paths {
                let _ = write!(text, "    {} (", units(path.flow / demand.routing_unit));
                for link in &path.links {
                    let _ = write!(text, " {}", id(link, &link_ids));
                }
                text += " )\n";
            }
            text += "  )\n";
        }
        text += ")\n";
        Ok(())
    };
    let mut written = std::collections::HashSet::new();
    for scenario in scenarios {
        let mut flows = Vec::from_iter(&scenario.flows);
        flows.sort_by_key(|flow| network.resolve_demand(&flow.demand).ok());
        match state(&scenario.failure).filter(|&state| written.insert(state)) {
            Some(State::Intact) if has_backups => {
                flows.retain(|flow| flow.flow > 0.0);
                let (working, backup): (Vec<_>, Vec<_>) =
                    flows.as_chunks().0.iter().map(|&[a, b]| (a, b)).unzip();
                section(INTACT, &working)?;
                section(BACKUP, &backup)?;
            }
            Some(State::Intact) => section(INTACT, &flows)?,
            Some(State::Without(link)) => section(id(link, &link_ids), &flows)?,
            None => {}
        }
    }
    Ok(text)
}

/// A number of routing units, which stays whole through the division that gives it.
fn units(count: f64) -> f64 {
    if (count - count.round()).abs() <= 1e-14 * count {
        count.round()
    } else {
        count
    }
}

/// SNDlib knows the intact network, and the loss of one link.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum State<'a> {
    Intact,
    Without(&'a str),
}

/// The state that SNDlib has for a scenario.
pub(crate) fn state<'a>(failure: &'a FailureRecord) -> Option<State<'a>> {
    match (&failure.links[..], &failure.nodes[..]) {
        ([], []) => Some(State::Intact),
        _ if failure.keep == 1.0 => Some(State::Intact),
        ([link], []) if failure.keep == 0.0 => Some(State::Without(link)),
        _ => None,
    }
}
