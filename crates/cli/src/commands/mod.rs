//! The commands, one file each.

mod bc;
pub mod capacity;
mod compare;
mod completions;
mod convert;
mod cp;
mod draw;
mod export;
mod generate;
mod heur;
mod info;
mod layered;
mod manual;
pub mod relay;
mod report;
mod sweep;
mod verify;

use crate::error::{Exit, Result};

/// Each command's help text is the comment on its `Args`.
#[derive(clap::Subcommand)]
pub enum Command {
    Bc(bc::Args),
    Cp(cp::Args),
    Layered(layered::Args),
    Heur(heur::Args),
    Capacity(capacity::Args),
    Relay(relay::Args),
    Verify(verify::Args),
    Export(export::Args),
    Draw(draw::Args),
    Sweep(sweep::Args),
    Compare(compare::Args),
    Report(report::Args),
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
            Self::Bc(args) => args.run(),
            Self::Cp(args) => args.run(),
            Self::Layered(args) => args.run(),
            Self::Heur(args) => args.run(),
            Self::Capacity(args) => args.run(),
            Self::Relay(args) => args.run(),
            Self::Verify(args) => args.run(),
            Self::Export(args) => args.run(),
            Self::Draw(args) => args.run(),
            Self::Sweep(args) => args.run(),
            Self::Compare(args) => args.run(),
            Self::Report(args) => args.run(),
            Self::Info(args) => args.run(),
            Self::Convert(args) => args.run(),
            Self::Generate(args) => args.run(),
            Self::Completions(args) => args.run(),
            Self::Manual(args) => args.run(),
        }
    }
}
