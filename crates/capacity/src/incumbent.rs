//! The best design so far, kept with its flows so that a stop needs no further work.

use std::cell::RefCell;
use std::rc::Rc;

use hopsnd_core::{Error, Observer, Progress};

use crate::catalog::Catalog;
use crate::instance::Instance;
use crate::routing::{Router, Routing};
use crate::{Design, Problem, check, tolerance};

/// Hears how a solve goes. `()` ignores everything.
pub trait Listener {
    /// Called many times a second.
    fn progress(&mut self, _progress: &Progress) {}

    /// Called with each better design, once the checker has passed it.
    fn design(&mut self, _design: &Design) {}
}

impl Listener for () {}

/// Shared by the separator and the engine's observer.
pub(crate) struct Incumbent<'a> {
    problem: &'a Problem<'a>,
    instance: &'a Instance,
    catalog: &'a Catalog,
    state: RefCell<State<'a>>,
}

struct State<'a> {
    listener: &'a mut dyn Listener,
    best: Option<(f64, Vec<f64>)>,
    /// The flows of `best`, until it is published.
    unpublished: Option<Vec<Rc<Routing>>>,
    design: Option<Design>,
}

impl<'a> Incumbent<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        instance: &'a Instance,
        catalog: &'a Catalog,
        listener: &'a mut dyn Listener,
    ) -> Self {
        let state = State {
            listener,
            best: None,
            unpublished: None,
            design: None,
        };
        Self {
            problem,
            instance,
            catalog,
            state: RefCell::new(state),
        }
    }

    pub fn cost(&self) -> Option<f64> {
        self.state.borrow().best.as_ref().map(|best| best.0)
    }

    pub fn plan(&self) -> Option<Vec<f64>> {
        self.state.borrow().best.as_ref().map(|best| best.1.clone())
    }

    pub fn is_beaten_by(&self, cost: f64) -> bool {
        self.cost()
            .is_none_or(|best| cost < best * (1.0 - tolerance::COST))
    }

    /// Keeps a whole plan if it is better. Every case has just fitted it in `router`.
    pub fn record(&self, plan: &[f64], router: &Router) {
        let plan = self.catalog.rounded(plan);
        let cost = self.catalog.cost(&plan);
        if self.is_beaten_by(cost) {
            let mut state = self.state.borrow_mut();
            state.best = Some((cost, plan));
            state.unpublished = router.routings();
        }
    }

    /// Checks the best plan, if it is new, and tells the listener.
    pub fn publish(&self) -> Result<(), Error> {
        let state = &mut *self.state.borrow_mut();
        let (Some(routings), Some((cost, plan))) = (state.unpublished.take(), &state.best) else {
            return Ok(());
        };
        let export =
            |&case: &usize| routings[case].export(self.problem.network(), self.instance, case);
        let flows = self.instance.case_of.iter().map(export).collect();
        let design = Design::new(*cost, self.catalog.installations(plan), flows);
        check(self.problem, &design)
            .map_err(|why| Error::Numerical(format!("the checker rejects a design: {why}")))?;
        state.listener.design(&design);
        state.design = Some(design);
        Ok(())
    }

    pub fn design(&self) -> Result<Option<Design>, Error> {
        self.publish()?;
        Ok(self.state.borrow().design.clone())
    }
}

impl Observer for &Incumbent<'_> {
    fn progress(&mut self, progress: &Progress) {
        let mut progress = *progress;
        let state = &mut *self.state.borrow_mut();
        progress.objective = state.design.as_ref().map(|design| design.cost);
        state.listener.progress(&progress);
    }
}
