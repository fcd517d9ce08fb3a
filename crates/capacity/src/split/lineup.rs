//! Which trees search, and which of them goes first.

use super::{compact, router};
use crate::instance::Instance;
use crate::task::Task;
use crate::{Bounding, Method, Technique};

/// The engine's dense simplex is used up to this many links, and rows on single links.
pub(super) const MAX_DENSE: usize = 600;
/// A modular link's mixes are listed for the Lagrangian tree up to this many.
pub(super) const MAX_MIXES: usize = 128;
/// Each of its nodes holds a potential for each state, node and commodity.  It branches with up to this
/// many.
const MAX_BRANCHING: usize = 100_000;

/// It takes up to this many states. Each of its steps visits all, while the LP needs cuts only from those
/// that fail.
const MAX_STATES: usize = 12;
/// Modules are very large if the traffic would fill less than this share of one on every link. The LP is slow
/// to warm up from so many nanoseconds on.
const LEADING_FILL: f64 = 1.0 / 16.0;
const SLOW_WARM_UP: f64 = 3e8;
const FEW_COMMODITIES: usize = 200;
/// Under 1+1, the LP is slow to leave its first bound with more commodities than this.
const FEW_PAIRS: usize = 300;
/// See [`least_forest`].
const SMALL_FOREST: usize = 20;
/// The compact model takes turns with up to so many flow variables, from so many sources, and with no
/// commodity below this share of the largest.
const MAX_FLOWS: u64 = 20_000;
const MAX_SOURCES: usize = 12;
const LEAST_FLOW: f64 = 1e-3;
/// Roughly the nanoseconds of its root, for each flow variable.
const ROOT_EFFORT: f64 = 1e5;
/// The compact model of a single flow has all the master's cuts and more, so beside it the master's trial
/// counts as this many of its roots.
const LAST_RESORT: f64 = 100.0;

/// What bounds the nodes of a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relaxation {
    /// The LP of the method that was asked for.
    Lp,
    Lagrange,
    /// The same with no branching, so that it may leave out states and cut the catalog short.
    Root,
    /// The LP of the compact model, with SCIP's cuts and ours.
    Flow,
    /// The engine's dense LP with homogeneous cuts. It has no presolve to mistake a near miss for a fit,
    /// and it branches where a cut is too fine to move the LP.
    Safe,
}

impl Relaxation {
    /// About the work that it needs for a first bound, if that is much.
    pub fn trial(self, task: Task, lineup: &[Self]) -> f64 {
        match self {
            Self::Flow => ROOT_EFFORT * compact::size(task.instance) as f64,
            Self::Lp
                if task.instance.is_single_flow()
                    && lineup[0] != Self::Lp
                    && lineup.contains(&Self::Flow) =>
            {
                let warm_up = router::warm_up_effort(task.instance, task.catalog);
                warm_up.max(LAST_RESORT * Self::Flow.trial(task, lineup))
            }
            Self::Lp => router::warm_up_effort(task.instance, task.catalog),
            _ => 0.0,
        }
    }
}

/// Whether the Lagrangian relaxation can take all states.
pub(super) fn has_few_states(task: Task) -> bool {
    let states = task.instance.states.len();
    states == 1 || (states <= MAX_STATES && states * potentials(task) <= MAX_BRANCHING)
}

/// The Lagrangian relaxation keeps a forest that spans most nodes, unless a few rows can stand for it. It
/// says little of links that have a direction.
pub(super) fn least_forest(instance: &Instance) -> usize {
    if instance.graph.is_directed() {
        usize::MAX
    } else {
        SMALL_FOREST.max(instance.graph.nodes() / 2)
    }
}

/// Those of one state.
fn potentials(task: Task) -> usize {
    task.instance.graph.nodes() * task.instance.commodities.len()
}

/// The trees, with the one that goes first in front.
pub(super) fn choose(task: Task) -> Vec<Relaxation> {
    let options = task.options;
    if options.method != Method::BranchAndCut {
        return vec![Relaxation::Lp];
    }
    let mut lineup = vec![Relaxation::Lp];
    let may_add = |technique| {
        options.uses(technique) && options.depth.is_none() && task.settings.scip_params.is_empty()
    };
    if options.bounding == Some(Bounding::Lagrange) {
        match obstacle_to_branching(task) {
            None => lineup.insert(0, Relaxation::Lagrange),
            Some(cause) => task.warn(format!("the LP gives the bounds: Lagrangian ones {cause}")),
        }
    } else if may_add(Technique::Lagrange) && suits_lagrange(task) {
        let is_first = options.bounding.is_none() && favours_lagrange(task);
        lineup.insert(usize::from(!is_first), lagrangian(task));
    }
    if options.bounding == Some(Bounding::Flow) {
        lineup.insert(0, Relaxation::Flow);
    } else if may_add(Technique::Compact) && suits_flows(task) {
        lineup.push(Relaxation::Flow);
    }
    lineup
}

/// With a fine catalog and no other costs, the sparse cuts are the strong ones, and the LP makes better use
/// of them. But pairs of paths make its subproblems slow.
fn suits_lagrange(
    Task {
        instance, catalog, ..
    }: Task,
) -> bool {
    !catalog.is_linear()
        && (catalog.is_mixed()
            || catalog.has_openings()
            || instance.pairing.is_some()
            || catalog.fill(instance) < 1.0)
}

/// It goes first where modules are very large for few commodities, where the LP would need optimality cuts,
/// and where the LP's first rounds are slow, as they are on a master that is too large for the dense simplex.
fn favours_lagrange(task: Task) -> bool {
    let Task {
        instance, catalog, ..
    } = task;
    let needs_router = !instance.is_single_flow() || catalog.is_mixed();
    let is_small = instance.commodities.len() <= FEW_COMMODITIES && has_few_states(task);
    (is_small && catalog.fill(instance) < LEADING_FILL && !instance.is_single_flow())
        || (catalog.is_mixed() && instance.states.len() == 1)
        || instance.graph.links() > MAX_DENSE
        || (instance.pairing.is_some() && instance.commodities.len() > FEW_PAIRS)
        || (catalog.has_openings() && catalog.items.len() > MAX_DENSE && instance.states.len() == 1)
        || (needs_router && router::warm_up_effort(instance, catalog) > SLOW_WARM_UP)
}

/// Flows in the LP spare it the optimality cuts, and those of one source have strong cuts. They also keep to
/// the limits on paths, which the Lagrangian relaxation ignores. SCIP's tolerance on them is absolute.
fn suits_flows(
    Task {
        instance, catalog, ..
    }: Task,
) -> bool {
    (catalog.is_mixed() || instance.sources.len() == 1 || !instance.has_free_paths)
        && instance.pairing.is_none()
        && instance.states.len() * instance.sources.len() <= MAX_SOURCES
        && compact::size(instance) <= MAX_FLOWS
        && (instance.intact.traffic.iter()).all(|&value| value >= LEAST_FLOW)
}

fn lagrangian(task: Task) -> Relaxation {
    if has_few_states(task)
        && potentials(task) <= MAX_BRANCHING
        && obstacle_to_branching(task).is_none()
    {
        Relaxation::Lagrange
    } else {
        Relaxation::Root
    }
}

/// Why a Lagrangian tree could not price its leaves, if it could not.
fn obstacle_to_branching(task: Task) -> Option<String> {
    let (instance, catalog) = (task.instance, task.catalog);
    if catalog.is_linear() || (catalog.is_mixed() && instance.states.len() > 1) {
        Some("take no linear capacities, and routing costs only with no scenarios".into())
    } else if catalog.takes_several() && !catalog.has_few_mixes(MAX_MIXES) {
        Some(format!(
            "need a list of each link's useful mixes of modules, and a link has more than {MAX_MIXES}"
        ))
    } else {
        None
    }
}
