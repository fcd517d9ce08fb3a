//! The problems that `verify` and `export` know.

use clap::{ArgMatches, Command};
use hopsnd_core::Master;
use hopsnd_network::Network;

use crate::commands::relay;
use crate::error::{Error, Result};
use crate::input::InputArgs;
use crate::result::StoredResult;

/// One line for each problem.
pub fn all() -> Vec<Kind> {
    vec![
        Kind::reading(crate::hop::KIND, crate::hop::verify, crate::hop::model),
        Kind::new(
            "capacity",
            crate::commands::capacity::verify,
            crate::commands::capacity::model,
        ),
        Kind::new("relay", relay::verify, relay::model),
    ]
}

/// The problem with this name. The error lists the names there are.
pub fn find(name: &str) -> std::result::Result<Kind, String> {
    all()
        .into_iter()
        .find(|kind| kind.name == name)
        .ok_or_else(|| {
            let names: Vec<&str> = all().iter().map(|kind| kind.name).collect();
            format!(
                "there is no problem {name:?}; the problems are {}",
                names.join(", ")
            )
        })
}

/// Checks the design in a result with no solver, and returns its true cost. A design that breaks a
/// rule is an [`Error::failure`]; a file that cannot be understood is an [`Error::input`].
pub type Verify = fn(&Network, &StoredResult) -> Result<f64>;

type Export = dyn Fn(&ArgMatches, &InputArgs) -> Result<Master>;

/// A problem.
pub struct Kind {
    /// Its name in `problem.kind` and after `--problem`.
    pub name: &'static str,
    pub verify: Verify,
    /// Adds the options that define the problem to a command.
    pub add_options: fn(Command) -> Command,
    /// Builds the monolithic model from those options.
    pub model: Box<Export>,
}

impl Kind {
    /// A problem whose model is defined by the options `O`.
    fn new<O: clap::Args + 'static>(
        name: &'static str,
        verify: Verify,
        model: fn(&O, &Network) -> Result<Master>,
    ) -> Self {
        Self::reading(name, verify, move |options, input| {
            model(options, &input.load()?)
        })
    }

    /// The same, for a problem whose options bear on how the network is read.
    fn reading<O: clap::Args>(
        name: &'static str,
        verify: Verify,
        model: impl Fn(&O, &InputArgs) -> Result<Master> + 'static,
    ) -> Self {
        Self {
            name,
            verify,
            add_options: O::augment_args,
            model: Box::new(move |matches, input| {
                model(&O::from_arg_matches(matches).map_err(Error::input)?, input)
            }),
        }
    }
}
