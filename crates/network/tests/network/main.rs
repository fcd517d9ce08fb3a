//! Tests of the readers, the writer and the generators, in one binary.

mod geometry;
mod graphs;
mod grid;
mod limits;
mod mutation;
mod native;
mod scenarios;
mod sndlib;
mod support;
mod tables;
mod text;
mod xml;
