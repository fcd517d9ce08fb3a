//! The rows of routings on paths: a flow for each commodity and state, and what protection asks of them.

use std::collections::BTreeMap;
use std::rc::Rc;

use hopsnd_core::{Limits, Master, Row, Var, Variable};

use super::flow::{Carried, Flow};
use crate::flows::{Flows, Path};
use crate::instance::{Commodity, Instance};
use crate::pairing::Pairing;
use crate::routed::designs::Subject;
use crate::{Error, Routing};

/// Under shared protection, the paths of the intact network are listed while there are no more than this, and
/// listing them takes no more than so many steps.
const MAX_PATHS: usize = 100_000;
const MAX_STEPS: usize = 5_000_000;
/// A single path has a model that needs no list, and takes that from this many paths of a commodity on.
const FEW_PATHS: usize = 200;

#[derive(Default)]
pub(crate) struct Layout {
    /// Those of one commodity are together, with the intact network's first.
    pub flows: Vec<Flow>,
    /// The variables that say which of its two paths a risk may hit: by the first path's flow, and with the risk.
    sides: Vec<(usize, usize, Var)>,
}

struct Builder<'b> {
    subject: Subject<'b>,
    master: &'b mut Master,
    carried: &'b mut Carried,
    layout: Layout,
    /// What is left of [`MAX_PATHS`] and [`MAX_STEPS`].
    budget: (usize, usize),
}

pub(super) fn add(
    subject: Subject,
    master: &mut Master,
    carried: &mut Carried,
    limits: &Limits,
) -> Result<Layout, Error> {
    let instance = subject.instance;
    let mut builder = Builder {
        subject,
        master,
        carried,
        layout: Layout::default(),
        budget: (MAX_PATHS, MAX_STEPS),
    };
    for (k, commodity) in instance.commodities.iter().enumerate() {
        limits.check()?;
        if let Some(pairing) = &instance.pairing {
            builder.add_pair(k, pairing);
        } else if instance.is_shared {
            builder.add_shared(k)?;
        } else {
            for state in
                (0..instance.states.len()).filter(|&state| instance.traffic(state)[k] > 0.0)
            {
                let flow = builder.flow((state, k), commodity.paths.as_deref(), "flow");
                flow.conserve(instance, builder.master, flow.most, Vec::new());
                builder.layout.flows.push(flow);
            }
        }
    }
    Ok(builder.layout)
}

fn grouped(pairs: impl Iterator<Item = (usize, Var)>) -> BTreeMap<usize, Vec<(Var, f64)>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    pairs.for_each(|(key, var)| groups.entry(key).or_default().push((var, 1.0)));
    groups
}

impl Builder<'_> {
    /// A flow that loads the channels in its state.
    fn flow(&mut self, of: (usize, usize), list: Option<&[Box<[usize]>]>, kind: &str) -> Flow {
        let flow = Flow::new(self.subject, self.master, of, list, kind);
        for arc in &flow.arcs {
            (arc.channels.iter()).for_each(|&c| self.carried[of.0][c].push((arc.var, flow.unit)));
        }
        flow
    }

    /// Two units, of which no link carries more than one. Only risks need to tell them apart.
    fn add_pair(&mut self, k: usize, pairing: &Pairing) {
        let (instance, commodity) = (self.subject.instance, &self.subject.instance.commodities[k]);
        let ends = [commodity.source, commodity.target];
        let risks = Vec::from_iter(
            pairing
                .risks
                .iter()
                .enumerate()
                .filter(|it| it.1.binds(ends)),
        );
        let kinds = if risks.is_empty() {
            &["flow"][..]
        } else {
            &["working", "backup"]
        };
        let flows = Vec::from_iter(
            kinds
                .iter()
                .map(|kind| self.flow((0, k), commodity.paths.as_deref(), kind)),
        );
        for flow in &flows {
            flow.conserve(instance, self.master, 2.0 / flows.len() as f64, Vec::new());
        }
        let mut shared = Vec::from_iter(
            grouped(flows.iter().flat_map(|it| it.on_links(instance))).into_values(),
        );
        if pairing.is_node_disjoint {
            // A path has two links at each node that it passes.
            let on_links = flows.iter().flat_map(|flow| flow.on_links(instance));
            let at_nodes = on_links.flat_map(|(link, var)| {
                <[usize; 2]>::from(instance.graph.ends()[link]).map(|node| (node, var))
            });
            let at_nodes = grouped(at_nodes.filter(|it| !ends.contains(&it.0))).into_values();
            shared.extend(
                at_nodes.map(|terms| terms.into_iter().map(|term| (term.0, 0.5)).collect()),
            );
        }
        for terms in shared.into_iter().filter(|terms| terms.len() > 1) {
            self.master.add_row(Row::at_most(terms, 1.0));
        }
        for (at, risk) in risks {
            let demand = &self
                .subject
                .problem
                .network()
                .demand(commodity.demands[0])
                .name;
            let side = (self.master)
                .add_var(Variable::binary(0.0).named(format!("side_{demand}_{}", at + 1)));
            self.layout.sides.push((self.layout.flows.len(), at, side));
            for (flow, (coefficient, most)) in flows.iter().zip([(-1.0, 0.0), (1.0, 1.0)]) {
                let on_risk = flow
                    .on_links(instance)
                    .filter(|it| risk.links.contains(&it.0));
                for terms in grouped(on_risk).into_values() {
                    (self.master).add_row(Row::at_most(
                        terms.into_iter().chain([(side, coefficient)]),
                        most,
                    ));
                }
            }
        }
        self.layout.flows.extend(flows);
    }

    /// With a variable for each path of the intact network, a failure's flow carries what is on the paths that it
    /// hits, and the other paths load their links as before.
    fn add_shared(&mut self, k: usize) -> Result<(), Error> {
        let (instance, commodity) = (self.subject.instance, &self.subject.instance.commodities[k]);
        let is_single = instance.routing == Routing::Single;
        let most = if is_single { FEW_PATHS } else { self.budget.0 };
        let Some(list) = (commodity.paths.clone())
            .or_else(|| all_paths(instance, commodity, most, &mut self.budget.1))
        else {
            if is_single {
                self.add_shared_by_arcs(k);
                return Ok(());
            }
            return Err(Error::Spec(format!(
                "--protection shared has a compact model only under --routing single; otherwise each path is a \
                 variable, and there are more than {MAX_PATHS}; a hop limit makes them fewer"
            )));
        };
        self.budget.0 = self.budget.0.saturating_sub(list.len());
        let intact = self.flow((0, k), Some(&list), "path");
        intact.conserve(instance, self.master, intact.most, Vec::new());
        let mut detours = Vec::new();
        for (at, state) in instance
            .states
            .iter()
            .enumerate()
            .skip(1)
            .filter(|it| it.1.traffic[k] > 0.0)
        {
            let is_whole = |&channel: &usize| state.share(instance.link_of(channel)) == 1.0;
            let unhit = Vec::from_iter(
                intact
                    .arcs
                    .iter()
                    .filter(|arc| arc.channels.iter().all(is_whole)),
            );
            for arc in &unhit {
                (arc.channels.iter())
                    .for_each(|&c| self.carried[at][c].push((arc.var, intact.unit)));
            }
            if unhit.len() < intact.arcs.len() {
                let detour = self.flow((at, k), commodity.paths.as_deref(), "detour");
                let kept = unhit.iter().map(|arc| (arc.var, 1.0));
                detour.conserve(instance, self.master, detour.most, kept.collect());
                detours.push(detour);
            }
        }
        self.layout
            .flows
            .extend([intact].into_iter().chain(detours));
        Ok(())
    }

    /// A single path keeps each of its arcs in a failure, unless it has one that is hit. It could feign that with a
    /// cycle, so its nodes must be in some order.
    fn add_shared_by_arcs(&mut self, k: usize) {
        let (instance, nodes) = (self.subject.instance, self.subject.instance.graph.nodes());
        let states = (0..instance.states.len()).filter(|&state| instance.traffic(state)[k] > 0.0);
        let flows = Vec::from_iter(states.map(|state| self.flow((state, k), None, "flow")));
        (flows.iter()).for_each(|flow| flow.conserve(instance, self.master, 1.0, Vec::new()));
        let demand = &self
            .subject
            .problem
            .network()
            .demand(instance.commodities[k].demands[0])
            .name;
        let place = |node| {
            Variable::continuous(0.0, 0.0, nodes as f64).named(format!("place_{demand}_{node}"))
        };
        let places = Vec::from_iter((0..nodes).map(|node| self.master.add_var(place(node + 1))));
        for arc in &flows[0].arcs {
            let terms = [
                (places[arc.to % nodes], 1.0),
                (places[arc.from % nodes], -1.0),
                (arc.var, -1.0 - nodes as f64),
            ];
            self.master.add_row(Row::at_least(terms, -(nodes as f64)));
        }
        for flow in &flows[1..] {
            let state = &instance.states[flow.state];
            let hit = flows[0]
                .on_links(instance)
                .filter(|it| state.share(it.0) < 1.0);
            let hit = Vec::from_iter(hit.map(|it| (it.1, 1.0)));
            let kept = BTreeMap::from_iter(
                flow.arcs
                    .iter()
                    .map(|arc| ((arc.from, arc.channels[0]), arc.var)),
            );
            for arc in &flows[0].arcs {
                if let Some(&var) = kept.get(&(arc.from, arc.channels[0])) {
                    let terms = [(var, 1.0), (arc.var, -1.0)]
                        .into_iter()
                        .chain(hit.iter().copied());
                    self.master.add_row(Row::at_least(terms, 0.0));
                }
            }
        }
        self.layout.flows.extend(flows);
    }
}

/// A commodity's paths that repeat no node, if there are at most `most`, and the `steps` are enough to list them.
fn all_paths(
    instance: &Instance,
    of: &Commodity,
    most: usize,
    steps: &mut usize,
) -> Option<Vec<Box<[usize]>>> {
    let ahead = instance.backward.hop_distances(of.target, None, |_| true);
    let hops = of.hops.unwrap_or(instance.graph.nodes());
    let (mut paths, mut channels) = (Vec::new(), Vec::new());
    let mut stack = vec![(of.source, instance.channels.leaving(of.source).iter())];
    while let Some((_, arcs)) = stack.last_mut() {
        *steps = steps.checked_sub(1)?;
        if paths.len() > most {
            return None;
        }
        match arcs.next() {
            Some(&(next, channel)) if next == of.target => {
                paths.push([&channels[..], &[channel]].concat().into())
            }
            Some(&(next, channel))
                if channels.len() + ahead[next] < hops && stack.iter().all(|it| it.0 != next) =>
            {
                channels.push(channel);
                stack.push((next, instance.channels.leaving(next).iter()));
            }
            Some(_) => {}
            None => {
                stack.pop();
                channels.pop();
            }
        }
    }
    Some(paths)
}

impl Layout {
    fn by_commodity(&self) -> impl Iterator<Item = &[Flow]> {
        self.flows.chunk_by(|a, b| a.commodity == b.commodity)
    }

    /// A solution's routing of each state.
    pub(super) fn routings(&self, instance: &Instance, values: &[f64]) -> Vec<Flows> {
        let mut all = vec![Vec::<Path>::new(); instance.states.len()];
        for flows in self.by_commodity() {
            let k = flows[0].commodity;
            if instance.pairing.is_some() {
                let paths = flows.iter().flat_map(|flow| flow.paths(instance, values));
                let channels = paths.flat_map(|path| path.channels.to_vec());
                all[0].push(Path::new(k, flows[0].unit, channels.collect()));
                continue;
            }
            let intact = if instance.is_shared {
                flows[0].paths(instance, values)
            } else {
                Vec::new()
            };
            for (at, state) in instance.states.iter().enumerate() {
                let is_whole = |&channel: &usize| state.share(instance.link_of(channel)) == 1.0;
                let kept = Vec::from_iter(
                    intact
                        .iter()
                        .filter(|path| path.channels.iter().all(is_whole))
                        .cloned(),
                );
                if intact.is_empty() || kept.len() < intact.len() {
                    let of_state = flows.iter().filter(|flow| flow.state == at);
                    all[at].extend(of_state.flat_map(|flow| flow.paths(instance, values)));
                }
                all[at].extend(kept);
            }
        }
        all.into_iter()
            .map(|paths| Flows::merged(instance, paths))
            .collect()
    }

    /// Adds a routing of each state to a solution, if it has variables for that.
    pub(super) fn fill_in(
        &self,
        instance: &Instance,
        routings: &[Rc<Flows>],
        values: &mut [f64],
    ) -> Option<()> {
        let paths_of = |state: usize, k: usize| {
            let all = routings[state].paths();
            all[all.partition_point(|path| path.commodity < k)..]
                .iter()
                .take_while(move |path| path.commodity == k)
        };
        for flows in self.by_commodity() {
            let k = flows[0].commodity;
            for (at, flow) in flows.iter().enumerate() {
                let is_whole =
                    |&c: &usize| instance.states[flow.state].share(instance.link_of(c)) == 1.0;
                for path in paths_of(flow.state, k) {
                    let is_kept = |it: &&Path| {
                        instance.is_shared
                            && at > 0
                            && it.channels == path.channels
                            && it.channels.iter().all(is_whole)
                    };
                    let amount = path.flow
                        - paths_of(0, k)
                            .filter(is_kept)
                            .map(|it| it.flow)
                            .sum::<f64>();
                    let is_own =
                        |copy: usize| instance.pairing.is_none() || flows.len() == 1 || copy == at;
                    for (_, channels) in instance
                        .paths_in(k, &path.channels)
                        .enumerate()
                        .filter(|it| is_own(it.0))
                    {
                        flow.fill_in(instance, channels, amount.max(0.0), values)?;
                    }
                }
            }
        }
        for &(flow, risk, side) in &self.sides {
            let links = &instance.pairing.as_ref()?.risks[risk].links;
            let is_hit = self.flows[flow]
                .on_links(instance)
                .any(|it| values[it.1] > 0.0 && links.contains(&it.0));
            values[side.index()] = f64::from(is_hit);
        }
        Some(())
    }
}
