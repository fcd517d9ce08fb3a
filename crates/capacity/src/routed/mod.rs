//! The routings that equipment can run: whole units, single paths, ECMP, and the two kinds of path protection.
//!
//! Three methods take turns. Annealing finds the designs. Split routing is a relaxation of each, so its search gives
//! the bound. And where a network is small, an exact method closes the gap that those two leave.

mod annealer;
mod designs;
mod exact;
mod mip;
pub(crate) mod model;
mod obstacles;
mod search;

pub(crate) use search::RoutedSearch;
