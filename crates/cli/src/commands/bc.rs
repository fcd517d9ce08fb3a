//! `hopsnd bc`.

use hopsnd_core::Depth;
use hopsnd_heuristic::LpFixing;
use hopsnd_layered::Algorithm;

use crate::error::{Exit, Result};
use crate::hop::SolveArgs;

/// Find the cheapest links that give each demand K disjoint paths of at most L hops
///
/// The method is branch-and-Benders-cut. With no option under Algorithm, it runs in its fastest
/// setting.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  hopsnd bc network.txt -K 2 -L 4 -o design.json
  hopsnd bc links.csv --all-pairs --time-limit 60
  hopsnd bc network.txt --depth 5 --heur --plain")]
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
    /// Start from the design that `hopsnd heur` finds
    #[arg(long, help_heading = "Algorithm")]
    heur: bool,
}

impl Args {
    pub fn run(self) -> Result<Exit> {
        let algorithm = match (self.depth, self.heur, self.common.plain) {
            (None, false, false) => Algorithm::default(),
            (depth, heur, plain) => Algorithm::BranchAndCut {
                depth: depth.unwrap_or(Algorithm::default_depth(plain)),
                heuristic: if heur { Some(&LpFixing) } else { None },
            },
        };
        self.common.run(algorithm)
    }
}
