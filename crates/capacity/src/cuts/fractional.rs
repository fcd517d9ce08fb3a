//! Which inequalities are sought at a fractional plan, and how hard.

use hopsnd_core::{Error, Limits};

use super::{CutSets, Inequality, Metric, Partitions, Potentials, Support};
use crate::catalog::Catalog;
use crate::instance::Instance;

/// The strong Benders cuts hold a flow for each case, link and commodity, up to this many.
const MOST_FLOWS: usize = 5_000_000;
/// How many cases, in turn, are asked for a strong Benders cut at one plan.
const CASES_PER_PLAN: usize = 12;

/// The work to spend on one plan.
pub(crate) struct Effort {
    /// Node sets to try, beyond those that are known.
    sets: usize,
    /// Cut-set inequalities to build.
    cut_sets: usize,
    sweeps: usize,
    /// The least relative violation of a strong Benders cut.
    violation: f64,
    /// The cuts to pass on, and their least distance from the plan.
    pub cuts: usize,
    pub efficacy: f64,
}

impl Effort {
    pub const ROOT: Self = Self {
        sets: 200,
        cut_sets: 40,
        sweeps: 100,
        violation: 0.001,
        cuts: 50,
        efficacy: 0.001,
    };
    pub const NODE: Self = Self {
        sets: 15,
        cut_sets: 8,
        sweeps: 30,
        violation: 0.01,
        cuts: 5,
        efficacy: 0.04,
    };
    /// For a pool that picks among the cuts itself.
    pub const POOL: Self = Self {
        sets: 50,
        cut_sets: 20,
        ..Self::NODE
    };
}

/// The searches that need no subproblem.
pub(crate) struct Searches<'a> {
    instance: &'a Instance,
    catalog: &'a Catalog,
    cut_sets: CutSets<'a>,
    partitions: Partitions,
    potentials: Vec<Potentials>,
    turn: usize,
}

impl<'a> Searches<'a> {
    /// With `strong`, also seeks the Benders cuts of the strong flow model.
    pub fn new(instance: &'a Instance, catalog: &'a Catalog, strong: bool) -> Self {
        let flows = instance.cases.len() * instance.graph.links() * instance.commodities.len();
        let cases = (0..instance.cases.len()).filter(|_| strong && flows <= MOST_FLOWS);
        Self {
            instance,
            catalog,
            cut_sets: CutSets::new(instance, catalog),
            partitions: Partitions::new(instance),
            potentials: cases
                .map(|case| Potentials::new(instance, catalog, case))
                .collect(),
            turn: 0,
        }
    }

    /// Adds violated inequalities to `found`. Returns the cut-sets behind those that have one.
    pub fn separate(
        &mut self,
        support: &Support,
        effort: &Effort,
        limits: &Limits,
        found: &mut Vec<Inequality>,
    ) -> Result<Vec<Metric>, Error> {
        let (instance, catalog) = (self.instance, self.catalog);
        let stop = || limits.reached().is_some();
        let metrics = self
            .cut_sets
            .separate(support, effort.sets, effort.cut_sets, &stop, found);
        limits.check()?;
        found.extend(self.partitions.separate(instance, catalog, support));
        for _ in 0..self.potentials.len().min(CASES_PER_PLAN) {
            limits.check()?;
            self.turn = (self.turn + 1) % self.potentials.len();
            let potentials = &mut self.potentials[self.turn];
            found.extend(potentials.separate(
                instance,
                catalog,
                support,
                effort.sweeps,
                effort.violation,
            ));
        }
        Ok(metrics)
    }
}
