//! ECMP's flows as paths.

use std::rc::Rc;

use hopsnd_network::graph::ShortestPaths;

use crate::flows::{Flows, Path};
use crate::instance::{Instance, State};
use crate::tolerance;

/// Two paths are equally short if their lengths differ by at most this share.
const TIE: f64 = 1e-9;

/// Whether an arc with this metric is on a shortest path, given the distances of its ends from the target.
#[inline(always)]
pub(super) fn is_shortest(metric: f64, tail: f64, head: f64) -> bool {
    metric + head <= tail * (1.0 + TIE)
}

/// The flows of a state under these metrics, and for each commodity the most links on one of its shortest paths.
/// A commodity may have very many shortest paths, so it gets a few that load each link as all of them would. One
/// with no path gets none.
pub(crate) fn flows(instance: &Instance, state: &State, metrics: &[f64]) -> (Flows, Vec<usize>) {
    let sent = Vec::from_iter((0..state.traffic.len()).filter(|&k| state.traffic[k] > 0.0));
    let (paths, longest) = paths_of(instance, state, metrics, sent);
    (Flows::merged(instance, paths), longest)
}

/// The flows of each state. A failure makes no path shorter, so a commodity that it does not hit keeps its flow.
pub(crate) fn routings(instance: &Instance, metrics: &[f64]) -> Vec<Rc<Flows>> {
    let intact = Rc::new(flows(instance, &instance.intact, metrics).0);
    let routing = |state: &State| {
        if !state.has_traffic_of(&instance.intact) {
            return Rc::new(flows(instance, state, metrics).0);
        }
        let is_hit = |path: &Path| {
            (path.channels.iter()).any(|&channel| state.share(instance.link_of(channel)) == 0.0)
        };
        let (mut kept, mut hit) = (Vec::new(), Vec::new());
        for paths in intact.paths().chunk_by(|a, b| a.commodity == b.commodity) {
            if paths.iter().any(is_hit) {
                hit.push(paths[0].commodity);
            } else {
                kept.extend_from_slice(paths);
            }
        }
        if hit.is_empty() {
            return Rc::clone(&intact);
        }
        kept.append(&mut paths_of(instance, state, metrics, hit).0);
        Rc::new(Flows::merged(instance, kept))
    };
    instance.states.iter().map(routing).collect()
}

/// The paths of the commodities `sent`, and each one's most links.
fn paths_of(
    instance: &Instance,
    state: &State,
    metrics: &[f64],
    mut sent: Vec<usize>,
) -> (Vec<Path>, Vec<usize>) {
    let (graph, mut lengths) = (&instance.channels, instance.by_channel(metrics));
    (state.down()).for_each(|link| lengths[instance.channels_of(link)].fill(f64::INFINITY));
    sent.sort_by_key(|&k| instance.commodities[k].target);
    let (mut tree, mut paths) = (ShortestPaths::default(), Vec::new());
    let mut longest = vec![0; state.traffic.len()];
    for run in
        sent.chunk_by(|&a, &b| instance.commodities[a].target == instance.commodities[b].target)
    {
        let target = instance.commodities[run[0]].target;
        tree.dijkstra(&instance.backward, target, |channel, _| lengths[channel]);
        let distances = tree.distances();
        let mut order =
            Vec::from_iter((0..graph.nodes()).filter(|&node| distances[node].is_finite()));
        order.sort_by(|&a, &b| distances[b].total_cmp(&distances[a]));
        // For each node, the (next node, channel, share of the commodity) of its arcs on shortest paths.
        let mut hops = vec![Vec::new(); graph.nodes()];
        for &node in &order {
            let arcs = graph.leaving(node).iter();
            let arcs =
                arcs.filter(|arc| is_shortest(lengths[arc.1], distances[node], distances[arc.0]));
            hops[node].extend(arcs.map(|&(next, channel)| (next, channel, 0.0)));
        }
        let mut depths = vec![0; graph.nodes()];
        for &node in order.iter().rev() {
            depths[node] = hops[node]
                .iter()
                .map(|arc| depths[arc.0] + 1)
                .max()
                .unwrap_or(0);
        }
        for &k in run {
            let source = instance.commodities[k].source;
            longest[k] = depths[source];
            spread(source, &order, &mut hops);
            while let Some((share, channels)) = take_widest(source, &mut hops) {
                paths.push(Path::new(k, share * state.traffic[k], channels.into()));
            }
        }
    }
    (paths, longest)
}

type Hops = [Vec<(usize, usize, f64)>];

/// Splits one unit from the source on. The nodes are in `order` from the farthest to the target.
fn spread(source: usize, order: &[usize], hops: &mut Hops) {
    let mut arriving = vec![0.0; hops.len()];
    arriving[source] = 1.0;
    for &node in order {
        let each = arriving[node] / hops[node].len() as f64;
        for (next, _, share) in &mut hops[node] {
            *share = each;
            arriving[*next] += each;
        }
    }
}

/// Takes out the path that follows the largest share at each node, unless nothing is left.
fn take_widest(source: usize, hops: &mut Hops) -> Option<(f64, Vec<usize>)> {
    let (mut node, mut least, mut taken) = (source, f64::INFINITY, Vec::new());
    while let Some((at, arc)) =
        (hops[node].iter().enumerate()).max_by(|a, b| a.1.2.total_cmp(&b.1.2))
    {
        taken.push((node, at));
        (node, least) = (arc.0, least.min(arc.2));
    }
    if taken.is_empty() || least <= tolerance::CANCELLATION {
        return None;
    }
    let channel = |(node, at): (usize, usize)| {
        hops[node][at].2 -= least;
        hops[node][at].1
    };
    Some((least, taken.into_iter().map(channel).collect()))
}
