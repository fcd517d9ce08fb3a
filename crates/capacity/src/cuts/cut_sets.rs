//! A search for node sets whose rounded cut-set inequality a plan violates.

use std::cell::OnceCell;
use std::collections::{BinaryHeap, HashSet, VecDeque};
use std::hash::{BuildHasherDefault, Hasher};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::inequality::{Inequality, Metric, Support};
use super::redundancy::Redundancy;
use super::rounding::{Rounder, Rounding};
use crate::catalog::Catalog;
use crate::cuts::Effort;
use crate::instance::{Instance, State};
use crate::tolerance;

/// How many of the sets that gave a cut are tried again first.
const REMEMBERED: usize = 60;
/// On how many states, the tightest, a set's inequality is rounded.
const STATES_PER_SET: usize = 2;
/// Under 1+1, it is also rounded without each of so many links.
const LOST_LINKS: usize = 3;
/// The efficacy from which a rounded inequality is worth building.
const MIN_EFFICACY: f64 = 0.005;

/// A set of nodes, with the traffic that leaves it and the traffic that enters it.
#[derive(Clone)]
struct Set {
    inside: Vec<bool>,
    /// The exclusive or of its nodes' keys.
    print: u64,
    traffic: [f64; 2],
}

/// An inequality that is violated, and not yet built.
#[derive(Clone)]
struct Candidate {
    set: Set,
    efficacy: f64,
    family: Family,
}

#[derive(Clone)]
enum Family {
    /// The cut-set of one state.
    State {
        state: usize,
        /// Whether it is for the traffic that enters the set.
        is_inward: bool,
        /// Under 1+1, a link that it does without.
        lost: Option<usize>,
        rounding: Option<Rounding>,
    },
    /// That for the loss of any link.
    Redundancy,
}

/// Fingerprints are random already.
#[derive(Default)]
struct Unhashed(u64);

impl Hasher for Unhashed {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.try_into().map_or(0, u64::from_ne_bytes);
    }
}

/// Best-first search: the neighbours of a set, one node in or out, are tried in the order of how
/// near the set came to a violation.
#[derive(Clone)]
pub(crate) struct CutSets<'a> {
    instance: &'a Instance,
    catalog: &'a Catalog,
    /// For each link, the states in which it shrinks.
    shrinks_in: Vec<Vec<usize>>,
    /// For each distinct traffic, the commodities that send less than at their peak, and how much less.
    reduced: Vec<Vec<(usize, f64)>>,
    /// For each state, the position of its traffic among those.
    traffic_of: Vec<usize>,
    /// A random key for each node, and the fingerprint of the set of all nodes.
    keys: Vec<u64>,
    all_keys: u64,
    /// The sets around the ends of the commodities, and those that gave a cut lately.
    singles: Vec<Set>,
    remembered: VecDeque<Set>,
    seen: HashSet<u64, BuildHasherDefault<Unhashed>>,
    rounder: Rounder,
    redundancy: Option<Redundancy<'a>>,
    crossing: Vec<usize>,
    slack: Vec<f64>,
    traffic: Vec<[f64; 2]>,
    candidates: Vec<Candidate>,
    /// Roughly the nanoseconds of all searches so far.
    pub effort: u64,
}

impl<'a> CutSets<'a> {
    pub fn new(instance: &'a Instance, catalog: &'a Catalog, with_redundancy: bool) -> Self {
        let mut shrinks_in = vec![Vec::new(); instance.graph.links()];
        for (at, state) in instance.states.iter().enumerate() {
            for &link in &state.shrunk {
                shrinks_in[link].push(at);
            }
        }
        let (mut distinct, mut traffic_of) = (Vec::<&State>::new(), Vec::new());
        for state in &instance.states {
            let known = distinct
                .iter()
                .position(|other| state.has_traffic_of(other));
            traffic_of.push(known.unwrap_or(distinct.len()));
            if known.is_none() {
                distinct.push(state);
            }
        }
        let reduced = |state: &State| {
            let peaks = instance.peak_traffic.iter().zip(state.traffic.iter());
            let less = peaks.map(|(peak, value)| peak - value).enumerate();
            less.filter(|&(_, less)| less > 0.0).collect()
        };
        let nodes = instance.graph.nodes();
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let keys: Vec<u64> = (0..nodes).map(|_| random.random()).collect();
        let all_keys = keys.iter().fold(0, |all, key| all ^ key);
        let mut singles = Vec::new();
        for member in [true, false] {
            let mut set = Set {
                inside: vec![!member; nodes],
                print: if member { 0 } else { all_keys },
                traffic: [0.0; 2],
            };
            for (node, traffic) in changes(instance, &set.inside).into_iter().enumerate() {
                if traffic[0] > 0.0 {
                    set.flip(node, keys[node], traffic);
                    singles.push(set.clone());
                    set.flip(node, keys[node], [0.0; 2]);
                }
            }
        }
        Self {
            instance,
            catalog,
            shrinks_in,
            reduced: distinct.into_iter().map(reduced).collect(),
            traffic_of,
            keys,
            all_keys,
            singles,
            remembered: VecDeque::new(),
            seen: HashSet::default(),
            rounder: Rounder::default(),
            redundancy: with_redundancy
                .then(|| Redundancy::new(instance, catalog))
                .flatten(),
            crossing: Vec::new(),
            slack: Vec::new(),
            traffic: Vec::new(),
            candidates: Vec::new(),
            effort: 0,
        }
    }

    /// Tries the starts and some more sets, or until `stop`, and builds the best cuts.
    /// Returns the cut-set inequalities that they come from.
    pub fn separate(
        &mut self,
        support: &Support,
        effort: &Effort,
        stop: &dyn Fn() -> bool,
        found: &mut Vec<Inequality>,
    ) -> Vec<Metric> {
        self.search(support, effort.sets, stop);
        let mut candidates = std::mem::take(&mut self.candidates);
        candidates.sort_by(|a, b| b.efficacy.total_cmp(&a.efficacy));
        candidates.truncate(effort.cut_sets);
        let (instance, catalog, mut metrics) = (self.instance, self.catalog, Vec::new());
        for candidate in candidates.into_iter().rev() {
            let inside = &candidate.set.inside;
            match candidate.family {
                Family::State {
                    state,
                    is_inward,
                    lost,
                    rounding,
                } => {
                    let inside = Vec::from_iter(inside.iter().map(|&is| is != is_inward));
                    let mut metric = Metric::cut_set(instance, state, &inside, &[]);
                    if let Some(lost) = lost {
                        metric.weights.retain(|&(link, _)| link != lost);
                        metric.volume /= 2.0;
                    }
                    let base = metric.on_items(instance, catalog);
                    let cut = match rounding {
                        Some(rounding) => rounding.apply(catalog, &base),
                        None => Some(base.truncated()),
                    };
                    found.extend(
                        cut.into_iter()
                            .flat_map(|cut| cut.and_with_openings(catalog, support.plan)),
                    );
                    metrics.push(metric);
                }
                Family::Redundancy => found.extend(self.redundant_cut(support, inside)),
            }
            self.effort += 1000 + 2 * instance.commodities.len() as u64;
            self.remembered
                .retain(|known| known.print != candidate.set.print);
            self.remembered.push_front(candidate.set);
            self.remembered.truncate(REMEMBERED);
        }
        metrics
    }

    fn redundant_cut(&self, support: &Support, inside: &[bool]) -> Option<Inequality> {
        let (instance, graph) = (self.instance, &self.instance.graph);
        let crosses = |&link: &usize| graph.crosses(inside, graph.ends()[link]);
        let links = Vec::from_iter((0..graph.links()).filter(crosses));
        // The search's sums of traffic have gathered rounding errors, so they are made anew.
        let outside = Vec::from_iter(inside.iter().map(|&is| !is));
        let demands = vec![OnceCell::new(); self.reduced.len()];
        let demand = |state: usize| {
            let leaving = |side: &[bool]| instance.crossing(instance.traffic(state), side);
            *demands[self.traffic_of[state]].get_or_init(|| {
                let back = if graph.is_directed() {
                    0.0
                } else {
                    leaving(&outside)
                };
                leaving(inside).max(back)
            })
        };
        self.redundancy
            .as_ref()?
            .inequality(support, &links, demand)
    }

    fn search(&mut self, support: &Support, more: usize, stop: &dyn Fn() -> bool) {
        self.seen.clear();
        let graph = &self.instance.graph;
        let starts = (
            std::mem::take(&mut self.remembered),
            std::mem::take(&mut self.singles),
        );
        // A set that waits is a start, or one that has been expanded with one node flipped.
        let (mut open, mut waiting, mut expanded) =
            (BinaryHeap::new(), Vec::new(), Vec::<Set>::new());
        for (tried, set) in starts.0.iter().chain(&starts.1).enumerate() {
            if tried % 64 == 63 && stop() {
                break;
            }
            if let Some(score) = self.try_set(support, set) {
                open.push((score, waiting.len()));
                waiting.push(Err(set));
            }
        }
        let (budget, mut frontier) = (self.seen.len() + more, vec![false; graph.nodes()]);
        while self.seen.len() < budget
            && !stop()
            && let Some((_, at)) = open.pop()
        {
            let mut set = match waiting[at] {
                Err(start) => Set::clone(start),
                Ok((parent, node, traffic)) => {
                    let mut set = Set::clone(&expanded[parent]);
                    set.flip(node, self.keys[node], traffic);
                    set
                }
            };
            // A node with no link across the cut only adds links to it.
            for &link in &support.links {
                let (a, b) = graph.ends()[link];
                if set.inside[a] != set.inside[b] {
                    (frontier[a], frontier[b]) = (true, true);
                }
            }
            let (before, changes) = (set.traffic, changes(self.instance, &set.inside));
            self.effort += 200 + 2 * self.instance.commodities.len() as u64;
            for node in (0..frontier.len()).filter(|&node| std::mem::take(&mut frontier[node])) {
                let traffic = [0, 1].map(|way| before[way] + changes[node][way]);
                set.flip(node, self.keys[node], traffic);
                if let Some(score) = self.try_set(support, &set) {
                    open.push((score, waiting.len()));
                    waiting.push(Ok((expanded.len(), node, traffic)));
                }
                set.flip(node, self.keys[node], before);
            }
            expanded.push(set);
        }
        drop(waiting);
        (self.remembered, self.singles) = starts;
    }

    /// What must cross a cut one way, of the traffic that leaves and enters a set.
    #[inline]
    fn demand(&self, [leaving, entering]: [f64; 2]) -> f64 {
        match (
            self.instance.graph.is_directed(),
            self.instance.channels.is_directed(),
        ) {
            (true, _) => leaving,
            (false, true) => leaving.max(entering),
            (false, false) => leaving + entering,
        }
    }

    /// Notes the violated inequalities of a set that is new. Returns how promising it is.
    fn try_set(&mut self, support: &Support, set: &Set) -> Option<i64> {
        let (instance, graph, inside) = (self.instance, &self.instance.graph, &set.inside);
        // Where links have no direction, a set and its complement are one cut.
        let is_flipped = !graph.is_directed() && inside[0];
        let complement = if is_flipped { self.all_keys } else { 0 };
        if !self.seen.insert(set.print ^ complement) || self.demand(set.traffic) < tolerance::NOISE
        {
            return None;
        }
        self.crossing.resize(support.links.len() + 1, 0);
        let mut count = 0;
        for &link in &support.links {
            let (a, b) = graph.ends()[link];
            self.crossing[count] = link;
            count += usize::from((inside[a] != inside[b]) & (inside[a] | !graph.is_directed()));
        }
        self.crossing.truncate(count);
        self.traffic.clear();
        for reduced in &self.reduced {
            let mut traffic = set.traffic;
            for &(k, less) in reduced {
                let (source, target) = (
                    instance.commodities[k].source,
                    instance.commodities[k].target,
                );
                if inside[source] != inside[target] {
                    traffic[usize::from(inside[target])] -= less;
                }
            }
            self.effort += 2 * reduced.len() as u64;
            self.traffic.push(traffic);
        }
        let whole: f64 = self.crossing.iter().map(|&l| support.capacities[l]).sum();
        let mut slack = std::mem::take(&mut self.slack);
        slack.clear();
        slack.extend(
            (self.traffic_of.iter()).map(|&traffic| whole - self.demand(self.traffic[traffic])),
        );
        for &link in &self.crossing {
            for &state in &self.shrinks_in[link] {
                slack[state] -= (1.0 - instance.states[state].keep) * support.capacities[link];
            }
        }
        self.effort += (60 + 2 * support.links.len() + 3 * slack.len()) as u64;
        let mut score = self.try_redundancy(support, set);
        for _ in 0..STATES_PER_SET.min(slack.len()) {
            let tightest = (0..slack.len()).fold(0, |a, b| if slack[b] < slack[a] { b } else { a });
            slack[tightest] = f64::INFINITY;
            score = score.max(self.try_state(support, set, tightest, None));
        }
        self.slack = slack;
        if instance.pairing.is_some() {
            score = score.max(self.try_without_a_link(support, set));
        }
        score.is_finite().then_some((score * 1e6) as i64)
    }

    fn try_redundancy(&mut self, support: &Support, set: &Set) -> f64 {
        let demand = |state: usize| self.demand(self.traffic[self.traffic_of[state]]);
        let shortfall = |it: &Redundancy| it.shortfall(support, &self.crossing, demand);
        let Some(shortfall) = self.redundancy.as_ref().and_then(shortfall) else {
            return f64::NEG_INFINITY;
        };
        self.effort += 30 * self.crossing.len() as u64;
        let efficacy = shortfall / (self.crossing.len() as f64).sqrt();
        if efficacy > MIN_EFFICACY {
            self.candidates.push(Candidate {
                set: set.clone(),
                efficacy,
                family: Family::Redundancy,
            });
        }
        shortfall
    }

    /// Under 1+1 one path of each commodity avoids any given link, so the other links of a cut carry all its
    /// traffic once. Rounded, that can ask for more than the whole cut-set does. The largest links are tried.
    fn try_without_a_link(&mut self, support: &Support, set: &Set) -> f64 {
        let capacity = |link: &usize| support.capacities[*link];
        (self.crossing).sort_unstable_by(|a, b| capacity(b).total_cmp(&capacity(a)));
        let mut score = f64::NEG_INFINITY;
        for place in 0..LOST_LINKS.min(self.crossing.len()) {
            let lost = self.crossing.remove(place);
            score = score.max(self.try_state(support, set, 0, Some(lost)));
            self.crossing.insert(place, lost);
        }
        score
    }

    fn try_state(&mut self, support: &Support, set: &Set, at: usize, lost: Option<usize>) -> f64 {
        let (instance, catalog) = (self.instance, self.catalog);
        let state = &instance.states[at];
        let (traffic, installed) = (self.traffic[self.traffic_of[at]], self.crossing.iter());
        let traffic = traffic.map(|both| if lost.is_some() { both / 2.0 } else { both });
        let installed = installed.map(|&link| state.share(link) * instance.installed[link]);
        let rhs = self.demand(traffic) - installed.sum::<f64>();
        if rhs <= tolerance::FAINT * self.demand(traffic) {
            return f64::NEG_INFINITY;
        }
        let is_even =
            state.keep == 0.0 || self.crossing.iter().all(|&link| state.share(link) == 1.0);
        self.rounder
            .start(rhs, if is_even { catalog.grain } else { None });
        let (mut lhs, mut largest) = (0.0, f64::MIN_POSITIVE);
        for &link in &self.crossing {
            let (share, mut bought) = (state.share(link), 0.0);
            if share == 0.0 {
                continue;
            }
            for &item in &support.modules[link] {
                let coefficient = share * catalog.items[item].capacity;
                self.rounder.push(link, coefficient, support.plan[item]);
                let coefficient = if catalog.is_linear() {
                    coefficient
                } else {
                    coefficient.min(rhs)
                };
                (bought, largest) = (
                    bought + coefficient * support.plan[item],
                    largest.max(coefficient),
                );
            }
            let opening = catalog.offers[link].opening;
            lhs += opening.map_or(bought, |opening| bought.min(rhs * support.plan[opening]));
        }
        // Rounding cannot gain a whole module.
        let unit = if catalog.is_linear() || lhs == 0.0 {
            rhs
        } else {
            largest
        };
        let is_near = !catalog.is_linear() && lhs - rhs < unit;
        let rounding = is_near.then(|| self.rounder.search(!catalog.takes_several()));
        self.effort += (10 + 30 * u64::from(is_near)) * self.crossing.len() as u64;
        let rounding = rounding.filter(|rounding| rounding.efficacy > MIN_EFFICACY);
        let rounded = rounding.as_ref().map_or(0.0, |rounding| rounding.efficacy);
        let unrounded = (rhs - lhs) / unit;
        let efficacy = rounded.max(unrounded / (self.crossing.len().max(1) as f64).sqrt());
        if efficacy > MIN_EFFICACY {
            self.candidates.push(Candidate {
                set: set.clone(),
                efficacy,
                family: Family::State {
                    state: at,
                    is_inward: !instance.graph.is_directed() && traffic[1] > traffic[0],
                    lost,
                    rounding,
                },
            });
        }
        rounded + unrounded
    }
}

impl Set {
    #[inline]
    fn flip(&mut self, node: usize, key: u64, traffic: [f64; 2]) {
        self.inside[node] ^= true;
        (self.print, self.traffic) = (self.print ^ key, traffic);
    }
}

/// For each node, what moving it in or out adds to the traffic that leaves and enters a set.
fn changes(instance: &Instance, inside: &[bool]) -> Vec<[f64; 2]> {
    let mut changes = vec![[0.0; 2]; inside.len()];
    for (commodity, &value) in instance.commodities.iter().zip(&instance.peak_traffic) {
        let (from, to) = (inside[commodity.source], inside[commodity.target]);
        let change = instance.copies() as f64 * if from == to { value } else { -value };
        changes[commodity.source][usize::from(to)] += change;
        changes[commodity.target][usize::from(!from)] += change;
    }
    changes
}
