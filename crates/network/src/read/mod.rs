//! Reading networks.

mod decode;
mod draft;
mod error;
mod limits;
mod native;
mod number;
mod source;
mod tokens;

use std::path::Path;

pub use error::ReadError;
pub use source::Source;
pub(crate) use tokens::ends_word;

use crate::Network;

impl Network {
    /// Reads a network from a file, or from standard input if the path is `-`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        read(&Source::read(path, None)?)
    }

    /// Reads a network from the text of a file.
    pub fn parse(text: &str) -> Result<Self, ReadError> {
        read(&Source::from_bytes("<text>", text.as_bytes(), None)?)
    }
}

fn read(source: &Source) -> Result<Network, ReadError> {
    let mut draft = native::read(source, None)?;
    draft.resolve()?;
    Ok(draft.network)
}
