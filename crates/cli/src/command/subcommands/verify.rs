//! `hopsnd verify`.

use std::path::PathBuf;

use crate::design::text;
use crate::{Error, Input, Result, Saved, Status, StoredResult};

use super::capacity::ProblemOptions;
use crate::command::exit::Exit;
use crate::command::output;
use crate::command::solve::ProblemArgs;

/// Check the design in a result, or a solution in SNDlib's format, with no solver
///
/// The design must be valid and cost what the result says. That no cheaper design exists is not
/// checked: that takes a search. A file that ends in .sol states no problem, so --model or the options
/// of `capacity` do.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  hopsnd verify network.txt design.json
  hopsnd verify polska.txt polska.sol --model U-U-M-N-S-A-N-P.txt")]
pub struct Args {
    #[command(flatten)]
    pub input: Input,
    /// The result, or - for standard input, or a solution that ends in .sol
    #[arg(value_name = "RESULT.json", help_heading = None)]
    result: PathBuf,
    #[command(flatten, next_help_heading = "The problem of a .sol file")]
    problem: ProblemOptions,
}

impl Args {
    /// The cost of the .sol file's design, if that is valid.
    pub fn check_solution(self) -> Result<f64> {
        let job = self.problem.job(self.input);
        job.problem.verify_solution(&job.input, &self.result)
    }

    pub fn run(mut self) -> Result<Exit> {
        if (self.result.extension()).is_some_and(|ending| ending.eq_ignore_ascii_case("sol")) {
            let cost = text::number(self.check_solution()?);
            output::print(format!("valid capacity design of cost {cost}\n"))?;
            return Ok(Exit::Success);
        }
        let is_merged = std::mem::take(&mut self.problem.capacity.merge_parallel);
        if self.problem != ProblemOptions::default() {
            let cause = "a result states its own problem, so --model and the options of `capacity` go with a .sol file only";
            return Err(Error::input(cause));
        }
        let mut result = StoredResult::read(&self.result)?;
        if is_merged {
            result = result.with_parallel_merged()?;
        }
        let saved = Saved::new(self.input, result)?;
        let (kind, cost) = (&saved.result().kind, text::number(saved.verify()?));
        output::print(format!("valid {kind} design of cost {cost}\n"))?;
        match (saved.result().status, saved.result().bound) {
            (Status::Optimal, _) => {
                log::info!("its claim to be optimal is not checked, as that takes a search");
            }
            (_, Some(_)) => log::info!("its lower bound is not checked, as that takes a search"),
            _ => {}
        }
        Ok(Exit::Success)
    }
}
