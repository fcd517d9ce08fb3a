//! `hopsnd._native`. It takes a command line and the contents of its files, and answers in text.
//! The package in `python/` turns Python's objects into those, and back.

mod call;
mod logger;
mod network;
mod progress;
mod saved;
mod solve;
mod task;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::call::{options, write};
    #[pymodule_export]
    use crate::network::Network;
    #[pymodule_export]
    use crate::saved::{Saved, failures, read_result, verify_solution};
    #[pymodule_export]
    use crate::solve::{solve, tradeoff};
    #[pymodule_export]
    use crate::task::stop_all;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
