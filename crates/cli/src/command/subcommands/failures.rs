//! `hopsnd failures`.

use std::path::PathBuf;

use crate::capacity::{Metric, OtherRouting, ROUTINGS, Routing};
use crate::design::json;
use crate::{FailureReport, Inquiry, Result, StoredResult};

use crate::command::exit::Exit;
use crate::command::groups::Groups;
use crate::command::inquiry::TimeLimit;
use crate::command::output;
use crate::command::reading::Reading;
use crate::command::values::choice;

/// List, worst first, what the failure of each link, node and risk group takes down
///
/// A demand is lost if no route over the built links keeps to the problem's limits. One that ends at a
/// failed node is counted apart. For capacity and relay, traffic is rerouted as the result's routing and
/// protection have it: the list gives what cannot be carried, and the busiest link.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  hopsnd failures network.txt design.json
  hopsnd failures links.csv design.json --risk-attribute duct --json
  hopsnd failures network.txt design.json --routing ecmp --metric length")]
pub struct Args {
    /// Print JSON, which holds every failure
    #[arg(long)]
    json: bool,
    /// Give every failure a row, and name every lost demand
    #[arg(long)]
    all: bool,
    /// Test a capacitated design under this routing, with no path protection
    #[arg(long, value_name = "HOW", value_parser = choice(ROUTINGS))]
    routing: Option<Routing>,
    /// A link's metric for that ECMP [default: the result's, or else hops]
    #[arg(long, value_name = "WHAT", requires = "routing", value_parser = choice(&[("hops", Metric::Hops), ("length", Metric::Length)]))]
    metric: Option<Metric>,
    /// The link column that holds that metric
    #[arg(
        long,
        value_name = "NAME",
        requires = "routing",
        conflicts_with = "metric"
    )]
    metric_attribute: Option<String>,
    /// The link column that holds the length for --metric length [default: from the coordinates]
    #[arg(long, value_name = "NAME", requires = "metric")]
    length_attribute: Option<String>,
    #[command(flatten)]
    groups: Groups,
    #[command(flatten)]
    pub limit: TimeLimit,
    #[command(flatten)]
    pub reading: Reading,
    /// The result of a solve, or - for standard input
    #[arg(value_name = "RESULT.json", help_heading = None)]
    result: PathBuf,
}

impl Args {
    pub fn run(self) -> Result<Exit> {
        let inquiry = self.limit.attended();
        let (result, form) = (StoredResult::read(&self.result)?, (self.json, self.all));
        let report = self.report(result, inquiry)?;
        output::print_with(|out| match form {
            (true, _) => json::write(out, &report),
            (false, true) => write!(out, "{report:#}"),
            (false, false) => write!(out, "{report}"),
        })?;
        Ok(Exit::Success)
    }

    /// What the command prints, for this result in place of RESULT.json.
    pub fn report(mut self, result: StoredResult, inquiry: Inquiry) -> Result<FailureReport> {
        let metric = self
            .metric_attribute
            .as_ref()
            .map_or(self.metric, |_| Some(Metric::Attribute));
        let reading = &mut self.reading.input.options;
        (reading.metric_attribute, reading.length_attribute) =
            (self.metric_attribute, self.length_attribute);
        let (saved, groups) = self.groups.read(&self.reading, result)?;
        let assessment = saved.within(inquiry);
        match self.routing {
            Some(routing) => assessment
                .under(OtherRouting::new(routing, metric))
                .failures(&groups),
            None => assessment.failures(&groups),
        }
    }
}
