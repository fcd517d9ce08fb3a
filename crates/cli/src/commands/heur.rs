//! `hopsnd heur`.

use hopsnd_core::Depth;
use hopsnd_heuristic::LpFixing;
use hopsnd_layered::Algorithm;

use crate::error::{Exit, Result};
use crate::hop::SolveArgs;

/// Find a good design and a bound for the problem of `bc`, without proof
///
/// Solves the LP relaxation, drops the links that it leaves unused, and searches among the rest.
#[derive(clap::Args)]
#[command(after_help = "Example:
  hopsnd heur network.txt -K 2 -L 4 -o design.json")]
pub struct Args {
    #[command(flatten)]
    common: SolveArgs,
    /// Separate fractional points down to this depth of the tree: 0 for none, or `all`
    #[arg(
        long,
        value_name = "N",
        allow_negative_numbers = true,
        help_heading = "Algorithm"
    )]
    depth: Option<Depth>,
}

impl Args {
    pub fn run(self) -> Result<Exit> {
        let depth = self
            .depth
            .unwrap_or(Algorithm::default_depth(self.common.plain));
        self.common.run(Algorithm::Heuristic {
            depth,
            heuristic: &LpFixing,
        })
    }
}
