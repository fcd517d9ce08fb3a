//! The commands, one file each.

mod completions;
mod manual;

use crate::error::{Exit, Result};

/// Each command's help text is the comment on its `Args`.
#[derive(clap::Subcommand)]
pub enum Command {
    Completions(completions::Args),
    Manual(manual::Args),
}

impl Command {
    /// Runs the command.
    pub fn run(self) -> Result<Exit> {
        match self {
            Self::Completions(args) => args.run(),
            Self::Manual(args) => args.run(),
        }
    }
}
