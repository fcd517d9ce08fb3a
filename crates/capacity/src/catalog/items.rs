//! The items of all links, and the plans that are made of them.

use std::ops::Range;

use hopsnd_network::{LinkId, Network};

use super::ladder::{Ladder, Rung, Step};
use super::mixes::{best_value, frontier};
use super::modules;
use super::offer::{Item, Offer, Tail};
use crate::instance::Instance;
use crate::model::Capacities;
use crate::paths::PathFinder;
use crate::{Error, Fraction, Installation, Problem, tolerance};

/// A module is efficient if its cost per unit is within this factor of the lowest.
const NEAR_BEST_PRICE: f64 = 1.01;

/// An [elastic](Catalog::elastic) link grows by this share of its largest choice at a time.
const OVERLOAD_STEP: f64 = 0.005;

/// How a plan pays its routing costs.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Loads {
    Free,
    /// One item stands for them all. It takes an instance with one state.
    Together(usize),
    /// The item of each link's largest load, if that costs something.
    Apart(Vec<Option<usize>>),
}

#[derive(Clone, Debug)]
pub(crate) struct Catalog {
    /// It may differ from the problem's, in a catalog that has been listed or folded.
    kind: Capacities,
    pub items: Vec<Item>,
    pub offers: Vec<Offer>,
    pub loads: Loads,
    /// What every design costs.
    pub constant: f64,
    /// A capacity of which each module is a whole multiple, or a little less.
    pub grain: Option<f64>,
    ladders: Vec<Ladder>,
    installed: Vec<f64>,
    enough: Vec<f64>,
}

impl Catalog {
    /// With `tighten`, it has fewer items for the same optimum.
    pub fn new(problem: &Problem, instance: &Instance, tighten: bool) -> Self {
        let (kind, enough) = (problem.model().capacities, modules::enough(instance));
        let (mut items, mut offers) = (Vec::new(), Vec::new());
        for (link, &enough) in enough.iter().enumerate() {
            let mut modules = modules::useful(problem, instance, link, enough, tighten);
            if kind == Capacities::Linear {
                for module in &mut modules {
                    module.cost = module.cost.min(module.capacity * instance.price_ceiling);
                }
            }
            let opening_cost = match kind {
                // It is part of each module's cost.
                Capacities::Explicit => 0.0,
                _ => problem.opening_cost(LinkId::new(link)),
            };
            offers.push(Offer::append(&mut items, modules, opening_cost, Vec::new()));
        }
        let links = problem.network().link_ids();
        let empty = Self {
            kind,
            items: Vec::new(),
            offers: Vec::new(),
            loads: Loads::Free,
            constant: links.fold(0.0, |sum, link| sum + problem.standing_cost(link)),
            grain: None,
            ladders: Vec::new(),
            installed: instance.installed.clone(),
            enough,
        };
        let is_together = tighten && instance.states.len() == 1;
        empty.with_offers(kind, items, offers, instance, is_together)
    }

    /// The same choices with at most one item on each link: for a modular catalog, every mix of
    /// modules that no other beats in both capacity and cost. Fails if a link has more than `most`.
    pub fn listed(&self, instance: &Instance, most: usize) -> Option<Self> {
        let (mut items, mut offers) = (Vec::new(), Vec::new());
        for (link, offer) in self.offers.iter().enumerate() {
            let modules = &self.items[offer.modules.clone()];
            let mixes = frontier(
                modules,
                self.opening_cost(link),
                self.enough[link],
                most + 1,
            );
            if mixes.len() > most {
                return None;
            }
            offers.push(Offer::append(&mut items, mixes, 0.0, Vec::new()));
        }
        Some(self.with_offers(
            Capacities::Explicit,
            items,
            offers,
            instance,
            instance.states.len() == 1,
        ))
    }

    /// Whether [`Self::listed`] succeeds.
    pub fn has_few_mixes(&self, most: usize) -> bool {
        self.offers.iter().enumerate().all(|(link, offer)| {
            let modules = &self.items[offer.modules.clone()];
            frontier(
                modules,
                self.opening_cost(link),
                self.enough[link],
                most + 1,
            )
            .len()
                <= most
        })
    }

    /// The same catalog, but a link may pass its largest choice in small steps that cost more than any design.
    /// A heuristic can then work its way towards a routing that fits.
    pub fn elastic(&self) -> Self {
        let (mut elastic, links) = (self.clone(), 0..self.offers.len());
        let cost = 1.0
            + links
                .clone()
                .map(|link| self.choice(link, f64::INFINITY).cost)
                .sum::<f64>();
        for link in links.filter(|&link| self.largest(link) > 0.0) {
            let capacity = OVERLOAD_STEP * self.largest(link);
            elastic.ladders[link].go_on_by(Step { capacity, cost });
        }
        elastic
    }

    /// The same catalog, with each link's load as an item.
    pub fn with_loads_apart(&self, instance: &Instance) -> Self {
        let count = self.offers.last().map_or(0, |offer| offer.items().end);
        let items = self.items[..count].to_vec();
        self.with_offers(self.kind, items, self.offers.clone(), instance, false)
    }

    /// A relaxation with at most one item on each link. Beyond `most` mixes, one last item stands for all
    /// others: it has enough capacity, at the cost of the cheapest. See [`Offer::tail`].
    pub fn cut_short(&self, instance: &Instance, most: usize) -> Self {
        let (mut items, mut offers) = (Vec::new(), Vec::new());
        for (link, offer) in self.offers.iter().enumerate() {
            let (opening, enough, price) = (
                self.opening_cost(link),
                self.enough[link],
                self.unit_price(link),
            );
            let (mut mixes, mut tail) = (self.items[offer.modules.clone()].to_vec(), None);
            if self.takes_several() {
                mixes = frontier(&mixes, opening, enough, most + 1);
                if let Some(last) = mixes.get_mut(most) {
                    last.capacity = last.capacity.max(enough);
                    let paid = if price > 0.0 {
                        (last.cost - opening) / price
                    } else {
                        enough
                    };
                    tail = Some(Tail { paid, price });
                }
            }
            offers.push(Offer {
                tail,
                ..Offer::append(&mut items, mixes, 0.0, Vec::new())
            });
        }
        self.with_offers(Capacities::Explicit, items, offers, instance, true)
    }

    /// Another catalog for the same links, with its loads together or apart.
    pub fn with_offers(
        &self,
        kind: Capacities,
        mut items: Vec<Item>,
        offers: Vec<Offer>,
        instance: &Instance,
        is_together: bool,
    ) -> Self {
        let ladder = |(offer, &enough): (&Offer, &f64)| {
            let modules = &items[offer.modules.clone()];
            match &offer.listings[..] {
                _ if kind != Capacities::Modular => Ladder::of_choices(modules),
                [] => Ladder::of_mixes(modules, enough),
                listings => Ladder::of_counts(modules, listings.iter().map(|l| l.counts.clone())),
            }
        };
        let ladders = offers.iter().zip(&self.enough).map(ladder).collect();
        let (prices, total) = (&instance.routing_costs, instance.total_traffic());
        let mut add = |link, cost: f64, limit| {
            items.push(Item::without_capacity(link, cost, limit));
            items.len() - 1
        };
        let loads = match prices.iter().copied().fold(0.0, f64::max) {
            0.0 => Loads::Free,
            most if is_together => {
                Loads::Together(add(0, most, total * prices.iter().sum::<f64>() / most))
            }
            _ => {
                let item =
                    |(link, &price): (usize, &f64)| (price > 0.0).then(|| add(link, price, total));
                Loads::Apart(prices.iter().enumerate().map(item).collect())
            }
        };
        Self {
            kind,
            grain: modules::grain(&items),
            items,
            offers,
            loads,
            ladders,
            installed: self.installed.clone(),
            enough: self.enough.clone(),
            ..*self
        }
    }

    /// Whether a link takes several modules, and pays for its opening apart.
    #[inline]
    pub fn takes_several(&self) -> bool {
        self.kind != Capacities::Explicit
    }

    /// Whether those need not be whole.
    #[inline]
    pub fn is_linear(&self) -> bool {
        self.kind == Capacities::Linear
    }

    /// Whether some items take any value.
    pub fn is_mixed(&self) -> bool {
        self.is_linear() || self.loads != Loads::Free
    }

    /// Whether an item takes any value.
    pub fn is_continuous(&self, item: usize) -> bool {
        let offer = &self.offers[self.items[item].link];
        item >= offer.items().end || (self.is_linear() && Some(item) != offer.opening)
    }

    /// Whether the design is mostly a choice of links, not of sizes: several flows, which would not
    /// fill one efficient module on every link. Then it matters that a link carries no more of a
    /// commodity than there is, and cut-sets alone give a weak bound.
    pub fn is_coarse(&self, instance: &Instance) -> bool {
        !instance.is_single_flow() && self.fill(instance) < 1.0
    }

    /// The share of one efficient module on every link that the traffic would fill on its shortest paths.
    pub fn fill(&self, instance: &Instance) -> f64 {
        let sizes = (0..self.offers.len()).filter_map(|link| self.efficient_size(link));
        let lengths = vec![1.0 / instance.channels_of(0).len() as f64; instance.channels.links()];
        PathFinder::new(instance).volume(&instance.intact.traffic, &lengths) / sizes.sum::<f64>()
    }

    /// Whether a link costs something to open, apart from its modules.
    pub fn has_openings(&self) -> bool {
        self.offers.iter().any(|offer| offer.opening.is_some())
    }

    /// A link's lowest cost per unit of capacity, or 0 if it has no module.
    pub fn unit_price(&self, link: usize) -> f64 {
        let modules = self.items[self.offers[link].modules.clone()].iter();
        modules
            .map(Item::price)
            .reduce(f64::min)
            .unwrap_or_default()
    }

    pub fn unit_prices(&self) -> Vec<f64> {
        Vec::from_iter((0..self.offers.len()).map(|link| self.unit_price(link)))
    }

    /// What each link's capacity costs for each unit, where it is paid for by the unit.
    pub fn linear_prices(&self) -> Vec<f64> {
        let links = 0..self.offers.len();
        Vec::from_iter(links.map(|link| f64::from(self.is_linear()) * self.unit_price(link)))
    }

    /// The capacity of a link's module with the lowest cost per unit; of several, the smallest. For a
    /// linear link it is what the cost of its opening would buy.
    fn efficient_size(&self, link: usize) -> Option<f64> {
        let modules = &self.items[self.offers[link].modules.clone()];
        let lowest = modules[best_value(modules)?].price();
        let near = modules
            .iter()
            .find(|item| item.price() <= NEAR_BEST_PRICE * lowest);
        if self.is_linear() {
            Some(self.enough[link].min(self.opening_cost(link) / lowest))
        } else {
            near.map(|item| item.capacity)
        }
    }

    /// The capacity of a link under a plan, installed capacity included.
    pub fn capacity(&self, link: usize, plan: &[f64]) -> f64 {
        let modules = self.offers[link].modules.clone();
        let bought: f64 = modules.map(|at| self.items[at].capacity * plan[at]).sum();
        self.installed[link] + bought
    }

    pub fn capacities(&self, plan: &[f64]) -> Vec<f64> {
        let links = 0..self.offers.len();
        links.map(|link| self.capacity(link, plan)).collect()
    }

    /// The capacities of a plan, and after them each link's load as the plan pays for it, if it pays
    /// for them apart. A load that costs nothing is infinite.
    pub fn capacities_and_loads(&self, plan: &[f64]) -> Vec<f64> {
        let mut all = self.capacities(plan);
        if let Loads::Apart(items) = &self.loads {
            all.extend(
                items
                    .iter()
                    .map(|item| item.map_or(f64::INFINITY, |at| plan[at])),
            );
        }
        all
    }

    /// The most capacity that each link can have with the whole numbers of a plan.
    pub fn most_capacities(&self, plan: &[f64]) -> Vec<f64> {
        let most = |link: usize| match self.offers[link].opening {
            _ if !self.is_linear() => self.capacity(link, plan),
            Some(opening) if plan[opening] < 0.5 => self.installed[link],
            _ => self.largest(link),
        };
        (0..self.offers.len()).map(most).collect()
    }

    /// The items whose sum is at least 1 when the link has a module, and 0 when it has none. A linear
    /// link that is free to open has none.
    pub fn openers(&self, link: usize) -> Option<Range<usize>> {
        match &self.offers[link] {
            Offer {
                opening: Some(item),
                ..
            } => Some(*item..item + 1),
            Offer { modules, .. } => {
                (!self.is_linear() || modules.is_empty()).then(|| modules.clone())
            }
        }
    }

    #[inline]
    pub fn opening_cost(&self, link: usize) -> f64 {
        self.offers[link]
            .opening
            .map_or(0.0, |at| self.items[at].cost)
    }

    /// The most capacity that a link can have, or ever needs.
    pub fn largest(&self, link: usize) -> f64 {
        self.choice(link, f64::INFINITY).capacity
    }

    pub fn largest_capacities(&self) -> Vec<f64> {
        Vec::from_iter((0..self.offers.len()).map(|link| self.largest(link)))
    }

    pub fn cost(&self, plan: &[f64]) -> f64 {
        let costs = self.items.iter().zip(plan).map(|(item, x)| item.cost * x);
        costs.fold(self.constant, |sum, cost| sum + cost)
    }

    #[inline]
    fn rung(&self, link: usize, capacity: f64) -> Rung {
        let need = capacity * (1.0 - tolerance::FIT / 2.0) - self.installed[link];
        let enough = self.enough[link] * (1.0 - tolerance::SAME);
        self.ladders[link].at_least(need.min(enough))
    }

    /// A rung with the installed capacity and the opening. The capacity of a linear link is paid for as
    /// it is used, and so is no part of this.
    #[inline]
    fn whole(&self, link: usize, rung: Rung) -> Step {
        let Step { capacity, cost } = self.ladders[link].step(rung);
        Step {
            capacity: self.installed[link] + capacity,
            cost: f64::from(!self.is_linear()) * cost
                + f64::from(capacity > 0.0) * self.opening_cost(link),
        }
    }

    /// The cheapest choice with at least this capacity, or else the largest.
    #[inline]
    pub fn choice(&self, link: usize, capacity: f64) -> Step {
        self.whole(link, self.rung(link, capacity))
    }

    /// The choice below that one, or else the smallest.
    #[inline]
    pub fn choice_below(&self, link: usize, capacity: f64) -> Step {
        self.whole(link, self.ladders[link].below(self.rung(link, capacity)))
    }

    /// The choice above that one, or else the largest.
    #[inline]
    pub fn choice_above(&self, link: usize, capacity: f64) -> Step {
        self.choice(
            link,
            capacity * (1.0 + 2.0 * tolerance::FIT) + f64::MIN_POSITIVE,
        )
    }

    /// Gives a link, in `plan`, a cheap choice with at least `capacity`, or else its largest.
    pub fn cover(&self, link: usize, capacity: f64, plan: &mut [f64]) {
        let offer = &self.offers[link];
        let counts = &mut plan[offer.modules.clone()];
        self.ladders[link].fill(self.rung(link, capacity), counts);
        if let ([count], true) = (&mut *counts, self.is_linear()) {
            let need = capacity - self.installed[link];
            *count = count.min(need.max(0.0) / self.items[offer.modules.start].capacity);
        }
        let is_used = counts.iter().any(|&count| count > 0.0);
        if let Some(opening) = offer.opening {
            plan[opening] = f64::from(is_used);
        }
    }

    /// A cheap plan with at least these capacities, as far as they can be had. It pays for no loads.
    pub fn plan_for(&self, capacities: &[f64]) -> Vec<f64> {
        let mut plan = vec![0.0; self.items.len()];
        for (link, &capacity) in capacities[..self.offers.len()].iter().enumerate() {
            self.cover(link, capacity, &mut plan);
        }
        plan
    }

    /// The plan of a design whose routings have these `needs`, which are capacities and then loads. It
    /// has the nearest whole numbers to `plan`, and exactly the links open that have a module.
    pub fn settled(&self, instance: &Instance, plan: &[f64], needs: &[f64]) -> Vec<f64> {
        let mut whole = if self.is_linear() {
            self.plan_for(needs)
        } else {
            self.rounded(plan)
        };
        let loads = &needs[self.offers.len()..];
        match &self.loads {
            Loads::Free => {}
            &Loads::Together(item) => {
                let costs = loads.iter().zip(&instance.routing_costs);
                whole[item] = costs.map(|(l, c)| l * c).sum::<f64>() / self.items[item].cost;
            }
            Loads::Apart(items) => {
                for (item, &load) in items.iter().zip(loads) {
                    if let Some(item) = *item {
                        whole[item] = load;
                    }
                }
            }
        }
        whole
    }

    /// The nearest plan in whole numbers, with exactly the links open that have a module.
    pub fn rounded(&self, plan: &[f64]) -> Vec<f64> {
        let mut whole: Vec<f64> = plan.iter().map(|x| x.round().max(0.0)).collect();
        for (link, offer) in self.offers.iter().enumerate() {
            if !offer.listings.is_empty() {
                // Only the listed mixes can be bought.
                self.cover(link, self.capacity(link, &whole), &mut whole);
            } else if let Some(opening) = offer.opening {
                let used = whole[offer.modules.clone()].iter().any(|&x| x > 0.0);
                whole[opening] = f64::from(used);
            }
        }
        whole
    }

    /// A plan with the capacities of these modules, at no greater cost. The catalog may lack those that
    /// others beat.
    pub fn plan_of(
        &self,
        network: &Network,
        instance: &Instance,
        modules: &[Fraction],
    ) -> Result<Vec<f64>, Error> {
        let mut capacities = self.installed.clone();
        let mut as_given = vec![0.0; self.items.len()];
        for bought in modules {
            let link = bought.link.index();
            let module = network.links().get(link);
            let Some(module) = module.and_then(|link| link.modules.get(bought.module)) else {
                return Err(Error::Spec("the start design is of another network".into()));
            };
            capacities[link] += module.capacity * bought.count / instance.capacity_unit;
            for at in self.offers[link].modules.clone() {
                if self.items[at].modules == [(bought.module, 1)] {
                    as_given[at] = (as_given[at] + bought.count).min(self.items[at].limit);
                }
            }
        }
        let (mut plan, as_given) = (self.plan_for(&capacities), self.rounded(&as_given));
        if self.kind != Capacities::Modular {
            return Ok(plan);
        }
        // The search for a mix of modules is not exact, so the given one may be cheaper.
        for (link, items) in self.offers.iter().map(Offer::items).enumerate() {
            let cost = |plan: &[f64]| -> f64 {
                (items.clone())
                    .map(|at| self.items[at].cost * plan[at])
                    .sum()
            };
            let needed = capacities[link] * (1.0 - tolerance::SAME);
            if self.capacity(link, &as_given) >= needed && cost(&as_given) < cost(&plan) {
                plan[items.clone()].copy_from_slice(&as_given[items]);
            }
        }
        Ok(plan)
    }

    /// What to buy for a plan from [`Self::settled`].
    pub fn purchases(&self, plan: &[f64]) -> (Vec<Installation>, Vec<Fraction>) {
        let (mut installations, mut fractions) = (Vec::new(), Vec::new());
        let mut buy = |item: &Item, count: f64| {
            if count <= 0.0 {
                return;
            }
            for &(module, copies) in &item.modules {
                let link = LinkId::new(item.link);
                if self.is_linear() {
                    fractions.push(Fraction::new(link, module, tolerance::tidy(count)))
                } else {
                    installations.push(Installation {
                        link,
                        module,
                        count: copies * count as u64,
                    })
                }
            }
        };
        for offer in &self.offers {
            let counts = &plan[offer.modules.clone()];
            let mut listings = offer.listings.iter();
            match listings.find(|listing| listing.counts == counts) {
                Some(listing) => buy(&listing.item, 1.0),
                None => (offer.modules.clone()).for_each(|at| buy(&self.items[at], plan[at])),
            }
        }
        (installations, fractions)
    }
}
