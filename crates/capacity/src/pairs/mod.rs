//! The shortest pair of disjoint paths that a commodity may take under 1+1.
//!
//! With no hop limit and no risk group this is Suurballe's problem, which two searches solve. With them it is
//! NP-hard, and a search by backtracking takes over wherever Suurballe's pair breaks a rule.

mod backtracking;
mod suurballe;

use crate::instance::Instance;
use crate::pairing::Pairing;
use backtracking::Backtracking;
pub(crate) use suurballe::Suurballe;

/// Backtracking gives up after this many steps with no pair, unless it is told to be more patient.
pub(crate) const HASTY: usize = 200;
pub(crate) const PATIENT: usize = 100_000;
/// Roughly the nanoseconds of looking at a channel of a listed path.
const CHANNEL_EFFORT: u64 = 10;

pub(crate) struct Pairs<'a> {
    instance: &'a Instance,
    pairing: &'a Pairing,
    suurballe: Suurballe,
    backtracking: Backtracking<'a>,
    /// The steps after which backtracking gives up, if it has no pair by then.
    pub patience: usize,
    /// Whether the last search has given up. If it has not, and has found no pair, there is none.
    pub has_given_up: bool,
    /// Roughly the nanoseconds of the searches.
    pub effort: u64,
}

impl<'a> Pairs<'a> {
    /// There is one only under 1+1.
    pub fn new(instance: &'a Instance) -> Option<Self> {
        let pairing = instance.pairing.as_ref()?;
        Some(Self {
            instance,
            pairing,
            suurballe: Suurballe::new(&instance.channels, pairing.is_node_disjoint),
            backtracking: Backtracking::new(instance, pairing),
            patience: PATIENT,
            has_given_up: false,
            effort: 0,
        })
    }

    /// The length of the shortest pair from a source to each node, with no regard to hops, risks and lists.
    pub fn distances(
        &mut self,
        source: usize,
        lengths: &[f64],
    ) -> impl Iterator<Item = f64> + use<> {
        let distances = self.suurballe.lengths_to_all(source, lengths);
        self.effort += std::mem::take(&mut self.suurballe.effort);
        distances.into_iter()
    }

    /// Sets `pair` to the channels of a commodity's pair, and returns whether it has found one. That is the
    /// shortest, unless it has needed backtracking. No length is negative, and infinity closes a channel.
    pub fn find(&mut self, k: usize, length: impl Fn(usize) -> f64, pair: &mut Vec<usize>) -> bool {
        let commodity = &self.instance.commodities[k];
        pair.clear();
        self.has_given_up = false;
        if let Some(list) = &commodity.paths {
            return self.find_listed(k, list, length, pair);
        }
        let is_found = (self.suurballe).find((commodity.source, commodity.target), &length, pair);
        self.effort += std::mem::take(&mut self.suurballe.effort);
        if !is_found || (commodity.hops.is_none() && self.pairing.risks.is_empty()) {
            return is_found;
        }
        let paths = Vec::from_iter(self.instance.paths_in(k, pair));
        let is_short = |path: &&[usize]| commodity.hops.is_none_or(|hops| path.len() <= hops);
        if paths.iter().all(is_short) && self.are_apart(k, paths[0], paths[1]) {
            return true;
        }
        let lengths = Vec::from_iter((0..self.instance.channels.links()).map(length));
        self.has_given_up = !(self.backtracking).find(commodity, &lengths, self.patience, pair);
        self.effort += std::mem::take(&mut self.backtracking.effort);
        !pair.is_empty()
    }

    fn find_listed(
        &mut self,
        k: usize,
        list: &[Box<[usize]>],
        length: impl Fn(usize) -> f64,
        pair: &mut Vec<usize>,
    ) -> bool {
        let measured = list
            .iter()
            .map(|path| (path.iter().map(|&c| length(c)).sum(), &path[..]));
        let mut paths: Vec<(f64, &[usize])> = measured.collect();
        paths.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.effort += CHANNEL_EFFORT * paths.iter().map(|path| path.1.len() as u64).sum::<u64>();
        let mut least = f64::INFINITY;
        for (at, first) in paths.iter().enumerate() {
            let mut shorter = paths[at + 1..]
                .iter()
                .take_while(|it| first.0 + it.0 < least);
            if let Some(second) = shorter.find(|second| self.are_apart(k, first.1, second.1)) {
                least = first.0 + second.0;
                *pair = [first.1, second.1].concat();
            }
        }
        least.is_finite()
    }

    fn are_apart(&self, k: usize, first: &[usize], second: &[usize]) -> bool {
        let (instance, commodity) = (self.instance, &self.instance.commodities[k]);
        let ends = [commodity.source, commodity.target];
        let is_taken = |link: usize| second.iter().any(|&c| instance.link_of(c) == link);
        let inner = |path: &'_ [usize]| {
            let nodes = path
                .iter()
                .flat_map(|&c| <[usize; 2]>::from(instance.channels.ends()[c]));
            Vec::from_iter(nodes.filter(|node| !ends.contains(node)))
        };
        let meet = || {
            let others = inner(second);
            inner(first).iter().any(|node| others.contains(node))
        };
        let mut barred =
            (first.iter()).flat_map(|&c| self.pairing.barred_by(instance.link_of(c), ends));
        !(barred.any(is_taken) || self.pairing.is_node_disjoint && meet())
    }
}
