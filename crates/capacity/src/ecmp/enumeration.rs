//! The proof under fixed metrics: all sets of links, depth first.
//!
//! A node is a set of links, and its children each leave out one more, later in the order than those before. A
//! set that cuts off some traffic has no design below it. Nor has one whose links that must stay cost too much:
//! some cheapest design has only links that carry something, and each of those needs a module.

use hopsnd_core::Limits;

use super::pricing::{Price, Pricing};
use crate::catalog::Catalog;
use crate::instance::Instance;
use crate::tolerance;

pub(crate) struct Enumeration<'a> {
    pricing: Pricing<'a>,
    /// The links that may be left out, the dearest first, each with its metric and its least cost.
    choices: Vec<(usize, f64, f64)>,
    metrics: Vec<f64>,
    /// The places of the choices that are left out, each with the least cost of those before it that stay.
    left_out: Vec<(usize, f64)>,
    /// The same for the next child, or `None` before the root.
    next: Option<(usize, f64)>,
    constant: f64,
    pub nodes: u64,
}

impl<'a> Enumeration<'a> {
    /// The links that can have no capacity have infinite `metrics`.
    pub fn new(instance: &'a Instance, catalog: &'a Catalog, metrics: Vec<f64>) -> Self {
        let links = (0..metrics.len())
            .filter(|&link| metrics[link].is_finite() && instance.installed[link] == 0.0);
        let mut choices = Vec::from_iter(
            links.map(|link| (link, metrics[link], catalog.choice_above(link, 0.0).cost)),
        );
        choices.sort_by(|a, b| b.2.total_cmp(&a.2));
        Self {
            pricing: Pricing::new(instance, catalog),
            choices,
            metrics,
            left_out: Vec::new(),
            next: None,
            constant: catalog.constant,
            nodes: 0,
        }
    }

    /// The number of links that may be left out.
    pub fn depth(&self) -> usize {
        self.choices.len()
    }

    /// Goes on for about this much work. Returns the metrics of its best design below `cost`, and whether it has
    /// seen all.
    pub fn run(&mut self, work: f64, mut cost: f64, limits: &Limits) -> (Option<Vec<f64>>, bool) {
        let (end, mut best) = (self.pricing.effort() + work, None);
        while self.pricing.effort() < end
            && (!self.nodes.is_multiple_of(64) || limits.reached().is_none())
        {
            if !self.advance(cost) {
                return (best, true);
            }
            self.nodes += 1;
            match self.pricing.price(&self.metrics, f64::INFINITY) {
                Price::CutOff => self.next = Some((self.choices.len(), 0.0)),
                Price::Of(found) if tolerance::is_cheaper(found, cost) => {
                    (cost, best) = (found, Some(self.metrics.clone()));
                }
                _ => {}
            }
        }
        (best, false)
    }

    /// Moves to the next node that may cost less than `cost`, if there is one.
    fn advance(&mut self, cost: f64) -> bool {
        let Some((mut at, mut least)) = self.next.replace((0, self.constant)) else {
            return true;
        };
        while at == self.choices.len() || least >= cost {
            let Some((last, before)) = self.left_out.pop() else {
                self.next = Some((self.choices.len(), 0.0));
                return false;
            };
            let (link, metric, its_cost) = self.choices[last];
            self.metrics[link] = metric;
            (at, least) = (last + 1, before + its_cost);
        }
        self.metrics[self.choices[at].0] = f64::INFINITY;
        self.left_out.push((at, least));
        self.next = Some((at + 1, least));
        true
    }
}
