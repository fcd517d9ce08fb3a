//! Tests that run the `hopsnd` program. They form one binary, to save link time.

mod support;

mod benchmark;
mod capacity;
mod capacity_options;
mod draw;
mod examples;
mod failures;
mod faults;
mod formats;
mod frame;
mod get_sndlib;
mod hop;
mod input;
mod new_problem;
mod page;
mod reading_trials;
mod relay;
mod released;
mod requirements;
mod routing;
mod saving;
mod scaling;
mod studies;
mod threads;
mod tradeoff;
mod trials;
mod valgrind;
mod verify;
