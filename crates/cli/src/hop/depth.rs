//! The `--depth` option of the commands that search a tree.

use hopsnd_core::Depth;
use hopsnd_layered::Algorithm;

#[derive(clap::Args)]
pub struct DepthArg {
    /// Separate fractional points down to this depth of the tree: 0 for none, or `all`
    #[arg(
        long,
        value_name = "N",
        allow_negative_numbers = true,
        help_heading = "Algorithm"
    )]
    depth: Option<Depth>,
}

impl DepthArg {
    /// The depth that was given, or else the fastest.
    pub fn or_default(&self, plain: bool) -> Depth {
        self.depth.unwrap_or(Algorithm::default_depth(plain))
    }
}
