//! The results of a solve.

use hopsnd_core::{Statistics, Status, Stop};
use hopsnd_network::LinkId;

use crate::Obstacle;

/// A set of links, with the paths that show it to be survivable.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Design {
    /// The sum of the links' costs.
    pub cost: f64,
    /// The links to build.
    pub links: Vec<LinkId>,
    /// For each demand of the network, its K paths, each as links from source to target.
    pub routes: Vec<Vec<Vec<LinkId>>>,
}

impl Design {
    /// A design as someone states it; [`check`](crate::check) tells whether it is valid.
    pub fn new(cost: f64, links: Vec<LinkId>, routes: Vec<Vec<Vec<LinkId>>>) -> Self {
        Self {
            cost,
            links,
            routes,
        }
    }
}

/// The end of a solve.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Solution {
    /// What has been established.
    pub status: Status,
    /// The best design. It has passed [`check`](crate::check).
    pub design: Option<Design>,
    /// A proven lower bound on the cost.
    pub bound: Option<f64>,
    /// The value of the Benders LP, where the heuristic has solved it.
    pub lp_bound: Option<f64>,
    /// Why there is no proof, if there is none.
    pub stop: Option<Stop>,
    /// The work of all phases.
    pub statistics: Statistics,
    /// The demands that make the problem infeasible.
    pub obstacles: Vec<Obstacle>,
    /// What else the user should know about the status.
    pub note: Option<String>,
}
