//! Capacitated network design: the cheapest modules with which all demands can be routed at once,
//! in the intact network and in each failure scenario.
//!
//! ```
//! use hopsnd_capacity::{Options, Problem, Spec, solve};
//! use hopsnd_core::{Settings, Status};
//! use hopsnd_network::Network;
//!
//! let network = Network::parse(
//!     "NODES ( A B C )
//!      LINKS ( AB ( A B ) 0 0 0 0 ( 10 4 40 9 )
//!              BC ( B C ) 0 0 0 0 ( 10 4 40 9 )
//!              AC ( A C ) 0 0 0 0 ( 10 5 40 30 ) )
//!      DEMANDS ( D ( A C ) 1 15 UNLIMITED )",
//! )?;
//! let problem = Problem::new(&network, Spec::default())?;
//! let solution = solve(&problem, &Options::default(), &Settings::default(), &mut ())?;
//! assert_eq!(solution.status, Status::Optimal);
//! assert_eq!(solution.design.unwrap().cost, 13.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `solve.rs` shows the order of a solve.

mod catalog;
mod check;
mod commodities;
mod cuts;
mod design;
mod ecmp;
mod error;
mod failures;
mod first_bound;
mod flows;
mod generate;
mod instance;
mod kind;
mod model;
mod obstacle;
mod options;
mod pairing;
mod pairs;
mod paths;
mod problem;
mod released;
mod requirements;
mod routed;
mod routes;
mod sndlib;
mod solution_file;
mod solve;
mod split;
mod stored;
mod subnetwork;
mod task;
#[cfg(test)]
mod tests;
mod tolerance;
mod topology;

pub use check::{Violation, check};
pub use design::{Design, Fraction, Installation, PathFlow};
pub use error::Error;
pub use failures::OtherRouting;
pub use generate::Recipe;
#[doc(hidden)]
pub use model::ROUTINGS;
pub use model::{Metric, Protection, Routing};
pub use obstacle::Obstacle;
pub use options::{Bounding, Family, Method, Options, StartScenario, Subproblem, Technique};
pub use problem::{Problem, Spec};
pub use released::{Listener, Solution, solve};
pub use requirements::Requirements;
pub use solve::compact_model;
