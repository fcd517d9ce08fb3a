//! The compact model: the design and all flows in one MIP.

mod flow_cut_sets;
mod layout;
pub(crate) mod residual;

use std::collections::BinaryHeap;
use std::ops::Range;

use hopsnd_core::{Limits, Master, Row, Var, Variable};
use hopsnd_network::{LinkId, Network, NodeId};

use crate::catalog::Encoding;
use crate::catalog::{Catalog, Loads};
use crate::instance::Instance;
use crate::{Error, Problem};
pub(crate) use flow_cut_sets::FlowCutSets;
pub(crate) use layout::Layout;
use layout::{Bundle, Role, SourceFlow};

/// What a flow variable with its three entries takes in a [`Master`], and by the end of SCIP's root.
pub(crate) const BYTES_TO_BUILD: u64 = 250;
pub(crate) const BYTES_TO_SOLVE: u64 = 5000;

/// About how many flow variables the model has.
pub(crate) fn size(instance: &Instance) -> u64 {
    let arcs = instance.channels.arcs().count();
    let of_source = |run: &Range<usize>| {
        let sent = || instance.commodities[run.clone()].iter();
        let (source, last) = (
            instance.commodities[run.start].source,
            last_layers(instance, run),
        );
        let hops = instance.channels.hop_distances(source, None, |_| true);
        let layers = |(_, from, to): (_, usize, usize)| last[to].saturating_sub(hops[from]);
        let layered: usize = instance.channels.arcs().map(layers).sum();
        let listed: usize = sent().filter_map(|c| Some(c.paths.as_ref()?.len())).sum();
        (arcs * usize::from(sent().any(|c| c.is_free())) + layered + listed) as u64
    };
    instance.states.len() as u64 * instance.sources.iter().map(of_source).sum::<u64>()
}

/// For each node, the most hops after which one source's flow can still reach a target within its hop limit.
fn last_layers(instance: &Instance, run: &Range<usize>) -> Vec<usize> {
    let (mut last, mut queue) = (vec![0; instance.graph.nodes()], BinaryHeap::new());
    let sent = instance.commodities[run.clone()].iter();
    queue.extend(sent.filter_map(|commodity| Some((commodity.hops?, commodity.target))));
    while let Some((layer, node)) = queue.pop() {
        if layer > last[node] {
            last[node] = layer;
            let before = instance.channels.entering(node).iter();
            queue.extend(before.map(|&(tail, _)| (layer - 1, tail)));
        }
    }
    last
}

/// Refuses a model that would not fit in memory.
pub(crate) fn admit(variables: u64, bytes_each: u64, limits: &Limits) -> Result<(), Error> {
    let (needed, available) = (
        variables.saturating_mul(bytes_each),
        limits.available_memory(),
    );
    if needed <= available {
        return Ok(());
    }
    Err(Error::TooLarge(format!(
        "the compact model has {variables} flow variables and needs about {} MB, but only {} MB are \
         available; the default method needs far less",
        needed >> 20,
        available >> 20
    )))
}

/// The catalog pays for its loads apart, if at all. Capacities are larger by the share `spare`.
/// If there is a `layout`, it is filled in.
pub(crate) fn build(
    problem: &Problem,
    instance: &Instance,
    catalog: &Catalog,
    spare: f64,
    limits: &Limits,
    mut layout: Option<&mut Layout>,
) -> Result<Master, Error> {
    let network = problem.network();
    let mut master = Encoding::new(catalog, false).master(network);
    for at in 0..instance.states.len() {
        let mut flows = Flows {
            network,
            instance,
            state: at,
            master: &mut master,
            carried: vec![Vec::new(); instance.channels.links()],
            layout: layout.as_deref_mut(),
            most: f64::INFINITY,
        };
        let mut bundles = Vec::from_iter(flows.carried.iter().map(|_| Vec::new()));
        for run in &instance.sources {
            limits.check()?;
            let most = instance.traffic(at)[run.clone()].iter().sum();
            let known = Vec::from_iter(flows.carried.iter().map(Vec::len));
            if flows.layout.is_some() {
                flows.most = most;
            }
            flows.add_free(run.clone());
            flows.add_layered(run.clone());
            run.clone().for_each(|k| flows.add_listed(k));
            if flows.layout.is_some() {
                for ((bundles, terms), known) in bundles.iter_mut().zip(&flows.carried).zip(known) {
                    let vars = terms[known..].iter().map(|term| term.0).collect();
                    bundles.push(Bundle { vars, most });
                }
            }
        }
        if let Some(layout) = flows.layout {
            layout.bundles.push(bundles);
        }
        let carried = flows.carried;
        add_capacity_rows(&mut master, (instance, catalog), at, carried, spare);
    }
    Ok(master)
}

/// Keeps what each channel has `carried` in the state `at` within its link's capacity, and within its load.
pub(crate) fn add_capacity_rows(
    master: &mut Master,
    (instance, catalog): (&Instance, &Catalog),
    at: usize,
    carried: Vec<Vec<(Var, f64)>>,
    spare: f64,
) {
    let state = &instance.states[at];
    // Room to spare beyond all the traffic is of no use, and would let a module that is 0
    // within SCIP's tolerance carry flow.
    let total: f64 = instance.traffic(at).iter().sum();
    let room = |link: usize, capacity: f64| {
        if catalog.is_linear() {
            state.share(link) * capacity
        } else {
            (state.share(link) * capacity).min(total) * (1.0 + spare)
        }
    };
    let carried = carried.into_iter().enumerate();
    for (channel, terms) in carried.filter(|(_, terms)| !terms.is_empty()) {
        let link = instance.link_of(channel);
        if let Loads::Apart(items) = &catalog.loads
            && let Some(load) = items[link]
        {
            let peak = [(Var::new(load), -1.0)];
            master.add_row(Row::at_most(terms.iter().copied().chain(peak), 0.0));
        }
        let modules = catalog.offers[link].modules.clone();
        let modules = modules.map(|m| (Var::new(m), -room(link, catalog.items[m].capacity)));
        let installed = room(link, instance.installed[link]);
        master.add_row(Row::at_most(terms.into_iter().chain(modules), installed));
    }
}

/// The flows of one state.
struct Flows<'a> {
    network: &'a Network,
    instance: &'a Instance,
    state: usize,
    master: &'a mut Master,
    /// The variables on each channel.
    carried: Vec<Vec<(Var, f64)>>,
    layout: Option<&'a mut Layout>,
    /// The upper bound of the next variables.
    most: f64,
}

impl Flows<'_> {
    fn node_name(&self, node: usize) -> &str {
        &self.network.node(NodeId::new(node)).name
    }

    fn add_var(&mut self, role: Role, name: String) -> Var {
        let kind = match role {
            Role::Arc { .. } => "flow",
            Role::Arrival { .. } => "arrival",
            Role::Listed { .. } => "path",
        };
        let name = format!(
            "{kind}_{}_{name}",
            self.instance.states[self.state].scenario
        );
        let var = (self.master).add_var(Variable::continuous(0.0, 0.0, self.most).named(name));
        if let Some(layout) = &mut self.layout {
            layout.vars.insert((self.state, role), var);
        }
        var
    }

    fn is_up(&self, channel: usize) -> bool {
        let instance = self.instance;
        instance.states[self.state].share(instance.link_of(channel)) > 0.0
    }

    /// Adds a source's flow on each arc that is up, if `layer` is not 0 as that hop of a path.
    /// `balances` holds the terms of each node of each layer, and `last` the [`last_layers`].
    fn add_arcs(
        &mut self,
        source: usize,
        (layer, last): (usize, &[usize]),
        balances: &mut [Vec<(Var, f64)>],
    ) {
        let instance = self.instance;
        let first = |layer: usize| layer * instance.graph.nodes();
        for (channel, from, to) in instance.channels.arcs() {
            let tail = first(layer.saturating_sub(1)) + from;
            let is_reached = match layer {
                0 => true,
                _ if layer > last[to] => false,
                1 => from == source,
                _ => to != source && !balances[tail].is_empty(),
            };
            if !is_reached || !self.is_up(channel) {
                continue;
            }
            let link = self.network.link(LinkId::new(instance.link_of(channel)));
            let way = if from == link.source.index() {
                ""
            } else {
                "_back"
            };
            let hop = if layer > 0 {
                format!("_hop{layer}")
            } else {
                String::new()
            };
            let name = format!("{}_{}{way}{hop}", self.node_name(source), link.name);
            let flow = self.add_var(
                Role::Arc {
                    source,
                    layer,
                    channel,
                    from,
                },
                name,
            );
            balances[tail].push((flow, 1.0));
            balances[first(layer) + to].push((flow, -1.0));
            self.carried[channel].push((flow, 1.0));
        }
    }

    /// The commodities of one source that may take any path.
    fn add_free(&mut self, run: Range<usize>) {
        let instance = self.instance;
        let free = run.filter(|&k| instance.commodities[k].is_free());
        let Some(first) = free.clone().next() else {
            return;
        };
        let mut balances = vec![Vec::new(); instance.graph.nodes()];
        let (state, source) = (self.state, instance.commodities[first].source);
        self.add_arcs(source, (0, &[]), &mut balances);
        let supplies = instance.supplies(state, free);
        if let Some(layout) = &mut self.layout {
            let arc = |(channel, from, to)| {
                let var = layout.vars.get(&(
                    state,
                    Role::Arc {
                        source,
                        layer: 0,
                        channel,
                        from,
                    },
                ))?;
                Some(([from, to], instance.link_of(channel), *var))
            };
            layout.flows.push(SourceFlow {
                state,
                source,
                demands: supplies.iter().map(|supply| (-supply).max(0.0)).collect(),
                total: supplies[source],
                arcs: instance.channels.arcs().filter_map(arc).collect(),
            });
        }
        for (terms, supply) in balances.into_iter().zip(supplies) {
            self.master.add_row(Row::equal(terms, supply));
        }
    }

    /// Those with a hop limit. Each leaves the layered graph at its target, in any layer up to that.
    fn add_layered(&mut self, run: Range<usize>) {
        let (instance, nodes) = (self.instance, self.instance.graph.nodes());
        let source = instance.commodities[run.start].source;
        let last = last_layers(instance, &run);
        let limited = run.filter_map(|k| Some((k, instance.commodities[k].hops?)));
        let layers = limited.clone().map(|(_, hops)| hops).max().unwrap_or(0);
        let mut balances = vec![Vec::new(); (layers + 1) * nodes];
        (1..=layers).for_each(|layer| self.add_arcs(source, (layer, &last), &mut balances));
        for (k, hops) in limited {
            let (commodity, mut arrivals) = (&instance.commodities[k], Vec::new());
            for layer in 1..=hops {
                let name = &self.network.demand(commodity.demands[0]).name;
                let arrival = self.add_var(
                    Role::Arrival {
                        commodity: k,
                        layer,
                    },
                    format!("{name}_hop{layer}"),
                );
                balances[layer * nodes + commodity.target].push((arrival, 1.0));
                arrivals.push((arrival, 1.0));
            }
            let value = instance.traffic(self.state)[k];
            self.master.add_row(Row::equal(arrivals, value));
        }
        for terms in balances
            .into_iter()
            .skip(nodes)
            .filter(|terms| !terms.is_empty())
        {
            self.master.add_row(Row::equal(terms, 0.0));
        }
    }

    /// A commodity with a list of paths, if this is one.
    fn add_listed(&mut self, k: usize) {
        let commodity = &self.instance.commodities[k];
        let Some(paths) = &commodity.paths else {
            return;
        };
        let mut terms = Vec::new();
        for (place, path) in paths.iter().enumerate() {
            if path.iter().all(|&channel| self.is_up(channel)) {
                let name = &self.network.demand(commodity.demands[0]).name;
                let term = (
                    self.add_var(
                        Role::Listed {
                            commodity: k,
                            place,
                        },
                        format!("{name}_{}", place + 1),
                    ),
                    1.0,
                );
                path.iter().for_each(|&c| self.carried[c].push(term));
                terms.push(term);
            }
        }
        let value = self.instance.traffic(self.state)[k];
        self.master.add_row(Row::equal(terms, value));
    }
}
