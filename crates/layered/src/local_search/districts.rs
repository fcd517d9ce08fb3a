//! The local search on a large network, a district at a time.
//!
//! Moves in a district are fast, however large the network is, and its gains are kept whatever the moves
//! elsewhere do. The runs grow longer with each pass over the network, and the districts larger.

use std::panic::resume_unwind;

use hopsnd_core::{Error, Settings};
use indexmap::IndexSet;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::district::{Change, District};
use crate::Problem;
use crate::nearest::nearest;
use crate::route::Route;
use crate::routing::Router;

/// The work of a run for each node of its district: at first, for each pass so far, and at most.
const FIRST_WORK: f64 = 20_000.0;
const WORK_PER_PASS: f64 = 7_000.0;
const MAX_WORK: f64 = 400_000.0;
/// A district has at least this many nodes. The most is drawn from a range that grows with that work.
const LEAST_SIZE: f64 = 30.0;
const MOST_SIZES: [f64; 2] = [50.0, 120.0];
/// The share of the runs that start from a point of a relaxation, if there is one.
const GUIDED: f64 = 0.5;

pub(crate) struct Districts<'p> {
    problem: &'p Problem<'p>,
    settings: &'p Settings,
    /// The best design. That of a spanning problem has no routes.
    routes: Option<Vec<Route>>,
    built: Vec<bool>,
    cost: f64,
    /// For each node, the fewest hops to the root, and how often it has been near a centre.
    depths: Vec<usize>,
    visits: Vec<f64>,
    /// The nodes of all districts so far, over those of the network.
    passes: f64,
    /// The work so far, and at the last gain.
    work: u64,
    last_gain: u64,
    rng: ChaCha8Rng,
}

impl<'p> Districts<'p> {
    /// For a problem with a root and no side constraint.
    pub fn new(problem: &'p Problem<'p>, routes: Vec<Route>, settings: &'p Settings) -> Self {
        let built = problem.edges_of(&routes);
        Self {
            routes: Some(routes),
            ..Self::spanning(problem, built, settings)
        }
    }

    /// For a [spanning](Problem::is_spanning) problem. Its design must have all edges that are free.
    pub fn spanning(problem: &'p Problem<'p>, built: Vec<bool>, settings: &'p Settings) -> Self {
        let graph = &problem.graph;
        Self {
            problem,
            settings,
            routes: None,
            cost: problem.cost(&built),
            built,
            depths: graph.hop_distances(problem.root.unwrap_or(0), None, |_| true),
            visits: vec![0.0; graph.nodes()],
            passes: 0.0,
            work: 0,
            last_gain: FIRST_WORK as u64 * graph.nodes() as u64,
            rng: ChaCha8Rng::seed_from_u64(settings.seed),
        }
    }

    pub fn routes(&self) -> &[Route] {
        self.routes.as_deref().unwrap_or_default()
    }

    pub fn built(&self) -> &[bool] {
        &self.built
    }

    pub fn cost(&self) -> f64 {
        self.cost
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn passes(&self) -> f64 {
        self.passes
    }

    /// Whether the work has grown by this factor since the last gain, and since the first pass.
    pub fn is_idle(&self, factor: f64) -> bool {
        self.work as f64 > factor * self.last_gain as f64
    }

    /// Anneals one district on each thread. Returns whether the design is better.
    pub fn improve(&mut self, point: Option<&[f64]>) -> Result<bool, Error> {
        let settings = self.settings;
        let mut runs = Vec::new();
        for _ in 0..settings.threads.max(1) {
            let (members, work) = self.next_members();
            let (problem, built) = (self.problem, &self.built[..]);
            let district = match &self.routes {
                Some(routes) => Some(District::along_routes(problem, (routes, built), members)),
                None => District::among_members(problem, built, members, settings)?,
            };
            let (seed, is_guided) = (self.rng.random(), self.rng.random_bool(GUIDED));
            let point = if is_guided { point } else { None };
            runs.extend(
                district.map(|district| move || district.anneal((work, seed), point, settings)),
            );
        }
        let changes = std::thread::scope(|scope| {
            let here = runs.pop();
            // A thread that cannot start only costs its run.
            let start = |run| std::thread::Builder::new().spawn_scoped(scope, run).ok();
            let others = Vec::from_iter(runs.into_iter().filter_map(start));
            let joined = others.into_iter().map(|thread| thread.join());
            let joined = joined.map(|end| end.unwrap_or_else(|panic| resume_unwind(panic)));
            here.map(|run| run())
                .into_iter()
                .chain(joined)
                .collect::<Result<Vec<_>, _>>()
        })?;
        let before = self.cost;
        for change in changes.into_iter().flatten() {
            self.keep_if_cheaper(change);
        }
        Ok(self.cost < before)
    }

    /// The district around the terminal that has been searched least, and the work to give it.
    fn next_members(&mut self) -> (IndexSet<usize>, u64) {
        let (problem, graph) = (self.problem, &self.problem.graph);
        let targets = problem.requirements.iter().map(|r| r.target);
        let centre = targets.min_by(|&a, &b| self.visits[a].total_cmp(&self.visits[b]));
        let work = MAX_WORK.min(FIRST_WORK + WORK_PER_PASS * self.passes);
        let most = MOST_SIZES[0] + (MOST_SIZES[1] - MOST_SIZES[0]) * work / MAX_WORK;
        let size = self.rng.random_range(LEAST_SIZE..most);
        let near = Vec::from_iter(nearest(problem, centre.as_slice()).take(size as usize));
        let mut members = IndexSet::from_iter(near.iter().copied());
        for (rank, &node) in near.iter().enumerate() {
            self.visits[node] += self.rng.random::<f64>() * (1.0 - rank as f64 / size);
            // The links towards the root matter most, however long they are.
            let neighbours = graph.leaving(node).iter().map(|pair| pair.0);
            members.extend(neighbours.filter(|&next| self.depths[next] < self.depths[node]));
        }
        let work = work as u64 * near.len() as u64;
        self.passes += near.len() as f64 / graph.nodes() as f64;
        self.work += work;
        (members, work)
    }

    /// Another thread's change may have come first, and have spoilt the gain.
    fn keep_if_cheaper(&mut self, mut change: Change) {
        let built = match &mut self.routes {
            // Any routes are a design.
            Some(routes) => {
                change.exchange(routes);
                self.problem.edges_of(routes)
            }
            None => self.with_edges(&change.edges),
        };
        let cost = self.problem.cost(&built);
        if cost < self.cost {
            (self.built, self.cost) = (built, cost);
            self.last_gain = self.last_gain.max(self.work);
        } else if let Some(routes) = &mut self.routes {
            change.exchange(routes);
        }
    }

    /// The spanning design with as many of these changes as it can bear.
    fn with_edges(&self, changes: &[(usize, bool)]) -> Vec<bool> {
        let mut built = self.built.clone();
        changes.iter().for_each(|&(edge, new)| built[edge] |= new);
        let dropped = changes.iter().filter(|&&(edge, new)| built[edge] && !new);
        let mut router = Router::new(self.problem, self.settings);
        router.load(&built);
        router.prune(dropped.map(|change| change.0)).to_vec()
    }
}
