//! What the search for any kind of routing is given, and what it must do.

use hopsnd_core::{Limits, Settings, Stop, relative_gap};
use hopsnd_design::{End, Incumbent};

use crate::catalog::Catalog;
use crate::instance::Instance;
use crate::{Design, Error, Obstacle, Options, Problem, tolerance};

/// The steps of a solve that depend on how traffic is routed. A limit is no error in any of them.
pub(crate) trait Search {
    /// Gives the incumbent a design. If it cannot, it returns how the solve ends.
    fn first_design(&mut self) -> Result<Option<End<Obstacle>>, Error>;

    /// Looks for better designs and bounds until the task is settled, or returns what stopped it.
    fn close_gap(&mut self) -> Result<Stop, Error>;

    /// Polishes the routes of the best design, within these limits.
    fn finish(&mut self, limits: &Limits) -> Result<(), Error>;
}

/// Other methods, to which a search gives way now and then.
pub(crate) trait Interlude {
    /// Takes note of the search's work since the last call, and runs the methods that are due. Returns the work
    /// that the search may do until the next call, or `None` if it should end. Work is in rough nanoseconds.
    fn play(&self, work: f64) -> Result<Option<f64>, Error>;
}

#[derive(Clone, Copy)]
pub(crate) struct Task<'a, 'i> {
    pub problem: &'a Problem<'a>,
    pub options: &'a Options,
    pub settings: &'a Settings,
    pub instance: &'a Instance,
    pub catalog: &'a Catalog,
    /// The one place of the best design and the best bound.
    pub incumbent: &'a Incumbent<'i, Design>,
    /// If this is the search of a relaxation, what takes turns with its trees.
    pub interlude: Option<&'a dyn Interlude>,
}

impl Task<'_, '_> {
    /// The cost of the best design.
    pub fn cost(&self) -> Option<f64> {
        self.incumbent.cost()
    }

    pub fn bound(&self) -> f64 {
        // No cost is negative.
        self.incumbent.bound().unwrap_or(0.0)
    }

    pub fn is_beaten_by(&self, cost: f64) -> bool {
        self.cost()
            .is_none_or(|best| tolerance::is_cheaper(cost, best))
    }

    /// Whether the bound is as near to this cost as the user asks.
    pub fn settles(&self, cost: f64) -> bool {
        relative_gap(cost, self.bound()) <= self.settings.gap || self.proves(cost)
    }

    /// Whether the bound proves this cost the least.
    fn proves(&self, cost: f64) -> bool {
        self.bound() >= cost * (1.0 - self.cost_error())
    }

    /// The share to which costs are known.
    pub fn cost_error(&self) -> f64 {
        if self.catalog.is_mixed() {
            tolerance::CONTINUOUS
        } else {
            0.0
        }
    }

    pub fn is_proven(&self) -> bool {
        self.cost().is_some_and(|cost| self.proves(cost))
    }

    /// The gap that the user asked for, or the limit that has been reached.
    pub fn reason_to_stop(&self) -> Option<Stop> {
        if self.cost().is_some_and(|cost| self.settles(cost)) {
            Some(Stop::Gap)
        } else {
            self.settings.limits.reached()
        }
    }

    /// Whether the best design shows the bound to be wrong.
    pub fn refutes_bound(&self) -> bool {
        self.cost()
            .is_some_and(|cost| self.bound() > cost * (1.0 + tolerance::BOUND_ERROR))
    }

    pub fn warn(&self, warning: impl Into<String>) {
        self.incumbent.warnings().add(warning.into());
    }
}
