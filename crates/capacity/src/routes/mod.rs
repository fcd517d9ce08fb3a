//! Designs by ruin and recreate: a move takes some flows away, and sends each again where it adds the
//! least cost. Every link always has the cheapest modules for its load.
//!
//! It needs no LP, and so finds the first design. It is at its best where a module holds few commodities.
//! It keeps to the instance's routing: a flow is sent in whole grains, and under 1+1 on pairs of paths. Under
//! shared protection a flow of a failure is a *detour*, which carries only what that failure hits.

mod cheapest;
mod loads;
mod moves;

use std::collections::BTreeMap;
use std::rc::Rc;

use hopsnd_core::Limits;
use hopsnd_heuristic::{Annealing, Cooling};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::catalog::Catalog;
use crate::flows::{Flows, Path};
use crate::instance::Instance;
use crate::{pairs, tolerance};
use cheapest::{Cheapest, Terms};
use loads::Loads;

/// It keeps paths for each commodity in each state, up to this many pairs.
const MAX_FLOWS: usize = 100_000;
/// The last temperature, as a share of the mean cost of a link's last step.
const LAST_TEMPERATURE: f64 = 0.01;
/// New paths may also take this many links for each node that are neither promising nor in use.
const OTHER_LINKS: f64 = 0.5;
/// The moves at each temperature.
const BATCH: usize = 8;
/// The first routing pays this share of what it buys, and the rest by the unit.
const FIRST_DISCOUNT: f64 = 0.5;

/// How flows are taken off a link.
#[derive(Clone, Copy)]
struct Ruin {
    /// Whether the links that they leave keep their capacity for nothing.
    is_keeping: bool,
    /// Whether their paths that avoid the link go too.
    is_whole: bool,
}

/// A flow is a commodity in a state. Flows are numbered state by state.
pub(crate) struct Routes<'a> {
    instance: &'a Instance,
    random: ChaCha8Rng,
    loads: Loads<'a>,
    cheapest: Cheapest<'a>,
    terms: Terms,
    /// The paths of each flow.
    paths: Vec<Vec<Path>>,
    /// The flows that this move has taken away, each with its paths before.
    ruined: Vec<(usize, Vec<Path>)>,
    is_ruined: Vec<bool>,
    /// The links that new paths keep to.
    focus: Vec<usize>,
    /// The cost before this move, and the least of this run. The flows that have changed since are saved with
    /// the paths that they had then.
    cost: f64,
    least: f64,
    saved: BTreeMap<usize, Vec<Path>>,
    step_cost: f64,
}

impl<'a> Routes<'a> {
    pub fn suit(instance: &Instance) -> bool {
        (1..=MAX_FLOWS).contains(&(instance.states.len() * instance.commodities.len()))
    }

    pub fn new(instance: &'a Instance, catalog: &'a Catalog, seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        Self {
            instance,
            loads: Loads::new(instance, catalog),
            cheapest: Cheapest::new(instance, catalog),
            terms: Terms::new(catalog, &mut random),
            random,
            paths: vec![Vec::new(); instance.states.len() * instance.commodities.len()],
            ruined: Vec::new(),
            focus: Vec::new(),
            cost: f64::INFINITY,
            least: f64::INFINITY,
            saved: BTreeMap::new(),
            is_ruined: vec![false; instance.states.len() * instance.commodities.len()],
            step_cost: 0.0,
        }
    }

    /// Roughly the nanoseconds of all work so far.
    pub fn effort(&self) -> f64 {
        (self.loads.effort + self.cheapest.effort) as f64
    }

    /// Keeps new paths to the links that are promising or in use, and some others at random.
    pub fn focus(&mut self, is_promising: impl Fn(usize) -> bool) {
        let graph = &self.instance.graph;
        let others = (OTHER_LINKS * graph.nodes() as f64 / graph.links() as f64).min(1.0);
        let is_wanted = |&link: &usize| {
            is_promising(link)
                || self.loads.links[link].step.capacity > 0.0
                || self.random.random_bool(others)
        };
        self.focus = (0..graph.links()).filter(is_wanted).collect();

        self.cheapest.keep_to(&self.focus);
    }

    /// Routes all traffic anew, the largest flows first, as if these capacities were paid for. Returns
    /// whether it has found room.
    pub fn start_anew(&mut self, capacities: &[f64], limits: &Limits) -> bool {
        self.start_from(&[], capacities, limits)
    }

    /// Takes up what its rules allow of the routings of the first states. The rest is sent as if these
    /// capacities were paid for, and so are flows that overload a link beyond its largest choice. Returns
    /// whether they have found room.
    pub fn start_from(
        &mut self,
        routings: &[Rc<Flows>],
        capacities: &[f64],
        limits: &Limits,
    ) -> bool {
        self.clear();
        for (state, routing) in routings.iter().enumerate() {
            routing
                .paths()
                .iter()
                .for_each(|path| self.take_up(state, path));
        }
        let how = Ruin {
            is_keeping: false,
            is_whole: true,
        };
        for link in 0..self.instance.graph.links() {
            self.relieve(link, self.loads.catalog.largest(link), how);
        }
        for (link, &capacity) in capacities.iter().enumerate() {
            self.terms.grant(link, capacity);
        }
        let is_routed = self.send_missing(limits);
        self.ruined.clear();
        self.is_ruined.fill(false);
        is_routed
    }

    fn take_up(&mut self, state: usize, path: &Path) {
        let (k, mut amount) = (path.commodity, path.flow);
        let flow = self.flow(state, k);
        if self.is_detour(flow) {
            let kept = self
                .unhit(state, k)
                .filter(|kept| kept.channels == path.channels);
            amount -= kept.map(|kept| kept.flow).sum::<f64>();
        }
        let amount = self.rounded_down(flow, amount.min(self.missing(flow)));
        if amount > tolerance::NOISE * path.flow && self.may_be_sent(flow) {
            let path = Path::new(k, amount, path.channels.clone());
            self.loads.add(state, flow, &path);
            self.paths[flow].push(path);
        }
    }

    fn send_missing(&mut self, limits: &Limits) -> bool {
        self.terms.discount = FIRST_DISCOUNT;
        (self.cheapest).keep_to(&Vec::from_iter(0..self.instance.graph.links()));
        (self.cheapest.pairs.iter_mut()).for_each(|it| it.patience = pairs::PATIENT);
        let missing = (0..self.paths.len()).map(|flow| (self.missing(flow), flow));
        let mut flows =
            Vec::from_iter(missing.filter(|&(rest, flow)| rest > 0.0 && self.may_be_sent(flow)));
        flows.sort_by(|a, b| b.0.total_cmp(&a.0));
        let is_routed = (flows.into_iter())
            .all(|(_, flow)| limits.reached().is_none() && self.send(flow, 1.0, f64::INFINITY));
        (self.cheapest.pairs.iter_mut()).for_each(|it| it.patience = pairs::HASTY);
        self.terms.withdraw();
        is_routed
    }

    /// Anneals from this temperature down, and ends on the cheapest routes that it has met.
    pub fn anneal(&mut self, work: f64, temperature: f64, limits: &Limits) {
        (self.cost, self.least) = (self.loads.cost, self.loads.cost);
        self.step_cost = self.loads.step_cost();
        let annealing = Annealing {
            work,
            cooling: Cooling::Geometric(temperature, LAST_TEMPERATURE),
            batch: BATCH,
        };
        let Ok(()) = annealing.run(self, limits);
        // The loads are summed anew, so that no rounding errors stay.
        let mut all = std::mem::take(&mut self.paths);
        (std::mem::take(&mut self.saved).into_iter()).for_each(|(flow, paths)| all[flow] = paths);
        self.paths.resize(all.len(), Vec::new());
        self.loads.clear();
        (all.into_iter().enumerate()).for_each(|(flow, paths)| self.put_back(flow, paths));
    }

    pub fn cost(&self) -> f64 {
        self.loads.cost
    }

    pub fn capacities(&self) -> Vec<f64> {
        self.loads
            .links
            .iter()
            .map(|link| link.step.capacity)
            .collect()
    }

    /// The routing of each state.
    pub fn routings(&self) -> Vec<Rc<Flows>> {
        let (instance, count) = (self.instance, self.instance.commodities.len());
        let routing = |state: usize| {
            let mut paths = self.paths[self.flow(state, 0)..][..count].concat();
            if instance.is_shared && state > 0 {
                paths.extend((0..count).flat_map(|k| self.unhit(state, k)).cloned());
            }
            Rc::new(Flows::merged(instance, paths))
        };
        (0..instance.states.len()).map(routing).collect()
    }

    #[inline]
    fn flow(&self, state: usize, k: usize) -> usize {
        state * self.instance.commodities.len() + k
    }

    /// A flow's state and commodity.
    #[inline]
    fn parts(&self, flow: usize) -> (usize, usize) {
        let count = self.instance.commodities.len();
        (flow / count, flow % count)
    }

    #[inline]
    fn is_detour(&self, flow: usize) -> bool {
        self.instance.is_shared && flow >= self.instance.commodities.len()
    }

    /// A detour waits until its commodity has all its paths in the intact network.
    fn may_be_sent(&self, flow: usize) -> bool {
        !self.is_detour(flow) || self.missing(self.parts(flow).1) == 0.0
    }

    /// A commodity's paths in the intact network that a state does not hit.
    fn unhit(&self, state: usize, k: usize) -> impl Iterator<Item = &Path> {
        let (instance, damage) = (self.instance, &self.instance.states[state]);
        let is_whole = move |&channel: &usize| damage.share(instance.link_of(channel)) == 1.0;
        (self.paths[k].iter()).filter(move |path| path.channels.iter().all(is_whole))
    }

    /// The detours that a flow needs, if it is one of the intact network under shared protection.
    fn detours(&self, flow: usize) -> Vec<usize> {
        if !self.instance.is_shared || self.is_detour(flow) {
            return Vec::new();
        }
        let channels = self.paths[flow]
            .iter()
            .flat_map(|path| path.channels.iter());
        let states =
            channels.flat_map(|&channel| &self.loads.hit_by[self.instance.link_of(channel)]);
        let mut detours = Vec::from_iter(states.map(|&state| self.flow(state, flow)));
        detours.sort_unstable();
        detours.dedup();
        detours
    }

    /// What a flow has still to send.
    fn missing(&self, flow: usize) -> f64 {
        let (state, k) = self.parts(flow);
        let value = self.instance.traffic(state)[k];
        let mut rest = value - self.paths[flow].iter().map(|path| path.flow).sum::<f64>();
        if self.is_detour(flow) {
            rest -= self.unhit(state, k).map(|path| path.flow).sum::<f64>();
        }
        let noise = self
            .instance
            .grain(state, k)
            .map_or(tolerance::ZERO * value, |grain| grain / 2.0);
        if rest > noise { rest } else { 0.0 }
    }

    /// The whole grains of an amount of a flow.
    fn rounded_down(&self, flow: usize, amount: f64) -> f64 {
        let (state, k) = self.parts(flow);
        let whole = |grain: f64| (amount / grain + tolerance::FAINT).floor() * grain;
        self.instance.grain(state, k).map_or(amount, whole)
    }

    fn clear(&mut self) {
        self.loads.clear();
        self.paths.iter_mut().for_each(Vec::clear);
    }

    fn take_away(&mut self, flow: usize) -> Vec<Path> {
        let (state, paths) = (self.parts(flow).0, std::mem::take(&mut self.paths[flow]));
        (paths.iter()).for_each(|path| self.loads.remove(state, flow, path));
        paths
    }

    fn put_back(&mut self, flow: usize, paths: Vec<Path>) {
        let state = self.parts(flow).0;
        (paths.iter()).for_each(|path| self.loads.add(state, flow, path));
        self.paths[flow] = paths;
    }
}
