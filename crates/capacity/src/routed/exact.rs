//! The exact method, in turns: all sets of links under ECMP with fixed metrics, and otherwise the compact model.

use hopsnd_core::{Error as EngineError, Statistics, Stop};
use hopsnd_design::Phase;

use super::designs::Subject;
use super::mip::{Mip, Verdict};
use super::model;
use crate::ecmp::Enumeration;
use crate::split::compact;
use crate::task::Task;
use crate::{Design, Error, Method};

/// Roughly the nanoseconds of the compact model's root, for its variables to this power.
const ROOT_EFFORT: f64 = 2e3;
const ROOT_POWER: f64 = 1.5;
/// No turn is shorter than this, and none of the compact model than the second.
const LEAST_TURN: f64 = 5e7;
const FIRST_TURN: f64 = 3e9;
/// Each turn of the compact model begins at its root, so it takes this many times as long as all before.
const RESTART_GROWTH: f64 = 3.0;
const TURN_GROWTH: f64 = 0.3;
/// While its bound is this share below the best, its work counts so many times.
const BEHIND: f64 = 1e-3;
const LAGGARD: f64 = 4.0;
/// The enumeration proves nothing until it ends. With more links than this, its work counts double for each two.
const FEW_LINKS: usize = 26;

enum Tree<'a> {
    Links(Box<Enumeration<'a>>),
    Model(Box<Mip>),
    /// The model is built when its first turn comes.
    Unbuilt,
}

pub(super) struct Exact<'a, 'i> {
    task: Task<'a, 'i>,
    tree: Tree<'a>,
    phase: Phase<'a, 'i, Design>,
    work: f64,
    /// About the work that it needs to be of any use.
    trial: f64,
}

impl<'a, 'i> Exact<'a, 'i> {
    /// Fails if the problem needs a model that does not fit in memory.
    pub fn new(task: Task<'a, 'i>) -> Result<Self, Error> {
        let (tree, trial);
        if task.problem.metrics().is_some() && task.options.method != Method::Compact {
            let links = Enumeration::new(
                task.instance,
                task.catalog,
                Subject::of(task).usual_metrics(),
            );
            (tree, trial) = (Tree::Links(Box::new(links)), 0.0);
        } else {
            let size = model::size(task.instance);
            compact::admit(size, compact::BYTES_TO_SOLVE, &task.settings.limits)?;
            (tree, trial) = (Tree::Unbuilt, ROOT_EFFORT * (size as f64).powf(ROOT_POWER));
        }
        Ok(Self {
            task,
            tree,
            phase: task.incumbent.phase(),
            work: 0.0,
            trial,
        })
    }

    /// What its work counts for, with a part of its next turn.
    pub fn charge(&self) -> f64 {
        match &self.tree {
            Tree::Links(links) => {
                let excess = links.depth().saturating_sub(FEW_LINKS).min(20);
                (self.work + LEAST_TURN / 10.0) * 2_f64.powf(excess as f64 / 2.0)
            }
            Tree::Model(mip) if mip.bound < self.task.bound() * (1.0 - BEHIND) => {
                LAGGARD * self.work
            }
            _ => self.work.max(self.trial),
        }
    }

    pub fn run(&mut self) -> Result<Verdict, Error> {
        let task = self.task;
        let is_alone = task.options.method == Method::Compact;
        match self.take_turn(is_alone) {
            Err(Error::Engine(EngineError::Stopped)) => Ok(Verdict::Open),
            Err(Error::Engine(EngineError::Numerical(cause))) => {
                task.warn(format!("arithmetic cannot finish the proof: {cause}"));
                Ok(Verdict::Stopped(Stop::Precision))
            }
            Err(Error::Spec(_)) if !is_alone => Ok(Verdict::Unfit),
            verdict => verdict,
        }
    }

    fn take_turn(&mut self, is_alone: bool) -> Result<Verdict, Error> {
        let task = self.task;
        match &mut self.tree {
            Tree::Unbuilt => {
                self.tree = Tree::Model(Box::new(Mip::new(task)?));
                self.take_turn(is_alone)
            }
            Tree::Model(mip) => {
                let length = (RESTART_GROWTH * self.work.max(self.trial)).max(FIRST_TURN);
                let verdict = mip.run(task, if is_alone { f64::INFINITY } else { length });
                self.work = mip.work.max(self.work + LEAST_TURN);
                verdict
            }
            Tree::Links(links) => {
                let length = (TURN_GROWTH * self.work).max(LEAST_TURN);
                self.work += length;
                let (cost, limits) = (task.cost().unwrap_or(f64::INFINITY), &task.settings.limits);
                let (found, is_done) = links.run(length, cost, limits);
                if let Some(metrics) = found {
                    let design = Subject::of(task).ecmp_design(&metrics);
                    let doubt =
                        || EngineError::Numerical("a design is too close to its capacities".into());
                    task.incumbent.offer(design.ok_or_else(doubt)?)?;
                }
                let mut statistics = Statistics::default();
                statistics.nodes = links.nodes;
                self.phase.count(statistics);
                if !is_done {
                    return Ok(Verdict::Open);
                }
                task.cost()
                    .into_iter()
                    .for_each(|cost| task.incumbent.raise_bound(cost));
                Ok(Verdict::Exhausted)
            }
        }
    }
}
