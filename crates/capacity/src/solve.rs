//! One solve, from the problem to its proof.

use std::time::Duration;

use hopsnd_core::{Limits, Master, Settings};
use hopsnd_design::{End, Incumbent};

use crate::catalog::Catalog;
use crate::first_bound::first_bound;
use crate::instance::Instance;
use crate::routed::{self, RoutedSearch};
use crate::split::{SplitSearch, compact};
use crate::task::{Search, Task};
use crate::{Design, Error, Obstacle, Options, Problem};

/// The search leaves this time for the finish of each commodity in each state, up to this share of the limit.
const FINISH_PER_FLOW: Duration = Duration::from_micros(6);
const FINISH_SHARE: f64 = 0.1;

/// Searches, and gives each better design and bound to `incumbent`.
pub(crate) fn solve(
    problem: &Problem,
    options: &Options,
    settings: &Settings,
    incumbent: &Incumbent<Design>,
) -> Result<End<Obstacle>, Error> {
    // Prepare: what is to be routed in which states, and what can be bought.
    for warning in options.ignored(problem.spec()) {
        incumbent.warnings().add(warning);
    }
    let instance = &Instance::of(problem);
    if let Some(obstacle) = Obstacle::of_paths(problem, instance) {
        return Ok(End::Infeasible(vec![obstacle]));
    }
    let task = Task {
        problem,
        options,
        settings: &before_the_finish(settings, instance),
        instance,
        catalog: &Catalog::new(problem, instance, options.may_reformulate()),
        incumbent,
        interlude: None,
    };
    let mut search: Box<dyn Search> = if problem.model().is_free() {
        Box::new(SplitSearch::new(task)?)
    } else {
        Box::new(RoutedSearch::new(task)?)
    };

    // A first bound and a first design, so that any limit leaves an answer.
    incumbent.raise_bound(first_bound(instance, task.catalog));
    if let Some(end) = search.first_design()? {
        return Ok(end);
    }

    // Search, until the bound meets the best design or a limit comes.
    let stop = search.close_gap()?;
    let (stop, is_proven) = (task.reason_to_stop().unwrap_or(stop), task.is_proven());

    // Finish the best design's routes for the people who will read them.
    search.finish(&settings.limits)?;
    Ok(match task.cost() {
        Some(cost) if is_proven => End::Optimal(cost),
        _ => End::Unproven(Some(stop)),
    })
}

/// The monolithic MIP, with all flows. Where traffic is split and rerouted at will, each source has one flow in
/// each scenario. Under ECMP each target has one, and otherwise each demand. Demands with a hop limit flow in a
/// layered graph, and those with a list of paths have a variable for each.
///
/// Modules that another beats in both capacity and cost are left out. Under split routing so is the intact
/// network, when a scenario with the same demands implies it. Flows are in units of the largest demand between two
/// nodes, unless they are whole. A model too large for memory is refused with its estimated size, and so is a
/// problem that has no compact model.
pub fn compact_model(problem: &Problem, limits: &Limits) -> Result<Master, Error> {
    let instance = &Instance::of(problem);
    let catalog = &Catalog::new(problem, instance, false);
    if problem.model().is_free() {
        compact::admit(compact::size(instance), compact::BYTES_TO_BUILD, limits)?;
        compact::build(problem, instance, catalog, 0.0, limits, None)
    } else {
        compact::admit(
            routed::model::size(instance),
            compact::BYTES_TO_BUILD,
            limits,
        )?;
        Ok(routed::model::build(problem, instance, catalog, 0.0, limits)?.0)
    }
}

fn before_the_finish(settings: &Settings, instance: &Instance) -> Settings {
    let flows = (instance.states.len() + 1) * instance.commodities.len();
    let mut settings = settings.clone();
    if let Some(time) = &mut settings.limits.time {
        *time -= (FINISH_PER_FLOW.mul_f64(flows as f64)).min(time.mul_f64(FINISH_SHARE));
    }
    settings
}
