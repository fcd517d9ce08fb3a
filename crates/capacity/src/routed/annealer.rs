//! The runs of annealing: by which method, from where, and for how long.

use std::panic::resume_unwind;
use std::sync::Arc;

use hopsnd_core::{Error, Limits};

use super::designs::Subject;
use crate::instance::Instance;
use crate::routes::Routes;
use crate::task::Task;
use crate::{Design, Routing, check, ecmp};

/// The first run takes so many nanoseconds for each commodity and link. Each later one is longer by a factor.
const FIRST_EFFORT: f64 = 2e4;
const GROWTH: f64 = 1.25;
/// Roughly the nanoseconds of making a design, and of checking it, for each commodity in each state.
const FLOW_EFFORT: f64 = 1500.0;
/// The first temperatures of ruin and recreate, and of the search on links. Runs take them in turn.
const REROUTING: [f64; 3] = [1.0, 0.1, 0.35];
const RELINKING: [f64; 3] = [0.03, 0.1, 0.3];
/// With more than this many links for each node, new paths keep mostly to those that a design has used.
const FEW_LINKS: usize = 5;
/// A method that has not found the best design gets one in so many runs.
const RIVAL_PERIOD: u64 = 4;

/// How far a run may go. The designs within a narrow scope are fewer, and so are searched faster.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Scope {
    /// Shared protection in place of rerouting, or hop counts in place of tuned metrics.
    Narrow,
    Whole,
}

#[derive(Clone, Copy)]
struct Run<'r> {
    scope: Scope,
    /// A design to start from, which need not keep to the routing.
    from: Option<&'r Design>,
    work: f64,
    /// The position of its first temperature.
    heat: usize,
    seed: u64,
}

pub(super) struct Annealer<'a, 'i> {
    task: Task<'a, 'i>,
    /// The instance under shared protection, if its traffic is rerouted.
    shared: Option<Instance>,
    /// The best design of the narrow scope.
    narrow: Option<Arc<Design>>,
    /// The scope that found the last better design.
    leader: Scope,
    runs: u64,
    /// The work of all runs, and of those up to the last better design.
    pub work: f64,
    pub work_until_find: f64,
}

impl<'a, 'i> Annealer<'a, 'i> {
    pub fn new(task: Task<'a, 'i>) -> Self {
        let instance = task.instance;
        let reroutes =
            instance.routing != Routing::Ecmp && !instance.is_shared && instance.states.len() > 1;
        Self {
            task,
            shared: reroutes.then(|| Instance {
                is_shared: true,
                ..instance.clone()
            }),
            narrow: None,
            leader: Scope::Narrow,
            runs: 0,
            work: 0.0,
            work_until_find: 0.0,
        }
    }

    fn has_scopes(&self) -> bool {
        self.shared.is_some()
            || (self.task.instance.routing == Routing::Ecmp
                && self.task.problem.metrics().is_none())
    }

    /// The work of the next run.
    pub fn length(&self) -> f64 {
        let instance = self.task.instance;
        let flows = (instance.commodities.len() * instance.states.len()) as f64;
        let first = FIRST_EFFORT * (instance.commodities.len() + instance.graph.links()) as f64;
        first.max(FLOW_EFFORT * flows) * GROWTH.powf(self.runs as f64)
    }

    /// A design with no search, on the capacities of another if there is one.
    pub fn construct(&mut self, from: Option<&Design>) -> Result<(), Error> {
        let scope = if self.has_scopes() {
            Scope::Narrow
        } else {
            Scope::Whole
        };
        self.make(Run {
            scope,
            from,
            work: 0.0,
            heat: 0,
            seed: self.task.settings.seed,
        })
    }

    /// One run on each thread. The `guide` is the best design of the relaxation.
    pub fn improve(&mut self, guide: Option<&Design>) -> Result<(), Error> {
        let is_rivals_turn = self.has_scopes() && self.runs % RIVAL_PERIOD == RIVAL_PERIOD - 1;
        let is_narrow = self.has_scopes() && (self.leader == Scope::Narrow) != is_rivals_turn;
        let start = match &self.narrow {
            Some(design) if is_narrow => Some(Arc::clone(design)),
            _ => self.task.incumbent.design(),
        };
        // Every second run starts from the guide. But a rival of the whole scope can only win by polishing the best.
        let is_polish = is_rivals_turn && !is_narrow;
        let is_guided = guide.is_some() && (start.is_none() || (self.runs % 2 == 1 && !is_polish));
        let run = Run {
            scope: if is_narrow {
                Scope::Narrow
            } else {
                Scope::Whole
            },
            from: if is_guided { guide } else { start.as_deref() },
            work: self.length(),
            heat: (self.runs / 2 % 3) as usize,
            seed: self.task.settings.seed ^ (self.runs + 1) << 32,
        };
        (self.runs, self.work) = (self.runs + 1, self.work + run.work);
        self.make(run)
    }

    fn make(&mut self, run: Run) -> Result<(), Error> {
        let (task, limits) = (self.task, &self.task.settings.limits);
        let instance = match (&self.shared, run.scope) {
            (Some(shared), Scope::Narrow) => shared,
            _ => task.instance,
        };
        let subject = Subject {
            instance,
            ..Subject::of(task)
        };
        let to_beat = match run.scope {
            Scope::Narrow => self.narrow.as_ref().map(|design| design.cost),
            Scope::Whole => task.cost(),
        };
        let one = |thread: usize| {
            let run = Run {
                seed: run.seed ^ (thread as u64) << 20,
                heat: (run.heat + thread) % 3,
                ..run
            };
            match instance.routing {
                Routing::Ecmp => relink(subject, run, limits),
                _ => reroute(subject, run, to_beat.unwrap_or(f64::INFINITY), limits),
            }
        };
        let threads = if run.work > 0.0 {
            task.settings.threads
        } else {
            1
        };
        let found = std::thread::scope(|scope| {
            // A thread that cannot start only costs its run.
            let start = |thread| {
                std::thread::Builder::new()
                    .spawn_scoped(scope, move || one(thread))
                    .ok()
            };
            let others = Vec::from_iter((1..threads).filter_map(start));
            let here = one(0);
            let others = others
                .into_iter()
                .map(|it| it.join().unwrap_or_else(|panic| resume_unwind(panic)));
            (others.chain([here]).flatten()).min_by(|a, b| a.cost.total_cmp(&b.cost))
        });
        log::debug!(
            "run {} ({:?}) finds {:?}",
            self.runs,
            run.scope,
            found.as_ref().map(|it| it.cost)
        );
        let Some(design) = found.filter(|design| to_beat.is_none_or(|cost| design.cost < cost))
        else {
            return Ok(());
        };
        if run.scope == Scope::Narrow {
            self.narrow = Some(Arc::new(design.clone()));
        }
        if task.is_beaten_by(design.cost) {
            (self.leader, self.work_until_find) = (run.scope, self.work);
            task.incumbent.offer(design)?;
        }
        Ok(())
    }
}

/// Ruin and recreate. Where the traffic finds no room at first, overloads are allowed until it has.
fn reroute(subject: Subject, run: Run, to_beat: f64, limits: &Limits) -> Option<Design> {
    let Subject {
        instance, catalog, ..
    } = subject;
    let capacities = run
        .from
        .map_or(instance.installed.clone(), |it| subject.capacities(it));
    let mut routings = run
        .from
        .map_or(Vec::new(), |design| subject.routings(design));
    // A relaxation's pairs may break the rules that it ignores.
    if instance.pairing.is_some()
        && run
            .from
            .is_some_and(|it| check(subject.problem, it).is_err())
    {
        routings.clear();
    }
    let is_sparse = instance.graph.links() <= FEW_LINKS * instance.graph.nodes();
    let mut routes = Routes::new(instance, catalog, run.seed);
    if !routes.start_from(&routings, &capacities, limits) {
        let elastic = catalog.elastic();
        let mut loose = Routes::new(instance, &elastic, run.seed);
        if !loose.start_from(&routings, &capacities, limits) {
            return None;
        }
        loose.focus(|_| true);
        loose.anneal(run.work, REROUTING[run.heat], limits);
        return subject.design(&loose.routings());
    }
    routes.focus(|link| is_sparse || capacities[link] > 0.0);
    routes.anneal(run.work, REROUTING[run.heat], limits);
    (routes.cost() < to_beat)
        .then(|| subject.design(&routes.routings()))
        .flatten()
}

/// The search on links and metrics.
fn relink(subject: Subject, run: Run, limits: &Limits) -> Option<Design> {
    let usual = subject.usual_metrics();
    let is_tuned = run.scope == Scope::Whole && subject.problem.metrics().is_none();
    let mut metrics = usual.clone();
    if let Some(design) = run.from {
        for (link, capacity) in subject.capacities(design).into_iter().enumerate() {
            match design.metrics.get(link) {
                _ if capacity == 0.0 => metrics[link] = f64::INFINITY,
                Some(&metric) if is_tuned => metrics[link] = metric,
                _ => {}
            }
        }
    }
    let pace = (run.work, RELINKING[run.heat], run.seed);
    let found = ecmp::anneal(
        (subject.instance, subject.catalog),
        (&usual, is_tuned),
        metrics,
        pace,
        limits,
    )?;
    subject.ecmp_design(&found)
}
