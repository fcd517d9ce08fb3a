//! The commands, one file each.

mod completions;
mod convert;
mod export;
mod generate;
mod info;
mod manual;
mod verify;

use crate::error::{Exit, Result};

/// Each command's help text is the comment on its `Args`.
#[derive(clap::Subcommand)]
pub enum Command {
    Verify(verify::Args),
    Export(export::Args),
    Info(info::Args),
    Convert(convert::Args),
    Generate(generate::Args),
    Completions(completions::Args),
    Manual(manual::Args),
}

impl Command {
    /// Runs the command.
    pub fn run(self) -> Result<Exit> {
        match self {
            Self::Verify(args) => args.run(),
            Self::Export(args) => args.run(),
            Self::Info(args) => args.run(),
            Self::Convert(args) => args.run(),
            Self::Generate(args) => args.run(),
            Self::Completions(args) => args.run(),
            Self::Manual(args) => args.run(),
        }
    }
}
