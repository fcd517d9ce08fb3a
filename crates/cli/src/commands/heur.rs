//! `hopsnd heur`.

use hopsnd_heuristic::LpFixing;
use hopsnd_layered::Algorithm;

use crate::error::{Exit, Result};
use crate::hop::{DepthArg, SolveArgs};

/// Find a good design and a bound for the problem of `bc`, without proof
///
/// Solves the LP relaxation, drops the links that it leaves unused, and searches among the rest.
#[derive(clap::Args)]
#[command(after_help = "Example:
  hopsnd heur network.txt -K 2 -L 4 -o design.json")]
pub struct Args {
    #[command(flatten)]
    common: SolveArgs,
    #[command(flatten)]
    depth: DepthArg,
}

impl Args {
    pub fn run(self) -> Result<Exit> {
        let depth = self.depth.or_default(self.common.plain);
        self.common.run(Algorithm::Heuristic {
            depth,
            heuristic: &LpFixing,
        })
    }
}
