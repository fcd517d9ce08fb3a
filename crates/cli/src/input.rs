//! The network that a command works on.

use std::path::{Path, PathBuf};

use hopsnd_network::Network;

use crate::error::{Error, Result};

/// FILE, and the options that say how to read it.
#[derive(clap::Args, Clone, Debug)]
pub struct InputArgs {
    /// The network
    pub file: PathBuf,
}

impl InputArgs {
    /// Reads the network.
    pub fn load(&self) -> Result<Network> {
        Network::read(&self.file).map_err(Error::input)
    }

    /// Every file that is read, so that no output replaces one of them.
    pub fn paths(&self) -> Vec<&Path> {
        vec![&self.file]
    }
}
