//! `hopsnd verify`.

use std::path::PathBuf;

use crate::error::{Error, Exit, Result};
use crate::input::InputArgs;
use crate::result::{self, COST_TOLERANCE, PROOF_TOLERANCE, Status, StoredResult};
use crate::{kinds, output, text};

/// Check the design in a result, with no solver
///
/// The design must be valid and cost what the result says. That no cheaper design exists is not
/// checked: that takes a search.
#[derive(clap::Args)]
#[command(after_help = "Example:
  hopsnd verify network.txt design.json")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// The result, or - for standard input
    #[arg(value_name = "RESULT.json")]
    result: PathBuf,
}

impl Args {
    pub fn run(self) -> Result<Exit> {
        let result = StoredResult::read(&self.result)?;
        let name = self.result.display();
        let kind =
            kinds::find(&result.kind).map_err(|cause| Error::input(format!("{name}: {cause}")))?;
        let network = self.input.load_for(&result)?;
        if !result.has_design() {
            let status = result.status;
            return Err(Error::failure(format!(
                "{name} holds no design to check: its status is {status}"
            )));
        }
        let cost = (kind.verify)(&network, &result)
            .and_then(|cost| {
                check_claims(&result, cost)
                    .map(|()| cost)
                    .map_err(Error::failure)
            })
            .map_err(|error| match error.exit() {
                Exit::Failure => Error::failure(format!("{name} is rejected: {error}")),
                _ => error,
            })?;
        output::print(format!(
            "valid {} design of cost {}\n",
            kind.name,
            text::number(cost)
        ))?;
        Ok(Exit::Success)
    }
}

/// Checks the objective, bound, gap and status against the design's true cost.
fn check_claims(result: &StoredResult, cost: f64) -> std::result::Result<(), String> {
    let objective = result.objective.ok_or("it states no objective")?;
    if (objective - cost).abs() > COST_TOLERANCE * cost.abs() {
        let (objective, cost) = (text::number(objective), text::number(cost));
        return Err(format!(
            "its objective is {objective}, but the design's cost is {cost}"
        ));
    }
    let (Some(bound), Some(gap)) = (result.bound, result::gap(Some(cost), result.bound)) else {
        return Ok(());
    };
    let shown = text::number(bound);
    if bound > cost * (1.0 + PROOF_TOLERANCE) {
        return Err(format!(
            "its bound {shown} is above the design's cost {}",
            text::number(cost)
        ));
    }
    if result.status == Status::Optimal && gap > PROOF_TOLERANCE {
        return Err(format!(
            "it claims to be optimal, but its bound is only {shown}"
        ));
    }
    match result.gap {
        Some(stated) if (stated - gap).abs() > PROOF_TOLERANCE => Err(format!(
            "its gap is {stated}, but its bound and cost give {}",
            text::number(gap)
        )),
        _ => Ok(()),
    }
}
