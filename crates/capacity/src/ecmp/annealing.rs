//! Annealing on the links that are up and, if those are tuned, on their metrics (after Fortz and Thorup, 2000).

use std::collections::HashMap;
use std::convert::Infallible;

use hopsnd_core::Limits;
use hopsnd_heuristic::{Annealing, Cooling, Metropolis, Moves};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::pricing::{Price, Pricing};
use crate::catalog::Catalog;
use crate::instance::Instance;
use crate::model::MAX_METRIC;

/// The last temperature, as a share of the first.
const COOLING: f64 = 0.05;
/// The share of moves that change metrics, if they may. Of the others, these shares leave a link out or add one,
/// and the rest do both.
const TUNING: f64 = 0.6;
const CLOSING: f64 = 0.3;
const OPENING: f64 = 0.2;
/// The share of moves that go on with one more change, and of changes that are next to the last.
const CHAINED: f64 = 0.15;
const ADJACENT: f64 = 0.8;
/// Tuned metrics are mostly up to this. Small ones tie often, and only ties split traffic. All are equal to the
/// second at first.
const USUAL_METRIC: u32 = 24;
const FIRST_METRIC: f64 = 10.0;
/// The share of changes to a metric that are by 1, and that keep traffic off a link that cannot be left out.
const NUDGING: f64 = 0.5;
const SHUNNING: f64 = 0.05;
/// A move that has been refused by so much before is priced again only with this probability.
const RETRIED: f64 = 0.15;
/// A link is drawn with this many tries.
const DRAWS: usize = 100;
/// Roughly the nanoseconds of a move beside its pricing.
const MOVE_EFFORT: f64 = 300.0;

struct Links<'a> {
    instance: &'a Instance,
    pricing: Pricing<'a>,
    random: ChaCha8Rng,
    /// The metric that each link has when it is up, unless that is tuned. It is infinite if the link cannot be.
    usual: &'a [f64],
    is_tuned: bool,
    metrics: Vec<f64>,
    /// The links that this move has changed, with their metrics before.
    changed: Vec<(usize, f64)>,
    /// For each move that opens or closes links, the last rise in cost that it was known to pass.
    rises: HashMap<Vec<(usize, bool)>, f64>,
    cost: f64,
    tried: Price,
    best: Option<(f64, Vec<f64>)>,
    scale: f64,
    moves: f64,
}

/// Anneals from some metrics, or from all links if those cut traffic off. The temperature is a share of the mean
/// cost of a link. Returns the metrics of the cheapest design that it meets.
pub(crate) fn anneal(
    (instance, catalog): (&Instance, &Catalog),
    (usual, is_tuned): (&[f64], bool),
    mut metrics: Vec<f64>,
    (work, temperature, seed): (f64, f64, u64),
    limits: &Limits,
) -> Option<Vec<f64>> {
    let mut pricing = Pricing::new(instance, catalog);
    let mut tried = pricing.price(&metrics, f64::INFINITY);
    if tried == Price::CutOff {
        metrics = usual.to_vec();
        tried = pricing.price(&metrics, f64::INFINITY);
    }
    if is_tuned && metrics.iter().all(|&it| it == 1.0 || it.is_infinite()) {
        metrics
            .iter_mut()
            .for_each(|metric| *metric *= FIRST_METRIC);
    }
    let mut links = Links {
        instance,
        pricing,
        random: ChaCha8Rng::seed_from_u64(seed),
        usual,
        is_tuned,
        metrics,
        changed: Vec::new(),
        rises: HashMap::new(),
        cost: f64::INFINITY,
        tried,
        best: None,
        scale: 0.0,
        moves: 0.0,
    };
    links.keep();
    let annealing = Annealing {
        work,
        cooling: Cooling::Geometric(temperature, COOLING * temperature),
        batch: 1,
    };
    if links.cost.is_finite() {
        let Ok(()) = annealing.run(&mut links, limits);
    }
    links.best.map(|best| best.1)
}

impl Links<'_> {
    /// A random link that is not yet changed and that `is_wanted`, mostly next to the last that is.
    fn draw(&mut self, is_wanted: impl Fn(&Self, usize) -> bool) -> Option<usize> {
        let graph = &self.instance.graph;
        let last = self.changed.last().map(|last| graph.ends()[last.0]);
        let near = if self.random.random_bool(ADJACENT) {
            last
        } else {
            None
        };
        (0..DRAWS).find_map(|_| {
            let link = match near {
                Some((a, b)) => {
                    let sides = [
                        graph.leaving(a),
                        graph.entering(a),
                        graph.leaving(b),
                        graph.entering(b),
                    ];
                    sides.choose(&mut self.random)?.choose(&mut self.random)?.1
                }
                None => self.random.random_range(0..graph.links()),
            };
            (is_wanted(self, link) && self.changed.iter().all(|it| it.0 != link)).then_some(link)
        })
    }

    fn set(&mut self, link: usize, metric: f64) {
        self.changed
            .push((link, std::mem::replace(&mut self.metrics[link], metric)));
    }

    fn any_metric(&mut self) -> f64 {
        self.random.random_range(1..=USUAL_METRIC).into()
    }

    fn open_one(&mut self) {
        let is_closed =
            |it: &Self, link: usize| it.metrics[link].is_infinite() && it.usual[link].is_finite();
        if let Some(link) = self.draw(is_closed) {
            let metric = if self.is_tuned {
                self.any_metric()
            } else {
                self.usual[link]
            };
            self.set(link, metric);
        }
    }

    fn close_one(&mut self) {
        let may_close = |it: &Self, link: usize| {
            it.metrics[link].is_finite() && it.instance.installed[link] == 0.0
        };
        if let Some(link) = self.draw(may_close) {
            self.set(link, f64::INFINITY);
        }
    }

    fn tune_one(&mut self) {
        if let Some(link) = self.draw(|it, link| it.metrics[link].is_finite()) {
            let metric = match self.random.random::<f64>() {
                draw if draw < SHUNNING && self.instance.installed[link] > 0.0 => MAX_METRIC,
                draw if draw < 1.0 - NUDGING || self.metrics[link] == MAX_METRIC => {
                    self.any_metric()
                }
                _ if self.metrics[link] == 1.0 || self.random.random() => self.metrics[link] + 1.0,
                _ => self.metrics[link] - 1.0,
            };
            self.set(link, metric);
        }
    }

    fn change(&mut self) {
        if self.is_tuned && self.random.random_bool(TUNING) {
            return self.tune_one();
        }
        let kind: f64 = self.random.random();
        if kind >= CLOSING {
            self.open_one();
        }
        if !(CLOSING..CLOSING + OPENING).contains(&kind) {
            self.close_one();
        }
    }
}

impl Moves for Links<'_> {
    type Error = Infallible;

    fn work(&self) -> f64 {
        self.pricing.effort() + MOVE_EFFORT * self.moves
    }

    fn begin_batch(&mut self) -> Result<f64, Infallible> {
        Ok(self.scale)
    }

    fn try_move(&mut self, rule: Metropolis) -> Result<bool, Infallible> {
        self.moves += 1.0;
        self.change();
        while self.random.random_bool(CHAINED) {
            self.change();
        }
        let allowance = rule.allowance(&mut self.random);
        let is_plain = !self.is_tuned && self.changed.len() <= 2;
        let key = is_plain
            .then(|| Vec::from_iter(self.changed.iter().map(|it| (it.0, it.1.is_finite()))));
        let is_hopeless = (key.as_ref().and_then(|key| self.rises.get(key)))
            .is_some_and(|&rise| rise > allowance);
        if self.changed.is_empty() || (is_hopeless && !self.random.random_bool(RETRIED)) {
            return Ok(false);
        }
        self.tried = self.pricing.price(&self.metrics, self.cost + allowance);
        let rise = match self.tried {
            Price::CutOff => f64::INFINITY,
            _ => self.pricing.cost - self.cost,
        };
        self.rises.extend(key.map(|key| (key, rise)));
        Ok(matches!(self.tried, Price::Of(_) | Price::Penalised(_)))
    }

    fn keep(&mut self) {
        self.changed.clear();
        let (Price::Of(cost) | Price::Penalised(cost)) = self.tried else {
            return;
        };
        let used = self.pricing.links.iter().filter(|link| link.2 > 0.0);
        (self.cost, self.scale) = (
            cost,
            used.clone().map(|link| link.2).sum::<f64>() / used.count().max(1) as f64,
        );
        if self.tried == Price::Of(cost) && self.best.as_ref().is_none_or(|best| cost < best.0) {
            self.best = Some((cost, self.metrics.clone()));
        }
    }

    fn undo(&mut self) {
        (self.changed.drain(..)).for_each(|(link, metric)| self.metrics[link] = metric);
    }
}
