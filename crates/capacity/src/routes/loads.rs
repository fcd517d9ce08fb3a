//! What flows put on the links, and what the cheapest modules for that cost.

use crate::catalog::{Catalog, Step};
use crate::flows::Path;
use crate::instance::Instance;
use crate::tolerance;

/// Roughly the nanoseconds of adding or removing flow on one channel.
const CHANNEL_EFFORT: u64 = 40;

/// A link under its loads.
#[derive(Clone, Copy, Default)]
pub(super) struct Sizing {
    /// The capacity that it needs, and its largest load in any state.
    pub need: f64,
    pub peak: f64,
    /// The cheapest choice for that, and the choices next to it.
    pub step: Step,
    pub below: Step,
    pub above: Step,
    cost: f64,
}

pub(super) struct Loads<'a> {
    instance: &'a Instance,
    pub catalog: &'a Catalog,
    /// By state and channel: the capacity that a unit of flow needs, and the flow. Under shared protection one
    /// more state has the most that each channel needs in any.
    pub stretch: Vec<f64>,
    pub flows: Vec<f64>,
    /// The flows that are routed there, and the number of paths that load it. Under shared protection those
    /// include the intact network's.
    pub users: Vec<Vec<usize>>,
    counts: Vec<u32>,
    /// Under shared protection: for each link the states that hit it, and whether each hits the path at hand.
    pub hit_by: Vec<Vec<usize>>,
    is_hit: Vec<bool>,
    pub links: Vec<Sizing>,
    /// See [`Catalog::linear_prices`].
    pub prices: Vec<f64>,
    pub cost: f64,
    pub effort: u64,
}

impl<'a> Loads<'a> {
    pub fn new(instance: &'a Instance, catalog: &'a Catalog) -> Self {
        let mut stretch = Vec::new();
        for state in &instance.states {
            let channels = 0..instance.channels.links();
            stretch.extend(channels.map(|c| 1.0 / state.share(instance.link_of(c))));
        }
        let mut hit_by = Vec::new();
        if instance.is_shared {
            stretch.resize(stretch.len() + instance.channels.links(), 1.0);
            hit_by.resize(instance.graph.links(), Vec::new());
            for (at, state) in instance.states.iter().enumerate() {
                state.shrunk.iter().for_each(|&link| hit_by[link].push(at));
            }
        }
        Self {
            instance,
            catalog,
            counts: vec![0; stretch.len()],
            hit_by,
            is_hit: vec![false; instance.states.len()],
            flows: vec![0.0; stretch.len()],
            users: vec![Vec::new(); stretch.len()],
            stretch,
            links: vec![Sizing::default(); catalog.offers.len()],
            prices: catalog.linear_prices(),
            cost: 0.0,
            effort: 0,
        }
    }

    pub fn clear(&mut self) {
        self.flows.fill(0.0);
        self.counts.fill(0);
        self.users.iter_mut().for_each(Vec::clear);
        self.links.fill(Sizing::default());
        (0..self.links.len()).for_each(|link| self.choose(link));
        self.cost = self.catalog.constant;
    }

    /// Where a channel's numbers are in a state.
    #[inline]
    pub fn place(&self, state: usize, channel: usize) -> usize {
        state * self.instance.channels.links() + channel
    }

    /// The places of a link, in all states.
    pub fn places(&self, link: usize) -> impl Iterator<Item = usize> + use<'a> {
        let instance = self.instance;
        let firsts = (0..self.place(instance.states.len(), 0)).step_by(instance.channels.links());
        firsts.flat_map(move |first| instance.channels_of(link).map(move |c| first + c))
    }

    /// The state whose loads tell what room a new path of this one has.
    pub fn judge_of(&self, state: usize) -> usize {
        if self.instance.is_shared && state == 0 {
            self.instance.states.len()
        } else {
            state
        }
    }

    pub fn add(&mut self, state: usize, flow: usize, path: &Path) {
        for &channel in path.channels.iter() {
            let place = self.place(state, channel);
            self.users[place].push(flow);
        }
        if self.judge_of(state) != state {
            return self.change_unhit(path, 1);
        }
        for &channel in path.channels.iter() {
            let (place, link) = (self.place(state, channel), self.instance.link_of(channel));
            self.change(place, path.flow, 1);
            let (load, sizing) = (self.flows[place], &mut self.links[link]);
            let need = load * self.stretch[place];
            (sizing.need, sizing.peak) = (sizing.need.max(need), sizing.peak.max(load));
            if self.instance.is_shared {
                let worst = self.place(self.judge_of(0), channel);
                self.flows[worst] = self.flows[worst].max(need);
            }
            self.resize(link);
        }
    }

    pub fn remove(&mut self, state: usize, flow: usize, path: &Path) {
        for &channel in path.channels.iter() {
            let place = self.place(state, channel);
            let users = &mut self.users[place];
            self.effort += users.len() as u64 / 4;
            if let Some(at) = users.iter().rposition(|&user| user == flow) {
                users.swap_remove(at);
            }
        }
        if self.judge_of(state) != state {
            return self.change_unhit(path, -1);
        }
        for &channel in path.channels.iter() {
            let (place, link) = (self.place(state, channel), self.instance.link_of(channel));
            let (load, sizing) = (self.flows[place], &self.links[link]);
            let most = if self.instance.is_shared {
                self.flows[self.place(self.judge_of(0), channel)]
            } else {
                sizing.need
            };
            let was_most = load >= sizing.peak || load * self.stretch[place] >= most;
            self.change(place, path.flow, -1);
            if was_most {
                self.measure(link);
            }
            self.resize(link);
        }
    }

    /// Adds a path's flow at a place, or with the `sign` -1 takes it away.
    #[inline]
    fn change(&mut self, place: usize, flow: f64, sign: i32) {
        self.counts[place] = self.counts[place].wrapping_add_signed(sign);
        // Rounding errors must not keep an empty link open.
        self.flows[place] =
            f64::from(self.counts[place] > 0) * (self.flows[place] + f64::from(sign) * flow);
    }

    /// The same for a path of the intact network, in each state that does not hit it.
    fn change_unhit(&mut self, path: &Path, sign: i32) {
        let instance = self.instance;
        self.is_hit.fill(false);
        for &channel in path.channels.iter() {
            (self.hit_by[instance.link_of(channel)].iter()).for_each(|&at| self.is_hit[at] = true);
        }
        for &channel in path.channels.iter() {
            for state in 0..instance.states.len() {
                if !self.is_hit[state] {
                    self.change(self.place(state, channel), path.flow, sign);
                }
            }
            self.effort += 2 * instance.states.len() as u64;
            self.measure(instance.link_of(channel));
            self.resize(instance.link_of(channel));
        }
    }

    /// Finds what a link needs in all states.
    fn measure(&mut self, link: usize) {
        let (states, mut need, mut peak) = (self.instance.states.len(), 0.0_f64, 0.0_f64);
        for channel in self.instance.channels_of(link) {
            let places = (0..states).map(|state| self.place(state, channel));
            let mut most = 0.0_f64;
            for place in places.filter(|&place| self.flows[place] > 0.0) {
                most = most.max(self.flows[place] * self.stretch[place]);
                peak = peak.max(self.flows[place]);
            }
            need = need.max(most);
            if self.instance.is_shared {
                let worst = self.place(states, channel);
                self.flows[worst] = most;
            }
        }
        (self.links[link].need, self.links[link].peak) = (need, peak);
        self.effort += 2 * states as u64;
    }

    /// The mean cost of the last step of the links that cost something, or else their mean cost.
    pub fn step_cost(&self) -> f64 {
        let used = || self.links.iter().filter(|sizing| sizing.cost > 0.0);
        let steps: f64 = used().map(|s| s.step.cost - s.below.cost).sum();
        (if steps > 0.0 { steps } else { self.cost }) / used().count().max(1) as f64
    }

    #[inline]
    fn resize(&mut self, link: usize) {
        let Sizing {
            need, step, below, ..
        } = self.links[link];
        if !holds(step.capacity, need) || (holds(below.capacity, need) && below != step) {
            self.choose(link);
        }
        let sizing = &mut self.links[link];
        let cost = sizing.step.cost
            + self.prices[link] * (need - self.instance.installed[link]).max(0.0)
            + self.instance.routing_costs[link] * sizing.peak;
        self.cost += cost - std::mem::replace(&mut sizing.cost, cost);
        self.effort += CHANNEL_EFFORT;
    }

    fn choose(&mut self, link: usize) {
        let sizing = &mut self.links[link];
        sizing.step = self.catalog.choice(link, sizing.need);
        sizing.below = self.catalog.choice_below(link, sizing.step.capacity);
        sizing.above = self.catalog.choice_above(link, sizing.step.capacity);
        self.effort += 2 * CHANNEL_EFFORT;
    }
}

/// Whether a capacity meets a need, but for rounding errors.
#[inline]
pub(super) fn holds(capacity: f64, need: f64) -> bool {
    need * (1.0 - tolerance::FIT / 4.0) <= capacity
}
