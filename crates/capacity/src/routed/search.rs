//! The steps of a solve, and how the three methods share the work. That is counted from operations, in rough
//! nanoseconds, so a solve can be repeated.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use hopsnd_core::{Error as EngineError, Limits, Progress, Stop};
use hopsnd_design::{End, Incumbent};

use super::annealer::Annealer;
use super::exact::Exact;
use super::mip::Verdict;
use super::obstacles;
use crate::catalog::Catalog;
use crate::first_bound::first_bound;
use crate::instance::Instance;
use crate::split::SplitSearch;
use crate::task::{Interlude, Search, Task};
use crate::{Design, Error, Method, Obstacle, Options};

/// The relaxation's work counts this many times, since it leaves out that of its own heuristics.
const RELAXATION_FACTOR: f64 = 2.0;
/// Of the work for bounds, the relaxation and the exact method each get at least this share. The relaxation gets
/// less than the rest once its own gap is below the second share of the whole gap, and ends at the third.
const LEAST_SHARE: f64 = 0.08;
const FULL_REACH: f64 = 0.3;
const SPENT: f64 = 0.02;
/// Annealing does this much before the relaxation begins.
const HEAD_START: f64 = 5e6;
/// A pause costs its trees some of their cuts, so a turn takes at least the first, and its work so far times the second.
const LEAST_TURN: (f64, f64) = (6e8, 1.5);
/// Annealing tires once it has run this many times as long as up to its last find. In the end its work counts
/// this many times. With no other method left, the search ends once it has tired that far.
const PATIENCE: f64 = 4.0;
const MAX_WEARINESS: f64 = 2.0;
const LEAST_SEARCH: f64 = 2e7;
const LEAST_LONE_SEARCH: f64 = 3e9;

pub(crate) struct RoutedSearch<'a, 'i> {
    task: Task<'a, 'i>,
    annealer: Annealer<'a, 'i>,
    /// There is none once it has given up.
    exact: Option<Exact<'a, 'i>>,
    /// The work of the relaxation.
    relaxed_work: f64,
    /// The best design of the relaxation.
    guide: Option<Arc<Design>>,
    /// Whether the exact method has seen all designs, or else what has stopped it.
    is_exhausted: bool,
    stopped_by: Option<Stop>,
}

impl<'a, 'i> RoutedSearch<'a, 'i> {
    pub fn new(task: Task<'a, 'i>) -> Result<Self, Error> {
        let exact = match Exact::new(task) {
            Ok(exact) => Some(exact),
            Err(error) if task.options.method == Method::Compact => return Err(error),
            Err(_) => None,
        };
        Ok(Self {
            task,
            annealer: Annealer::new(task),
            exact,
            relaxed_work: 0.0,
            guide: None,
            is_exhausted: false,
            stopped_by: None,
        })
    }

    fn find_first(&mut self) -> Result<Option<End<Obstacle>>, Error> {
        let task = self.task;
        if let Some(obstacle) = obstacles::of_single_demands(task)? {
            return Ok(Some(End::Infeasible(vec![obstacle])));
        }
        let start = task.options.start_modules().map(|modules| {
            let plan = (task.catalog).plan_of(task.problem.network(), task.instance, &modules)?;
            let mut start = Design::new(
                0.0,
                Vec::new(),
                vec![Arc::default(); task.instance.state_of.len()],
            );
            (start.installations, start.fractions) = task.catalog.purchases(&plan);
            Ok::<_, Error>(start)
        });
        self.annealer.construct(start.transpose()?.as_ref())?;
        if task.cost().is_none()
            && let Some(End::Infeasible(obstacles)) =
                self.with_relaxation(|search| search.first_design())?
        {
            return Ok(Some(End::Infeasible(obstacles)));
        }
        while task.cost().is_none() && self.take_turn(0.0)? {}
        Ok(match task.cost() {
            Some(_) => None,
            None if self.is_exhausted => {
                let rule = task.problem.spec().rule();
                Some(End::Infeasible(vec![Obstacle::of_search(&rule)]))
            }
            None => Some(End::Unproven(Some(self.stop()))),
        })
    }

    /// Runs a step of the search under split routing. That has an incumbent of its own, whose bounds hold here too.
    fn with_relaxation<T>(
        &mut self,
        step: impl FnOnce(&mut dyn Search) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let task = self.task;
        let mut settings = task.settings.clone();
        settings.gap = 0.0;
        // A bound that it takes back must go here too, down to the best from elsewhere.
        let (other_bound, phase) = (Cell::new(task.bound()), task.incumbent.phase());
        let pass_on = |progress: &Progress| {
            let bound = progress.bound.unwrap_or_default().max(other_bound.get());
            if bound != task.bound() {
                task.incumbent.set_bound(bound);
            }
            phase.count(progress.statistics);
        };
        let incumbent = &Incumbent::new(
            &settings,
            |it: &Design| Ok(it.cost),
            (pass_on, |_: &Design| {}),
        );
        let instance = &Instance::relaxed(task.problem);
        let catalog = &Catalog::new(task.problem, instance, task.options.may_reformulate());
        incumbent.raise_bound(first_bound(instance, catalog));
        let others = Others {
            search: RefCell::new(self),
            relaxed: incumbent,
            other_bound: &other_bound,
        };
        let result = step(&mut SplitSearch::new(Task {
            problem: task.problem,
            options: &relaxed_options(task),
            settings: &settings,
            instance,
            catalog,
            incumbent,
            interlude: Some(&others),
        })?);
        others.search.into_inner().guide = incumbent.design();
        result
    }

    /// How many times the work of annealing counts.
    fn weariness(&self) -> f64 {
        let annealer = &self.annealer;
        (annealer.work / (PATIENCE * annealer.work_until_find.max(LEAST_SEARCH)))
            .clamp(1.0, MAX_WEARINESS)
    }

    /// Gives a turn to annealing or to the exact method, whichever is further behind. Returns whether it has, which
    /// it does not if the relaxation is, with this `share` of the work for bounds, or if the search is over.
    fn take_turn(&mut self, share: f64) -> Result<bool, Error> {
        if self.task.reason_to_stop().is_some() || self.is_exhausted {
            return Ok(false);
        }
        let is_compact = self.task.options.method == Method::Compact && self.exact.is_some();
        let annealing = if is_compact {
            f64::INFINITY
        } else {
            self.annealer.work * self.weariness()
        };
        let exact =
            (self.exact.as_ref()).map_or(f64::INFINITY, |exact| exact.charge() / (1.0 - share));
        if share > 0.0 && (self.relaxed_work / share).max(HEAD_START) < annealing.min(exact) {
            return Ok(false);
        }
        let is_over = share == 0.0 && self.is_tired();
        match &mut self.exact {
            Some(method) if exact < annealing => match method.run()? {
                Verdict::Open => {}
                Verdict::Exhausted => self.is_exhausted = true,
                Verdict::Stopped(stop) => (self.exact, self.stopped_by) = (None, Some(stop)),
                Verdict::Unfit => self.exact = None,
            },
            None if is_over => return Ok(false),
            _ => {
                // A guide that is no cheaper is the best design itself.
                let guide =
                    (self.guide.as_deref()).filter(|guide| self.task.is_beaten_by(guide.cost));
                self.annealer.improve(guide)?;
            }
        }
        Ok(true)
    }

    /// Whether annealing should end if it is the only method left. Where there never was an exact one, it goes
    /// on for longer, and with a time limit for as long as it may.
    fn is_tired(&self) -> bool {
        let has_searched =
            self.task.settings.limits.time.is_none() && self.annealer.work > LEAST_LONE_SEARCH;
        self.weariness() == MAX_WEARINESS && (self.stopped_by.is_some() || has_searched)
    }

    fn stop(&self) -> Stop {
        let exact = if self.is_exhausted {
            Some(Stop::Precision)
        } else {
            self.stopped_by
        };
        self.task.reason_to_stop().or(exact).unwrap_or_else(|| {
            (self.task).warn("no exact method can take this problem, so the search ended when annealing found no better design");
            Stop::Other
        })
    }
}

/// The options of the relaxation. Its compact model knows no pairs of paths.
fn relaxed_options(task: Task) -> Options {
    let mut options = task.options.clone();
    if options.method == Method::Compact {
        options.method = Method::BranchAndCut;
    }
    if task.instance.pairing.is_some() {
        options.bounding.take_if(|it| *it == crate::Bounding::Flow);
    }
    (options.start, options.start_fractions) = (None, Vec::new());
    options
}

/// Annealing and the exact method, as the relaxation's search sees them.
struct Others<'s, 'a, 'i, 'r> {
    search: RefCell<&'s mut RoutedSearch<'a, 'i>>,
    relaxed: &'s Incumbent<'r, Design>,
    other_bound: &'s Cell<f64>,
}

impl Interlude for Others<'_, '_, '_, '_> {
    fn play(&self, work: f64) -> Result<Option<f64>, Error> {
        let search = &mut **self.search.borrow_mut();
        let (task, bound) = (search.task, self.relaxed.bound().unwrap_or_default());
        search.relaxed_work += RELAXATION_FACTOR * work;
        search.guide = self.relaxed.design();
        // The relaxation can close no more than its own gap.
        let cost = task.cost().unwrap_or(f64::INFINITY);
        let reach = (self.relaxed.cost().unwrap_or(cost).min(cost) - bound) / (cost - bound);
        let share = (reach / FULL_REACH).clamp(LEAST_SHARE, 1.0 - LEAST_SHARE);
        let before = task.bound();
        while search.take_turn(share)? {}
        if task.bound() > before {
            self.other_bound.set(task.bound());
        }
        if let Some(design) = task.incumbent.design()
            && self.relaxed.cost().is_none_or(|cost| design.cost < cost)
        {
            self.relaxed.offer(Design::clone(&design))?;
        }
        let is_over = task.reason_to_stop().is_some() || search.is_exhausted || reach < SPENT;
        let allowance = LEAST_TURN.0.max(LEAST_TURN.1 * search.relaxed_work);
        Ok((!is_over).then_some(allowance / RELAXATION_FACTOR))
    }
}

impl Search for RoutedSearch<'_, '_> {
    fn first_design(&mut self) -> Result<Option<End<Obstacle>>, Error> {
        match self.find_first() {
            Err(Error::Engine(EngineError::Stopped)) => Ok(Some(End::Unproven(Some(self.stop())))),
            end => end,
        }
    }

    fn close_gap(&mut self) -> Result<Stop, Error> {
        if self.task.options.method != Method::Compact && self.task.reason_to_stop().is_none() {
            self.with_relaxation(|search| search.close_gap())?;
        }
        while self.take_turn(0.0)? {}
        Ok(self.stop())
    }

    /// Its routes are short already, since each is the cheapest that was found.
    fn finish(&mut self, _limits: &Limits) -> Result<(), Error> {
        Ok(())
    }
}
