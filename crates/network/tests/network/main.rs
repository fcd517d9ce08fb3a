//! Tests of the readers, the writer and the generators, in one binary.

mod scenarios;
mod sndlib;
