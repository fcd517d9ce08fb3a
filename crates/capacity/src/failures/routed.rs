//! What failures do under the routings that equipment runs.
//!
//! ECMP and 1+1 leave no choice, so their answers are exact. On other paths, a failure that the design was made for
//! has its stored flows, and any other gets those of a search. Its loss is proven where split routing loses as much.

use std::collections::HashMap;

use hopsnd_design::Inquiry;
use hopsnd_network::outage::{Impact, Outage};
use hopsnd_network::{DemandId, LinkId, Scenario};

use super::{figures, split, whole};
use crate::flows::Flows;
use crate::instance::{Instance, State};
use crate::paths::PathFinder;
use crate::{Design, Error, Metric, PathFlow, Problem, Protection, Routing, Spec, ecmp, tolerance};

/// The design's flows are its `own` if they keep to the problem's routing, in all of its scenarios.
pub(super) fn assess(
    problem: &Problem,
    (design, is_own): (&Design, bool),
    outages: &[Outage],
    with_flows: bool,
    inquiry: &Inquiry,
) -> Result<Vec<Impact>, Error> {
    let (network, spec) = (problem.network(), problem.spec());
    // The problem whose scenarios are the failures. Traffic is lost only beyond a link's full capacity.
    let mut asked = Spec {
        max_utilisation: None,
        metric: Metric::Hops,
        ..spec.unprotected()
    };
    let numbered = |(at, outage): (usize, &Outage)| {
        let mut scenario = outage.scenario.clone();
        scenario.name = at.to_string();
        scenario
    };
    asked.failures.scenarios = outages.iter().enumerate().map(numbered).collect();
    let asked = &Problem::new(network, asked)?;
    let assessor = Assessor {
        problem,
        design,
        asked,
        instance: &Instance::of(asked),
        capacities: design.capacities(network),
    };
    let mut planned = HashMap::new();
    for (at, scenario) in
        problem
            .scenarios()
            .iter()
            .enumerate()
            .take(if is_own { usize::MAX } else { 0 })
    {
        planned.entry(assessor.effect(scenario)).or_insert(at);
    }
    let usual = Flows::of_design(asked, assessor.instance, &design.flows[0]);

    let (mut impacts, mut searched) = (Vec::new(), Vec::new());
    for (at, outage) in outages.iter().enumerate() {
        let mut impact = match (
            spec.routing,
            spec.protection,
            planned.get(&assessor.effect(&outage.scenario)),
        ) {
            (_, Some(Protection::OnePlusOne), _) => assessor.on_pairs(outage),
            (Routing::Ecmp, ..) => assessor.on_shortest_paths(at, outage),
            (.., Some(&scenario)) => assessor.on_paths(at, outage, design.flows[scenario].to_vec()),
            _ => {
                let state = assessor.state(at);
                let room = assessor.instance.room(state, &assessor.whole());
                let may_move = spec.protection.is_none();
                let paths = whole::reroute(
                    assessor.instance,
                    state,
                    &room,
                    (&usual, may_move),
                    &inquiry.limits,
                );
                let impact = assessor.on_paths(at, outage, assessor.by_demand(at, &paths));
                searched.extend(impact.traffic.iter().any(|it| it.lost > 0.0).then_some(at));
                impact
            }
        };
        if !with_flows && let Some(traffic) = &mut impact.traffic {
            traffic.flows = Vec::new();
        }
        impacts.push(impact);
    }

    let free = Problem::new(
        network,
        Spec {
            routing: Routing::Split,
            metric: Metric::Hops,
            ..spec.unprotected()
        },
    )?;
    let working = Design {
        flows: vec![design.working_flows(problem)],
        ..design.clone()
    };
    let lossy = Vec::from_iter(searched.iter().map(|&at| outages[at].clone()));
    let least = split::assess(&free, &working, &lossy, false, inquiry, split::PATIENCE)?;
    for (at, least) in searched.into_iter().zip(least) {
        if let (Some(found), Some(least)) = (&mut impacts[at].traffic, least.traffic) {
            found.is_unproven = least.is_unproven
                || found.lost > least.lost + tolerance::CONTINUOUS * found.offered;
        }
    }
    Ok(impacts)
}

struct Assessor<'a> {
    problem: &'a Problem<'a>,
    design: &'a Design,
    asked: &'a Problem<'a>,
    instance: &'a Instance,
    capacities: Vec<f64>,
}

impl Assessor<'_> {
    /// That of the failure at this position.
    fn state(&self, at: usize) -> &State {
        &self.instance.states[self.instance.state_of[at + 1]]
    }

    /// The capacities in the instance's unit.
    fn whole(&self) -> Vec<f64> {
        self.capacities
            .iter()
            .map(|it| it / self.instance.unit)
            .collect()
    }

    /// What a scenario does to the built links and to the nodes. Scenarios with the same effect are one.
    fn effect(&self, scenario: &Scenario) -> (Vec<LinkId>, Vec<usize>, u64) {
        let is_built = |link: &LinkId| self.capacities[link.index()] > 0.0;
        let mut links = Vec::from_iter(scenario.links.iter().copied().filter(is_built));
        let mut nodes = Vec::from_iter(scenario.nodes.iter().map(|node| node.index()));
        links.sort_unstable();
        nodes.sort_unstable();
        if scenario.keep == 1.0 || links.len() + nodes.len() == 0 {
            Default::default()
        } else {
            (links, nodes, scenario.keep.to_bits())
        }
    }

    /// The hops of each demand, given those of each commodity, which are 0 if it has no way.
    fn by_id(&self, hops: impl Iterator<Item = usize>) -> impl Fn(DemandId) -> Option<usize> {
        let mut all = vec![0; self.problem.network().demands().len()];
        for (commodity, hops) in self.instance.commodities.iter().zip(hops) {
            commodity
                .demands
                .iter()
                .for_each(|id| all[id.index()] = hops);
        }
        move |id| Some(all[id.index()]).filter(|&hops| hops > 0)
    }

    /// Each demand's part of flows that may carry only some of their commodities.
    fn by_demand(&self, at: usize, flows: &Flows) -> Vec<PathFlow> {
        flows.export(
            self.asked,
            self.instance,
            at + 1,
            Some(&self.state(at).traffic),
        )
    }

    fn on_paths(&self, at: usize, outage: &Outage, flows: Vec<PathFlow>) -> Impact {
        let room = self.instance.room(self.state(at), &self.whole());
        let lengths = Vec::from_iter(
            room.iter()
                .map(|&room| if room > 0.0 { 1.0 } else { f64::INFINITY }),
        );
        let distances =
            PathFinder::new(self.instance).distances(&self.instance.by_channel(&lengths));
        let hops = distances
            .into_iter()
            .map(|hops| if hops.is_finite() { hops as usize } else { 0 });
        figures::impact(
            self.problem,
            &self.capacities,
            outage,
            flows,
            self.by_id(hops),
        )
    }

    /// Routers know nothing of hop limits and lists, so any path that they find counts as a way.
    fn on_shortest_paths(&self, at: usize, outage: &Outage) -> Impact {
        let pairs = self.capacities.iter().zip(&self.design.metrics);
        let metrics = Vec::from_iter(
            pairs.map(|(&capacity, &it)| if capacity > 0.0 { it } else { f64::INFINITY }),
        );
        let (flows, longest) = ecmp::flows(self.instance, self.state(at), &metrics);
        let flows = self.by_demand(at, &flows);
        figures::impact(
            self.problem,
            &self.capacities,
            outage,
            flows,
            self.by_id(longest.into_iter()),
        )
    }

    /// A path that is hit is down, whatever its links keep, unless it is hit at an end of its demand.
    fn on_pairs(&self, outage: &Outage) -> Impact {
        let network = self.problem.network();
        let (mut flows, mut hops) = (Vec::new(), vec![None::<usize>; network.demands().len()]);
        for path in self.design.flows[0].iter() {
            let share = outage.traffic_share(network.demand(path.demand));
            let is_whole = |&link: &LinkId| outage.capacity_share(network, link) >= share;
            if share * path.flow > 0.0 && path.links.iter().all(is_whole) {
                let fewest = &mut hops[path.demand.index()];
                *fewest = Some(path.links.len().min(fewest.unwrap_or(usize::MAX)));
                flows.push(PathFlow {
                    flow: share * path.flow,
                    ..path.clone()
                });
            }
        }
        figures::impact(self.problem, &self.capacities, outage, flows, |id| {
            hops[id.index()]
        })
    }
}
