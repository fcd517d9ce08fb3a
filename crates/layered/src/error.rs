//! What can go wrong with a hop-constrained problem.

/// A problem that cannot be stated or solved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem or an option makes no sense: the user's mistake.
    #[error("{0}")]
    Invalid(String),
    /// The monolithic model would not fit in memory.
    #[error(
        "the layered model would have {variables} variables and need about {:.1} GB, but {:.1} GB \
         are available; branch and cut needs no such model",
        *.needed as f64 / 1e9, *.available as f64 / 1e9
    )]
    TooLarge {
        /// The number of variables.
        variables: u64,
        /// The estimated memory, in bytes.
        needed: u64,
        /// The memory that may be used, in bytes.
        available: u64,
    },
    /// The engine failed.
    #[error(transparent)]
    Engine(#[from] hopsnd_core::Error),
    /// A result failed its own check. This is a bug.
    #[error("internal error: {0}")]
    Internal(String),
}
