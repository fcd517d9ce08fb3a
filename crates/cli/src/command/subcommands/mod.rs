//! The commands, one file each.

mod bc;
mod capacity;
mod compare;
mod completions;
mod convert;
mod cp;
mod draw;
mod export;
mod failures;
mod generate;
mod heur;
mod info;
mod layered;
mod manual;
mod relay;
mod report;
mod sweep;
pub mod tradeoff;
mod verify;

use crate::Result;

use crate::command::exit::Exit;
use crate::command::hop;
use crate::command::problem::{Problem, Problems};

/// Declares the commands. Those that name options after `=>` are a problem for `--problem`: first
/// the options of its model, then those of its studies.
macro_rules! commands {
    ($($name:ident($args:ty) $(=> ($model:ty, $study:ty))?,)*) => {
        /// Each command's help text is the comment on its `Args`.
        #[derive(clap::Subcommand)]
        pub enum Command {
            $($name($args),)*
            Completions(completions::Args),
            Manual(manual::Args),
        }

        impl Command {
            /// Runs the command. `all` builds the description of the whole command line.
            pub fn run(self, all: fn() -> clap::Command) -> Result<Exit> {
                match self {
                    $(Self::$name(args) => args.run(),)*
                    Self::Completions(args) => args.run(all()),
                    Self::Manual(args) => args.run(all()),
                }
            }
        }

        pub struct All;

        impl Problems for All {
            const ALL: &[Problem] = &[$($(Problem::of::<$model, $study>(),)?)*];
        }
    };
}

commands! {
    Bc(bc::Args) => (hop::ExportOptions, hop::ProblemOptions),
    Cp(cp::Args),
    Layered(layered::Args),
    Heur(heur::Args),
    Tradeoff(tradeoff::Args),
    Capacity(capacity::Args) => (capacity::ProblemOptions, capacity::ProblemOptions),
    Relay(relay::Args) => (relay::ProblemOptions, relay::ProblemOptions),
    Verify(verify::Args),
    Failures(failures::Args),
    Export(export::Args<All>),
    Draw(draw::Args),
    Sweep(sweep::Args<All>),
    Compare(compare::Args<All>),
    Report(report::Args),
    Info(info::Args),
    Convert(convert::Args),
    Generate(generate::Args),
}
