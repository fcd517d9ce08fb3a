//! Path flows of one state.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use hopsnd_core::{Error, Limits};
use hopsnd_network::LinkId;

use crate::instance::Instance;
use crate::paths::PathFinder;
use crate::{PathFlow, Problem, Routing, tolerance};

/// In a repair, a link with too little room counts as at most this many more links.
const MAX_CONGESTION: f64 = 2.0;

/// Some flow of one commodity on one path.
#[derive(Clone, Debug)]
pub(crate) struct Path {
    pub commodity: usize,
    pub flow: f64,
    pub channels: Rc<[usize]>,
}

impl Path {
    pub fn new(commodity: usize, flow: f64, channels: Rc<[usize]>) -> Self {
        Self {
            commodity,
            flow,
            channels,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Flows {
    paths: Vec<Path>,
    /// On each channel.
    flows: Vec<f64>,
    exported: OnceCell<Arc<[PathFlow]>>,
}

impl Flows {
    pub fn new(instance: &Instance, paths: Vec<Path>) -> Self {
        let mut flows = vec![0.0; instance.channels.links()];
        for path in &paths {
            for &channel in path.channels.iter() {
                flows[channel] += path.flow;
            }
        }
        Self {
            paths,
            flows,
            exported: OnceCell::new(),
        }
    }

    pub fn paths(&self) -> &[Path] {
        &self.paths
    }

    pub fn on_channels(&self) -> &[f64] {
        &self.flows
    }

    /// The load of each link: the flow on its busier channel.
    pub fn loads(&self, instance: &Instance) -> impl Iterator<Item = f64> {
        let links = 0..instance.graph.links();
        links.map(|link| {
            let flows = self.flows[instance.channels_of(link)].iter();
            flows.copied().fold(0.0, f64::max)
        })
    }

    pub fn fits(&self, instance: &Instance, room: &[f64]) -> bool {
        let mut pairs = self.loads(instance).zip(room);
        pairs.all(|(load, room)| load <= room * (1.0 + tolerance::FIT))
    }

    /// A routing of some traffic within each link's room: keeps what fits of `from`,
    /// and sends the rest along shortest paths with room. Failing proves nothing.
    pub fn repair(
        finder: &mut PathFinder,
        traffic: &[f64],
        from: Option<&Self>,
        room: &[f64],
        limits: &Limits,
    ) -> Result<Option<Self>, Error> {
        let instance = finder.instance;
        let mut missing = traffic.to_vec();
        let mut spare = instance.by_channel(room);
        // Flow may go into this margin only to keep a path whole, so that it is never sought out.
        let margin = |channel: usize| 0.5 * tolerance::FIT * room[instance.link_of(channel)];
        let mut paths = Vec::new();
        let mut take = |k: usize, wanted: f64, channels: Rc<[usize]>, spare: &mut [f64]| {
            let whole = channels.iter().all(|&c| wanted <= spare[c] + margin(c));
            let least = channels.iter().map(|&c| spare[c]).fold(wanted, f64::min);
            let flow = if whole { wanted } else { least };
            if flow <= tolerance::NOISE * traffic[k] {
                return 0.0;
            }
            channels.iter().for_each(|&channel| spare[channel] -= flow);
            paths.push(Path::new(k, flow, channels));
            flow
        };
        for path in from.iter().flat_map(|routing| &routing.paths) {
            let (k, channels) = (path.commodity, path.channels.clone());
            missing[k] -= take(k, path.flow.min(missing[k]), channels, &mut spare);
        }
        for (k, missing) in missing.iter_mut().enumerate() {
            let negligible = tolerance::NOISE * traffic[k];
            while *missing > 10.0 * negligible {
                limits.check()?;
                let length = |&spare: &f64| {
                    if spare > negligible {
                        1.0 + f64::min(*missing / spare, MAX_CONGESTION)
                    } else {
                        f64::INFINITY
                    }
                };
                let Some(channels) = finder.find(k, &Vec::from_iter(spare.iter().map(length)))
                else {
                    return Ok(None);
                };
                *missing -= take(k, *missing, channels.into(), &mut spare);
            }
        }
        Ok(Some(Self::merged(instance, paths)))
    }

    /// The paths that have flow, in order and each once, as [`Self::by_demand`] needs them.
    pub fn merged(instance: &Instance, mut paths: Vec<Path>) -> Self {
        paths.retain(|path| path.flow > 0.0);
        paths.sort_by(|a, b| (a.commodity, &a.channels).cmp(&(b.commodity, &b.channels)));
        paths.dedup_by(|next, kept| {
            let same = (next.commodity, &next.channels) == (kept.commodity, &kept.channels);
            kept.flow += if same { next.flow } else { 0.0 };
            same
        });
        Self::new(instance, paths)
    }

    /// The routing of a state in a design's flows.
    pub fn of_design(problem: &Problem, instance: &Instance, flows: &[PathFlow]) -> Self {
        let (network, mut commodity_of) = (problem.network(), HashMap::new());
        for (k, commodity) in instance.commodities.iter().enumerate() {
            commodity_of.extend(commodity.demands.iter().map(|&id| (id, k)));
        }
        let channels_of = |flow: &PathFlow, k: usize| {
            let (mut links, mut node) = (flow.links.clone(), instance.commodities[k].source);
            if network.demand(flow.demand).source.index() != node {
                links.reverse();
            }
            links.into_iter().map(move |link| {
                let is_back = instance.graph.ends()[link.index()].0 != node;
                node = instance.graph.other_end(link.index(), node);
                let channels = instance.channels_of(link.index());
                if is_back {
                    channels.end - 1
                } else {
                    channels.start
                }
            })
        };
        let path = |copies: &[&PathFlow]| {
            let k = *commodity_of.get(&copies[0].demand)?;
            let channels = copies.iter().flat_map(|flow| channels_of(flow, k));
            Some(Path::new(
                k,
                copies[0].flow / instance.unit,
                channels.collect(),
            ))
        };
        let mut flows = Vec::from_iter(flows.iter().filter(|flow| flow.flow > 0.0));
        flows.sort_by_key(|flow| flow.demand);
        let paths = flows.chunks(instance.copies()).filter_map(path);
        Self::merged(instance, paths.collect())
    }

    /// The flows of a scenario that this routing serves, by the network's own demands and in its own unit.
    pub fn by_demand(
        &self,
        problem: &Problem,
        instance: &Instance,
        scenario: usize,
    ) -> Arc<[PathFlow]> {
        let export = || self.export(problem, instance, scenario, None).into();
        self.exported.get_or_init(export).clone()
    }

    /// The same. The flows are scaled to carry all of each demand, unless they are a part of some `traffic`.
    pub fn export(
        &self,
        problem: &Problem,
        instance: &Instance,
        scenario: usize,
        traffic: Option<&[f64]>,
    ) -> Vec<PathFlow> {
        let mut flows = Vec::with_capacity(self.paths.len());
        for paths in self.paths.chunk_by(|a, b| a.commodity == b.commodity) {
            let k = paths[0].commodity;
            let commodity = &instance.commodities[k];
            let served =
                traffic.map_or_else(|| paths.iter().map(|path| path.flow).sum(), |all| all[k]);
            for &id in &commodity.demands {
                let demand = problem.network().demand(id);
                let traffic = problem.traffic(scenario, id);
                for path in paths {
                    let flow = traffic * (path.flow / served);
                    let flow = match instance.routing {
                        Routing::Integer => {
                            (flow / demand.routing_unit).round() * demand.routing_unit
                        }
                        _ => tolerance::tidy(flow),
                    };
                    let first = flows.len();
                    for channels in instance.paths_in(k, &path.channels) {
                        let links = channels.iter().map(|&c| instance.link_of(c));
                        let mut links: Vec<_> = links.map(LinkId::new).collect();
                        if demand.source.index() != commodity.source {
                            links.reverse();
                        }
                        flows.push(PathFlow {
                            demand: id,
                            flow,
                            links,
                        });
                    }
                    // The shorter path of a pair is the working one.
                    flows[first..].sort_by_key(|flow| flow.links.len());
                }
            }
        }
        flows.sort_by_key(|flow| flow.demand);
        flows
    }
}
