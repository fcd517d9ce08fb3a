//! The network that a design builds, and what a failure leaves of it.

use std::rc::Rc;

use hopsnd_network::graph::Graph;
use hopsnd_network::outage::{Outage, Remains, Split};
use hopsnd_network::{LinkId, Network, NodeId, Scenario};

use crate::instance::{Instance, State};
use crate::paths::WIDTH;
use crate::{Design, Problem};

/// The built channels alone, each as a link of its own, and after them the *exits*: a channel from each
/// source to one more node, and from there to each target. Traffic that takes those is dropped, so an LP
/// that only routes can also choose what to lose.
pub(super) struct Built<'a> {
    pub problem: &'a Problem<'a>,
    /// Its first state has all the traffic. It has another for each failure that leaves a node a share.
    pub instance: Instance,
    /// By built channel: its link, and its capacity in the instance's unit.
    pub channels: Vec<(LinkId, f64)>,
    /// By failure.
    states: Vec<usize>,
}

impl<'a> Built<'a> {
    pub fn new(problem: &'a Problem<'a>, design: &Design, outages: &[Outage]) -> Self {
        let network = problem.network();
        let capacities = design.capacities(network);
        let ranks = by_region(network, &capacities);
        let mut instance = Instance::relaxed_in_order(problem, |source| ranks[source]);
        let (mut channels, mut ends, mut numbers) = (Vec::new(), Vec::new(), Vec::new());
        for (channel, &pair) in instance.channels.ends().iter().enumerate() {
            let link = instance.link_of(channel);
            numbers.push((capacities[link] > 0.0).then_some(channels.len()));
            if capacities[link] > 0.0 {
                channels.push((LinkId::new(link), capacities[link] / instance.unit));
                ends.push(pair);
            }
        }
        let (outside, is_directed) = (network.nodes().len(), instance.channels.is_directed());
        let graph = |ends: &[(usize, usize)]| {
            if is_directed {
                Graph::directed(outside + 1, ends.iter().copied())
            } else {
                Graph::undirected(outside + 1, ends.iter().copied())
            }
        };
        let inside = graph(&ends);
        let mut exits = vec![[None; 2]; outside];
        for commodity in &mut instance.commodities {
            let (source, target) = (commodity.source, commodity.target);
            let mut exit = |node: usize, side: usize, pair| {
                *exits[node][side].get_or_insert_with(|| {
                    ends.push(pair);
                    ends.len() - 1
                })
            };
            let way_out = [
                exit(source, 0, (source, outside)),
                exit(target, is_directed.into(), (outside, target)),
            ];
            if let Some(paths) = &mut commodity.paths {
                let renumber = |path: &[usize]| path.iter().map(|&c| numbers[c]).collect();
                *paths = paths.iter().filter_map(|path| renumber(path)).collect();
            } else if let Some(hops @ ..2) = commodity.hops {
                // The way out has two hops, so a lower limit becomes a list of paths.
                let direct = inside.leaving(source).iter();
                let direct = direct.filter(|arc| arc.0 == target && hops == 1);
                commodity.paths = Some(direct.map(|arc| [arc.1].into()).collect());
                commodity.hops = None;
            }
            if let Some(paths) = &mut commodity.paths {
                paths.push(way_out.into());
            }
        }
        (instance.graph, instance.channels, instance.shift) = (graph(&ends), graph(&ends), 0);

        instance.states = vec![instance.intact.clone()];
        let mut built = Self {
            problem,
            instance,
            channels,
            states: vec![0; outages.len()],
        };
        // The traffic of a node that is down finds the exits by itself, and an LP keeps its basis
        // only while the traffic stays the same.
        for (at, outage) in outages.iter().enumerate() {
            if outage.scenario.keep > 0.0 && !outage.scenario.nodes.is_empty() {
                let pairs = built.sent(outage).into_iter().zip(built.traffic());
                let traffic = pairs.map(|(share, value)| share * value).collect();
                built.states[at] = built.instance.states.len();
                let intact = built.instance.intact.clone();
                built.instance.states.push(State { traffic, ..intact });
            }
        }
        built
    }

    /// Lets each commodity take only the first of these paths.
    pub fn confined_to(mut self, splits: &[Split]) -> Self {
        for (commodity, split) in self.instance.commodities.iter_mut().zip(splits) {
            if let Some((path, _)) = split.first() {
                commodity.paths = Some(vec![path.to_vec().into()]);
            }
        }
        self
    }

    /// By commodity, when nothing fails.
    fn traffic(&self) -> &[f64] {
        &self.instance.intact.traffic
    }

    fn sent(&self, outage: &Outage) -> Vec<f64> {
        let (network, commodities) = (self.problem.network(), self.instance.commodities.iter());
        let demands = commodities.map(|commodity| network.demand(commodity.demands[0]));
        demands.map(|demand| outage.traffic_share(demand)).collect()
    }

    pub fn remains(&self, outage: &Outage) -> Remains<'_> {
        let network = self.problem.network();
        let left = |&(link, all): &(LinkId, f64)| all * outage.capacity_share(network, link);
        Remains {
            links: &self.channels,
            room: self.channels.iter().map(left).collect(),
            traffic: self.traffic(),
            sent: self.sent(outage),
        }
    }

    /// That of the failure at this position.
    pub fn state(&self, position: usize) -> &State {
        &self.instance.states[self.states[position]]
    }

    /// Lengths for a search from those of the built channels. The exits are closed.
    pub fn lengths(&self, of_built: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut lengths = Vec::from_iter(of_built);
        lengths.resize(self.instance.channels.links(), f64::INFINITY);
        lengths
    }

    /// Lengths that count the hops over the channels with room.
    pub fn unit_lengths(&self, remains: &Remains) -> Vec<f64> {
        let hop = |&room: &f64| if room > 0.0 { 1.0 } else { f64::INFINITY };
        self.lengths(remains.room.iter().map(hop))
    }

    /// The design's own routing of a failure, if that is one of its scenarios and no demand sends just a part.
    pub fn planned(&self, design: &Design, outage: &Outage) -> Option<Vec<Split>> {
        let failure = &outage.scenario;
        let is_same = |scenario: &Scenario| {
            (scenario.keep, &scenario.links, &scenario.nodes)
                == (failure.keep, &failure.links, &failure.nodes)
        };
        let scenario = self.problem.scenarios().iter().position(is_same)?;
        (failure.keep == 0.0 || failure.nodes.is_empty()).then(|| self.stored(design, scenario))
    }

    /// The design's own routing of a scenario, by commodity.
    pub fn stored(&self, design: &Design, scenario: usize) -> Vec<Split> {
        let (network, instance) = (self.problem.network(), &self.instance);
        let mut commodity_of = vec![None; network.demands().len()];
        for (k, commodity) in instance.commodities.iter().enumerate() {
            for demand in &commodity.demands {
                commodity_of[demand.index()] = Some(k);
            }
        }
        let mut splits = vec![Vec::<(Rc<[usize]>, f64)>::new(); instance.commodities.len()];
        for flow in design.flows[scenario].iter().filter(|flow| flow.flow > 0.0) {
            let Some(k) = commodity_of[flow.demand.index()] else {
                continue;
            };
            let source = network.demand(flow.demand).source;
            let Some(mut path) = self.channels_along(source, &flow.links) else {
                continue;
            };
            if source.index() != instance.commodities[k].source {
                path.reverse();
            }
            match splits[k].iter_mut().find(|known| *known.0 == path) {
                Some(known) => known.1 += flow.flow,
                None => splits[k].push((path.into(), flow.flow)),
            }
        }
        let in_shares = |mut split: Vec<(Rc<[usize]>, f64)>| {
            let all: f64 = split.iter().map(|path| path.1).sum();
            split.sort_by(|a, b| b.1.total_cmp(&a.1));
            (split.into_iter().map(|(path, flow)| (path, flow / all))).collect()
        };
        splits.into_iter().map(in_shares).collect()
    }

    fn channels_along(&self, from: NodeId, links: &[LinkId]) -> Option<Vec<usize>> {
        let mut at = from.index();
        let step = |&link: &LinkId| {
            let is_link = |channel: usize| self.channels.get(channel).is_some_and(|c| c.0 == link);
            let leaving = self.instance.channels.leaving(at);
            let &(next, channel) = leaving.iter().find(|arc| is_link(arc.1))?;
            at = next;
            Some(channel)
        };
        links.iter().map(step).collect()
    }
}

/// A rank for each node, such that nodes of similar rank are near each other on the built links. One
/// search serves a block of sources, and takes fewer steps if its waves spread together.
fn by_region(network: &Network, capacities: &[f64]) -> Vec<usize> {
    let graph = Graph::of(network, false);
    let distances = |from| graph.hop_distances(from, None, |link| capacities[link] > 0.0);
    let mut order = Vec::from_iter(0..graph.nodes());
    for first in (0..order.len()).step_by(WIDTH) {
        // A region grows from the rim of what is left, so that no scattered nodes remain.
        let from_last = distances(order[first.saturating_sub(1)]);
        let rim = order[first..].iter().max_by_key(|&&node| from_last[node]);
        let from_rim = distances(*rim.unwrap_or(&0));
        order[first..].sort_by_key(|&node| from_rim[node]);
    }
    let mut ranks = vec![0; order.len()];
    for (rank, node) in order.into_iter().enumerate() {
        ranks[node] = rank;
    }
    ranks
}
