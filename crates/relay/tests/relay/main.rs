//! The crate's tests. They form one binary, to save link time.

mod brute_force;
mod exactness;
mod limits;
mod support;
