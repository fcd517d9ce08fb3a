//! What failures do under split routing, which reroutes all traffic as well as can be.
//!
//! Each failure gets three answers, each better than the last, and all get one before any gets the next:
//! the stored flows that it spares; those, with the rest rerouted greedily; and the best rerouting.

use hopsnd_core::Error;
use hopsnd_design::Inquiry;
use hopsnd_network::outage::{Flow, Impact, Outage, Remains, Rerouting, Split};

use super::best::{Hops, Optimiser};
use super::built::Built;
use super::figures::tidy;
use super::greedy::fill;
use crate::paths::PathFinder;
use crate::tolerance::LP;
use crate::{Design, Problem};

/// With no time limit, the LPs have about so many nanoseconds. After that they are solved only for failures
/// that may lose traffic.
pub(super) const PATIENCE: u64 = 6_000_000_000;

pub(super) fn assess(
    problem: &Problem,
    design: &Design,
    outages: &[Outage],
    with_flows: bool,
    inquiry: &Inquiry,
    patience: u64,
) -> Result<Vec<Impact>, Error> {
    let built = &Built::new(problem, design, outages);
    let usual = &built.stored(design, 0);
    let mut finder = PathFinder::new(&built.instance);
    let (network, mut demands) = (problem.network(), Vec::new());
    for (k, commodity) in built.instance.commodities.iter().enumerate() {
        let ids = commodity.demands.iter();
        demands.extend(ids.map(|&id| (id, k, network.demand(id).traffic())));
    }
    let figures = |rerouting: &Rerouting, hops: &Hops, bottleneck| {
        rerouting.impact(&demands, |k| hops[k], bottleneck, tidy)
    };

    // Each failure's last rerouting, and the hops that its commodities need.
    let (mut impacts, mut splits, mut hops) =
        (Vec::new(), Vec::new(), vec![Vec::new(); outages.len()]);
    for outage in outages {
        let remains = built.remains(outage);
        let spared = Rerouting::spared(&remains, usual);
        let shortest = |split: &Split| split.iter().map(|path| path.0.len()).min();
        impacts.push(figures(
            &spared,
            &Vec::from_iter(spared.splits().iter().map(shortest)),
            None,
        ));
        splits.push(spared.splits().to_vec());
    }

    inquiry.improve(&mut impacts, |at, _| {
        let remains = built.remains(&outages[at]);
        let mut rerouting = Rerouting::new(&remains, splits[at].clone());
        fill(built, &mut rerouting, &mut finder);
        (splits[at], hops[at]) = (
            rerouting.splits().to_vec(),
            fewest_hops(built, &remains, &mut finder),
        );
        Ok(figures(&rerouting, &hops[at], None))
    })?;

    let on_stored_paths = &Built::new(problem, design, &[]).confined_to(usual);
    let mut optimiser = None;
    inquiry.improve(&mut impacts, |at, _| {
        let optimiser = match &mut optimiser {
            Some(optimiser) => optimiser,
            None => {
                let intact = built.remains(&Outage::intact());
                let (hops, limits) = (fewest_hops(built, &intact, &mut finder), &inquiry.limits);
                let stored = Rerouting::new(&intact, usual.clone());
                optimiser.insert(Optimiser::new(
                    built,
                    on_stored_paths,
                    &stored,
                    &hops,
                    limits,
                )?)
            }
        };
        let remains = built.remains(&outages[at]);
        let greedy = Rerouting::new(&remains, splits[at].clone());
        if inquiry.limits.time.is_none() && optimiser.effort() >= patience {
            let planned = built.planned(design, &outages[at]);
            for known in [splits[at].clone()].into_iter().chain(planned) {
                let rerouting = Rerouting::new(&remains, known);
                let impact = figures(&rerouting, &hops[at], None);
                if impact.lost.is_empty() && rerouting.peak() <= 1.0 + LP {
                    splits[at] = rerouting.splits().to_vec();
                    return Ok(impact);
                }
            }
        }
        let mut best = optimiser.best(built.state(at), &hops[at], greedy)?;
        best.rerouting.settle(usual);
        splits[at] = if with_flows {
            best.rerouting.splits().to_vec()
        } else {
            Vec::new()
        };
        let mut impact = figures(&best.rerouting, &hops[at], best.bottleneck);
        if best.is_proven {
            impact.conclude(true);
        }
        Ok(impact)
    })?;

    for (impact, splits) in impacts.iter_mut().zip(splits) {
        if let Some(traffic) = &mut impact.traffic {
            if with_flows {
                traffic.flows = by_demand(built, &splits);
            }
            traffic.ceiling = problem.spec().max_utilisation;
        }
    }
    Ok(impacts)
}

fn fewest_hops(built: &Built, remains: &Remains, finder: &mut PathFinder) -> Vec<Option<usize>> {
    let distances = finder.distances(&built.unit_lengths(remains));
    let hops =
        |(hops, &sent): (f64, &f64)| (sent > 0.0 && hops.is_finite()).then_some(hops as usize);
    distances.into_iter().zip(&remains.sent).map(hops).collect()
}

/// Gives each demand its share of its commodity's paths.
fn by_demand(built: &Built, splits: &[Split]) -> Vec<Flow> {
    let (network, mut flows) = (built.problem.network(), Vec::with_capacity(splits.len()));
    for (commodity, split) in built.instance.commodities.iter().zip(splits) {
        for &id in &commodity.demands {
            let demand = network.demand(id);
            for (path, share) in split.iter() {
                let mut links = Vec::from_iter(path.iter().map(|&c| built.channels[c].0));
                if demand.source.index() != commodity.source {
                    links.reverse();
                }
                flows.push(Flow {
                    demand: id,
                    amount: share * demand.traffic(),
                    from: demand.source,
                    links,
                });
            }
        }
    }
    flows.sort_by_key(|flow| flow.demand);
    flows
}

#[cfg(test)]
mod tests {
    use hopsnd_core::Settings;
    use hopsnd_network::{Scenario, region};

    use super::*;
    use crate::{Options, Spec, solve};

    #[test]
    fn with_no_patience_losses_are_still_proven() {
        let (network, mut settings) = (region(12, 1).unwrap(), Settings::default());
        settings.gap = 0.5;
        let mut unproven = 0;
        for fail_each_link in [false, true] {
            let spec = Spec {
                modular: true,
                fail_each_link,
                ..Spec::default()
            };
            let problem = Problem::new(&network, spec).unwrap();
            let solution = solve(&problem, &Options::default(), &settings, &mut ()).unwrap();
            let outage = |link| {
                let mut outage = Outage::intact();
                outage.scenario = Scenario::new("cut", 0.0).with_links([link]);
                outage
            };
            let (design, outages) = (
                solution.design.unwrap(),
                Vec::from_iter(network.link_ids().map(outage)),
            );
            let [hasty, patient] = [0, u64::MAX].map(|patience| {
                assess(
                    &problem,
                    &design,
                    &outages,
                    false,
                    &Inquiry::default(),
                    patience,
                )
                .unwrap()
            });
            for (hasty, patient) in hasty.iter().zip(&patient) {
                assert_eq!(hasty.lost, patient.lost);
                assert!(
                    !patient.is_provisional && (!hasty.is_provisional || hasty.lost.is_empty())
                );
                unproven += usize::from(hasty.is_provisional);
            }
        }
        assert!(unproven > 20, "{unproven}");
    }
}
