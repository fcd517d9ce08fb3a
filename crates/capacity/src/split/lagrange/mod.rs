//! Bounding the tree's nodes by Lagrangian relaxation instead of the master LP.
//!
//! Where a module holds several commodities, it matters that a link carries no more of a commodity than
//! there is. The Benders cuts that say so are dense, and an LP would need dozens of them at each node.
//! Subgradient steps on the potentials find the one that matters, and
//! the violated cut-set and Benders cuts join the objective as they come (relax and cut).

mod ascent;
mod branching;
mod bundles;
mod dive;
mod knapsack;
mod pool;
mod relaxation;
mod start;
mod subject;

use hopsnd_core::{Bounder, Cut, Error, Expansion, Limits};

use crate::catalog::{Catalog, Encoding};
use crate::cuts::{Effort, Inequality, Searches, Support};
use crate::instance::Instance;
use crate::tolerance::{CONTINUOUS, SAME};
use ascent::{Ascent, Pace, Position};
use branching::{PseudoCosts, Split};
use bundles::Bundles;
use dive::Diver;
use relaxation::Relaxation;
pub(crate) use subject::Subject;

/// The root has so many quick rounds and then steady ones, with new cuts and designs in between. A node
/// starts from its parent's multipliers.
const QUICK_ROUNDS: usize = 4;
const QUICK_ROUND: Pace = Pace::quick(100);
const STEADY_ROUND: Pace = Pace::steady(400);
const NODE: Pace = Pace::quick(60);
/// The root has at least this many rounds, and goes on while so many close this share of its gap.
const ROOT_ROUNDS: usize = 8;
const TAIL_ROUNDS: usize = 3;
const TAILING_OFF: f64 = 0.03;
/// Dives wait until a round closes less than this share.
const SLOWED: f64 = 0.05;
/// The pool gets new cut-sets at each of the first splits, and then once in so many.
const EAGER_SPLITS: usize = 100;
const SPLITS_PER_SEARCH: usize = 8;
/// The primal estimate is rounded outside these, so that the searches for cuts see few modules.
const NEARLY_ZERO: f32 = 0.02;
const NEARLY_ONE: f32 = 0.99;
/// Up to this cost, the errors of a design's are far below 1.
const MAX_WHOLE_COST: f64 = 0.1 / CONTINUOUS;

#[derive(Clone)]
pub(crate) struct Node {
    at: Position,
    /// Unless it is the root: its parent's split and bound, and whether it is the upper side.
    origin: Option<(Split, f64, bool)>,
}

#[derive(Clone)]
pub(crate) struct Lagrange<'a> {
    catalog: &'a Catalog,
    encoding: Encoding<'a>,
    limits: &'a Limits,
    /// The cost that is 1 in the relaxation.
    cost_scale: f64,
    has_whole_optima: bool,
    ascent: Ascent<'a>,
    searches: Searches<'a>,
    pseudo_costs: PseudoCosts,
    diver: Option<Diver>,
    guess: Option<Vec<f64>>,
    /// The root's bound after each round.
    root_bounds: Vec<f64>,
    splits: usize,
    /// How many cuts the search for cut-sets and partitions has found.
    pub cuts: u64,
}

impl<'a> Lagrange<'a> {
    /// `cost_scale` is the cost of some design. It dives if it has a seed for that.
    pub fn new(
        subject: Subject<'a>,
        limits: &'a Limits,
        cost_scale: f64,
        first_rows: &[Inequality],
        seed: Option<u64>,
    ) -> Self {
        let Subject {
            instance,
            catalog,
            encoding,
            ..
        } = subject;
        let bundles = Bundles::new(subject);
        // Bundles blur which links the commodities need.
        let seed = if bundles.count < instance.commodities.len() {
            None
        } else {
            seed
        };
        let mut ascent = Ascent::new(Relaxation::new(subject, bundles, cost_scale), limits);
        for row in first_rows {
            ascent.pool.add(catalog, row);
        }
        Self {
            catalog,
            encoding,
            limits,
            cost_scale,
            has_whole_optima: cost_scale < MAX_WHOLE_COST
                && has_whole_optima(instance, encoding.catalog()),
            searches: Searches::new(instance, catalog, subject.with_redundancy),
            pseudo_costs: PseudoCosts::new(ascent.relaxation.costs.len()),
            ascent,
            diver: seed.map(Diver::new),
            guess: None,
            root_bounds: Vec::new(),
            splits: 0,
            cuts: 0,
        }
    }

    /// The primal estimate as a plan, without its faintest choices.
    fn plan(&self, primal: &[f32]) -> Vec<f64> {
        let domains = self.ascent.relaxation.domains.iter();
        let modules = domains.flat_map(|all| &primal[all.start + 1..all.end]);
        let clean = |&x: &f32| match x {
            ..NEARLY_ZERO => 0.0,
            NEARLY_ONE.. => 1.0,
            x => f64::from(x),
        };
        let mut plan: Vec<f64> = modules.map(clean).collect();
        // The separator finds what the loads of a whole plan cost.
        plan.resize(self.catalog.items.len(), 0.0);
        plan
    }

    fn separate(&mut self, plan: &[f64], effort: &Effort) -> Result<(), Error> {
        let support = Support::new(self.catalog, plan);
        let mut found = Vec::new();
        self.searches
            .separate(&support, effort, self.limits, &mut found)?;
        for inequality in &found {
            self.cuts += u64::from(self.ascent.pool.add(self.catalog, inequality));
        }
        Ok(())
    }

    /// The engine's cutoff in the relaxation's units.
    fn scaled(&self, mut cutoff: f64) -> f64 {
        if self.has_whole_optima {
            // A better design then saves at least 1.
            cutoff = (cutoff * (1.0 - CONTINUOUS)).floor() * (1.0 + CONTINUOUS);
        }
        (cutoff - self.catalog.constant).min(self.cost_scale) / self.cost_scale
    }

    /// Whether the root's last `rounds` have closed this share of its gap, or it has not had so many.
    fn root_has_closed(&self, share: f64, rounds: usize, cutoff: f64) -> bool {
        match self.root_bounds.rchunks_exact(rounds + 1).next() {
            Some([earlier, .., now]) => now - earlier > share * (cutoff - earlier),
            _ => true,
        }
    }

    fn dive_if_due(&mut self, from: &Position) -> Result<(), Error> {
        let effort = self.effort();
        if let Some(diver) = self.diver.as_mut().filter(|diver| diver.is_due(effort)) {
            let primal = diver.dive(&mut self.ascent, from.clone())?;
            self.guess = Some(self.encoding.values_like(self.catalog, &self.plan(&primal)));
        }
        Ok(())
    }
}

/// Whether plans with routing costs cost whole numbers. One flow has a cheapest routing in whole units if its
/// traffic and its capacities are whole.
fn has_whole_optima(instance: &Instance, catalog: &Catalog) -> bool {
    let items = || (catalog.offers.iter()).flat_map(|offer| &catalog.items[offer.items()]);
    let amounts = instance.intact.traffic.iter().chain(&instance.installed);
    let amounts = amounts.chain(items().map(|item| &item.capacity));
    let mut numbers = (amounts.map(|amount| amount * instance.unit))
        .chain(
            instance
                .routing_costs
                .iter()
                .map(|cost| cost / instance.unit),
        )
        .chain(items().map(|item| item.cost))
        .chain([catalog.constant]);
    catalog.is_mixed()
        && instance.is_single_flow()
        && matches!(&instance.states[..], [state] if state.shrunk.is_empty())
        && numbers.all(|x| (x - x.round()).abs() <= SAME * x)
}

impl Bounder for Lagrange<'_> {
    type Node = Node;

    fn root(&mut self) -> Node {
        Node {
            at: self.ascent.start(),
            origin: None,
        }
    }

    fn effort(&self) -> f64 {
        self.ascent.relaxation.effort() as f64 + self.searches.effort()
    }

    fn guess(&mut self) -> Option<Vec<f64>> {
        self.guess.take()
    }

    fn node_bytes(&self) -> usize {
        let relaxation = &self.ascent.relaxation;
        1000 + 32 * relaxation.size() + 16 * relaxation.domains.len() + 4 * relaxation.costs.len()
    }

    fn expand(&mut self, node: Node, cutoff: f64) -> Result<Expansion<Node>, Error> {
        let (Node { mut at, origin }, cutoff) = (node, self.scaled(cutoff));
        let pace = match origin {
            None if self.root_bounds.len() < QUICK_ROUNDS => QUICK_ROUND,
            None => STEADY_ROUND,
            Some(_) => NODE,
        };
        let bound = self.ascent.climb(&mut at, pace, Some(cutoff))?;
        match origin {
            Some((split, before, is_up)) => {
                (self.pseudo_costs).note(split, is_up, bound.min(cutoff) - before)
            }
            None => {
                self.ascent.root_bound = bound;
                self.root_bounds.push(bound)
            }
        }
        if bound > cutoff {
            return Ok(Expansion::Pruned);
        }
        let may_branch = self.encoding.is_of(self.catalog);
        let Some(split) = self.pseudo_costs.choose(&at, &self.ascent.relaxation.costs) else {
            if !may_branch {
                return Err(Error::Stopped);
            }
            at.primal.fill(0.0);
            (at.domains.iter()).for_each(|domain| at.primal[domain.start] = 1.0);
            return Ok(Expansion::Leaf(
                self.encoding.values(&self.plan(&at.primal)),
            ));
        };
        let plan = self.plan(&at.primal);
        self.splits += 1;
        if self.splits < EAGER_SPLITS || self.splits.is_multiple_of(SPLITS_PER_SEARCH) {
            self.separate(
                &plan,
                if origin.is_none() {
                    &Effort::ROOT
                } else {
                    &Effort::POOL
                },
            )?;
        }
        if origin.is_some() || !self.root_has_closed(SLOWED, 1, cutoff) {
            self.dive_if_due(&at)?;
        }
        let root_goes_on = || {
            self.root_bounds.len() <= ROOT_ROUNDS
                || self.root_has_closed(TAILING_OFF, TAIL_ROUNDS, cutoff)
        };
        let children = if !may_branch || (origin.is_none() && root_goes_on()) {
            vec![Node { at, origin }]
        } else {
            let child = |is_up: bool| {
                let mut at = at.clone();
                let domain = &mut at.domains[split.link];
                *(if is_up {
                    &mut domain.start
                } else {
                    &mut domain.end
                }) = split.choice;
                Node {
                    at,
                    origin: Some((split, bound, is_up)),
                }
            };
            vec![child(split.above > 0.5), child(split.above <= 0.5)]
        };
        Ok(Expansion::Split {
            bound: bound * self.cost_scale + self.catalog.constant,
            point: self.encoding.values_like(self.catalog, &plan),
            children,
        })
    }

    fn learn(&mut self, cuts: &[Cut]) {
        for row in cuts.iter().filter_map(|cut| self.encoding.inequality(cut)) {
            self.ascent.pool.add(self.catalog, &row);
        }
    }
}
