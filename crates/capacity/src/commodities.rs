//! What is routed as one. Where traffic may be split, so are the demands between two nodes that may take the
//! same paths.

use hopsnd_network::{Demand, DemandId, Network};
use indexmap::{IndexMap, IndexSet};

use crate::instance::{Commodity, Instance};
use crate::model::Links;
use crate::{Problem, Protection, Routing};

impl Instance {
    /// The problem under its own routing and protection.
    pub fn of(problem: &Problem) -> Self {
        let routing = problem.spec().routing;
        let commodities = commodities(problem, routing, |source| source);
        Self::new(problem, commodities, problem.model())
    }

    /// A relaxation, in which traffic is split and rerouted at will. Under 1+1 it is split among pairs of
    /// disjoint paths, which keep to no hop limit and to no risk group.
    pub fn relaxed(problem: &Problem) -> Self {
        Self::relaxed_in_order(problem, |source| source)
    }

    /// The same, with the sources in the order of their `rank`.
    pub fn relaxed_in_order(problem: &Problem, rank: impl Fn(usize) -> usize) -> Self {
        let (mut model, mut commodities) =
            (problem.model(), commodities(problem, Routing::Split, rank));
        model.routing = Routing::Split;
        model.protection.take_if(|it| *it == Protection::Shared);
        if model.protection.is_some() {
            commodities
                .iter_mut()
                .for_each(|commodity| commodity.hops = None);
        }
        Self::new(problem, commodities, model)
    }
}

/// The commodities, ordered by the rank of their source. Where direction is free, the end with more demands is the
/// source, which keeps the sources few.
fn commodities(
    problem: &Problem,
    routing: Routing,
    rank: impl Fn(usize) -> usize,
) -> Vec<Commodity> {
    let (network, spec, links) = (problem.network(), problem.spec(), problem.model().links);
    let real = || {
        let all = network.demand_ids().zip(network.demands());
        all.filter(|(_, demand)| demand.traffic() > 0.0)
    };
    let mut degree = vec![0_usize; network.nodes().len()];
    for (_, demand) in real() {
        degree[demand.source.index()] += 1;
        degree[demand.target.index()] += 1;
    }
    let mut groups: IndexMap<_, Vec<DemandId>> = IndexMap::new();
    for (id, demand) in real() {
        let (a, b) = (demand.source.index(), demand.target.index());
        let list = (spec.admissible_paths && !demand.admissible_paths.is_empty()).then_some(id);
        // ECMP splits at each node, so it loads the links differently on the way back.
        let may_turn = links == Links::Undirected && list.is_none() && routing != Routing::Ecmp;
        let apart = matches!(routing, Routing::Integer | Routing::Single).then_some(id);
        let turn = may_turn && (degree[b], a) > (degree[a], b);
        let hops = spec.hop_limit(demand);
        let hops = hops.filter(|&hops| list.is_some() || hops < degree.len() - 1);
        let ends = if turn { (b, a) } else { (a, b) };
        groups
            .entry((rank(ends.0), ends, hops, list, apart))
            .or_default()
            .push(id);
    }
    groups.sort_unstable_keys();
    let mut all: Vec<Commodity> = Vec::new();
    for ((_, (source, target), hops, list, _), demands) in groups {
        let origin = all
            .last()
            .map_or(0, |last| last.origin + usize::from(last.source != source));
        let listed = |id| {
            let paths = admissible_channels(network, network.demand(id), links);
            let short = paths.filter(|path| hops.is_none_or(|hops| path.len() <= hops));
            IndexSet::<_>::from_iter(short).into_iter().collect()
        };
        all.push(Commodity {
            source,
            target,
            routing_unit: network.demand(demands[0]).routing_unit,
            demands,
            origin,
            hops: if list.is_none() { hops } else { None },
            paths: list.map(listed),
        });
    }
    all
}

/// A demand's admissible paths, each from its source on. [`Problem::new`] has seen that they are paths.
fn admissible_channels<'n>(
    network: &'n Network,
    demand: &'n Demand,
    links: Links,
) -> impl Iterator<Item = Box<[usize]>> + 'n {
    demand.admissible_paths.iter().filter_map(move |path| {
        let steps = network.walk(demand, path)?.into_iter();
        let channels = steps.map(|(link, is_forward)| match links {
            Links::Bidirected => 2 * link.index() + usize::from(!is_forward),
            Links::Directed | Links::Undirected => link.index(),
        });
        Some(channels.collect())
    })
}
