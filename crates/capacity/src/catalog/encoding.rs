//! The master's variables: one for each item of the catalog, with the same number.

use hopsnd_core::{Cut, Master, Row, Var, Variable};
use hopsnd_network::{LinkId, Network};

use crate::catalog::{Catalog, Loads};
use crate::cuts::{Effort, Inequality};
use crate::instance::Instance;
use crate::tolerance::{self, FIXED_VALUE, HOMOGENEOUS_SCALE, SMALLEST_COEFFICIENT};

/// Translates between plans and the master.
#[derive(Clone, Copy)]
pub(crate) struct Encoding<'a> {
    catalog: &'a Catalog,
    /// A variable says "this module or a larger one" instead of "this module". Branching on it
    /// splits a link's choices in two, and cuts are sparser.
    incremental: bool,
    /// One more variable, with a fixed value, can stand for the right-hand side of a cut.
    homogenised: bool,
}

impl<'a> Encoding<'a> {
    pub fn new(catalog: &'a Catalog, incremental: bool) -> Self {
        Self {
            catalog,
            incremental: incremental && !catalog.takes_several(),
            homogenised: false,
        }
    }

    /// With that fixed variable, if it is `wanted`. Links that take one module never need it.
    pub fn homogenised(self, wanted: bool) -> Self {
        let homogenised = wanted && (self.catalog.takes_several() || self.catalog.is_mixed());
        Self {
            homogenised,
            ..self
        }
    }

    /// The item that `item` is an increment on, if any.
    fn below(&self, item: usize) -> Option<usize> {
        let modules = &self.catalog.offers[self.catalog.items[item].link].modules;
        (self.incremental && item > modules.start && item < modules.end).then(|| item - 1)
    }

    /// The variables, and the rows that hold on each link alone.
    pub fn master(&self, network: &Network) -> Master {
        let items = &self.catalog.items;
        let mut master = Master::new();
        for (at, item) in items.iter().enumerate() {
            let cost = item.cost - self.below(at).map_or(0.0, |below| items[below].cost);
            let link = &network.link(LinkId::new(item.link)).name;
            let mut variable = Variable::integer(cost, 0.0, item.limit);
            variable.integer = !self.catalog.is_continuous(at);
            let name = match item.modules.first() {
                Some((module, _)) => format!("module_{link}_{}", module + 1),
                None if variable.integer => format!("open_{link}"),
                None => format!("load_{link}"),
            };
            master.add_var(variable.named(name));
        }
        master.add_offset(self.catalog.constant);
        if self.homogenised {
            master.add_var(Variable::integer(0.0, FIXED_VALUE, FIXED_VALUE));
        }
        let term = |item: usize, coefficient: f64| (Var::new(item), coefficient);
        for offer in &self.catalog.offers {
            let all = offer.modules.clone().map(|item| term(item, 1.0));
            if offer.takes_one {
                master.add_row(Row::at_most(all.clone(), 1.0));
            } else if let Some(top) = offer.listings.last() {
                let shares = offer
                    .modules
                    .clone()
                    .map(|at| term(at, items[at].capacity / top.item.capacity));
                master.add_row(Row::at_most(shares, 1.0));
            }
            if let Some(opening) = offer.opening {
                for item in offer.modules.clone() {
                    let terms = [term(opening, items[item].limit), term(item, -1.0)];
                    master.add_row(Row::at_least(terms, 0.0));
                }
                // Opening a link without a module only costs.
                if !self.catalog.is_linear() {
                    master.add_row(Row::at_least(all.chain([term(opening, -1.0)]), 0.0));
                }
            } else if self.incremental {
                for item in offer.modules.clone().skip(1) {
                    master.add_row(Row::at_least([term(item - 1, 1.0), term(item, -1.0)], 0.0));
                }
            } else if !self.catalog.takes_several() && offer.modules.len() > 1 {
                master.add_row(Row::at_most(all, 1.0));
            }
        }
        master
    }

    /// No link's load is beyond its capacity: the rows for loads that are paid for apart.
    pub fn load_rows(&self, instance: &Instance) -> impl Iterator<Item = Row> {
        let items = match &self.catalog.loads {
            Loads::Apart(items) => &items[..],
            _ => &[],
        };
        items.iter().enumerate().filter_map(move |(link, load)| {
            let (load, mut below) = ((*load)?, 0.0);
            let steps = self.catalog.offers[link].modules.clone().map(|item| {
                let capacity = self.catalog.items[item].capacity;
                let base = std::mem::replace(&mut below, capacity);
                (
                    Var::new(item),
                    f64::from(self.incremental) * base - capacity,
                )
            });
            let terms = steps.chain([(Var::new(load), 1.0)]);
            Some(Row::at_most(terms, instance.installed[link]))
        })
    }

    /// The plan that the master's values stand for, without their noise.
    pub fn plan(&self, values: &[f64]) -> Vec<f64> {
        let mut plan = values[..self.catalog.items.len()].to_vec();
        for (item, value) in values.iter().enumerate().take(plan.len()) {
            if let Some(below) = self.below(item) {
                plan[below] -= value;
            }
        }
        for x in plan.iter_mut().filter(|x| **x < tolerance::ZERO) {
            *x = 0.0;
        }
        plan
    }

    pub fn values(&self, plan: &[f64]) -> Vec<f64> {
        let mut values = plan.to_vec();
        for item in (0..plan.len()).rev() {
            if let Some(below) = self.below(item) {
                values[below] += values[item];
            }
        }
        values.extend(self.homogenised.then_some(FIXED_VALUE));
        values
    }

    pub fn catalog(&self) -> &'a Catalog {
        self.catalog
    }

    pub fn is_of(&self, catalog: &Catalog) -> bool {
        std::ptr::eq(self.catalog, catalog)
    }

    /// A point with the capacities of any catalog's plan.
    pub fn values_like(&self, catalog: &Catalog, plan: &[f64]) -> Vec<f64> {
        if self.is_of(catalog) {
            return self.values(plan);
        }
        let mut like = vec![0.0; self.catalog.items.len()];
        for (link, offer) in self.catalog.offers.iter().enumerate() {
            if let Some(item) = offer.modules.clone().last() {
                let bought = catalog.capacity(link, plan) - self.catalog.capacity(link, &like);
                like[item] = bought / self.catalog.items[item].capacity;
            }
        }
        self.values(&like)
    }

    /// The inequality with its right-hand side on the fixed variable, if there is one. The engine
    /// measures a violation against that side, which is then 0, and so sees one module missing of
    /// millions.
    pub fn homogeneous_cut(&self, inequality: &Inequality) -> Option<Cut> {
        let Inequality { terms, rhs, .. } = inequality;
        let constant = (self.catalog.items.len(), -rhs / FIXED_VALUE);
        let scaled = |&(item, a): &(usize, f64)| (Var::new(item), a / rhs * HOMOGENEOUS_SCALE);
        let terms = terms.iter().chain([&constant]).map(scaled);
        let is_possible =
            self.homogenised && self.catalog.takes_several() && !self.catalog.is_linear();
        (is_possible && *rhs > 0.0).then(|| Cut::new(terms, 0.0))
    }

    /// The same for an inequality with continuous terms, where the engine should see just those misses
    /// that its LP can mend.
    pub fn fine_cut(&self, inequality: &Inequality) -> Cut {
        let cut = self.cut(inequality);
        if !self.homogenised || inequality.rhs <= 0.0 {
            return cut;
        }
        let constant = (Var::new(self.catalog.items.len()), -cut.rhs() / FIXED_VALUE);
        let whole = Cut::new(cut.terms().iter().copied().chain([constant]), 0.0);
        let largest = whole
            .terms()
            .iter()
            .fold(0.0, |most, t| t.1.abs().max(most));
        let scale = hopsnd_core::tolerance::VIOLATION / (tolerance::FINE * largest);
        Cut::new(whole.terms().iter().map(|&(var, a)| (var, a * scale)), 0.0)
    }

    /// The cuts of the inequalities that are farthest from a point.
    pub fn deepest(&self, found: &[Inequality], values: &[f64], effort: &Effort) -> Vec<Cut> {
        let rank = |inequality: &Inequality| {
            let cut = self.cut(inequality);
            let squares: f64 = cut.terms().iter().map(|term| term.1 * term.1).sum();
            (
                cut.violation(values) / squares.sqrt().max(tolerance::ZERO),
                cut,
            )
        };
        let mut ranked: Vec<(f64, Cut)> = found.iter().map(rank).collect();
        ranked.retain(|&(efficacy, _)| efficacy > effort.efficacy);
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.dedup_by(|a, b| a.1 == b.1);
        ranked
            .into_iter()
            .take(effort.cuts)
            .map(|(_, cut)| cut)
            .collect()
    }

    /// A cut from [`Self::cut`] on the items again, if they are all whole.
    pub fn inequality(&self, cut: &Cut) -> Option<Inequality> {
        if (cut.terms().iter()).any(|term| self.catalog.is_continuous(term.0.index())) {
            return None;
        }
        let mut dense = vec![0.0; self.catalog.items.len()];
        for &(var, coefficient) in cut.terms() {
            dense[var.index()] = coefficient;
        }
        for item in 0..dense.len() {
            dense[item] += self.below(item).map_or(0.0, |below| dense[below]);
        }
        let terms = dense.into_iter().enumerate().filter(|term| term.1 > 0.0);
        Some(Inequality::new(terms.collect(), cut.rhs()))
    }

    /// The inequality on the master's variables, scaled so that the engine's tolerances suit it.
    pub fn cut(&self, inequality: &Inequality) -> Cut {
        let Inequality {
            terms,
            continuous,
            rhs,
        } = inequality;
        // No term is negative, so every plan meets such an inequality.
        if *rhs <= 0.0 {
            return Cut::new([], 0.0);
        }
        let all = terms.iter().chain(continuous);
        let largest = all.map(|term| term.1).fold(0.0, f64::max);
        let scale = match largest.min(*rhs) {
            0.0 => *rhs,
            size if (1.0..=tolerance::MAX_UNSCALED).contains(&size) => 1.0,
            size => size,
        };
        let mut previous = (usize::MAX, 0.0);
        let increments = terms.iter().filter_map(|&(item, coefficient)| {
            let (before, base) = std::mem::replace(&mut previous, (item, coefficient));
            let on_top = self.below(item) == Some(before);
            let step = coefficient - if on_top { base } else { 0.0 };
            let least = SMALLEST_COEFFICIENT * largest.min(*rhs);
            (step > tolerance::CANCELLATION * coefficient)
                .then(|| (Var::new(item), step.max(least) / scale))
        });
        // Whole multiples go on the fixed variable, so that a cut in whole numbers stays one.
        let moved = f64::from(self.homogenised) * (rhs / scale / FIXED_VALUE).floor();
        let constant = (Var::new(self.catalog.items.len()), -moved);
        let rest = continuous
            .iter()
            .map(|&(item, a)| (Var::new(item), a / scale));
        Cut::new(
            increments.chain(rest).chain([constant]),
            rhs / scale - moved * FIXED_VALUE,
        )
    }
}
