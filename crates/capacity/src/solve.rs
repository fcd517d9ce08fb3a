//! One solve: a first design, then the engine.

use hopsnd_core::{
    Engine, Error as EngineError, Limits, Master, Observer, Outcome, Progress, Settings,
    Statistics, Status, Stop,
};

use crate::catalog::Catalog;
use crate::cuts::{Inequality, first_rows};
use crate::encoding::Encoding;
use crate::heuristic::Heuristic;
use crate::incumbent::Incumbent;
use crate::instance::Instance;
use crate::lagrange::{self, Lagrange};
use crate::routing::{Router, Verdict, min_cut};
use crate::separator::CapacitySeparator;
use crate::{
    Design, Error, Installation, Listener, Method, Obstacle, Options, Problem, StartScenario,
    compact,
};

/// The engine's dense simplex is used up to this many links, and rows on single links.
const MOST_DENSE: usize = 600;

/// The end of a solve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// What has been established.
    pub status: Status,
    /// The best design. It has passed [`check`](crate::check).
    pub design: Option<Design>,
    /// No design costs less.
    pub bound: Option<f64>,
    /// Why there is no proof, if there is none.
    pub stop: Option<Stop>,
    /// The work done.
    pub statistics: Statistics,
    /// Why there is no design, if the status is [`Status::Infeasible`].
    pub obstacle: Option<Obstacle>,
}

/// Finds the cheapest design, or the best within the limits of `settings`.
pub fn solve(
    problem: &Problem,
    options: &Options,
    settings: &Settings,
    listener: &mut dyn Listener,
) -> Result<Solution, Error> {
    let instance = Instance::new(problem);
    let is_compact = options.method == Method::Compact;
    if is_compact {
        compact::admit(&instance, compact::BYTES_TO_SOLVE, &settings.limits)?;
    }
    let ours = !options.plain && !is_compact;
    let catalog = Catalog::new(problem, &instance, ours);
    let (catalog, lagrangian) = lagrange::choose(&instance, catalog, options, settings)?;
    let folded = (ours && !lagrangian).then(|| catalog.folded(problem));
    let catalog = folded.flatten().unwrap_or(catalog);
    let incumbent = Incumbent::new(problem, &instance, &catalog, listener);
    let run = Run {
        problem,
        options,
        settings,
        instance: &instance,
        catalog: &catalog,
        encoding: Encoding::new(&catalog, ours),
        incumbent: &incumbent,
        lagrangian,
    };
    // No cost is negative.
    let mut solution = Solution {
        status: Status::Unknown,
        design: None,
        bound: Some(0.0),
        stop: None,
        statistics: Statistics::default(),
        obstacle: None,
    };
    match run.search() {
        Ok(End::Blocked(obstacle)) => {
            (solution.status, solution.bound) = (Status::Infeasible, None);
            solution.obstacle = Some(obstacle);
            return Ok(solution);
        }
        Ok(End::Free) => {}
        Ok(End::Searched(outcome)) => {
            solution.bound = Some(outcome.bound.map_or(0.0, |bound| bound.max(0.0)));
            (solution.stop, solution.statistics) = (outcome.stop, outcome.statistics);
        }
        Err(Error::Engine(EngineError::Stopped)) => {
            solution.stop = settings.limits.reached().or(Some(Stop::Other));
        }
        Err(error) => return Err(error),
    }
    solution.design = incumbent.design()?;
    if let (Some(design), Some(bound)) = (&solution.design, solution.bound) {
        let agree = (design.cost - bound).abs() <= 1e-9 * design.cost;
        if agree {
            (solution.status, solution.stop) = (Status::Optimal, None);
            solution.bound = Some(design.cost);
        } else if solution.stop.is_some() && bound < design.cost {
            solution.status = Status::Feasible;
        } else {
            let cost = design.cost;
            let cause = format!("the search proves {bound}, but the best design costs {cost}");
            return Err(EngineError::Numerical(cause).into());
        }
    }
    Ok(solution)
}

enum End {
    Blocked(Obstacle),
    /// A design costs nothing.
    Free,
    Searched(Outcome),
}

/// What all parts of one solve share.
pub(crate) struct Run<'a> {
    problem: &'a Problem<'a>,
    pub options: &'a Options,
    settings: &'a Settings,
    pub instance: &'a Instance,
    pub catalog: &'a Catalog,
    pub encoding: Encoding<'a>,
    pub incumbent: &'a Incumbent<'a>,
    pub lagrangian: bool,
}

impl<'a> Run<'a> {
    pub fn limits(&self) -> &'a Limits {
        &self.settings.limits
    }

    fn search(&'a self) -> Result<End, Error> {
        let (instance, catalog, limits) = (self.instance, self.catalog, self.limits());
        let start = self.options.start.as_deref();
        let start = start.map(|start| self.start_plan(start)).transpose()?;
        let mut router = Router::new(instance, self.options, limits);
        let mut heuristic = Heuristic::new(catalog, self.incumbent, limits, self.settings.seed);
        let largest: Vec<f64> = (0..instance.graph.links())
            .map(|link| catalog.largest(link))
            .collect();
        let started = match &start {
            Some(plan) => self.offer(plan, &mut router)?,
            None => false,
        };
        // More capacity never hurts, so there is a design exactly if the largest one fits.
        if !started {
            match router.test_all(&largest)? {
                Verdict::Fits => {
                    self.offer(&catalog.plan_for(&router.peak_loads()), &mut router)?
                }
                Verdict::Short(metric) => {
                    let obstacle = Obstacle::new(self.problem, instance, &metric, &largest, limits);
                    return Ok(End::Blocked(obstacle));
                }
                Verdict::Unclear => return Err(Verdict::too_close().into()),
            };
            if let Some(plan) = &start {
                log::warn!("the start design does not carry the demands, so it is repaired");
                heuristic.complete(&catalog.capacities(plan), &mut router)?;
            }
        }
        self.incumbent.publish()?;
        if self.incumbent.cost() == Some(0.0) {
            return Ok(End::Free);
        }
        let outcome = match self.options.method {
            Method::Compact => self.compact(router)?,
            _ => self.benders(router, heuristic, &largest)?,
        };
        if outcome.status == Status::Infeasible {
            let cause = "the search finds no design, but the largest modules carry the demands";
            return Err(EngineError::Numerical(cause.into()).into());
        }
        Ok(End::Searched(outcome))
    }

    /// Records a plan if it carries the demands, and says whether it does.
    fn offer(&self, plan: &[f64], router: &mut Router) -> Result<bool, EngineError> {
        let fits = matches!(
            router.test_all(&self.catalog.capacities(plan))?,
            Verdict::Fits
        );
        if fits {
            self.incumbent.record(plan, router);
            self.incumbent.publish()?;
        }
        Ok(fits)
    }

    /// The user's design in terms of the catalog, which may lack its dominated choices.
    fn start_plan(&self, start: &[Installation]) -> Result<Vec<f64>, Error> {
        let (network, catalog) = (self.problem.network(), self.catalog);
        let mut capacities = self.instance.installed.clone();
        let mut own = vec![0.0; catalog.items.len()];
        for item in start {
            let link = network.links().get(item.link.index());
            let Some(module) = link.and_then(|link| link.modules.get(item.module)) else {
                return Err(Error::Spec("the start design is of another network".into()));
            };
            let count = item.count as f64;
            capacities[item.link.index()] += module.capacity * count / self.instance.unit;
            for at in catalog.offers[item.link.index()].modules.clone() {
                if catalog.items[at].modules == [(item.module, 1)] {
                    own[at] = (own[at] + count).min(catalog.items[at].limit);
                }
            }
        }
        let own = catalog.rounded(&own);
        let mut plan = catalog.plan_for(&capacities);
        // The search for a mix of modules is not exact, so the user's own may be cheaper.
        for (link, offer) in catalog
            .offers
            .iter()
            .enumerate()
            .filter(|_| self.problem.spec().modular)
        {
            let cost = |plan: &[f64]| {
                offer
                    .items()
                    .map(|at| catalog.items[at].cost * plan[at])
                    .sum::<f64>()
            };
            let is_enough = catalog.capacity(link, &own) >= capacities[link] * (1.0 - 1e-12);
            if is_enough && cost(&own) < cost(&plan) {
                plan[offer.items()].copy_from_slice(&own[offer.items()]);
            }
        }
        Ok(plan)
    }

    fn add_first_rows(&self, master: &mut Master) -> Result<Vec<Inequality>, Error> {
        let mut rows = first_rows(
            self.instance,
            self.catalog,
            self.options.families(),
            self.limits(),
        )?;
        if !self.options.plain {
            rows = rows.into_iter().map(Inequality::truncated).collect();
        }
        rows.iter()
            .for_each(|row| master.add_row(self.encoding.cut(row)));
        Ok(rows)
    }

    fn benders(
        &'a self,
        router: Router<'a>,
        heuristic: Heuristic<'a>,
        largest: &[f64],
    ) -> Result<Outcome, Error> {
        let options = self.options;
        let mut master = self.encoding.master(self.problem.network());
        let is_small = master.rows().len().max(self.instance.graph.links()) <= MOST_DENSE;
        let rows = self.add_first_rows(&mut master)?;
        let start_case = options
            .start_scenario
            .map(|rule| self.start_case(rule, largest));
        let mut separator =
            CapacitySeparator::new(self, router, heuristic, start_case.transpose()?);
        let start = self.incumbent.plan();
        let start = start.filter(|_| !options.plain || options.start.is_some());
        let mut observer = self.incumbent;
        let mut engine = Engine::new(&master, self.settings)
            .observer(&mut observer)
            .start(start.map(|plan| self.encoding.values(&plan)));
        if options.method == Method::CuttingPlane {
            return Ok(engine.cutting_plane(&mut separator, !options.plain)?);
        }
        if let Some(cost) = self.incumbent.cost().filter(|_| self.lagrangian) {
            let mut lagrange = Lagrange::new(
                self.instance,
                self.catalog,
                self.encoding,
                self.limits(),
                cost,
                &rows,
            );
            let mut outcome = engine.branch_and_bound(&mut separator, &mut lagrange)?;
            outcome.statistics.cuts += lagrange.cuts;
            return Ok(outcome);
        }
        if !options.plain {
            engine = match is_small {
                true => engine.dense(),
                false => engine
                    .lean()
                    .param("separating/maxrounds", 2)
                    .param("branching/relpscost/initcand", 20)
                    .param("branching/relpscost/maxreliable", 1),
            };
        }
        Ok(engine.branch_and_cut(&mut separator)?)
    }

    fn start_case(&self, rule: StartScenario, largest: &[f64]) -> Result<usize, Error> {
        let instance = self.instance;
        let mut best = (
            f64::INFINITY,
            instance.case_of.get(1).copied().unwrap_or_default(),
        );
        for (at, case) in instance.cases.iter().enumerate() {
            if rule == StartScenario::MinCut {
                let left = case.shrink(largest);
                let plenty = left.iter().sum();
                let pairs = instance.commodities.iter().zip(instance.demand(at));
                for (commodity, _) in pairs.filter(|&(_, &value)| value > 0.0) {
                    self.limits().check()?;
                    let sent = [(commodity.source, commodity.target, plenty)];
                    let value = min_cut(&instance.graph, &left, &sent).value;
                    if value < best.0 * (1.0 - 1e-9) {
                        best = (value, at);
                    }
                }
            }
        }
        let scenario = &self.problem.scenarios()[instance.cases[best.1].scenario];
        log::debug!("starting with scenario `{}`", scenario.name);
        Ok(best.1)
    }

    fn compact(&self, router: Router) -> Result<Outcome, Error> {
        let mut master = compact::build(self.problem, self.instance, self.catalog, self.limits())?;
        self.add_first_rows(&mut master)?;
        let mut observer = Rerouter {
            run: self,
            router,
            failure: None,
        };
        let mut outcome = Engine::new(&master, self.settings)
            .observer(&mut observer)
            .solve_mip()?;
        match observer.failure {
            None => Ok(outcome),
            // The MIP may have finished, but its last solution is not routed.
            Some(EngineError::Stopped) => {
                outcome.stop = outcome.stop.or(self.limits().reached());
                Ok(outcome)
            }
            Some(error) => Err(error.into()),
        }
    }
}

/// Routes each solution of the compact model anew: the MIP's own flows are only as exact as SCIP's
/// absolute tolerances.
struct Rerouter<'r, 'a> {
    run: &'r Run<'a>,
    router: Router<'r>,
    failure: Option<EngineError>,
}

impl Observer for Rerouter<'_, '_> {
    fn progress(&mut self, progress: &Progress) {
        { self.run.incumbent }.progress(progress);
    }

    fn incumbent(&mut self, values: &[f64], cost: f64) {
        if self.run.incumbent.is_beaten_by(cost) {
            let plan = self.run.encoding.plan(values);
            let failure = self.run.offer(&plan, &mut self.router).err();
            self.failure = self.failure.take().or(failure);
        }
    }
}
