//! The first multipliers, which give the bound of the LP where capacity is bought by the unit.

use hopsnd_network::graph::ShortestPaths;

use crate::instance::Instance;
use crate::pairs::Suurballe;
use crate::paths::PathFinder;

/// The steps look at about this many channels in all, and are at most so many.
const WORK: usize = 20_000_000;
const MOST_STEPS: usize = 600;
/// The first and the last step, for a link whose load is all in one direction.
const FIRST_STEP: f64 = 0.2;
const LAST_STEP: f64 = 0.005;
/// The weight of the newest loads in their running average.
const AVERAGING: f64 = 0.3;

/// Tells each commodity's distance from its source to each node, up to that of its target. Under 1+1 those are the
/// duals of its shortest pair.
pub(super) fn distances(
    instance: &Instance,
    lengths: &[f64],
    mut tell: impl FnMut(usize, usize, f64),
) {
    let mut pairs = (instance.pairing.as_ref()).map(|_| Suurballe::new(&instance.channels, false));
    let mut tree = ShortestPaths::default();
    for run in &instance.sources {
        let source = instance.commodities[run.start].source;
        tree.dijkstra(&instance.channels, source, |channel, _| lengths[channel]);
        for k in run.clone() {
            let target = instance.commodities[k].target;
            if let Some(pairs) = &mut pairs
                && pairs.find(
                    (source, target),
                    |channel| lengths[channel],
                    &mut Vec::new(),
                )
            {
                (pairs.potentials(target).enumerate()).for_each(|(node, it)| tell(k, node, it));
            } else {
                let (all, farthest) = (tree.distances().iter(), tree.distances()[target]);
                all.enumerate()
                    .for_each(|(node, it)| tell(k, node, it.min(farthest)));
            }
        }
    }
}

/// A factor on the price of each channel. Those of a link have the mean 1.
///
/// A bidirected link pays for its busier direction, which is at least any mean of the two. There is only one mean
/// to find for each link, so they converge far sooner than the potentials would.
pub(super) fn factors(instance: &Instance, prices: &[f64]) -> Vec<f64> {
    let (count, traffic) = (instance.channels.links(), &instance.intact.traffic);
    let (mut factors, mut loads) = (vec![1.0; count], vec![0.0; count]);
    let mut best = (0.0, factors.clone());
    if instance.shift == 0 {
        return factors;
    }
    let (mut finder, mut path) = (PathFinder::new(instance), Vec::new());
    let steps = (WORK / (1 + count * instance.sources.len() + 50 * traffic.len())).min(MOST_STEPS);
    for step in 0..steps {
        let length = |channel: usize| factors[channel] * prices[instance.link_of(channel)];
        let (lengths, mut volume) = (Vec::from_iter((0..count).map(length)), 0.0);
        loads.iter_mut().for_each(|load| *load *= 1.0 - AVERAGING);
        for block in finder.blocks() {
            finder.search(block.clone(), &lengths);
            for k in block {
                finder.path(k, &lengths, &mut path);
                for &channel in &path {
                    loads[channel] += AVERAGING * traffic[k];
                    volume += lengths[channel] * traffic[k];
                }
            }
        }
        if volume > best.0 {
            best = (volume, factors.clone());
        }
        let size = FIRST_STEP * (LAST_STEP / FIRST_STEP).powf(step as f64 / steps as f64);
        let mean = loads.iter().sum::<f64>() / count as f64;
        for (factors, loads) in factors.chunks_mut(2).zip(loads.chunks(2)) {
            let excess = (loads[0] - loads[1]) / (loads[0] + loads[1] + mean + f64::MIN_POSITIVE);
            factors[0] = (factors[0] + size * excess).clamp(0.0, 2.0);
            factors[1] = 2.0 - factors[0];
        }
    }
    best.1
}
