//! The primal heuristic: when it runs, for how long, by which method, and from where.

mod choices;
mod dive;
mod moves;
mod portfolio;
mod reroute;
mod rows;
mod screen;
mod squeeze;
mod walk;

use hopsnd_core::{Error, Limits, Point, Purpose};
use hopsnd_heuristic::{Schedule, Shares};
use rand::Rng;

use super::best::Best;
use super::router::{Router, warm_up_effort};
use crate::catalog::Catalog;
use crate::cuts::Metric;
use crate::instance::Instance;
use crate::routes::Routes;
use crate::topology::Topology;
use crate::{Options, Technique, tolerance};
use choices::Choices;
use portfolio::{Method, Portfolio};
use reroute::Rerouter;
use walk::Walk;

/// Efforts are in nanoseconds.
const SHARES: Shares = Shares {
    even_gap: 0.1,
    gap_power: 1,
    least: 0.03,
    most: 2.0,
    eager: 0.5,
    foresight: 0.0,
    long_search: 2e9,
    growth: 1.4,
    max_growth: 1000.0,
};
/// A single flow's tree finds good designs by itself, unless it has routing costs. Its heuristic's work
/// counts this many times.
const SINGLE_FLOW_FACTOR: f64 = 1.0 / 0.15;
/// The first run on the capacities takes this for each link, or as long as its start. The other methods'
/// take this share of it.
const FIRST_EFFORT: f64 = 3e4;
const QUICK_START: f64 = 0.25;
/// The start of a run on the capacities is given up after this many times the run's length, or the LP's
/// warm-up. That counts as at least so many nanoseconds.
const START_FACTOR: f64 = 4.0;
const LEAST_WARM_UP: f64 = 2e8;
/// The first temperature after a new start, from the best design, and from a relaxation's whole plan.
const AFTER_RESTART: f64 = 0.2;
const FROM_BEST: f64 = 0.15;
const FROM_PLAN: f64 = 0.03;
/// That of ruin and recreate, from any other start.
const REROUTING: f64 = 0.1;
/// Under failures, a topology's price may be this share above its design's cost.
const OVERESTIMATE: f64 = 0.1;
/// A fractional choice is rounded up only from this share on.
const ROUNDED_UP: f64 = 0.5;

/// What does not depend on a tree's catalog, and so goes from tree to tree.
#[derive(Default)]
pub(super) struct Methods<'a> {
    rerouter: Option<Rerouter<'a>>,
    topology: Option<Topology<'a>>,
    portfolio: Portfolio,
    /// The start of the first run on the capacities.
    first_dive: f64,
}

impl<'a> Methods<'a> {
    pub fn new(
        instance: &'a Instance,
        catalog: &'a Catalog,
        options: &Options,
        limits: &'a Limits,
        seed: u64,
    ) -> Self {
        let has_topology = options.uses(Technique::Topology) && Topology::suits(instance, catalog);
        let has_routes = options.uses(Technique::Routes) && Routes::suit(instance);
        let methods = [
            has_topology.then_some((Method::Topology, 0.0)),
            has_routes.then_some((Method::Routes, 0.0)),
            options
                .uses(Technique::Capacities)
                .then_some((Method::Capacities, warm_up_effort(instance, catalog))),
        ];
        Self {
            rerouter: has_routes.then(|| Rerouter::new(instance, catalog, limits, seed)),
            topology: has_topology.then(|| Topology::new(instance, catalog, seed)),
            portfolio: Portfolio::new(methods.into_iter().flatten()),
            first_dive: 0.0,
        }
    }
}

pub(super) struct Heuristic<'a> {
    choices: Choices<'a>,
    pub methods: Methods<'a>,
    limits: &'a Limits,
    schedule: Schedule,
    /// Whether the thread is idle. Its runs then stay short, since nodes may come at any time.
    is_idle: bool,
    /// What all runs have taken, and the router's part of that.
    spent: f64,
    pub routing: f64,
    /// What completing whole plans has taken.
    pub completing: f64,
}

impl<'a> Heuristic<'a> {
    pub fn new(
        instance: &'a Instance,
        catalog: &'a Catalog,
        limits: &'a Limits,
        seed: u64,
    ) -> Self {
        Self {
            choices: Choices::new(instance, catalog, seed),
            methods: Methods::default(),
            limits,
            schedule: Schedule::new(SHARES),
            is_idle: false,
            spent: 0.0,
            routing: 0.0,
            completing: 0.0,
        }
    }

    /// Remembers an inequality.
    pub fn learn(&mut self, metric: &Metric) {
        self.choices.learn(metric);
    }

    /// Takes note of the capacities at a point of the relaxation.
    pub fn see(&mut self, capacities: &[f64]) {
        if let Some(rerouter) = &mut self.methods.rerouter {
            rerouter.see(capacities);
        }
    }

    /// Takes note of the tree's effort up to a point, and says whether that has earned a run.
    pub fn is_due(&mut self, point: &Point, tree_effort: f64) -> bool {
        let Some((_, _, length)) = self.next_run() else {
            return false;
        };
        let spent = if self.choices.instance.is_single_flow() && !self.choices.catalog.is_mixed() {
            SINGLE_FLOW_FACTOR * (self.spent + length) - length
        } else {
            self.spent
        };
        let is_due = self.schedule.is_due(point, tree_effort, spent, length);
        self.is_idle = point.purpose == Purpose::Idle;
        is_due || (self.methods.portfolio.is_urgent() && !point.is_shared)
    }

    /// Its method, the runs that this has had, and its length.
    fn next_run(&self) -> Option<(Method, i32, f64)> {
        let (method, runs) = self.methods.portfolio.next()?;
        let first = match method {
            Method::Capacities => self.first_length().max(self.methods.first_dive),
            Method::Topology | Method::Routes => QUICK_START * self.first_length(),
        };
        Some((method, runs, self.schedule.run_length(first, runs)))
    }

    fn first_length(&self) -> f64 {
        FIRST_EFFORT
            * (self.choices.steps.len() * self.choices.instance.states.len().isqrt()) as f64
    }

    /// Roughly the nanoseconds of all work so far.
    fn effort(&self, router: &Router, best: &Best) -> f64 {
        self.choices.effort()
            + self.methods.rerouter.as_ref().map_or(0.0, Rerouter::effort)
            + self.methods.topology.as_ref().map_or(0.0, Topology::effort)
            + router.effort()
            + best.effort
    }

    /// Makes a design of capacities that are too small.
    pub fn repair(
        &mut self,
        capacities: &[f64],
        router: &mut Router,
        best: &mut Best,
    ) -> Result<(), Error> {
        let mut walk = Walk::new(&mut self.choices, router, best, f64::INFINITY);
        walk.start_from(capacities, true).map(drop)
    }

    /// Makes a design of the capacities of a relaxation's whole plan, which are nearly enough.
    pub fn complete(
        &mut self,
        capacities: &[f64],
        router: &mut Router,
        best: &mut Best,
    ) -> Result<(), Error> {
        let (began, routed, length) = (
            self.effort(router, best),
            router.effort(),
            self.first_length(),
        );
        if let Some(rerouter) = &mut self.methods.rerouter
            && rerouter.start_on(capacities, router)?
        {
            rerouter.anneal(length, FROM_PLAN, router, best)?;
        }
        self.completing += self.effort(router, best) - began;
        self.routing += router.effort() - routed;
        Ok(())
    }

    /// One run, from a rounding of these capacities or from the best design.
    pub fn improve(
        &mut self,
        fractional: &[f64],
        router: &mut Router,
        best: &mut Best,
    ) -> Result<(), Error> {
        let Some((method, runs, length)) = self.next_run() else {
            return Ok(());
        };
        let (before, began, routed) = (best.cost(), self.effort(router, best), router.effort());
        let rounded = (runs % 2 == 0).then(|| self.rounded(fractional));
        let end = match method {
            Method::Topology => self.rewire(length, router, best),
            Method::Routes => self.reroute(rounded, length, router, best),
            Method::Capacities => self.walk(rounded, length, router, best),
        };
        let effort = (self.effort(router, best) - began).max(length);

        log::debug!(
            "after run {runs} of {method:?}, the best costs {:?}",
            best.cost()
        );
        let gain = before
            .zip(best.cost())
            .map_or(0.0, |(before, now)| 1.0 - now / before);
        // Its own design may be on the way to overtaking the best.
        let gain = match (&self.methods.topology, method) {
            (Some(topology), Method::Topology) => gain.max(topology.gain()),
            _ => gain,
        };
        self.methods
            .portfolio
            .note(method, effort, gain, !self.is_idle);
        self.spent += effort * self.methods.portfolio.weariness();
        self.routing += router.effort() - routed;
        if best.cost() != before {
            self.schedule.note_find(self.spent);
        }
        end
    }

    fn rewire(&mut self, length: f64, router: &mut Router, best: &mut Best) -> Result<(), Error> {
        let catalog = self.choices.catalog;
        let from = best.plan().map_or_else(
            || catalog.largest_capacities(),
            |plan| catalog.capacities(plan),
        );
        if let Some(topology) = &mut self.methods.topology
            && let Some(routings) = topology.anneal(
                &from,
                length,
                |cost| best.is_beaten_by((1.0 - OVERESTIMATE) * cost),
                self.limits,
            )
        {
            best.offer_routed(routings, router)?;
        }
        Ok(())
    }

    fn reroute(
        &mut self,
        rounded: Option<Vec<f64>>,
        length: f64,
        router: &mut Router,
        best: &mut Best,
    ) -> Result<(), Error> {
        let Some(rerouter) = &mut self.methods.rerouter else {
            return Ok(());
        };
        if let Some(capacities) = rounded
            && rerouter.may_restart()
            && rerouter.start_on(&capacities, router)?
        {
            rerouter.anneal(length, REROUTING, router, best)?;
            rerouter.judge_restart(best);
        } else if rerouter.start_from_best(best) {
            rerouter.anneal(length, REROUTING, router, best)?;
        }
        Ok(())
    }

    fn walk(
        &mut self,
        rounded: Option<Vec<f64>>,
        length: f64,
        router: &mut Router,
        best: &mut Best,
    ) -> Result<(), Error> {
        let is_first = self.methods.first_dive == 0.0;
        let warm_up =
            warm_up_effort(self.choices.instance, self.choices.catalog).max(LEAST_WARM_UP);
        let (from, temperature) = match (best.plan(), rounded) {
            // The first points of the LP are worse guides than the prices.
            _ if is_first => (self.choices.instance.installed.clone(), AFTER_RESTART),
            (Some(plan), rounded) if rounded.is_none() || self.choices.is_blind() => {
                (self.choices.catalog.most_capacities(plan), FROM_BEST)
            }
            (_, rounded) => (
                rounded.unwrap_or_else(|| self.choices.instance.installed.clone()),
                AFTER_RESTART,
            ),
        };
        let mut walk = Walk::new(
            &mut self.choices,
            router,
            best,
            START_FACTOR * length.max(warm_up),
        );
        let has_started = walk.start_from(&from, is_first)?;
        if is_first {
            self.methods.first_dive = walk.effort();
        }
        if has_started {
            walk.anneal(length, temperature, self.limits)?;
        }
        Ok(())
    }

    /// Each capacity as one of the choices next to it, mostly the lower.
    fn rounded(&mut self, fractional: &[f64]) -> Vec<f64> {
        let (catalog, random) = (self.choices.catalog, &mut self.choices.random);
        let round = |(link, &capacity): (usize, &f64)| {
            let capacity = capacity * (1.0 - tolerance::LP);
            let low = catalog.choice_below(link, capacity).capacity;
            let high = catalog.choice(link, capacity).capacity;
            let share = (capacity - low) / (high - low);
            let is_up = catalog.is_linear() || share > random.random_range(ROUNDED_UP..1.0);
            if is_up { high } else { low }
        };
        fractional.iter().enumerate().map(round).collect()
    }
}
