//! What the links cost under some metrics.

use super::loads::Loads;
use crate::catalog::Catalog;
use crate::instance::Instance;
use crate::tolerance;

/// A link that is overloaded pays this many penalties, and one more for each overload of its own size. A commodity
/// on a path that it may not take pays this many.
const OVERLOAD: f64 = 0.05;
const STRAY: f64 = 0.02;
/// Roughly the nanoseconds of pricing a link.
const LINK_EFFORT: u64 = 15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Price {
    /// Some traffic has no path. That stays so if more links are left out.
    CutOff,
    /// It is above the ceiling that was asked for.
    TooHigh,
    /// They give no design. This is their cost with penalties, which leads a search to one.
    Penalised(f64),
    Of(f64),
}

pub(super) struct Pricing<'a> {
    instance: &'a Instance,
    catalog: &'a Catalog,
    loads: Loads<'a>,
    prices: Vec<f64>,
    penalty: f64,
    /// The states with a failure, those that have lately ended a pricing first.
    order: Vec<usize>,
    intact: Vec<f64>,
    /// For each link, in the states so far: the capacity that it needs, its largest load, and its cost.
    pub links: Vec<(f64, f64, f64)>,
    pub cost: f64,
    is_design: bool,
}

impl<'a> Pricing<'a> {
    pub fn new(instance: &'a Instance, catalog: &'a Catalog) -> Self {
        let (links, prices) = (0..instance.graph.links(), catalog.linear_prices());
        let total = instance.total_traffic();
        let dearest = |link: usize| {
            catalog.choice(link, total).cost + total * (prices[link] + instance.routing_costs[link])
        };
        Self {
            instance,
            catalog,
            loads: Loads::new(instance),
            penalty: 1.0 + links.map(dearest).sum::<f64>(),
            prices,
            order: (1..instance.states.len()).collect(),
            intact: Vec::new(),
            links: vec![(0.0, 0.0, 0.0); instance.graph.links()],
            cost: 0.0,
            is_design: true,
        }
    }

    /// Roughly the nanoseconds of all work so far.
    pub fn effort(&self) -> f64 {
        self.loads.effort as f64
    }

    /// Each state can only add to the cost, so the rest are spared once it passes the `ceiling`.
    pub fn price(&mut self, metrics: &[f64], ceiling: f64) -> Price {
        let instance = self.instance;
        self.loads.set_metrics(metrics);
        self.links.fill((0.0, 0.0, 0.0));
        (self.cost, self.is_design) = (self.catalog.constant, true);
        if !self.add(0) {
            return Price::CutOff;
        }
        self.intact.clone_from(&self.loads.flows);
        for at in 0..self.order.len() {
            if self.cost > ceiling {
                return Price::TooHigh;
            }
            let state = &instance.states[self.order[at]];
            let mut hit = state
                .shrunk
                .iter()
                .flat_map(|&link| instance.channels_of(link));
            if hit.all(|channel| self.intact[channel] == 0.0) {
                continue;
            }
            let is_connected = self.add(self.order[at]);
            if !is_connected || self.cost > ceiling {
                self.order[at / 4..=at].rotate_right(1);
            }
            if !is_connected {
                return Price::CutOff;
            }
        }
        match self.cost {
            cost if cost > ceiling => Price::TooHigh,
            cost if self.is_design => Price::Of(cost),
            cost => Price::Penalised(cost),
        }
    }

    /// Raises the links to what a state needs. Returns whether all its traffic has a path.
    fn add(&mut self, at: usize) -> bool {
        let (instance, state) = (self.instance, &self.instance.states[at]);
        let Some(strays) = self.loads.route(state) else {
            return false;
        };
        self.cost += STRAY * self.penalty * strays as f64;
        self.is_design &= strays == 0;
        self.loads.effort += self.loads.flows.len() as u64;
        for (channel, &load) in self.loads.flows.iter().enumerate() {
            let link = instance.link_of(channel);
            let (need, peak, cost) = &mut self.links[link];
            if load == 0.0 || (load <= *peak && state.keep == 0.0) {
                continue;
            }
            (*need, *peak) = (need.max(load / state.share(link)), peak.max(load));
            let step = self.catalog.choice(link, *need);
            let mut now = step.cost
                + self.prices[link] * (*need - instance.installed[link]).max(0.0)
                + instance.routing_costs[link] * *peak;
            if *need * (1.0 - tolerance::FIT) > step.capacity {
                now += self.penalty * (OVERLOAD + *need / step.capacity - 1.0);
                self.is_design = false;
            }
            self.cost += now - std::mem::replace(cost, now);
            self.loads.effort += LINK_EFFORT;
        }
        true
    }
}
