//! Decides whether capacities carry a state: with a routing, or with an inequality that they violate.

use std::rc::Rc;

use hopsnd_core::{Error, Limits};
use hopsnd_network::graph::UNREACHED;

use super::arc_lp::ArcLp;
use super::attempt::Attempt;
use super::lps::{Lps, Question};
use super::path_lp::Tariff;
use super::{max_flow, shift_lp};
use crate::cuts::Metric;
use crate::flows::Flows;
use crate::instance::Instance;
use crate::paths::PathFinder;
use crate::{Options, Subproblem, tolerance};

/// The same for arc LPs, by their rows.
const ARC_LP_ROWS: usize = 100_000;
/// Each round of `Router::refine` gains some nine digits.
const REFINEMENTS: usize = 4;
/// Roughly the nanoseconds of a maximum flow for each channel, of an arc LP for each flow and link,
/// and of a routing for each commodity.
const MAX_FLOW_EFFORT: u64 = 150;
const ARC_LP_EFFORT: u64 = 500;
const ROUTING_EFFORT: u64 = 150;

/// The answer for one state.
pub(crate) enum Verdict {
    /// The traffic fits. After an exact test the router has its routing.
    Feasible,
    /// The capacities violate this inequality.
    Infeasible(Metric),
    /// Neither a routing nor a violated inequality was found.
    Undecided,
}

impl Verdict {
    /// The error of a search that cannot go on without a verdict, and a cut to match.
    pub fn too_close() -> Error {
        Error::Numerical("a design is too close to carrying the demands".into())
    }
}

/// How far a test goes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rigour {
    Exact,
    /// Takes an LP's word that the traffic fits, and leaves a close call undecided.
    Quick,
}

enum Method {
    MaxFlow,
    Path,
    Arc(Vec<Option<ArcLp>>),
}

/// Solves subproblems, and keeps the last routing of each state.
pub(crate) struct Router<'a> {
    pub(super) instance: &'a Instance,
    pub(super) limits: &'a Limits,
    plain: bool,
    method: Method,
    pub(super) lps: Lps<'a>,
    last: Vec<Option<Rc<Flows>>>,
    /// For each state, the links' loads in the last routing that an LP has found to fit.
    loads: Vec<Vec<f64>>,
    /// The states, those that failed last first.
    order: Vec<usize>,
    pub(super) effort: u64,
}

impl<'a> Router<'a> {
    pub fn new(instance: &'a Instance, options: &Options, limits: &'a Limits) -> Self {
        let (links, states) = (instance.channels.links(), instance.states.len());
        let method = match options.subproblem {
            None if instance.is_single_flow() => Method::MaxFlow,
            Some(Subproblem::Arc) if instance.has_free_paths => {
                let rows = (ArcLp::groups(instance, options.plain).len() + 1) * links;
                let lps = (ARC_LP_ROWS / (1 + rows)).clamp(1, states);
                Method::Arc((0..lps).map(|_| None).collect())
            }
            _ => Method::Path,
        };
        Self {
            instance,
            limits,
            plain: options.plain,
            method,
            lps: Lps::new(instance, limits),
            last: vec![None; states],
            loads: vec![Vec::new(); states],
            order: (0..states).collect(),
            effort: 0,
        }
    }

    /// The states in the order in which to try them.
    pub fn order(&self) -> Vec<usize> {
        self.order.clone()
    }

    /// Roughly the nanoseconds of all subproblems so far.
    pub fn effort(&self) -> f64 {
        (self.effort + self.lps.solver.effort()) as f64
    }

    pub(super) fn finder(&mut self) -> &mut PathFinder<'a> {
        &mut self.lps.solver.finder
    }

    /// The last routing of every state.
    pub fn routings(&self) -> Option<Vec<Rc<Flows>>> {
        self.last.iter().cloned().collect()
    }

    /// Takes these as the last routing of every state.
    pub fn adopt(&mut self, routings: Vec<Rc<Flows>>) {
        for (state, routing) in routings.into_iter().enumerate() {
            self.loads[state] = routing.loads(self.instance).collect();
            self.last[state] = Some(routing);
        }
    }

    /// The capacity that each link needs for those routings, and then each link's largest load.
    pub fn needs(&self) -> Vec<f64> {
        let links = self.instance.graph.links();
        let mut needs = vec![0.0; 2 * links];
        for (routing, state) in self.last.iter().zip(&self.instance.states) {
            let flows = routing.iter().flat_map(|routing| routing.on_channels());
            for (channel, &flow) in flows.enumerate().filter(|&(_, &flow)| flow > 0.0) {
                let link = self.instance.link_of(channel);
                needs[link] = f64::max(needs[link], flow / state.share(link));
                needs[links + link] = f64::max(needs[links + link], flow);
            }
        }
        needs
    }

    /// The verdict on the first state that does not fit, if there is one.
    pub fn test_all(&mut self, whole: &[f64], rigour: Rigour) -> Result<Verdict, Error> {
        // Routings take longer than verdicts, so they wait until all states seem to fit.
        let first = (rigour == Rigour::Exact && self.order.len() > 1).then_some(Rigour::Quick);
        for pass in first.into_iter().chain([rigour]) {
            for state in self.order() {
                match self.test(state, whole, pass)? {
                    Verdict::Feasible => {}
                    Verdict::Undecided if pass != rigour => {}
                    verdict => return Ok(verdict),
                }
            }
        }
        Ok(Verdict::Feasible)
    }

    /// Tests one state on the links' whole capacities; see [`Instance::room`].
    pub fn test(&mut self, state: usize, whole: &[f64], rigour: Rigour) -> Result<Verdict, Error> {
        let verdict = self.decide(state, whole, rigour)?;
        if !self.plain && !matches!(verdict, Verdict::Feasible) {
            let at = self.order.iter().position(|&other| other == state);
            self.order[..=at.unwrap_or_default()].rotate_right(1);
        }
        Ok(verdict)
    }

    /// Routes a state under these tariffs, and returns the links' loads.
    pub fn overload(
        &mut self,
        state: usize,
        tariff: impl Fn(usize) -> Tariff,
    ) -> Result<Vec<f64>, Error> {
        self.loads[state] = self
            .lps
            .solve(Question::Fit, state, tariff)?
            .loads()
            .collect();
        Ok(self.loads[state].clone())
    }

    /// The same, but the LP ends with the routing that it has once [`Self::effort`] reaches a deadline.
    pub fn overload_until(
        &mut self,
        deadline: f64,
        state: usize,
        tariff: impl Fn(usize) -> Tariff,
    ) -> Result<Vec<f64>, Error> {
        let budget = (deadline as u64).saturating_sub(self.effort);
        let usual = std::mem::replace(&mut self.lps.solver.budget, budget);
        let loads = self.overload(state, tariff);
        self.lps.solver.budget = usual;
        loads
    }

    /// Whether the last routing that is known of a state fits this room.
    pub fn still_fits(&mut self, state: usize, room: &[f64]) -> bool {
        self.effort += room.len() as u64;
        !self.loads[state].is_empty() && nearly_fit(self.loads[state].iter().copied(), room)
    }

    fn decide(&mut self, state: usize, whole: &[f64], rigour: Rigour) -> Result<Verdict, Error> {
        let (instance, limits) = (self.instance, self.limits);
        let room = &instance.room(&instance.states[state], whole);
        let is_known = match rigour {
            Rigour::Quick => self.still_fits(state, room),
            Rigour::Exact => (self.last[state].iter()).any(|last| last.fits(instance, room)),
        };
        if is_known && !self.plain {
            return Ok(Verdict::Feasible);
        }
        limits.check()?;
        let attempt = match &mut self.method {
            Method::MaxFlow => {
                self.effort += MAX_FLOW_EFFORT * instance.channels.links() as u64;
                max_flow::solve(instance, state, room, whole)
            }
            Method::Arc(lps) => {
                self.effort += ARC_LP_EFFORT * (instance.sources.len() * room.len()) as u64;
                let count = lps.len();
                let slot = &mut lps[state % count];
                let kept = slot.take();
                let lp = kept.map_or_else(|| ArcLp::new(instance, self.plain, limits), Ok)?;
                slot.insert(lp).solve(instance, state, room, limits)?
            }
            Method::Path => {
                let tariff = |link: usize| Tariff::beyond(room[link], 1.0);
                let lp = self.lps.solve(Question::Fit, state, tariff)?;
                let fits = nearly_fit(lp.loads(), room);
                if fits {
                    self.loads[state] = lp.loads().collect();
                    if rigour == Rigour::Quick {
                        return Ok(Verdict::Feasible);
                    }
                }
                let is_close = rigour == Rigour::Exact && lp.cost() <= tolerance::LP;
                Attempt {
                    routing: (fits || is_close).then(|| lp.flows()),
                    lengths: Some(lp.lengths()),
                    metric: None,
                }
            }
        };
        // An LP's tolerance is absolute, so what it leaves over on a small link is moved by hand.
        if attempt.routing.is_some() && self.repair(state, attempt.routing.as_ref(), room)? {
            return Ok(Verdict::Feasible);
        }
        let measured = attempt
            .lengths
            .and_then(|lengths| self.metric(state, lengths, whole));
        let metric = attempt.metric.or(measured);
        let metric = metric.filter(|metric| metric.rejects(whole));
        match metric.or_else(|| self.disconnection(state, room, whole)) {
            None if rigour == Rigour::Exact => self.refine(state, attempt.routing, whole),
            metric => Ok(metric.map_or(Verdict::Undecided, Verdict::Infeasible)),
        }
    }

    /// The inequality of these lengths, unless a commodity has no path at all.
    pub(super) fn metric(
        &mut self,
        state: usize,
        mut lengths: Vec<f64>,
        whole: &[f64],
    ) -> Option<Metric> {
        let traffic = self.instance.traffic(state);
        let volume = if self.plain {
            self.finder().volume(traffic, &lengths)
        } else {
            self.finder().tighten(traffic, &mut lengths)
        };
        let lengths = lengths.into_iter().enumerate();
        (volume.is_finite()).then(|| Metric::new(self.instance, state, lengths, volume, whole))
    }

    /// Decides a call that is too close for an LP's absolute tolerance, by iterative refinement:
    /// each round magnifies the overloads that are left, however small, and moves them.
    fn refine(
        &mut self,
        state: usize,
        mut routing: Option<Flows>,
        whole: &[f64],
    ) -> Result<Verdict, Error> {
        let (instance, limits) = (self.instance, self.limits);
        let room = instance.room(&instance.states[state], whole);
        let open = |&capacity: &f64| if capacity > 0.0 { f64::MAX } else { 0.0 };
        let open: Vec<f64> = room.iter().map(open).collect();
        // Loads within these fit, and lengths that rule these out reject the capacities.
        let goal = room.iter().map(|c| c * (1.0 + 1.5 * tolerance::MISS));
        let goal: Vec<f64> = goal.collect();
        routing = Flows::repair(
            self.finder(),
            instance.traffic(state),
            routing.as_ref(),
            &open,
            limits,
        )?;
        for _ in 0..REFINEMENTS {
            let Some(from) = routing else { break };
            let (moved, lengths) = shift_lp::relieve(self.finder(), state, &from, &goal, limits)?;
            let metric = self.metric(state, lengths, whole);
            if let Some(metric) = metric.filter(|metric| metric.rejects(whole)) {
                return Ok(Verdict::Infeasible(metric));
            }
            routing = Some(moved);
            if self.repair(state, routing.as_ref(), &room)? {
                return Ok(Verdict::Feasible);
            }
        }
        Ok(Verdict::Undecided)
    }

    /// Tries to make a routing fit by moving what does not. Keeps the result.
    pub(super) fn repair(
        &mut self,
        state: usize,
        from: Option<&Flows>,
        room: &[f64],
    ) -> Result<bool, Error> {
        let (instance, limits) = (self.instance, self.limits);
        self.effort += ROUTING_EFFORT * instance.commodities.len() as u64;
        let Some(routing) =
            Flows::repair(self.finder(), instance.traffic(state), from, room, limits)?
        else {
            return Ok(false);
        };
        self.loads[state] = routing.loads(instance).collect();
        self.last[state] = Some(Rc::new(routing));
        Ok(true)
    }

    /// The inequality of a commodity that has no path with any room, however small it is: it must
    /// cross one of the links that have none.
    fn disconnection(&mut self, state: usize, room: &[f64], whole: &[f64]) -> Option<Metric> {
        let instance = self.instance;
        let is_shut = |channel: usize| room[instance.link_of(channel)] == 0.0;
        let channels = 0..instance.channels.links();
        let lengths: Vec<f64> = channels.map(|c| f64::from(is_shut(c))).collect();
        let distances = self.finder().distances(&lengths);
        let demand = instance.traffic(state);
        let lost = (0..demand.len()).find(|&k| demand[k] > 0.0 && distances[k] > 0.0)?;
        let commodity = &instance.commodities[lost];
        let hops = (instance.channels).hop_distances(commodity.source, None, |c| !is_shut(c));
        let inside: Vec<bool> = hops.iter().map(|&hops| hops != UNREACHED).collect();
        Some(if inside[commodity.target] {
            let lengths = lengths.into_iter().enumerate();
            Metric::new(instance, state, lengths, demand[lost], whole)
        } else {
            Metric::cut_set(instance, state, &inside, whole)
        })
    }
}

/// Whether an LP's loads fit, but for its errors.
pub(super) fn nearly_fit(loads: impl Iterator<Item = f64>, room: &[f64]) -> bool {
    let mut pairs = loads.zip(room);
    pairs.all(|(load, &room)| tolerance::fits(load, room))
}
