//! The steps of a solve under split routing, and what they fall back on when arithmetic fails.

use std::sync::Arc;

use hopsnd_core::{Error as EngineError, Limits, Stop};
use hopsnd_design::End;

use super::best::Best;
use super::heuristic::Heuristic;
use super::lineup::{self, Relaxation};
use super::router::{Rigour, Router, Verdict};
use super::{compact, shorten, tree};
use crate::catalog::Catalog;
use crate::first_bound::first_bound;
use crate::routes::Routes;
use crate::task::{Search, Task};
use crate::{Bounding, Error, Method, Obstacle, Options, Technique};

/// A price for the largest commodity forbids a link if it is this many times the best design's cost.
const PROHIBITIVE: f64 = 4.0;
/// While that leaves no proof, the highest prices are divided by this, down to that share of the cost.
const PRICE_STEP: f64 = 8.0;

pub(crate) struct SplitSearch<'a, 'i> {
    task: Task<'a, 'i>,
    /// The router of the first design, whose LPs the first tree goes on with.
    router: Option<Router<'a>>,
}

impl<'a, 'i> SplitSearch<'a, 'i> {
    pub fn new(task: Task<'a, 'i>) -> Result<Self, Error> {
        if task.options.method == Method::Compact || task.options.bounding == Some(Bounding::Flow) {
            compact::admit(
                compact::size(task.instance),
                compact::BYTES_TO_SOLVE,
                &task.settings.limits,
            )?;
        }
        Ok(Self { task, router: None })
    }

    /// Routes the traffic on the user's start, or else on the largest modules.
    fn route_first(&mut self) -> Result<Option<Obstacle>, Error> {
        let task = self.task;
        let (instance, catalog, limits) = (task.instance, task.catalog, &task.settings.limits);
        let router = (self.router).insert(Router::new(instance, task.options, limits));
        let mut best = Best::new(instance, catalog, Some(task));
        let start = (task.options.start_modules())
            .map(|modules| catalog.plan_of(task.problem.network(), instance, &modules))
            .transpose()?;
        if let Some(plan) = &start
            && best.offer(plan, router)?
        {
            return Ok(None);
        }
        // More capacity never hurts, so there is a design exactly if the largest one fits.
        let largest = catalog.largest_capacities();
        if task.options.uses(Technique::Routes) && Routes::suit(instance) {
            let mut routes = Routes::new(instance, catalog, task.settings.seed);
            if routes.start_anew(&instance.installed, limits) {
                best.offer_routed(routes.routings(), router)?;
                if start.is_none() {
                    return Ok(None);
                }
            }
        }
        match router.test_all(&largest, Rigour::Exact)? {
            Verdict::Feasible => best.offer(&catalog.plan_for(&router.needs()), router)?,
            Verdict::Infeasible(metric) => {
                let obstacle = Obstacle::new(task.problem, instance, &metric, &largest, limits);
                return Ok(Some(obstacle));
            }
            Verdict::Undecided => return Err(Verdict::too_close().into()),
        };
        if let Some(plan) = start {
            task.warn("the start design does not carry the demands, so it is repaired");
            let mut heuristic = Heuristic::new(instance, catalog, limits, task.settings.seed);
            heuristic.repair(&catalog.capacities(&plan), router, &mut best)?;
        }
        Ok(None)
    }
}

impl Search for SplitSearch<'_, '_> {
    fn first_design(&mut self) -> Result<Option<End<Obstacle>>, Error> {
        match self.route_first() {
            Ok(obstacle) => Ok(obstacle.map(|obstacle| End::Infeasible(vec![obstacle]))),
            Err(Error::Engine(EngineError::Numerical(cause))) if self.task.cost().is_none() => {
                Ok(Some(End::Unproven(Some(give_up(self.task, &cause)))))
            }
            Err(Error::Engine(EngineError::Stopped | EngineError::Numerical(_))) => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn close_gap(&mut self) -> Result<Stop, Error> {
        let task = self.task;
        let mut stop = search_trees(task, self.router.take())?;
        // A price that forbids a link drowns the others in the LPs. Lower prices still give a valid
        // bound, and the designs that are found with them are priced in full.
        let mut highest = task.instance.highest_price(task.problem);
        while let (Stop::Precision, None, Some(cost)) = (stop, task.reason_to_stop(), task.cost())
            && highest > cost / PRICE_STEP
        {
            highest = (highest / PRICE_STEP).min(cost * PROHIBITIVE);
            let instance = &task.instance.with_prices_up_to(highest);
            let catalog = &Catalog::new(task.problem, instance, task.options.may_reformulate());
            task.incumbent.raise_bound(first_bound(instance, catalog));
            let relaxed = Task {
                instance,
                catalog,
                ..task
            };
            stop = search_trees(relaxed, None)?;
        }
        Ok(stop)
    }

    fn finish(&mut self, limits: &Limits) -> Result<(), Error> {
        let task = self.task;
        // The intact network's flows are made short as each design is found.
        if let Some(design) = task.incumbent.design()
            && design.flows.len() > 1
        {
            let short = shorten::all_scenarios(task, Arc::unwrap_or_clone(design), limits);
            task.incumbent.replace(Some(short))?;
        }
        Ok(())
    }
}

/// Searches with the trees that suit the options, and with others if those cannot tell.
fn search_trees<'a>(task: Task<'a, '_>, mut router: Option<Router<'a>>) -> Result<Stop, Error> {
    let (mut lineup, trusted_bound) = (lineup::choose(task), task.bound());
    loop {
        if let Some(stop) = task.reason_to_stop() {
            return Ok(stop);
        }
        let mut end = tree::take_turns(task, &lineup, router.take());
        if task.refutes_bound() {
            task.incumbent.set_bound(trusted_bound);
            end = Err(EngineError::Numerical("a design costs less than the bound".into()).into());
        }
        match end {
            Err(Error::Engine(EngineError::Stopped)) => return Ok(Stop::Other),
            Err(Error::Engine(EngineError::Numerical(cause))) if lineup == [Relaxation::Safe] => {
                return Ok(give_up(task, &cause));
            }
            Err(Error::Engine(EngineError::Numerical(cause))) => {
                log::debug!("turning to the safe tree: {cause}");
                lineup = vec![Relaxation::Safe];
            }
            Ok(Stop::Precision) if lineup != [Relaxation::Safe] && task.options.leans_on_scip() => {
                task.warn(
                    "many designs cost too nearly the same for this method's LP, so the default \
                     method went on from it",
                );
                let by_default = Task {
                    options: &Options::default(),
                    catalog: &Catalog::new(task.problem, task.instance, true),
                    ..task
                };
                return search_trees(by_default, None);
            }
            end => return end,
        }
    }
}

fn give_up(task: Task, cause: &str) -> Stop {
    task.warn(format!("arithmetic cannot finish the proof: {cause}"));
    Stop::Precision
}
