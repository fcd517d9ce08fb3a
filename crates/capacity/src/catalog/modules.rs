//! The modules of a link that some cheapest design makes do with.

use hopsnd_network::{LinkId, Module};

use crate::catalog::ladder::Ladder;
use crate::catalog::mixes::{best_value, limit_by_exchange};
use crate::catalog::offer::Item;
use crate::instance::Instance;
use crate::model::Capacities;
use crate::tolerance::{FAINT, SAME, is_cheaper};
use crate::{Problem, Routing};

/// The grain is the smallest module, or up to this fraction of it. It overstates no module by more
/// than this factor.
const MAX_GRAINS: u32 = 16;
const GRAIN_EXCESS: f64 = 1.01;

/// Those of a link that never needs to buy more than `enough`, by rising capacity. With `tighten`, a
/// modular link also loses those that mixes of others can stand for.
pub(crate) fn useful(
    problem: &Problem,
    instance: &Instance,
    link: usize,
    enough: f64,
    tighten: bool,
) -> Vec<Item> {
    if enough <= 0.0 {
        return Vec::new();
    }
    let (id, spec, kind) = (
        LinkId::new(link),
        problem.spec(),
        problem.model().capacities,
    );
    let listed = undominated(&problem.network().link(id).modules, spec.smallest_module);
    let item = |&(at, module): &(usize, Module)| {
        let capacity = module.capacity / instance.capacity_unit;
        let (cost, limit) = match kind {
            Capacities::Linear => (module.cost, enough / capacity),
            Capacities::Modular => (module.cost, (enough / capacity).ceil()),
            Capacities::Explicit => (module.cost + problem.opening_cost(id), 1.0),
        };
        Item {
            link,
            modules: vec![(at, 1)],
            capacity,
            cost,
            limit,
        }
    };
    let mut modules: Vec<Item> = listed.iter().map(item).collect();
    if kind == Capacities::Linear {
        return Vec::from_iter(best_value(&modules).map(|at| modules.swap_remove(at)));
    }
    if kind == Capacities::Explicit && spec.routing == Routing::Single {
        // A link that cannot carry the smallest demand carries nothing, so its one module is of no use. The
        // largest stays, since messages tell what a link can carry.
        let smallest = problem.smallest_traffic() / instance.unit * (1.0 - FAINT);
        let useless =
            modules.partition_point(|item| instance.installed[link] + item.capacity < smallest);
        modules.drain(..useless.min(modules.len().saturating_sub(1)));
    }
    // A module beyond the first that is enough costs more and adds nothing.
    modules.truncate(1 + modules.partition_point(|item| item.capacity < enough));
    if kind == Capacities::Modular && tighten {
        modules = without_composites(modules, enough);
        limit_by_exchange(&mut modules);
        modules.retain(|item| item.limit > 0.0);
    }
    modules
}

/// The largest capacity of which each module is about a multiple, if that is not too fine.
pub(crate) fn grain(items: &[Item]) -> Option<f64> {
    let sizes = || {
        items
            .iter()
            .map(|item| item.capacity)
            .filter(|&size| size > 0.0)
    };
    let smallest = sizes().reduce(f64::min)?;
    (1..=MAX_GRAINS).find_map(|parts| {
        let implied = |size: f64| size / (size / smallest * f64::from(parts)).round();
        let (least, most) = (
            sizes().map(implied).fold(f64::MAX, f64::min),
            sizes().map(implied).fold(0.0, f64::max),
        );
        (most <= GRAIN_EXCESS * least).then_some(most)
    })
}

/// For each link, how much to buy so that it carries all the traffic in every state where it works.
/// Paths need not repeat a link, so more is never of use.
pub(crate) fn enough(instance: &Instance) -> Vec<f64> {
    let mut most = vec![instance.total_traffic(); instance.graph.links()];
    for state in instance.states.iter().filter(|state| state.keep > 0.0) {
        let total: f64 = state.traffic.iter().sum();
        for &link in &state.shrunk {
            most[link] = most[link].max(total / state.keep);
        }
    }
    let pairs = most.iter().zip(&instance.installed);
    pairs.map(|(most, installed)| most - installed).collect()
}

/// The modules, by rising capacity, that no other matches in capacity at no more cost; or just the
/// `smallest`.
fn undominated(modules: &[Module], smallest: bool) -> Vec<(usize, Module)> {
    let mut sorted: Vec<_> = modules.iter().copied().enumerate().collect();
    sorted.retain(|(_, module)| module.capacity > 0.0);
    sorted.sort_by(|(_, a), (_, b)| {
        let by_capacity = b.capacity.total_cmp(&a.capacity);
        by_capacity.then(a.cost.total_cmp(&b.cost))
    });
    if smallest && let Some(&(_, last)) = sorted.last() {
        sorted.retain(|(_, module)| module.capacity == last.capacity);
    }
    let mut cheapest = f64::INFINITY;
    sorted.retain(|(_, module)| {
        let is_cheapest = module.cost < cheapest;
        cheapest = cheapest.min(module.cost);
        is_cheapest
    });
    sorted.reverse();
    sorted
}

/// Leaves out each module whose capacity a mix of smaller ones gives for no more.
fn without_composites(modules: Vec<Item>, enough: f64) -> Vec<Item> {
    let (mut kept, mut ladder) = (Vec::<Item>::new(), None);
    for item in modules {
        let is_no_bargain = |at: usize| kept[at].price() <= item.price() * (1.0 + SAME);
        let is_composite = best_value(&kept).is_some_and(is_no_bargain) && {
            let ladder = ladder.get_or_insert_with(|| Ladder::of_mixes(&kept, enough));
            let need = item.capacity.min(enough) * (1.0 - SAME);
            !is_cheaper(item.cost, ladder.step(ladder.at_least(need)).cost)
        };
        if !is_composite {
            kept.push(item);
            ladder = None;
        }
    }
    kept
}
