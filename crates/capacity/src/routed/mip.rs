//! The compact model in SCIP's tree, with the cut-sets of split routing, which hold under every routing.

use hopsnd_core::{
    Cut, Engine, Error as EngineError, Frontier, Master, Point, Purpose, Separator, Status, Stop,
    Workers,
};

use super::designs::Subject;
use super::model::{self, Layout};
use crate::catalog::{Catalog, Encoding};
use crate::cuts::{Effort, Searches, Support, first_rows};
use crate::split::quick_branching;
use crate::task::Task;
use crate::{Design, Error, Family, Routing, check, tolerance};

/// Roughly the nanoseconds of a point, and of a pivot: so many, and so many more for each variable.
const POINT_EFFORT: (f64, f64) = (2e6, 5e3);
const PIVOT_EFFORT: (f64, f64) = (3e4, 20.0);
/// A round passes on at most this many cuts on single flows.
const LINKING_CUTS: usize = 200;

/// How a turn of an exact method ends.
pub(super) enum Verdict {
    Open,
    /// It has seen all designs, as far as its arithmetic can tell them apart.
    Exhausted,
    /// A limit of SCIP's, or its arithmetic, has ended it.
    Stopped(Stop),
    /// The problem has no model.
    Unfit,
}

pub(super) struct Mip {
    /// The task's, with each link's load as an item.
    catalog: Catalog,
    master: Master,
    layout: Layout,
    frontier: Frontier,
    /// The share by which SCIP's bounds may be too high.
    bound_error: f64,
    /// The work of all turns, and their best bound.
    pub work: f64,
    pub bound: f64,
}

impl Mip {
    pub fn new(task: Task) -> Result<Self, Error> {
        let (instance, limits) = (task.instance, &task.settings.limits);
        let catalog = task.catalog.with_loads_apart(instance);
        // Flows that can be as small as they like would fill the spare room.
        let spare = f64::from(instance.routing == Routing::Single) * tolerance::SPARE;
        let (mut master, layout) = model::build(task.problem, instance, &catalog, spare, limits)?;
        if !task.options.plain {
            for row in first_rows(instance, &catalog, &Family::ALL, limits)? {
                master.add_row(Encoding::new(&catalog, false).cut(&row.truncated()));
            }
        }
        let mut variables = master.variables().iter();
        let has_many = variables.any(|it| it.integer && it.upper >= tolerance::MANY_COPIES);
        Ok(Self {
            catalog,
            master,
            layout,
            frontier: Frontier::default(),
            work: 0.0,
            bound: 0.0,
            bound_error: f64::from(has_many) * tolerance::MANY_COPIES_BOUND,
        })
    }

    /// Searches for about this much work.
    pub fn run(&mut self, task: Task, work: f64) -> Result<Verdict, Error> {
        let subject = Subject {
            catalog: &self.catalog,
            ..Subject::of(task)
        };
        let (layout, settings, is_plain) = (&self.layout, task.settings, task.options.plain);
        let variables = self.master.variables().len() as f64;
        let cuts = || Cuts {
            subject,
            layout,
            searches: (!is_plain).then(|| Searches::new(subject.instance, subject.catalog, true)),
            limits: &settings.limits,
            variables,
            points: 0.0,
            work: (0.0, work),
        };
        let workers: &Workers = &|_, work| work(&mut cuts());
        let mut observer = Bounds {
            task,
            subject,
            layout,
            phase: task.incumbent.phase(),
            error: self.bound_error,
        };
        let start = task
            .incumbent
            .design()
            .and_then(|design| layout.values(subject, &design, variables as usize));
        let mut engine = Engine::new(&self.master, settings)
            .observer(&mut observer)
            .workers(workers);
        // Annealing finds the designs, unless this runs alone.
        if start.is_some() && work.is_finite() {
            engine = engine.no_heuristics();
        }
        let engine = engine.start(start);
        let mut engine = quick_branching(engine).param("separating/maxrounds", 1);
        if subject.instance.states.len() > 1 {
            // Its cuts on the flows of one state do little for the largest load of all.
            engine = engine.param("separating/maxroundsroot", 10);
        }
        let mut first = cuts();
        let outcome = engine.resume_branch_and_cut(&mut first, &mut self.frontier)?;
        self.work += first.work.0;
        self.bound = self.bound.max(outcome.bound.unwrap_or_default());
        log::debug!(
            "the compact model ends its turn with {:?} {:?}",
            outcome.status,
            outcome.bound
        );
        Ok(match (outcome.status, outcome.objective.zip(task.cost())) {
            (Status::Optimal, Some((optimum, cost))) => {
                // Within SCIP's tolerances, its solution may be no design.
                let is_met = !tolerance::is_cheaper(optimum * (1.0 + task.cost_error()), cost);
                if is_met && self.bound_error == 0.0 {
                    task.incumbent.raise_bound(cost);
                }
                Verdict::Exhausted
            }
            (Status::Infeasible, _) if task.cost().is_none() => Verdict::Exhausted,
            (Status::Optimal | Status::Infeasible, _) => Verdict::Stopped(Stop::Precision),
            _ => match outcome.stop {
                Some(stop) if stop != Stop::Requested && task.reason_to_stop().is_none() => {
                    Verdict::Stopped(stop)
                }
                _ => Verdict::Open,
            },
        })
    }
}

/// The model is whole, so these only raise its bound.
struct Cuts<'a> {
    subject: Subject<'a>,
    layout: &'a Layout,
    searches: Option<Searches<'a>>,
    limits: &'a hopsnd_core::Limits,
    variables: f64,
    points: f64,
    /// The work so far, and that at which the turn ends.
    work: (f64, f64),
}

impl Separator for Cuts<'_> {
    fn separate(&mut self, point: &Point, cuts: &mut Vec<Cut>) -> Result<(), EngineError> {
        let each = |(base, each): (f64, f64)| base + each * self.variables;
        self.points += 1.0;
        let work = each(POINT_EFFORT) * self.points + each(PIVOT_EFFORT) * point.pivots as f64;
        self.work.0 = self.work.0.max(work);
        let (Purpose::Node { depth }, Some(searches)) = (point.purpose, &mut self.searches) else {
            return Ok(());
        };
        let (catalog, mut found) = (self.subject.catalog, Vec::new());
        let (encoding, effort) = (
            Encoding::new(catalog, false),
            if depth == 0 {
                &Effort::ROOT
            } else {
                &Effort::NODE
            },
        );
        let plan = encoding.plan(point.values);
        searches.separate(
            &Support::new(catalog, &plan),
            effort,
            self.limits,
            &mut found,
        )?;
        cuts.extend(encoding.deepest(&found, point.values, effort));
        let mut linking = self.layout.linking_cuts(self.subject, point.values);
        linking.sort_by(|a, b| {
            b.violation(point.values)
                .total_cmp(&a.violation(point.values))
        });
        cuts.extend(linking.into_iter().take(LINKING_CUTS));
        Ok(())
    }

    fn wants_stop(&self) -> bool {
        self.work.0 >= self.work.1
    }
}

/// Passes SCIP's bounds, work and solutions on to the incumbent.
struct Bounds<'a, 't, 'i> {
    task: Task<'t, 'i>,
    subject: Subject<'a>,
    layout: &'a Layout,
    phase: hopsnd_design::Phase<'t, 'i, Design>,
    error: f64,
}

impl hopsnd_core::Observer for Bounds<'_, '_, '_> {
    fn try_progress(&mut self, progress: &hopsnd_core::Progress) -> Result<(), EngineError> {
        let bound = progress.bound.unwrap_or_default() * (1.0 - self.error);
        let task = self.task;
        task.incumbent
            .raise_bound(bound.min(task.cost().unwrap_or(bound)));
        self.phase.count(progress.statistics);
        match task.reason_to_stop() {
            Some(Stop::Gap) if !task.is_proven() => Err(EngineError::Stopped),
            _ => Ok(()),
        }
    }

    fn try_incumbent(&mut self, values: &[f64], cost: f64) -> Result<(), EngineError> {
        if self.task.is_beaten_by(cost) {
            // One that holds only within SCIP's tolerances is passed over.
            let designs = self.layout.designs(self.subject, values).into_iter();
            for design in designs.filter(|design| check(self.subject.problem, design).is_ok()) {
                self.task.incumbent.offer(design)?;
            }
        }
        Ok(())
    }
}
