//! What one tree searches: its catalog, its variables, and how the engine is set up for them. All its
//! threads share this.

use hopsnd_core::{Depth, Engine, Master, Point, Settings};

use super::compact::{self, Layout};
use super::lineup::{MAX_DENSE, Relaxation};
use crate::catalog::{Catalog, Encoding, Item};
use crate::cuts::{Inequality, first_rows};
use crate::instance::Instance;
use crate::task::Task;
use crate::{Error, Family, Method, Options, Problem, tolerance};

/// The engine's dense simplex takes the compact model up to this many flow variables.
const MAX_DENSE_FLOWS: u64 = 300;
/// The master's root's progress is judged over this many rounds.
const PATIENCE: usize = 80;
/// Roughly the nanoseconds of a point for each item, in the dense tree and in SCIP's.
const DENSE_EFFORT: f64 = 200.0;
const SCIP_EFFORT: f64 = 3000.0;
/// The same in a Lagrangian tree, whose relaxation counts its own work.
const LAGRANGE_EFFORT: f64 = 10.0;
/// Those of a point of the compact model, and of a pivot: so many, and so many more for each flow.
const FLOW_POINT_EFFORT: (f64, f64) = (4e6, 1e4);
const FLOW_PIVOT_EFFORT: (f64, f64) = (3e4, 10.0);
/// The dense simplex counts on dense rows. Those of flows take this share of its count.
const SPARSE_PIVOT_SHARE: f64 = 0.4;

#[derive(Clone, Copy)]
pub(super) struct Formulation<'a> {
    problem: &'a Problem<'a>,
    pub options: &'a Options,
    pub settings: &'a Settings,
    pub instance: &'a Instance,
    pub catalog: &'a Catalog,
    pub encoding: Encoding<'a>,
    pub relaxation: Relaxation,
    /// The flows of the compact model, if that is the relaxation.
    pub layout: Option<&'a Layout>,
    is_dense: bool,
    /// The share by which the engine's bounds may be too high.
    pub bound_error: f64,
}

impl<'a> Formulation<'a> {
    pub fn new(task: Task<'a, '_>, catalog: &'a Catalog, mut relaxation: Relaxation) -> Self {
        let options = task.options;
        let encoding = Encoding::new(
            catalog,
            options.may_reformulate() && relaxation != Relaxation::Flow,
        );
        let rows = encoding.master(task.problem.network()).rows().len();
        let mut items = catalog.items.iter().enumerate();
        let has_many_copies = items
            .any(|(at, item)| item.limit >= tolerance::MANY_COPIES && !catalog.is_continuous(at));
        let is_small = if relaxation == Relaxation::Flow {
            // Beside continuous variables its proofs are only as fine as those of routing costs.
            compact::size(task.instance) <= MAX_DENSE_FLOWS
                && catalog.is_mixed()
                && !has_many_copies
        } else {
            rows.max(catalog.offers.len()) <= MAX_DENSE
        };
        let is_dense = is_small && !options.leans_on_scip();
        let mut bound_error = 0.0;
        match relaxation {
            // The two then differ only in how cuts are written.
            Relaxation::Lp if has_many_copies && is_dense => relaxation = Relaxation::Safe,
            Relaxation::Lp | Relaxation::Flow if has_many_copies => {
                bound_error = tolerance::MANY_COPIES_BOUND
            }
            _ => {}
        }
        let needs_fine_cuts = match relaxation {
            Relaxation::Safe => true,
            Relaxation::Lp => is_dense && catalog.is_mixed(),
            Relaxation::Lagrange | Relaxation::Root | Relaxation::Flow => false,
        };
        Self {
            problem: task.problem,
            options,
            settings: task.settings,
            instance: task.instance,
            catalog,
            encoding: encoding.homogenised(needs_fine_cuts),
            relaxation,
            layout: None,
            is_dense,
            bound_error,
        }
    }

    /// The method. The safe tree is always one branch and cut, whatever was asked for.
    pub fn method(&self) -> Method {
        if self.relaxation == Relaxation::Safe {
            Method::BranchAndCut
        } else {
            self.options.method
        }
    }

    /// Whether the tree is on SCIP's own LP, and so begins each turn at its root.
    pub fn restarts(&self) -> bool {
        matches!(self.relaxation, Relaxation::Lp | Relaxation::Flow) && !self.is_dense
    }

    /// Whether the search keeps to the papers' cuts. The safe tree needs all that we have.
    pub fn is_plain(&self) -> bool {
        self.options.plain && self.relaxation != Relaxation::Safe
    }

    /// The master, and the inequalities that are its first rows. A compact one fills in the layout.
    pub fn master(&self, layout: Option<&mut Layout>) -> Result<(Master, Vec<Inequality>), Error> {
        let (instance, catalog, limits) = (self.instance, self.catalog, &self.settings.limits);
        let is_compact = self.method() == Method::Compact || self.relaxation == Relaxation::Flow;
        let mut master = if is_compact {
            compact::build(
                self.problem,
                instance,
                catalog,
                tolerance::SPARE,
                limits,
                layout,
            )?
        } else {
            self.encoding.master(self.problem.network())
        };
        let families = match self.relaxation {
            Relaxation::Safe => &Family::ALL,
            _ => self.options.families(),
        };
        let mut rows = first_rows(instance, catalog, families, limits)?;
        if !self.options.plain {
            rows = rows.into_iter().map(Inequality::truncated).collect();
        }
        for row in &rows {
            master.add_row(if row.continuous.is_empty() {
                self.encoding.cut(row)
            } else {
                self.encoding.fine_cut(row)
            });
        }
        if !is_compact {
            for row in self.encoding.load_rows(instance) {
                master.add_row(row);
            }
        }
        Ok((master, rows))
    }

    /// Sets the engine up for this master.
    pub fn tune<'e>(&self, engine: Engine<'e>) -> Engine<'e> {
        let depth = self.options.depth.unwrap_or(Depth::All);
        match self.relaxation {
            Relaxation::Safe => engine.dense(),
            Relaxation::Lagrange | Relaxation::Root => engine,

            Relaxation::Flow if self.is_dense => engine.dense(),
            Relaxation::Flow if self.is_uncapacitated() => {
                quick_branching(engine.give_way().lean())
            }
            Relaxation::Flow => quick_branching(engine.give_way().no_heuristics()),
            // SCIP's flows are only as exact as its absolute tolerances, so the router judges its solutions.
            Relaxation::Lp if self.method() == Method::Compact => {
                engine.give_way().depth(Depth::Limit(0))
            }
            Relaxation::Lp if self.options.leans_on_scip() => engine.give_way().depth(depth),
            Relaxation::Lp if self.is_dense => {
                engine.depth(depth).dense().zero_half().patience(PATIENCE)
            }
            Relaxation::Lp => {
                quick_branching(engine.depth(depth).lean()).param("separating/maxrounds", 2)
            }
        }
    }

    /// Whether one source's traffic fits any module. Its flow cut-sets then leave SCIP's cuts nothing to round.
    fn is_uncapacitated(&self) -> bool {
        let total = self.instance.total_traffic();
        let holds_all =
            |item: &Item| item.modules.is_empty() || tolerance::fits(total, item.capacity);
        self.instance.sources.len() == 1 && self.catalog.items.iter().all(holds_all)
    }

    /// Roughly the nanoseconds that the relaxation has taken up to a point.
    pub fn effort_until(&self, point: &Point) -> f64 {
        match self.relaxation {
            Relaxation::Flow if self.is_dense => SPARSE_PIVOT_SHARE * point.effort,
            _ => point.effort + self.by_flows(FLOW_PIVOT_EFFORT) * point.pivots as f64,
        }
    }

    fn by_flows(&self, (base, each): (f64, f64)) -> f64 {
        self.layout
            .map_or(0.0, |layout| base + each * layout.flow_variables() as f64)
    }

    /// Roughly the nanoseconds that the engine takes for a point, beside the pivots that it counts.
    pub fn point_effort(&self) -> f64 {
        let items = self.catalog.items.len() as f64;
        match self.relaxation {
            Relaxation::Lagrange | Relaxation::Root => LAGRANGE_EFFORT * items,
            _ if self.is_dense => DENSE_EFFORT * items,
            Relaxation::Flow => self.by_flows(FLOW_POINT_EFFORT),
            _ => SCIP_EFFORT * items,
        }
    }
}

/// Strong branching costs much on SCIP's own LP.
pub(crate) fn quick_branching(engine: Engine) -> Engine {
    engine
        .param("branching/relpscost/initcand", 20)
        .param("branching/relpscost/maxreliable", 1)
}
