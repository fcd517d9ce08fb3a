//! What can go wrong.

/// A failure to state or solve a problem.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The specification, the start design or a generator's recipe makes no sense.
    #[error("{0}")]
    Spec(String),
    /// The compact model would not fit in memory.
    #[error("{0}")]
    TooLarge(String),
    /// The engine failed, or arithmetic could not decide the problem.
    #[error(transparent)]
    Engine(#[from] hopsnd_core::Error),
}
