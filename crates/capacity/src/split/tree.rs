//! A tree that keeps its open nodes between turns, and the loop in which trees take turns.

use hopsnd_core::{
    Engine, Error as EngineError, Frontier, Master, Observer, Outcome, Progress, Status, Stop,
    Workers,
};
use hopsnd_design::Phase;

use super::best::Best;
use super::compact::Layout;
use super::formulation::Formulation;
use super::heuristic::Methods;
use super::lagrange::{self, Lagrange, Subject};
use super::lineup::{self, MAX_MIXES, Relaxation, has_few_states};
use super::router::Router;
use super::separator::CapacitySeparator;
use super::turns::{self, Headway, Turn};
use crate::catalog::Catalog;
use crate::cuts::{Inequality, first_rows};
use crate::task::Task;
use crate::{Design, Error, Method, Technique};

/// A Lagrangian tree that stays at its root lists this many mixes for a link. See also [`Subject::max_pairs`].
const ROOT_MIXES: usize = 40;
const ROOT_PAIRS: usize = 400_000;

/// The trees of a lineup search in turn, until one of them ends. Each is set up when its first turn comes.
pub(super) fn take_turns<'a>(
    task: Task<'a, '_>,
    lineup: &[Relaxation],
    mut router: Option<Router<'a>>,
) -> Result<Stop, Error> {
    let mut stores = Vec::from_iter(lineup.iter().map(|_| Store::default()));
    let mut seats = Vec::from_iter(
        lineup
            .iter()
            .zip(&mut stores)
            .map(|(&it, store)| (it, Some(store), None)),
    );
    let mut headways = Vec::from_iter(
        lineup
            .iter()
            .map(|it| Headway::new(it.trial(task, lineup), task.interlude.is_some())),
    );
    let (limits, seed) = (&task.settings.limits, task.settings.seed);
    let (mut at, mut methods) = (
        0,
        Methods::new(task.instance, task.catalog, task.options, limits, seed),
    );
    let mut worked = 0.0;
    loop {
        let allowance = match task.interlude.map(|it| it.play(worked)).transpose()? {
            Some(None) => return Ok(Stop::Other),
            allowance => allowance.flatten(),
        };
        let ((relaxation, store, tree), before) = (&mut seats[at], headways[at].work());
        if let Some(store) = store.take() {
            if task.options.plain && at > 0 {
                task.warn("the bound stalled, so the LP's tree took turns with the one that --bounding names");
            }
            *tree = Some(Tree::new(task, store, *relaxation, router.take())?);
        }
        let end = tree.as_mut().map_or(Ok(None), |tree: &mut Tree| {
            std::mem::swap(&mut methods, &mut tree.separator.heuristic.methods);
            let end = tree.run(&mut headways, at, allowance);
            std::mem::swap(&mut methods, &mut tree.separator.heuristic.methods);
            end
        });
        worked = headways[at].work() - before;
        match end {
            Ok(None) => {}
            // Any tree but the LP's may give up: at a limit of SCIP's, or where its arithmetic is too coarse.
            Ok(Some(Stop::Other | Stop::Precision))
            | Err(Error::Engine(EngineError::Numerical(_)))
                if *relaxation != Relaxation::Lp
                    && lineup.len() > 1
                    && task.reason_to_stop().is_none() =>
            {
                log::debug!("{relaxation:?} gives up: {end:?}");
                seats.remove(at);
                headways.remove(at);
                let left = Vec::from_iter(seats.iter().map(|seat| seat.0));
                for (headway, relaxation) in headways.iter_mut().zip(&left) {
                    headway.set_trial(relaxation.trial(task, &left));
                }
            }
            Ok(Some(stop)) => return Ok(stop),
            Err(error) => return Err(error),
        }
        at = turns::next(&headways, task.cost().unwrap_or(f64::MAX));
    }
}

/// A catalog with the same optimum that suits a relaxation better than the task's, if there is one.
fn reformulated(task: Task, relaxation: Relaxation) -> Option<Catalog> {
    match relaxation {
        Relaxation::Lagrange if task.catalog.takes_several() => {
            task.catalog.listed(task.instance, MAX_MIXES)
        }
        Relaxation::Lp if task.options.may_reformulate() => {
            task.catalog.folded(task.problem, task.instance)
        }
        Relaxation::Flow => Some(task.catalog.with_loads_apart(task.instance)),
        _ => None,
    }
}

/// What a tree borrows for as long as it lives.
#[derive(Default)]
struct Store {
    catalog: Option<Catalog>,
    short: Option<Catalog>,
    layout: Layout,
}

/// The open nodes, with what bounds them.
enum Nodes<'a> {
    Lp(Box<Frontier>),
    Lagrange(Box<(Lagrange<'a>, Frontier<lagrange::Node>)>),
}

impl<'a> Nodes<'a> {
    fn lagrangian(task: Task<'a, '_>, subject: Subject<'a>, rows: &[Inequality]) -> Self {
        let (settings, cost) = (task.settings, task.cost().unwrap_or(1.0));
        let seed = task.options.uses(Technique::Dives).then_some(settings.seed);
        let lagrange = Lagrange::new(subject, &settings.limits, cost, rows, seed);
        Self::Lagrange(Box::new((lagrange, Frontier::default())))
    }
}

struct Tree<'a, 'i> {
    task: Task<'a, 'i>,
    formulation: Formulation<'a>,
    master: Master,
    separator: CapacitySeparator<'a, 'i>,
    nodes: Nodes<'a>,
    turns: u64,
}

impl<'a, 'i> Tree<'a, 'i> {
    fn new(
        task: Task<'a, 'i>,
        store: &'a mut Store,
        relaxation: Relaxation,
        router: Option<Router<'a>>,
    ) -> Result<Self, Error> {
        store.catalog = reformulated(task, relaxation);
        let (instance, catalog) = (
            task.instance,
            store.catalog.as_ref().unwrap_or(task.catalog),
        );
        let mut formulation = Formulation::new(task, catalog, relaxation);
        let has_flows = relaxation == Relaxation::Flow;
        let (master, rows) = formulation.master(has_flows.then_some(&mut store.layout))?;
        formulation.layout = has_flows.then_some(&store.layout);
        let best = Best::new(instance, catalog, Some(task));
        let subject = Subject {
            instance,
            states: &instance.states,
            catalog,
            encoding: formulation.encoding,
            max_pairs: usize::MAX,
            least_forest: lineup::least_forest(instance),
            with_redundancy: task.options.uses(Technique::Redundancy),
        };
        let nodes = match relaxation {
            Relaxation::Lagrange => Nodes::lagrangian(task, subject, &rows),
            Relaxation::Root => {
                let catalog = store.short.insert(catalog.cut_short(instance, ROOT_MIXES));
                let rows = first_rows(
                    instance,
                    catalog,
                    task.options.families(),
                    &task.settings.limits,
                )?;
                let rows = Vec::from_iter(rows.into_iter().map(Inequality::truncated));
                let intact = std::slice::from_ref(&instance.intact);
                let states = if has_few_states(task) {
                    subject.states
                } else {
                    intact
                };
                Nodes::lagrangian(
                    task,
                    Subject {
                        states,
                        catalog,
                        max_pairs: ROOT_PAIRS,
                        ..subject
                    },
                    &rows,
                )
            }
            _ => Nodes::Lp(Box::default()),
        };
        Ok(Self {
            task,
            formulation,
            master,
            separator: CapacitySeparator::new(formulation, router, best, 0)?,
            nodes,
            turns: 0,
        })
    }

    /// Searches for one turn. Returns why the tree has ended, or `None` if only the turn has.
    fn run(
        &mut self,
        headways: &mut [Headway],
        at: usize,
        allowance: Option<f64>,
    ) -> Result<Option<Stop>, Error> {
        let (task, formulation, separator) = (self.task, self.formulation, &mut self.separator);
        separator.begin_turn(
            headways[at].clone(),
            Turn::new(headways, at, formulation.restarts(), allowance),
        );
        separator.best.catch_up()?;
        log::debug!("{:?} goes on from {}", formulation.relaxation, task.bound());

        self.turns += 1;
        let turns = self.turns;
        let workers: &Workers = &|thread, work| {
            let best = Best::new(formulation.instance, formulation.catalog, None);
            let number = (turns << 12) + thread as u64;
            let mut separator = CapacitySeparator::new(formulation, None, best, number)?;
            let Formulation {
                instance,
                catalog,
                options,
                settings,
                ..
            } = formulation;
            separator.heuristic.methods = Methods::new(
                instance,
                catalog,
                options,
                &settings.limits,
                settings.seed ^ number << 40,
            );
            work(&mut separator)
        };
        let mut observer = Bounds {
            task,
            phase: task.incumbent.phase(),
            error: formulation.bound_error,
        };
        // The papers' methods begin with no design, unless the user gives one.
        let has_start = formulation.method() != Method::Compact
            && (!formulation.is_plain() || task.options.start.is_some());
        let mut engine = formulation.tune(Engine::new(&self.master, task.settings));
        if has_start {
            engine = engine.start(separator.best_values());
        }
        engine = engine.observer(&mut observer);
        // The designs of a Lagrangian tree's leaves leave a thread as proposals, and the papers make none.
        if !formulation.is_plain() || matches!(self.nodes, Nodes::Lp(_)) {
            engine = engine.workers(workers);
        }
        let outcome = match &mut self.nodes {
            Nodes::Lp(_) if formulation.method() == Method::CuttingPlane => {
                engine.cutting_plane(separator, !task.options.plain)?
            }
            Nodes::Lp(frontier) => engine.resume_branch_and_cut(separator, frontier)?,
            Nodes::Lagrange(tree) => {
                let (lagrange, frontier) = &mut **tree;
                let mut outcome = engine.resume_branch_and_bound(separator, lagrange, frontier)?;
                outcome.statistics.cuts += std::mem::take(&mut lagrange.cuts);
                observer.phase.count(outcome.statistics);
                outcome
            }
        };
        headways[at].clone_from(&separator.headway);
        self.conclude(&outcome)
            .map_err(|doubt| EngineError::Numerical(doubt.into()))?;
        Ok(match outcome.stop {
            Some(Stop::Requested) if !self.separator.best.is_settled() => None,
            None | Some(Stop::Requested) => Some(Stop::Other),
            stop => stop,
        })
    }

    /// Takes the engine's proof for the designs that were routed, or says why it does not hold for them.
    fn conclude(&self, outcome: &Outcome) -> Result<(), &'static str> {
        let (task, formulation) = (self.task, self.formulation);
        if let Some(values) = &outcome.solution {
            let cost = formulation.catalog.cost(&formulation.encoding.plan(values));
            if task.is_beaten_by(cost * (1.0 + task.cost_error())) {
                // Within SCIP's tolerance, a link with very many modules need not be opened.
                return Err("the engine's solution costs less than its design");
            }
        }
        match outcome.status {
            Status::Optimal if formulation.bound_error > 0.0 => {
                return Err("SCIP cannot count so many modules exactly");
            }
            Status::Optimal => task.incumbent.raise_bound(task.cost().unwrap_or_default()),
            Status::Infeasible => return Err("the engine finds no design"),
            Status::Feasible | Status::Unknown => {}
        }
        Ok(())
    }
}

/// Passes the engine's bounds and work on to the incumbent.
struct Bounds<'a, 'i> {
    task: Task<'a, 'i>,
    phase: Phase<'a, 'i, Design>,
    error: f64,
}

impl Observer for Bounds<'_, '_> {
    fn progress(&mut self, progress: &Progress) {
        let bound = progress.bound.unwrap_or_default();
        self.task.incumbent.raise_bound(bound * (1.0 - self.error));
        self.phase.count(progress.statistics);
    }
}
