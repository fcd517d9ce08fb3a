//! Places for nodes that have no coordinates, by stress majorisation (Gansner, Koren and North,
//! 2004): distances on the page follow distances in the graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hopsnd_network::{LinkId, Network};

use super::geometry::{Curve, Point, Rect};
use super::layout::{GOLDEN_ANGLE, MOST_POLISHED_NODES};

/// The design's links count as shorter than the other candidates, so that the design takes shape
/// even where every pair of nodes is a candidate.
const CHOSEN_LENGTH: u32 = 4;
const CANDIDATE_LENGTH: u32 = 7;
const SWEEPS: usize = 120;
/// Several starts are tried, as far as this many updates of a pair of nodes allow.
const EFFORT: usize = 20_000_000;

/// Keeps the `fixed` places, and finds the others.
pub(super) fn complete(
    network: &Network,
    chosen: &[LinkId],
    fixed: &[Option<Point>],
) -> Vec<Point> {
    let count = fixed.len();
    let known = Rect::holding(fixed.iter().flatten().copied());
    let radius = if known.size().length() > 0.0 {
        known.size().length() / 2.0
    } else {
        1.0
    };
    // A sunflower, with the nodes on it in another order for each start.
    let start = |round: usize| -> Vec<Point> {
        let seed = |i: usize| {
            let turn = Point::towards((i * (round + 1)) as f64 * GOLDEN_ANGLE);
            known.centre() + turn * (radius * ((i as f64 + 0.5) / count as f64).sqrt())
        };
        fixed
            .iter()
            .enumerate()
            .map(|(i, place)| place.unwrap_or_else(|| seed(i)))
            .collect()
    };
    if fixed.iter().all(Option::is_some) || count > MOST_POLISHED_NODES {
        return start(0);
    }

    let mut ideal = distances(network, chosen);
    let (mut on_page, mut in_graph) = (0.0, 0.0);
    for (i, j) in pairs(count) {
        if let (Some(a), Some(b)) = (fixed[i], fixed[j]) {
            on_page += (a - b).length();
            in_graph += ideal[i][j];
        }
    }
    if on_page > 0.0 {
        ideal
            .iter_mut()
            .flatten()
            .for_each(|distance| *distance *= on_page / in_graph);
    }

    let ends: Vec<_> = chosen
        .iter()
        .map(|&link| network.link(link))
        .map(|link| (link.source.index(), link.target.index()))
        .collect();
    let rounds = (EFFORT / (SWEEPS * count * count + ends.len() * ends.len())).clamp(1, 40);
    let layouts = (0..rounds).map(|round| {
        let places = relax(start(round), &ideal, fixed);
        let strain =
            |(i, j): (usize, usize)| ((places[i] - places[j]).length() / ideal[i][j] - 1.0).powi(2);
        let clutter = if rounds > 1 {
            0.1 * crossings(&places, &ends) as f64 + 0.5 * near_misses(&places, &ends) as f64
        } else {
            0.0
        };
        (pairs(count).map(strain).sum::<f64>() + clutter, places)
    });
    let places = layouts
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|best| best.1)
        .unwrap_or_default();
    if on_page > 0.0 {
        places
    } else {
        lay_flat(places)
    }
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|i| (0..i).map(move |j| (i, j)))
}

/// Shortest distances between all nodes. Those that no path joins are a little further apart than
/// any others.
fn distances(network: &Network, chosen: &[LinkId]) -> Vec<Vec<f64>> {
    let count = network.nodes().len();
    let mut neighbours = vec![Vec::new(); count];
    let candidates = network.link_ids().map(|link| (link, CANDIDATE_LENGTH));
    for (link, length) in candidates.chain(chosen.iter().map(|&link| (link, CHOSEN_LENGTH))) {
        let (a, b) = (
            network.link(link).source.index(),
            network.link(link).target.index(),
        );
        neighbours[a].push((b, length));
        neighbours[b].push((a, length));
    }
    let from = |source: usize| {
        let mut distance = vec![None; count];
        let mut queue = BinaryHeap::from([Reverse((0, source))]);
        while let Some(Reverse((reached, node))) = queue.pop() {
            if distance[node].is_none() {
                distance[node] = Some(reached);
                let open = neighbours[node]
                    .iter()
                    .filter(|(next, _)| distance[*next].is_none());
                queue.extend(open.map(|&(next, length)| Reverse((reached + length, next))));
            }
        }
        distance
    };
    let rows: Vec<_> = (0..count).map(from).collect();
    let apart = rows.iter().flatten().flatten().max().unwrap_or(&0) + CHOSEN_LENGTH;
    rows.iter()
        .map(|row| {
            row.iter()
                .map(|distance| f64::from(distance.unwrap_or(apart)))
                .collect()
        })
        .collect()
}

/// Moves each free node in turn to the weighted mean of where the others would have it.
fn relax(mut places: Vec<Point>, ideal: &[Vec<f64>], fixed: &[Option<Point>]) -> Vec<Point> {
    let count = places.len();
    for _ in 0..SWEEPS {
        for i in (0..count).filter(|&i| fixed[i].is_none() && count > 1) {
            let (mut sum, mut total) = (Point::default(), 0.0);
            for j in (0..count).filter(|&j| j != i) {
                let weight = ideal[i][j].powi(-2);
                sum = sum + (places[j] + (places[i] - places[j]).unit() * ideal[i][j]) * weight;
                total += weight;
            }
            places[i] = sum * total.recip();
        }
    }
    places
}

fn crossings(places: &[Point], links: &[(usize, usize)]) -> usize {
    let straddles = |(a, b): (usize, usize), (c, d): (usize, usize)| {
        let side =
            |node: usize| (places[node] - places[a]).dot((places[b] - places[a]).perpendicular());
        side(c) * side(d) < 0.0
    };
    pairs(links.len())
        .filter(|&(i, j)| straddles(links[i], links[j]) && straddles(links[j], links[i]))
        .count()
}

/// How often a link passes close by a node that is not one of its ends.
fn near_misses(places: &[Point], links: &[(usize, usize)]) -> usize {
    let misses = |&(a, b): &(usize, usize)| {
        let line = Curve::new(places[a], places[b], 0.0);
        let others = (0..places.len()).filter(|&node| node != a && node != b);
        let clearances = others.filter_map(|node| line.clearance(places[node]));
        clearances
            .filter(|&clearance| clearance < line.span() / 10.0)
            .count()
    };
    links.iter().map(misses).sum()
}

/// Turns the layout so that its long axis is level and its first node is on the left.
fn lay_flat(places: Vec<Point>) -> Vec<Point> {
    let centre = places
        .iter()
        .fold(Point::default(), |sum, &place| sum + place)
        * (places.len() as f64).recip();
    let offsets = || places.iter().map(|&place| place - centre);
    let skew: f64 = offsets().map(|p| 2.0 * p.x * p.y).sum();
    let spread: f64 = offsets().map(|p| p.x * p.x - p.y * p.y).sum();
    let axis = Point::towards(skew.atan2(spread) / 2.0);
    let axis = if offsets().next().is_some_and(|first| first.dot(axis) > 0.0) {
        axis * -1.0
    } else {
        axis
    };
    offsets()
        .map(|p| Point::new(p.dot(axis), p.dot(axis.perpendicular())))
        .collect()
}
