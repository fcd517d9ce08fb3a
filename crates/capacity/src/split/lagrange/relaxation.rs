//! The Lagrangian relaxation of flow conservation, for links that take one module.
//!
//! For any potentials `p` and multipliers `μ ≥ 0` on valid rows `a · x ≥ b`, no design costs less than
//!
//! ```text
//! Σ d (p(source) − p(target)) + Σ μ b + Σ over links of  min over modules (cost − g − Σ μ a)
//! ```
//!
//! where `g` is the most that the module can move downhill, summed over the states. That is a fractional
//! knapsack, which fills the capacity with the commodities that drop most along the link, each up to its value `d`.
//! A routing cost is taken off each drop. The bound holds because any routing moves the first sum downhill.
//! Every design also connects the ends of its commodities, so the minimum is taken only over sets of links
//! that hold a large enough forest: see `cuts::partitions`.
//!
//! The arithmetic is in `f32`, several commodities at a time. Every term is moved in the safe direction
//! by a share that exceeds its rounding error, so the bound stays a proof. It is then short by
//! some millionths, and costs that differ by less are left to the LP's turn.

use std::ops::Range;
use std::sync::Arc;

use super::bundles::Bundles;
use super::knapsack::{self, Knapsacks, Lanes, Slope, lanes};
use super::start;
use super::subject::Subject;
use crate::cuts::Partitions;
use crate::instance::Instance;

/// A step moves a share of a routing cost by no more than this.
const MAX_SHIFT: f32 = 0.5;

/// A valid inequality, with a coefficient for every choice of every link.
#[derive(Debug)]
pub(super) struct Row {
    pub coefficients: Vec<f32>,
    /// All that are not 0 lie in these ranges.
    pub spans: Vec<Range<usize>>,
    pub rhs: f32,
}

impl Row {
    /// By how much these shares of the choices miss it.
    pub fn shortfall(&self, shares: &[f32]) -> f32 {
        let (mut sums, mut rest) = ([0.0; 4], 0.0);
        for span in &self.spans {
            let (coefficients, last_coefficients) =
                self.coefficients[span.clone()].as_chunks::<4>();
            let (shares, last_shares) = shares[span.clone()].as_chunks::<4>();
            for (a, x) in coefficients.iter().zip(shares) {
                sums = lanes(|i| sums[i] + a[i] * x[i]);
            }
            rest += last_coefficients
                .iter()
                .zip(last_shares)
                .map(|(a, x)| a * x)
                .sum::<f32>();
        }
        self.rhs - rest - sums.iter().sum::<f32>()
    }
}

#[derive(Clone)]
pub(super) struct Multipliers {
    /// By state, node and commodity.
    pub potentials: Vec<Lanes>,
    pub rows: Vec<(Arc<Row>, f32)>,
    /// The most rows that span one choice.
    overlap: usize,
    /// If links have several flows and pay for the largest, each slot's share of the routing cost and of the
    /// tail's price. Their mean is at most 1.
    pub shares: Vec<f32>,
}

impl Multipliers {
    /// Drops the rows that have no weight, and takes in others.
    pub fn exchange_rows(&mut self, take_in: impl FnOnce(&mut Vec<(Arc<Row>, f32)>)) {
        self.rows.retain(|&(_, weight)| weight > 0.0);
        take_in(&mut self.rows);
        let spans = self.rows.iter().flat_map(|(row, _)| &row.spans);
        let mut ends = Vec::from_iter(spans.flat_map(|span| [(span.start, 1), (span.end, -1)]));
        ends.sort_unstable();
        let depths = ends.iter().scan(0_isize, |depth, (_, change)| {
            *depth += change;
            Some(depth.unsigned_abs())
        });
        self.overlap = depths.max().unwrap_or(0);
    }

    /// Takes the values of others, which have the same rows.
    pub fn copy_from(&mut self, other: &Self) {
        self.potentials.clone_from(&other.potentials);
        self.shares.clone_from(&other.shares);
        for (kept, row) in self.rows.iter_mut().zip(&other.rows) {
            kept.1 = row.1;
        }
    }
}

/// The choices that a link still has. They are numbered over all links: each link's first is "no
/// module", then come its modules.
pub(super) type Domain = Range<usize>;

/// The relaxation's optimum under some multipliers.
#[derive(Clone, Default)]
pub(super) struct Evaluation {
    pub value: f64,
    /// The best choice of each link.
    pub picks: Vec<usize>,
    /// For each choice, 1 if it is picked and else 0.
    pub taken: Vec<f32>,
    /// At most the term of each choice that is still open.
    pub terms: Vec<f32>,
    /// The most that a link has cost to open for the forest's sake. Opening another may save that much.
    pub relief: f64,
    /// Laid out like the potentials: the share of each commodity that piles up at each node.
    pub imbalance: Vec<Lanes>,
    /// Laid out like the shares: the flows.
    pub loads: Vec<f32>,
}

#[derive(Clone)]
pub(super) struct Relaxation<'a> {
    instance: &'a Instance,
    states: usize,
    bundles: Bundles,
    /// All choices of each link.
    pub domains: Vec<Domain>,
    /// In units of the cost scale.
    pub costs: Vec<f32>,
    /// For each link, in the units of the potentials: its routing cost, rounded down, and its unit price.
    routing_costs: Vec<f32>,
    unit_prices: Vec<f64>,
    /// The same for each flow beyond a tail.
    tails: Vec<f32>,
    /// The flows of a link.
    slots_each: usize,
    /// By state and choice.
    capacities: Vec<Vec<f32>>,
    /// By state and commodity. Spare lanes are 0.
    pub demand: Vec<Vec<Lanes>>,
    /// How many [`Lanes`] hold all commodities.
    width: usize,
    knapsacks: Knapsacks,
    forest: Option<Partitions>,
    effort: u64,
}

impl<'a> Relaxation<'a> {
    pub fn new(subject: Subject<'a>, bundles: Bundles, cost_scale: f64) -> Self {
        let Subject {
            instance,
            states,
            catalog,
            ..
        } = subject;
        let count = bundles.count;
        let width = knapsack::width(count);
        let (mut domains, mut costs, mut whole) = (Vec::new(), Vec::new(), Vec::new());
        for (link, offer) in catalog.offers.iter().enumerate() {
            let modules = catalog.items[offer.modules.clone()].iter();
            domains.push(costs.len()..costs.len() + 1 + modules.len());
            for (capacity, cost) in [(0.0, 0.0)]
                .into_iter()
                .chain(modules.map(|m| (m.capacity, m.cost)))
            {
                costs.push((cost / cost_scale).min(1e20) as f32);
                whole.push((link, instance.installed[link] + capacity));
            }
            if let (Some(tail), Some(last)) = (offer.tail, whole.last_mut()) {
                last.1 = instance.installed[link] + tail.paid;
            }
        }
        // With an average commodity of 1, one step size suits potentials and rows alike.
        let total = instance.total_traffic();
        let unit = total / count as f64;
        let (mut capacities, mut demand) = (Vec::new(), Vec::new());
        for state in states {
            let left = whole
                .iter()
                .map(|&(link, c)| (state.share(link) * c).min(total));
            capacities.push(left.map(|capacity| (capacity / unit) as f32).collect());
            let sums = bundles.traffic(state);

            let value = |k: usize| sums.get(k).map_or(0.0, |d| (d / unit) as f32);
            demand.push((0..width).map(|c| lanes(|i| value(4 * c + i))).collect());
        }
        // A link's largest load is at least any mean of its loads.
        let rows = instance.channels_of(states.len()).start;
        let scaled = |price: f64| (price * unit / cost_scale / rows as f64).min(1e20);
        let lowered = |cost: f64| (scaled(cost) as f32).next_down().max(0.0);
        let forest = Partitions::new(instance, catalog);
        let is_binding = forest.needed() >= subject.least_forest;
        Self {
            instance,
            states: states.len(),
            bundles,
            domains,
            costs,
            routing_costs: instance
                .routing_costs
                .iter()
                .map(|&cost| lowered(cost))
                .collect(),
            tails: (catalog.offers.iter())
                .map(|offer| offer.tail.map_or(f32::INFINITY, |tail| lowered(tail.price)))
                .collect(),
            slots_each: rows,
            unit_prices: catalog.unit_prices().into_iter().map(scaled).collect(),
            capacities,
            demand,
            width,
            knapsacks: Knapsacks::new(count, rows * catalog.offers.len()),
            forest: is_binding.then_some(forest),
            effort: 0,
        }
    }

    /// The length of [`Multipliers::potentials`].
    pub fn size(&self) -> usize {
        self.place(self.states, 0)
    }

    /// Roughly the nanoseconds of all evaluations so far, and of the steps between them.
    pub fn effort(&self) -> u64 {
        self.effort + self.knapsacks.effort
    }

    #[inline]
    fn place(&self, state: usize, node: usize) -> usize {
        (state * self.instance.graph.nodes() + node) * self.width
    }

    pub fn first_multipliers(&self) -> Multipliers {
        let are_needed = self.slots_each > 1 && self.shared_prices().any(|price| price > 0.0);
        let price = |link: usize| {
            f64::from(self.routing_costs[link])
                + f64::from(self.instance.installed[link] == 0.0) * self.unit_prices[link]
        };
        let prices = Vec::from_iter((0..self.domains.len()).map(price));
        let factors = start::factors(self.instance, &prices);
        let length = |channel: usize| factors[channel] * prices[self.instance.link_of(channel)];
        // The mean of a link's shares stays within 1, whatever the rounding.
        let share = |slot: usize| factors[slot / self.states] as f32 * (1.0 - 4.0 * f32::EPSILON);
        let slots = usize::from(are_needed) * self.slots_each * self.domains.len();
        Multipliers {
            potentials: self.first_potentials(&Vec::from_iter((0..factors.len()).map(length))),
            rows: Vec::new(),
            overlap: 0,
            shares: (0..slots).map(share).collect(),
        }
    }

    /// What each link pays for each unit of its largest flow, once that is in its tail.
    fn shared_prices(&self) -> impl Iterator<Item = f32> {
        let both = self.routing_costs.iter().zip(&self.tails);
        both.map(|(cost, &tail)| cost + if tail.is_finite() { tail } else { 0.0 })
    }

    /// Moves each link's prices towards its flows that are larger than its others, on average.
    pub fn shift_shares(&self, shares: &mut [f32], loads: &[f32], step: f32) {
        let links = shares
            .chunks_mut(self.slots_each)
            .zip(loads.chunks(self.slots_each));
        for ((shares, loads), cost) in links.zip(self.shared_prices()) {
            let sum: f32 = loads.iter().sum();
            if sum > 0.0 && (step / cost).is_finite() {
                let mean = sum / loads.len() as f32;
                for (share, load) in shares.iter_mut().zip(loads) {
                    let change = step / cost * (load - mean) / sum.max(1.0);
                    *share = (*share + change.clamp(-MAX_SHIFT, MAX_SHIFT)).max(0.0);
                }
                // The sum stays a little below its due, whatever the rounding.
                let count = shares.len() as f32;
                let scale = count * (1.0 - 2.0 * count * f32::EPSILON) / shares.iter().sum::<f32>();
                shares.iter_mut().for_each(|share| *share *= scale);
            }
        }
    }

    /// Potentials that charge each commodity its cheapest path by the unit. They fall from its source on.
    fn first_potentials(&self, lengths: &[f64]) -> Vec<Lanes> {
        let mut potentials = vec![[0.0_f32; 4]; self.place(1, 0)];
        start::distances(self.instance, lengths, |k, node, distance| {
            let bundle = self.bundles.members[k].0;
            let potential = &mut potentials[self.place(0, node) + bundle / 4][bundle % 4];
            *potential = potential.min(-distance as f32);
        });
        potentials.repeat(self.states)
    }

    pub fn evaluate(&mut self, at: &Multipliers, domains: &[Domain], out: &mut Evaluation) {
        let (instance, width, states) = (self.instance, self.width, self.states);
        // Each operation has a relative error of half an epsilon. A term takes one for each of its rows and flows, and a
        // gain up to two for each commodity. The value's own terms take a few, and are summed in `f64`.
        let safety = (self.slots_each + at.overlap + 8) as f32 * f32::EPSILON;
        let factor = 1.0 + safety + (4 * width) as f32 * f32::EPSILON;
        out.imbalance.clear();
        out.imbalance.resize(self.size(), [0.0; 4]);
        out.taken.clear();
        out.taken.resize(self.costs.len(), 0.0);
        out.loads.clear();
        out.loads.resize(at.shares.len(), 0.0);
        out.terms.clear();
        out.terms
            .extend(self.costs.iter().map(|cost| cost * (1.0 - safety)));
        self.effort += (5 * self.size() + self.costs.len() + 10 * domains.len()) as u64;

        let (mut value, mut magnitude) = (0.0, 0.0);
        for state in 0..states {
            for (commodity, &(k, share)) in instance.commodities.iter().zip(&self.bundles.members) {
                let [from, to] =
                    [commodity.source, commodity.target].map(|n| self.place(state, n) + k / 4);
                let fall = at.potentials[from][k % 4] - at.potentials[to][k % 4];
                // Under 1+1 it is sent twice, and a link still carries it at most once.
                let share = share * instance.copies() as f32;
                let term = f64::from(share * self.demand[state][k / 4][k % 4] * fall);
                (value, magnitude) = (value + term, magnitude + term.abs());
                out.imbalance[from][k % 4] += share;
                out.imbalance[to][k % 4] -= share;
            }
        }
        for (row, weight) in at.rows.iter().filter(|(_, weight)| *weight > 0.0) {
            let term = f64::from(weight * row.rhs);
            (value, magnitude) = (value + term, magnitude + term);
            let weight = weight * (1.0 + safety);
            for span in &row.spans {
                let coefficients = &row.coefficients[span.clone()];
                for (term, coefficient) in out.terms[span.clone()].iter_mut().zip(coefficients) {
                    *term -= weight * coefficient;
                }
                self.effort += 10 + span.len() as u64 / 2;
            }
        }

        out.picks.clear();
        self.knapsacks.clear();
        for (link, domain) in domains.iter().enumerate() {
            self.subtract_gains(at, link, domain, factor, &mut out.terms);
            out.picks.push(best_of(domain.clone(), &out.terms));
        }
        if !self.connect(domains, out) {
            // No design is left.
            out.value = f64::MAX;
            return;
        }
        out.value = value - f64::from(4.0 * f32::EPSILON) * magnitude;
        for (link, &pick) in out.picks.iter().enumerate() {
            out.value += f64::from(out.terms[pick]);
            out.taken[pick] = 1.0;
            if pick > self.domains[link].start || instance.installed[link] > 0.0 {
                for (slot, state, ends) in self.slots(link) {
                    let ends =
                        ends.map(|node| self.place(state, node)..self.place(state, node + 1));
                    let beyond = if pick + 1 == self.domains[link].end {
                        self.tails[link]
                    } else {
                        f32::INFINITY
                    };
                    let slope = slope(
                        instance,
                        at,
                        (slot, ends.clone()),
                        &self.demand[state],
                        (self.routing_costs[link], beyond),
                    );
                    if let Ok(piles) = out.imbalance.get_disjoint_mut(ends) {
                        let load = self.knapsacks.carry(
                            (slot, slope),
                            self.capacities[state][pick],
                            piles,
                        );
                        if let Some(place) = out.loads.get_mut(slot) {
                            *place = load;
                        }
                    }
                }
            }
        }
    }

    /// A link's flows, one for each state and channel: its slot, its state and its ends.
    #[inline]
    fn slots(&self, link: usize) -> impl Iterator<Item = (usize, usize, [usize; 2])> + use<'a> {
        let (instance, states) = (self.instance, self.states);
        instance.channels_of(link).flat_map(move |channel| {
            let ends = instance.channels.ends()[channel].into();
            (0..states).map(move |state| (channel * states + state, state, ends))
        })
    }

    #[inline]
    fn subtract_gains(
        &mut self,
        at: &Multipliers,
        link: usize,
        domain: &Domain,
        factor: f32,
        terms: &mut [f32],
    ) {
        let instance = self.instance;
        let may_close = instance.installed[link] == 0.0 && domain.start == self.domains[link].start;
        let open = domain.start + usize::from(may_close)..domain.end;
        if open.is_empty() {
            return;
        }
        // A link stays closed, unless its one flow gains more than its cheapest choice costs.
        let is_alone = self.states == 1 && instance.shift == 0 && self.forest.is_none();
        let harmless = if may_close && is_alone {
            terms[best_of(open.clone(), terms)] - terms[domain.start]
        } else {
            0.0
        };
        for (slot, state, ends) in self.slots(link) {
            let ends = ends.map(|node| self.place(state, node)..self.place(state, node + 1));
            let beyond = if open.end == self.domains[link].end {
                self.tails[link]
            } else {
                f32::INFINITY
            };
            let slope = slope(
                instance,
                at,
                (slot, ends),
                &self.demand[state],
                (self.routing_costs[link], beyond),
            );
            let choices = (
                &self.capacities[state][open.clone()],
                &mut terms[open.clone()],
            );
            self.knapsacks
                .fill((slot, slope), choices, factor, harmless);
        }
    }

    /// Opens more links until the picks hold the forest, if they can. By Kruskal's method, which is exact
    /// for any number of links, these are the cheapest.
    fn connect(&mut self, domains: &[Domain], out: &mut Evaluation) -> bool {
        out.relief = 0.0;
        let Some(forest) = &self.forest else {
            return true;
        };
        let (ends, mut parts, mut missing) =
            (self.instance.graph.ends(), forest.parts(), forest.needed());
        let is_open = |link: &usize| out.picks[*link] > self.domains[*link].start;
        for link in (0..ends.len()).filter(is_open) {
            missing = missing.saturating_sub(parts.union(ends[link].0, ends[link].1).into());
        }
        let mut joins = Vec::new();
        for (link, domain) in domains.iter().enumerate() {
            if missing > 0 && domain.len() > 1 && !parts.equiv(ends[link].0, ends[link].1) {
                let pick = best_of(domain.start + 1..domain.end, &out.terms);
                let excess = f64::from(out.terms[pick]) - f64::from(out.terms[domain.start]);
                joins.push((excess, link, pick));
            }
        }
        self.effort += (10 * ends.len() + 40 * joins.len()) as u64;
        joins.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for (excess, link, pick) in joins {
            if missing > 0 && parts.union(ends[link].0, ends[link].1) {
                (out.picks[link], out.relief, missing) = (pick, excess, missing - 1);
            }
        }
        missing == 0
    }
}

#[inline]
fn best_of(choices: Range<usize>, terms: &[f32]) -> usize {
    let better = |a: usize, b: usize| if terms[b] < terms[a] { b } else { a };
    choices.clone().fold(choices.start, better)
}

#[inline]
fn slope<'s>(
    instance: &Instance,
    at: &'s Multipliers,
    (slot, [tail, head]): (usize, [Range<usize>; 2]),
    demand: &'s [Lanes],
    (routing_cost, beyond): (f32, f32),
) -> Slope<'s> {
    let share = at.shares.get(slot).unwrap_or(&1.0);
    Slope {
        tail: &at.potentials[tail],
        head: &at.potentials[head],
        demand,
        routing_cost: routing_cost * share,
        beyond: if beyond.is_finite() {
            beyond * share
        } else {
            beyond
        },
        back: -f32::from(!instance.channels.is_directed()),
    }
}
