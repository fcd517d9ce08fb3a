//! How a command ends: exit codes and errors.

use std::fmt::{self, Display};

/// What a command returns.
pub type Result<T> = std::result::Result<T, Error>;

/// The exit codes that scripts rely on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// The command did its job; a solve has a design.
    Success = 0,
    /// Any other failure, and a design that `verify` rejects.
    Failure = 1,
    /// Bad options or input.
    BadInput = 2,
    /// No design exists.
    Infeasible = 3,
    /// Stopped with no design.
    Unknown = 4,
}

impl Exit {
    /// The exit code of a finished command. An error is logged.
    pub fn of(outcome: Result<Exit>) -> Exit {
        outcome.unwrap_or_else(|error| {
            log::error!("{error}");
            error.exit
        })
    }
}

/// A message for the user, and the exit code that goes with it.
#[derive(Debug)]
pub struct Error {
    message: String,
    exit: Exit,
}

impl Error {
    /// The exit code that it leads to.
    pub fn exit(&self) -> Exit {
        self.exit
    }

    /// Something that the user can put right: an option, a file or a path.
    pub fn input(message: impl Display) -> Self {
        Self {
            message: message.to_string(),
            exit: Exit::BadInput,
        }
    }

    /// Any other failure.
    pub fn failure(message: impl Display) -> Self {
        Self {
            message: message.to_string(),
            exit: Exit::Failure,
        }
    }
}

impl From<hopsnd_core::Error> for Error {
    fn from(error: hopsnd_core::Error) -> Self {
        match error {
            hopsnd_core::Error::Parameter { .. } => Self::input(error),
            _ => Self::failure(error),
        }
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}
