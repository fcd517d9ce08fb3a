//! What can go wrong in a solve.

/// A failure of the engine or of a separator.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A limit was reached in the middle of some work. A separator returns this (see
    /// [`Limits::check`](crate::Limits::check)); the engine then ends with an ordinary outcome.
    #[error("stopped by a limit")]
    Stopped,
    /// A SCIP parameter has an unknown name or a bad value: the user's mistake.
    #[error("SCIP parameter `{name}`: {cause}")]
    Parameter {
        /// The parameter's name as given.
        name: String,
        /// What is wrong with it.
        cause: String,
    },
    /// The model is malformed or unbounded.
    #[error("invalid model: {0}")]
    Model(String),
    /// Floating-point arithmetic cannot decide the problem.
    #[error("numerical trouble: {0}")]
    Numerical(String),
    /// SCIP reported a failure.
    #[error("SCIP failed: {0}")]
    Scip(String),
    /// A separator or observer failed or panicked.
    #[error("{0}")]
    Callback(String),
}
