//! The demands that cannot be routed even alone.

use hopsnd_core::Error;

use crate::pairs::Pairs;
use crate::paths::PathFinder;
use crate::task::Task;
use crate::{Obstacle, tolerance};

/// Those that have no path, or under 1+1 no pair, on which a link can carry what may not be split.
pub(super) fn of_single_demands(task: Task) -> Result<Option<Obstacle>, Error> {
    let (instance, largest) = (task.instance, task.catalog.largest_capacities());
    let (mut finder, mut pairs) = (PathFinder::new(instance), Pairs::new(instance));
    for (at, state) in instance.states.iter().enumerate() {
        let room = instance.by_channel(&instance.room(state, &largest));
        let least_room = room
            .iter()
            .copied()
            .filter(|&room| room > 0.0)
            .fold(f64::INFINITY, f64::min);
        let mut lost = Vec::new();
        for k in (0..state.traffic.len()).filter(|&k| state.traffic[k] > 0.0) {
            let grain = instance.grain(at, k).unwrap_or_default() * (1.0 - tolerance::FIT);
            let length = |channel: usize| {
                if room[channel] > 0.0 && room[channel] >= grain {
                    1.0
                } else {
                    f64::INFINITY
                }
            };
            let has_none = match &mut pairs {
                Some(pairs) => !pairs.find(k, length, &mut Vec::new()) && !pairs.has_given_up,
                // The relaxation tells more of a demand that any link can carry.
                None if grain <= least_room => continue,
                None => (finder.find(k, &Vec::from_iter((0..room.len()).map(length)))).is_none(),
            };
            if has_none {
                lost.extend(&instance.commodities[k].demands);
            }
            task.settings.limits.check()?;
        }
        if !lost.is_empty() {
            let have = lack(task);
            return Ok(Some(Obstacle::of_demands(
                task.problem,
                state.scenario,
                lost,
                &have,
            )));
        }
    }
    Ok(None)
}

fn lack(task: Task) -> String {
    let commodities = || task.instance.commodities.iter();
    let mut lack = match &task.instance.pairing {
        None => "no path",
        Some(pairing) if pairing.is_node_disjoint => "no two node-disjoint paths",
        Some(_) => "no two link-disjoint paths",
    }
    .to_owned();
    for (holds, words) in [
        (
            commodities().any(|it| it.paths.is_some()),
            " among the admissible ones",
        ),
        (
            commodities().any(|it| it.hops.is_some()),
            " within the hop limit",
        ),
        (true, " over links that can carry what may not be split"),
        (
            (task.instance.pairing.iter()).any(|it| !it.risks.is_empty()),
            ", such that no scenario or risk group hits both",
        ),
    ] {
        lack += if holds { words } else { "" };
    }
    lack
}
