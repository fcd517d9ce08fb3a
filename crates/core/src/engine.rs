//! The entry point: choose how to search, then run one algorithm.

use crate::scip::{self, Tuning};
use crate::search::{End, Search};
use crate::{
    Depth, Error, Master, Observer, Outcome, Relaxation, Separator, Settings, cutting_plane,
    relaxation,
};

/// One solve of a [`Master`]. The builder methods tune it; each of the last four runs it.
pub struct Engine<'a> {
    master: &'a Master,
    settings: &'a Settings,
    observer: Option<&'a mut dyn Observer>,
    start: Option<Vec<f64>>,
    tuning: Tuning,
}

impl<'a> Engine<'a> {
    /// A solve with SCIP's default plug-ins that separates at every depth.
    pub fn new(master: &'a Master, settings: &'a Settings) -> Self {
        Self {
            master,
            settings,
            observer: None,
            start: None,
            tuning: Tuning::default(),
        }
    }

    /// Sends progress and better solutions to `observer`.
    pub fn observer(mut self, observer: &'a mut dyn Observer) -> Self {
        self.observer = Some(observer);
        self
    }

    /// Starts from a known solution. It is checked like any candidate, and dropped if it fails.
    pub fn start(mut self, values: impl Into<Option<Vec<f64>>>) -> Self {
        self.start = values.into();
        self
    }

    /// Sets how deep [`branch_and_cut`](Self::branch_and_cut) separates fractional points.
    pub fn depth(mut self, depth: Depth) -> Self {
        self.tuning.depth = depth;
        self
    }

    /// Turns off SCIP's own separators, heuristics and conflict analysis, which cost more than
    /// they give on most Benders masters. [`param`](Self::param) can turn single ones on again.
    pub fn lean(mut self) -> Self {
        self.tuning.lean = true;
        self
    }

    /// Sets a SCIP parameter that suits the problem. The user's own parameters win over it.
    pub fn param(mut self, name: &str, value: impl ToString) -> Self {
        self.tuning.params.push((name.into(), value.to_string()));
        self
    }

    /// Solves in one tree, with cuts added as they are found.
    pub fn branch_and_cut(self, separator: &mut dyn Separator) -> Result<Outcome, Error> {
        self.run(Some(separator), scip::solve_tree)
    }

    /// Solves the master to optimality, adds the cuts that its solution violates, and repeats.
    /// With `lp_first`, the same loop runs on the LP relaxation beforehand.
    pub fn cutting_plane(
        self,
        separator: &mut dyn Separator,
        lp_first: bool,
    ) -> Result<Outcome, Error> {
        self.run(Some(separator), |search, tuning| {
            cutting_plane::solve(search, tuning, lp_first)
        })
    }

    /// Solves the master as it stands.
    pub fn solve_mip(self) -> Result<Outcome, Error> {
        self.run(None, scip::solve_tree)
    }

    /// Solves the LP relaxation of the master with all the separator's cuts.
    pub fn solve_relaxation(self, separator: &mut dyn Separator) -> Result<Relaxation, Error> {
        let observer = self.observer.map(|observer| observer as &mut dyn Observer);
        relaxation::solve(&mut Search::new(
            self.master,
            self.settings,
            Some(separator),
            observer,
        )?)
    }

    fn run(
        self,
        separator: Option<&mut dyn Separator>,
        algorithm: impl FnOnce(&mut Search, &Tuning) -> Result<End, Error>,
    ) -> Result<Outcome, Error> {
        // The casts shorten both borrows to that of the search.
        let separator = separator.map(|separator| separator as &mut dyn Separator);
        let observer = self.observer.map(|observer| observer as &mut dyn Observer);
        let mut search = Search::new(self.master, self.settings, separator, observer)?;
        let end = self
            .start
            .map_or(Ok(false), |start| search.offer(start))
            .and_then(|_| algorithm(&mut search, &self.tuning));
        search.finish(end)
    }
}
