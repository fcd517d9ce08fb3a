//! The variables of one commodity in one state: a flow in a graph whose paths are those that it may take.

use std::collections::BTreeMap;

use hopsnd_core::{Master, Row, Var, Variable};
use hopsnd_network::LinkId;

use crate::Routing;
use crate::flows::Path;
use crate::instance::Instance;
use crate::routed::designs::Subject;

/// A flow below this share of its commodity is noise.
const NOISE: f64 = 1e-8;

/// For each state and channel, the terms of its flow.
pub(super) type Carried = Vec<Vec<Vec<(Var, f64)>>>;

/// One hop, or a whole path of a list. With a hop limit, a node has a copy for each hop, but the target has one.
pub(super) struct Arc {
    pub from: usize,
    pub to: usize,
    pub channels: Box<[usize]>,
    pub var: Var,
}

pub(crate) struct Flow {
    pub(super) commodity: usize,
    pub(super) state: usize,
    /// The traffic that is 1 in its variables, and the most that it sends on one path.
    pub(super) unit: f64,
    pub(super) most: f64,
    pub(super) arcs: Vec<Arc>,
}

impl Flow {
    /// Adds the variables. They are for the paths of `list`, if there is one, and have `kind` in their names.
    pub(super) fn new(
        Subject {
            problem, instance, ..
        }: Subject,
        master: &mut Master,
        (state, k): (usize, usize),
        list: Option<&[Box<[usize]>]>,
        kind: &str,
    ) -> Self {
        let (network, commodity, damage) = (
            problem.network(),
            &instance.commodities[k],
            &instance.states[state],
        );
        let unit = instance.grain(state, k).unwrap_or(damage.traffic[k]);
        let most = (damage.traffic[k] / unit).round();
        let (nodes, mut arcs) = (instance.graph.nodes(), Vec::new());
        let mut add = |(from, to), channels: &[usize], name: String| {
            if channels
                .iter()
                .all(|&c| damage.share(instance.link_of(c)) > 0.0)
            {
                let mut variable = Variable::continuous(0.0, 0.0, most);
                variable.integer = instance.routing != Routing::Split;
                let demand = &network.demand(commodity.demands[0]).name;
                let var = master
                    .add_var(variable.named(format!("{kind}_{}_{demand}_{name}", damage.scenario)));
                arcs.push(Arc {
                    from,
                    to,
                    channels: channels.into(),
                    var,
                });
            }
        };
        let (source, target) = (commodity.source, commodity.target);
        for (place, path) in list.into_iter().flatten().enumerate() {
            add((source, target), path, (place + 1).to_string());
        }
        let ahead = instance
            .backward
            .hop_distances(target, Some(source), |_| true);
        let mut reached = vec![source];
        for hop in 1..=usize::from(list.is_none()) * commodity.hops.unwrap_or(1) {
            let tails = if commodity.hops.is_some() {
                std::mem::take(&mut reached)
            } else {
                Vec::from_iter(0..nodes)
            };
            let copy = |node: usize, hop: usize| match commodity.hops {
                Some(_) if node != target => hop * nodes + node,
                _ => node,
            };
            for from in tails.into_iter().filter(|&from| from != target) {
                for &(to, channel) in instance.channels.leaving(from) {
                    if to != source && commodity.hops.is_none_or(|hops| hop + ahead[to] <= hops) {
                        let link = network.link(LinkId::new(instance.link_of(channel)));
                        let way = if from == link.source.index() {
                            ""
                        } else {
                            "_back"
                        };
                        let layer = commodity
                            .hops
                            .map_or(String::new(), |_| format!("_hop{hop}"));
                        add(
                            (copy(from, hop - 1), copy(to, hop)),
                            &[channel],
                            format!("{}{way}{layer}", link.name),
                        );
                        reached.push(to);
                    }
                }
            }
            reached.sort_unstable();
            reached.dedup();
        }
        Self {
            commodity: k,
            state,
            unit,
            most,
            arcs,
        }
    }

    /// Adds the rows by which it sends `amount`, less the terms `elsewhere`.
    pub(super) fn conserve(
        &self,
        instance: &Instance,
        master: &mut Master,
        amount: f64,
        elsewhere: Vec<(Var, f64)>,
    ) {
        let commodity = &instance.commodities[self.commodity];
        let mut balances = BTreeMap::from([(commodity.source, elsewhere)]);
        for arc in &self.arcs {
            balances.entry(arc.from).or_default().push((arc.var, 1.0));
            balances.entry(arc.to).or_default().push((arc.var, -1.0));
        }
        balances.remove(&commodity.target);
        for (node, terms) in balances {
            master.add_row(Row::equal(
                terms,
                if node == commodity.source {
                    amount
                } else {
                    0.0
                },
            ));
        }
    }

    /// Each variable with each link that it loads.
    pub(super) fn on_links<'f>(
        &'f self,
        instance: &'f Instance,
    ) -> impl Iterator<Item = (usize, Var)> + 'f {
        let links = |arc: &'f Arc| {
            arc.channels
                .iter()
                .map(|&channel| (instance.link_of(channel), arc.var))
        };
        self.arcs.iter().flat_map(links)
    }

    /// The paths of a solution, without its cycles.
    pub(super) fn paths(&self, instance: &Instance, values: &[f64]) -> Vec<Path> {
        let commodity = &instance.commodities[self.commodity];
        let value = |arc: &Arc| {
            if instance.routing == Routing::Split {
                values[arc.var]
            } else {
                values[arc.var].round()
            }
        };
        let mut left = Vec::from_iter(
            self.arcs
                .iter()
                .map(|arc| (arc, value(arc)))
                .filter(|it| it.1 > NOISE),
        );
        let (mut paths, mut walk) = (Vec::new(), Vec::<usize>::new());
        loop {
            let node = walk.last().map_or(commodity.source, |&at| left[at].0.to);
            let cycle = walk.iter().position(|&at| left[at].0.from == node);
            if node == commodity.target || cycle.is_some() {
                let done = walk.split_off(cycle.unwrap_or(0));
                let amount = done
                    .iter()
                    .map(|&at| left[at].1)
                    .fold(f64::INFINITY, f64::min);
                done.iter().for_each(|&at| left[at].1 -= amount);
                if cycle.is_none() {
                    let channels = done
                        .iter()
                        .flat_map(|&at| left[at].0.channels.iter().copied());
                    let channels = without_loops(
                        instance,
                        commodity.source,
                        channels,
                        commodity.paths.is_none(),
                    );
                    paths.push(Path::new(
                        self.commodity,
                        amount * self.unit,
                        channels.into(),
                    ));
                }
            } else if let Some(next) = left.iter().position(|it| it.0.from == node && it.1 > NOISE)
            {
                walk.push(next);
            } else if let Some(last) = walk.pop() {
                left[last].1 = 0.0;
            } else {
                return paths;
            }
        }
    }

    /// Adds an amount of traffic on a path to a solution, if it has variables for that.
    pub(super) fn fill_in(
        &self,
        instance: &Instance,
        mut path: &[usize],
        amount: f64,
        values: &mut [f64],
    ) -> Option<()> {
        let mut node = instance.commodities[self.commodity].source;
        let units = if instance.routing == Routing::Split {
            amount / self.unit
        } else {
            (amount / self.unit).round()
        };
        while !path.is_empty() {
            let arc = (self.arcs.iter())
                .find(|arc| arc.from == node && path.starts_with(&arc.channels))?;
            values[arc.var.index()] += units;
            (node, path) = (arc.to, &path[arc.channels.len()..]);
        }
        Some(())
    }
}

/// A walk in the layered graph may come back to a node. Its loops go if they `may`.
fn without_loops(
    instance: &Instance,
    source: usize,
    walk: impl Iterator<Item = usize>,
    may: bool,
) -> Vec<usize> {
    let (mut nodes, mut path) = (vec![source], Vec::new());
    for channel in walk {
        let next = instance.channels.other_end(channel, nodes[path.len()]);
        match nodes.iter().position(|&node| may && node == next) {
            Some(at) => {
                nodes.truncate(at + 1);
                path.truncate(at);
            }
            None => {
                nodes.push(next);
                path.push(channel);
            }
        }
    }
    path
}
