//! The loads of the open links when all traffic takes shortest paths, and what they cost.

use std::rc::Rc;

use super::Topology;
use crate::flows::Flows;
use crate::instance::State;

/// Roughly the nanoseconds of pricing a link.
const LINK_EFFORT: u64 = 8;

impl Topology<'_> {
    /// The routing of each state, if all traffic has a path.
    pub(super) fn routings(&mut self) -> Option<Vec<Rc<Flows>>> {
        let whole = &self.instance.intact;
        let intact = self.tree.routing(&whole.traffic)?;
        let routing = |state: &State| {
            if state.has_traffic_of(whole) && state.down().all(|link| !self.is_open[link]) {
                Some(intact.clone())
            } else {
                self.tree
                    .in_state(state, |tree| tree.routing(&state.traffic))
            }
        };
        self.instance.states.iter().map(routing).collect()
    }

    /// The cost of the open links' design, which is infinite if there is none.
    pub(super) fn price(&mut self) -> f64 {
        let Some(needs) = self.needs() else {
            return f64::INFINITY;
        };
        let (instance, mut cost) = (self.instance, self.catalog.constant);
        self.tree.effort += LINK_EFFORT * needs.len() as u64;
        for (link, &(need, peak)) in needs.iter().enumerate().filter(|(_, needs)| needs.0 > 0.0) {
            let step = self.catalog.choice(link, need);
            if !crate::tolerance::fits(need, step.capacity) {
                return f64::INFINITY;
            }
            cost += step.cost
                + self.prices[link] * (need - instance.installed[link]).max(0.0)
                + instance.routing_costs[link] * peak;
        }
        cost
    }

    /// The capacity that each link needs, and its largest load.
    pub(super) fn needs(&mut self) -> Option<Vec<(f64, f64)>> {
        let (instance, mut needs) = (self.instance, vec![(0.0_f64, 0.0_f64); self.is_open.len()]);
        let intact = self.tree.loads(&instance.intact.traffic)?;
        let mut carry = |channel: usize, load: f64, share: f64| {
            let (need, peak) = &mut needs[instance.link_of(channel)];
            if load > 0.0 {
                (*need, *peak) = (need.max(load / share), peak.max(load));
            }
        };
        (intact.iter().enumerate()).for_each(|(channel, &load)| carry(channel, load, 1.0));
        for state in &instance.states {
            let shrunk = state
                .shrunk
                .iter()
                .flat_map(|&link| instance.channels_of(link));
            let hit = shrunk.filter(|&channel| intact[channel] > 0.0);
            if state.keep > 0.0 {
                hit.for_each(|channel| carry(channel, intact[channel], state.keep));
            } else if state.shrunk.len() == 1 {
                // One detour for all of the link's load is a routing too, and takes one search.
                for channel in hit {
                    let (tail, head) = instance.channels.ends()[channel];
                    self.tree.in_state(state, |tree| tree.grow(tail));
                    let detour = self.tree.back_from(head)?;
                    detour.for_each(|c| carry(c, intact[c] + intact[channel], 1.0));
                }
            } else if hit.count() > 0 {
                let loads = self
                    .tree
                    .in_state(state, |tree| tree.loads(&state.traffic))?;
                (loads.iter().enumerate()).for_each(|(channel, &load)| carry(channel, load, 1.0));
            }
        }
        Some(needs)
    }
}
