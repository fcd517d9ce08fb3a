//! Tests that run the `hopsnd` program. They form one binary, to save link time.

#[allow(dead_code)]
mod support;

mod frame;
