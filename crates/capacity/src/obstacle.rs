//! Why a problem has no design.

use std::fmt;

use hopsnd_core::Limits;
use hopsnd_network::graph::{ShortestPaths, UNREACHED};
use hopsnd_network::{DemandId, LinkId, Network, NodeId};

use crate::Problem;
use crate::cuts::Metric;
use crate::instance::{Commodity, Instance};
use crate::paths::PathFinder;

/// How many names of one kind a message lists.
const LISTED: usize = 8;

/// Demands that some links cannot carry in some scenario, even at their largest.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Obstacle {
    /// The position of the scenario in [`Problem::scenarios`].
    pub scenario: usize,
    /// If the links are a cut, the nodes on the side that the demands leave. Otherwise the links
    /// are a bottleneck only together, and some demands must cross several of them.
    pub side: Option<Vec<NodeId>>,
    /// The links.
    pub links: Vec<LinkId>,
    /// The demands that cannot avoid them.
    pub demands: Vec<DemandId>,
    message: String,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Obstacle {
    /// Explains a metric inequality that the `largest` capacities violate.
    pub(crate) fn new(
        problem: &Problem,
        instance: &Instance,
        metric: &Metric,
        largest: &[f64],
        limits: &Limits,
    ) -> Self {
        let inside = violated_cut(instance, metric, largest, limits);
        Self::of_metric(problem, instance, metric, inside, largest)
    }

    /// The same, by the cut around the nodes `inside` if they are given.
    fn of_metric(
        problem: &Problem,
        instance: &Instance,
        metric: &Metric,
        inside: Option<Vec<bool>>,
        largest: &[f64],
    ) -> Self {
        let (network, graph) = (problem.network(), &instance.channels);
        let state = &instance.states[metric.state];
        let cut = inside.as_ref();
        let cut = cut.map(|inside| Metric::cut_set(instance, metric.state, inside, &[]));
        let metric = cut.as_ref().unwrap_or(metric);
        let mut demands = Vec::new();
        let distances = PathFinder::new(instance).distances(&lengths(instance, metric));
        for (k, commodity) in instance.commodities.iter().enumerate() {
            let must_cross = match &inside {
                Some(inside) => graph.crosses(inside, (commodity.source, commodity.target)),
                None => distances[k] > 0.0,
            };
            if must_cross && instance.traffic(metric.state)[k] > 0.0 {
                demands.extend(&commodity.demands);
            }
        }
        demands.sort_unstable();
        let links: Vec<_> = metric.weights.iter().map(|w| LinkId::new(w.0)).collect();
        let offered: f64 = metric.weights.iter().map(|&(l, w)| w * largest[l]).sum();
        let [needed, offered] = [metric.volume, offered].map(|x| amount(x * instance.unit));
        let offered = match problem.spec().max_utilisation {
            Some(share) => format!("{offered} at a utilisation of {share}"),
            None => offered.to_string(),
        };
        let needed = format!(
            "{needed}{}",
            if instance.pairing.is_some() {
                " on working and backup paths"
            } else {
                ""
            }
        );
        let who = list("demand", &demands, |id| &network.demand(id).name);
        let over = list("link", &links, |id| &network.link(id).name);
        let cause = match &inside {
            Some(inside) => {
                let border = border(network, inside, graph.is_directed());
                if links.is_empty() {
                    format!("{who} must send {needed} {border}, but no link is there")
                } else {
                    format!(
                        "{who} must send {needed} {border}, but {over} can carry at most {offered}"
                    )
                }
            }
            None => {
                let fault = if demands.len() == 1 {
                    "cannot be routed: it puts"
                } else {
                    "cannot all be routed at once: they put"
                };
                format!(
                    "{who} {fault} a weighted load of at least {needed} on {over}, which can carry at most {offered}"
                )
            }
        };
        let members =
            |inside: Vec<bool>| network.node_ids().filter(|n| inside[n.index()]).collect();
        Self {
            scenario: state.scenario,
            side: inside.map(members),
            links,
            demands,
            message: format!("{}, {cause}", place(problem, state.scenario)),
        }
    }

    /// Demands of which this is true in a scenario, such as that they `have` no path.
    pub(crate) fn of_demands(
        problem: &Problem,
        scenario: usize,
        mut demands: Vec<DemandId>,
        have: &str,
    ) -> Self {
        demands.sort_unstable();
        let who = list("demand", &demands, |id| &problem.network().demand(id).name);
        let verb = if demands.len() == 1 { "has" } else { "have" };
        Self {
            scenario,
            side: None,
            links: Vec::new(),
            demands,
            message: format!("{}, {who} {verb} {have}", place(problem, scenario)),
        }
    }

    /// No cut and no single demand is at fault, but a whole search has found no design.
    pub(crate) fn of_search(rule: &str) -> Self {
        Self {
            scenario: 0,
            side: None,
            links: Vec::new(),
            demands: Vec::new(),
            message: format!(
                "the demands do not fit the largest capacities under {rule}, although they would if they could be split and rerouted at will"
            ),
        }
    }

    /// The demands that have no path to take in some state, whatever is built.
    pub(crate) fn of_paths(problem: &Problem, instance: &Instance) -> Option<Self> {
        // Under 1+1 a demand needs more, which `routed` looks at next.
        let single = instance.pairing.as_ref().map(|_| Instance {
            pairing: None,
            ..instance.clone()
        });
        let instance = single.as_ref().unwrap_or(instance);
        let mut finder = PathFinder::new(instance);
        let states = std::iter::once(&instance.intact).chain(&instance.states);
        // With free paths, a cut tells more than a list of demands does.
        for state in states.take(if instance.has_free_paths {
            1
        } else {
            usize::MAX
        }) {
            let mut lengths = vec![1.0; instance.graph.links()];
            state.down().for_each(|link| lengths[link] = f64::INFINITY);
            let (lengths, demand) = (instance.by_channel(&lengths), &state.traffic);
            let distances = finder.distances(&lengths);
            let is_lost = |&k: &usize| demand[k] > 0.0 && distances[k].is_infinite();
            let lost: Vec<_> = (0..demand.len())
                .filter(is_lost)
                .map(|k| &instance.commodities[k])
                .collect();
            let Some(first) = lost.first() else { continue };
            let hops = |commodity: &&Commodity| {
                let is_up = |channel: usize| lengths[channel].is_finite();
                instance
                    .channels
                    .hop_distances(commodity.source, None, is_up)
            };
            if let Some(commodity) = lost
                .iter()
                .find(|commodity| hops(commodity)[commodity.target] == UNREACHED)
            {
                // What the intact network cannot join, the state that stands in for it cannot.
                let at = instance.state_of[state.scenario];
                let inside: Vec<bool> = hops(commodity)
                    .iter()
                    .map(|&hops| hops != UNREACHED)
                    .collect();
                let cut = Metric::cut_set(instance, at, &inside, &[]);
                return Some(Self::of_metric(problem, instance, &cut, Some(inside), &[]));
            }
            let demands = lost.iter().flat_map(|commodity| commodity.demands.clone());
            let least_hops = lost
                .iter()
                .map(|commodity| hops(commodity)[commodity.target])
                .max();
            let have = match least_hops {
                Some(hops) if first.paths.is_none() => {
                    format!("no path within the hop limit; that takes up to {hops} links")
                }
                _ => "no admissible path left".into(),
            };
            return Some(Self::of_demands(
                problem,
                state.scenario,
                demands.collect(),
                &have,
            ));
        }
        None
    }
}

fn place(problem: &Problem, scenario: usize) -> String {
    match scenario {
        0 => "in the intact network".into(),
        at => format!("in scenario `{}`", problem.scenarios()[at].name),
    }
}

/// A metric's length of each channel.
fn lengths(instance: &Instance, metric: &Metric) -> Vec<f64> {
    let state = &instance.states[metric.state];
    let down = |link| if state.share(link) == 0.0 { 1.0 } else { 0.0 };
    let mut lengths: Vec<f64> = (0..instance.graph.links()).map(down).collect();
    for &(link, weight) in &metric.weights {
        lengths[link] = weight / state.share(link);
    }
    instance.by_channel(&lengths)
}

/// The distances from each source under those.
fn distances(instance: &Instance, metric: &Metric) -> impl Iterator<Item = Vec<f64>> {
    let (mut tree, lengths) = (ShortestPaths::default(), lengths(instance, metric));
    instance.sources.iter().map(move |run| {
        let source = instance.commodities[run.start].source;
        tree.dijkstra(&instance.channels, source, |channel, _| lengths[channel]);
        tree.distances().to_vec()
    })
}

/// A cut is easier to act on than a metric. Looks for one among single nodes, and among the balls
/// around the sources under the metric's lengths.
fn violated_cut(
    instance: &Instance,
    metric: &Metric,
    largest: &[f64],
    limits: &Limits,
) -> Option<Vec<bool>> {
    let nodes = instance.graph.nodes();
    let alone = (0..nodes).flat_map(|node| {
        [true, false].map(|is| (0..nodes).map(|other| (other == node) == is).collect())
    });
    let mut nearest = vec![f64::INFINITY; nodes];
    let mut distances: Vec<_> = distances(instance, metric).collect();
    // For one flow from many sources, the cut holds those that cannot reach the target freely.
    for (distance, run) in distances.iter().zip(&instance.sources) {
        if distance[instance.commodities[run.start].target] > 0.0 {
            (0..nodes).for_each(|node| nearest[node] = nearest[node].min(distance[node]));
        }
    }
    distances.push(nearest);
    let balls = distances.iter().flat_map(|distance| {
        let mut radii = distance.clone();
        radii.sort_by(f64::total_cmp);
        radii.dedup();
        let ball = |radius: f64| distance.iter().map(|&d| d <= radius).collect::<Vec<_>>();
        radii.into_iter().map(ball)
    });
    alone
        .chain(balls)
        .take_while(|_| limits.reached().is_none())
        .find(|inside| Metric::cut_set(instance, metric.state, inside, &[]).rejects(largest))
}

/// Names a cut by its smaller side.
fn border(network: &Network, inside: &[bool], directed: bool) -> String {
    let named = 2 * inside.iter().filter(|&&is| is).count() <= inside.len();
    let nodes = network.node_ids().filter(|n| inside[n.index()] == named);
    let nodes = list("node", &nodes.collect::<Vec<_>>(), |id| {
        &network.node(id).name
    });
    match (directed, named) {
        (false, _) => format!("between {nodes} and the rest"),
        (true, true) => format!("out of {nodes}"),
        (true, false) => format!("into {nodes}"),
    }
}

fn list<'a, Id: Copy>(kind: &str, ids: &[Id], name: impl Fn(Id) -> &'a String) -> String {
    let names: Vec<&str> = ids.iter().take(LISTED).map(|&id| &**name(id)).collect();
    let plural = if ids.len() == 1 { "" } else { "s" };
    match ids.len() - names.len() {
        0 => format!("{kind}{plural} {}", names.join(", ")),
        more => format!("{kind}s {} and {more} more", names.join(", ")),
    }
}

/// Ten digits, which hides the noise of the change of units.
fn amount(x: f64) -> f64 {
    format!("{x:.9e}").parse().unwrap_or(x) + 0.0
}
