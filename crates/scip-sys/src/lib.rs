//! Raw bindings to the C interface of SCIP 10.0.
//!
//! The bindings are those of the published `scip-sys` crate. This crate differs in how it gets the
//! library: see `docs/install.md`.

#![allow(warnings, clippy::all)]

include!(concat!(env!("OUT_DIR"), "/bindings.rs"));
