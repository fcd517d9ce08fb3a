//! The page's tables: their markup, the demands that fall short, and the failures.

use hopsnd_network::DemandId;
use hopsnd_network::outage::{Impact, Outage, Traffic};

use super::survey::{self, Survey};
use super::words::some_of;
use crate::Error;
use crate::drawing::flows::figure;
use crate::drawing::result;
use crate::drawing::subject::Drawing;
use crate::html::{self, Row};
use crate::text::{amount, count, xml};

/// A table of more than twice this many rows shows this many, and folds the others away.
const OPEN_ROWS: usize = 12;
/// How many lost demands a row names.
const NAMED: usize = 2;

/// Text, with a remark in smaller type.
pub(super) fn cell(text: &str, remark: &str) -> String {
    match remark {
        "" => xml(text),
        _ => format!("{} <small>{}</small>", xml(text), xml(remark)),
    }
}

fn table(header: &[&str], rows: &[Row]) -> String {
    html::table(header, rows) + "\n"
}

/// A table that opens under a line of text.
pub(super) fn folded(summary: &str, header: &[&str], rows: &[Row]) -> String {
    match rows {
        [] => String::new(),
        _ => format!(
            "<details>\n<summary>{summary}</summary>\n{}</details>\n",
            table(header, rows)
        ),
    }
}

pub(super) fn long_table(noun: &str, header: &[&str], rows: &[Row]) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let open = if rows.len() > 2 * OPEN_ROWS {
        OPEN_ROWS
    } else {
        rows.len()
    };
    let summary = count(rows.len() - open, &format!("more {noun}"));
    table(header, &rows[..open]) + &folded(&summary, header, &rows[open..])
}

pub(super) fn section(id: &str, heading: &str, lead: &str, body: &str) -> String {
    format!(
        "<section id=\"{id}\">\n<h2>{heading}</h2>\n<p>{}</p>\n{body}</section>\n",
        xml(lead)
    )
}

pub(super) fn short(drawing: &Drawing) -> Result<String, Error> {
    let (network, problem) = (drawing.network, &drawing.result.problem);
    let mut short = Vec::from_iter(drawing.result.short.iter().flatten());
    short.sort_by_key(|record| record.paths);
    let mut rows = Vec::new();
    for record in short {
        let id: DemandId = result::find(network, &record.demand)?;

        rows.push(Row {
            attributes: format!(" data-demand=\"{}\"", id.index()),
            cells: vec![
                xml(&network.demand_label(id)),
                problem.view.paths(&record.demand).to_string(),
                record.paths.to_string(),
            ],
        });
    }
    if rows.is_empty() {
        return Ok(String::new());
    }
    let lead = "These would have no more paths even if every candidate link were built.";
    let body = long_table("demand", &["Demand", "Paths asked", "Paths given"], &rows);
    Ok(section("short", "Demands that fall short", lead, &body))
}

pub(super) fn failures(drawing: &Drawing, survey: &Survey) -> String {
    let heading = "What each failure takes down";
    if let Some(cause) = &survey.obstacle {
        return section(
            "failures",
            heading,
            &format!("This is not known: {cause}."),
            "",
        );
    } else if survey.failures.is_empty() {
        return String::new();
    }
    let traffic = cell("Traffic lost", drawing.unit_of_traffic());
    let (header, meaning): (&[&str], _) = match survey.intact.traffic {
        Some(_) => (
            &["Failure", &traffic, "Demands cut off", "Busiest link"],
            drawing.result.problem.view.rerouting(),
        ),
        None => (
            &["Failure", "Demands lost", "Hops needed"],
            "A demand is lost if no route over the built links keeps to the limits. The hops are those of each surviving demand's shortest route, at the most; a planned path may be longer.",
        ),
    };
    let rows = survey.failures.iter().zip(1..);
    let rows = Vec::from_iter(
        rows.map(|((outage, impact), state)| failure(drawing, survey, outage, impact, state)),
    );
    let is_harmful = |impact: &Impact| survey.is_harmful(impact);
    let impacts = || survey.failures.iter().map(|(_, impact)| impact);
    let harmful = impacts().filter(|impact| is_harmful(impact)).count();
    let unproven = impacts().filter(|impact| impact.is_unproven()).count();
    let is_bound = impacts().any(|impact| is_harmful(impact) && impact.is_unproven());
    let mut lead = match harmful {
        0 => "No single failure causes a loss, but for the demands that end at a failed node."
            .to_owned(),
        _ => format!(
            "Of {}, {}{harmful} cause{} a loss; the worst come first.",
            count(rows.len(), "failure"),
            if is_bound { "at most " } else { "" },
            if harmful == 1 { "s" } else { "" }
        ),
    };
    lead += &format!(
        " {meaning} A demand that ends at a failed node goes down with it, and is counted apart."
    );
    if unproven > 0 {
        let failures = count(unproven, "failure");
        lead +=
            &format!(" For {failures} the search stopped early, so a better rerouting may exist.");
    }
    let notable = impacts().rposition(|impact| {
        let is_over = (impact.traffic.as_ref()).is_some_and(Traffic::is_over_ceiling);
        is_harmful(impact) || is_over || !impact.rerouted.is_empty()
    });
    let notable = notable.map_or(0, |last| last + 1);
    let body = if notable == 0 || rows.len() <= 2 * OPEN_ROWS {
        long_table("failure", header, &rows)
    } else {
        let summary = format!(
            "{} with no loss",
            count(rows.len() - notable, "other failure")
        );
        long_table("failure", header, &rows[..notable])
            + &folded(&summary, header, &rows[notable..])
    };
    section("failures", heading, &lead, &body)
}

fn failure(
    drawing: &Drawing,
    survey: &Survey,
    outage: &Outage,
    impact: &Impact,
    state: usize,
) -> Row {
    let network = drawing.network;
    let names = |ids: &[DemandId]| some_of(ids.iter().map(|&id| network.demand_label(id)), NAMED);
    let up_to = |is_bound: bool| if is_bound { "up to " } else { "" };
    let lost = amount(impact.lost.len() as f64);
    let bound = up_to(impact.is_provisional && !impact.lost.is_empty());
    let mut lost = cell(&format!("{bound}{lost}"), &names(&impact.lost));
    if !impact.rerouted.is_empty() {
        lost += &cell("", &format!("new routes for {}", names(&impact.rerouted)));
    }
    lost += &match impact.ended(&survey.intact) {
        0 => String::new(),
        1 => cell("", "1 more ends there"),
        all if impact.ends_all(&survey.intact) => cell("", &format!("all {all} end there")),
        some => cell("", &format!("{some} more end there")),
    };
    let mut cells = vec![xml(&survey::label(network, outage))];
    match &impact.traffic {
        Some(traffic) => {
            let share = if traffic.lost > 0.0 {
                format!("{}%", figure(100.0 * traffic.lost / traffic.offered))
            } else {
                String::new()
            };
            let amount = format!("{}{}", up_to(traffic.is_unproven), amount(traffic.lost));
            cells.extend([cell(&amount, &share), lost, busiest(drawing, traffic)]);
        }
        None if impact.surviving == 0 => cells.extend([lost, "–".to_owned()]),
        None => cells.extend([lost, count(impact.longest, "hop")]),
    }
    if impact.is_unproven() {
        cells[1] += &cell("", "unproven");
    }
    let class = if survey.is_harmful(impact) {
        " class=\"bad\""
    } else {
        ""
    };
    Row {
        attributes: format!(" data-state=\"{state}\"{class}"),
        cells,
    }
}

fn busiest(drawing: &Drawing, traffic: &Traffic) -> String {
    let Some((link, share)) = traffic.busiest else {
        return "–".to_owned();
    };
    let mut links = drawing.network.link_label(link);
    if traffic.equally_busy > 0 {
        links += &format!(" and {} more", traffic.equally_busy);
    }
    let mut busiest = cell(&format!("{}%", figure(100.0 * share)), &links);
    if traffic.is_over_ceiling() {
        busiest += "<small class=\"bad\">over the ceiling</small>";
    }
    busiest
}
