//! What a solve reports, on the way and at the end.

use hopsnd_core::{Progress, Statistics, Status, Stop};

use crate::{Design, Obstacle};

/// Hears how a solve goes. `()` is the listener that ignores everything.
pub trait Listener {
    /// The bound and the best cost, several times a second.
    fn progress(&mut self, _progress: &Progress) {}

    /// Each better design, once it has passed [`check`](crate::check()).
    fn design(&mut self, _design: &Design) {}

    /// [`Solution::baseline`], as soon as it is known.
    fn baseline(&mut self, _cost: f64) {}
}

impl Listener for () {}

/// The end of a solve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// What has been established about the joint model. Solving per scenario proves no optimum.
    pub status: Status,
    /// The design, which has passed [`check`](crate::check()).
    pub design: Option<Design>,
    /// No design costs less.
    pub bound: Option<f64>,
    /// When solved per scenario: a lower bound on each scenario's objective, in the order of the
    /// relays. It equals the objective where that is proven least.
    pub scenario_bounds: Vec<f64>,
    /// The cost of the paper's 1+1 protection: twice the least cost with no failure, routers
    /// included and ports not rounded. `None` if that least cost was not proven in time.
    pub baseline: Option<f64>,
    /// The failures that cannot be survived.
    pub obstacles: Vec<Obstacle>,
    /// The limit that ended the solve, if one did.
    pub stop: Option<Stop>,
    /// What else the user should know about this answer.
    pub notes: Vec<String>,
    /// The work done.
    pub statistics: Statistics,
}
