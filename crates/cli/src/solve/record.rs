//! What a running search has found so far.

use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hopsnd_core::Progress;

use super::session::elapsed;
use super::{Finish, Presenter};
use crate::result::{Sample, Status};

/// The history gets a sample when the bound has moved by this share. Going by value rather than by
/// the clock keeps it short, and the same from run to run.
const BOUND_STEP: f64 = 0.002;

/// The figures of a search at one moment.
#[derive(Clone, Copy, Default)]
pub struct Snapshot {
    pub seconds: f64,
    pub nodes: u64,
    pub cuts: u64,
    pub bound: Option<f64>,
    pub objective: Option<f64>,
}

/// Shared by the search, which writes it, and the watcher.
pub struct Record<D>(Mutex<State<D>>);

struct State<D> {
    now: Snapshot,
    best: Option<Arc<D>>,
    history: Vec<Sample>,
}

impl<D> Record<D> {
    pub fn new() -> Self {
        Self(Mutex::new(State {
            now: Snapshot::default(),
            best: None,
            history: Vec::new(),
        }))
    }

    fn state(&self) -> MutexGuard<'_, State<D>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            seconds: elapsed(),
            ..self.state().now
        }
    }

    pub fn history(&self) -> Vec<Sample> {
        self.state().history.clone()
    }

    /// The result if the search were to end now.
    pub fn so_far(&self) -> Finish<Arc<D>> {
        let state = self.state();
        Finish {
            status: if state.best.is_some() {
                Status::Feasible
            } else {
                Status::Unknown
            },
            design: state.best.clone(),
            bound: state.now.bound,
            nodes: state.now.nodes,
            cuts: state.now.cuts,
            ..Finish::default()
        }
    }
}

impl<D> State<D> {
    fn sample(&mut self) {
        let Snapshot {
            bound, objective, ..
        } = self.now;
        self.history.push(Sample {
            seconds: elapsed(),
            bound,
            objective,
        });
    }
}

/// Where a search reports. Both calls are cheap.
pub struct Monitor<'a, P: Presenter> {
    pub(super) presenter: &'a P,
    pub(super) record: &'a Record<P::Design>,
    /// Wakes the watcher to save a design. Dropping it tells the watcher that the search is over.
    pub(super) found: Sender<()>,
}

impl<P: Presenter> Monitor<'_, P> {
    /// Reports the work done. The bound must hold for the whole problem: it may become the result's.
    pub fn progress(&self, progress: &Progress) {
        let mut state = self.record.state();
        state.now.nodes = progress.statistics.nodes;
        state.now.cuts = progress.statistics.cuts;
        let Some(bound) = progress.bound.filter(|bound| bound.is_finite()) else {
            return;
        };
        let bound = state.now.bound.map_or(bound, |known| known.max(bound));
        state.now.bound = Some(bound);
        let sampled = state.history.last().and_then(|sample| sample.bound);
        if sampled.is_none_or(|sampled| bound - sampled > BOUND_STEP * bound.abs()) {
            state.sample();
        }
    }

    /// Reports a valid design. One that is no cheaper than the best is dropped.
    pub fn design(&self, design: P::Design) {
        let cost = self.presenter.cost(&design);
        let mut state = self.record.state();
        if state.now.objective.is_none_or(|best| cost < best) {
            state.now.objective = Some(cost);
            state.best = Some(Arc::new(design));
            state.sample();
            let _ = self.found.send(());
        }
    }
}
