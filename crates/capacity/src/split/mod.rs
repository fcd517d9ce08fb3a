//! Split routing: a demand may take any paths in any shares, and is routed anew in each scenario.
//!
//! Whether capacities carry the traffic is then an LP, which the `router` solves. Its duals give the
//! Benders cuts of a tree on the modules.

mod best;
pub(crate) mod compact;
mod formulation;
mod heuristic;
pub(crate) mod lagrange;
mod lineup;
pub(crate) mod router;
mod search;
mod separator;
mod shorten;
mod tree;
mod turns;

pub(crate) use formulation::quick_branching;
pub(crate) use search::SplitSearch;
