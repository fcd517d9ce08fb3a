//! An instance on some of its links. A design has few of the candidates, and the path LP's work grows with
//! the square of the links.

use crate::flows::{Flows, Path};
use crate::instance::{Commodity, Instance, State};
use crate::pairing::Pairing;

pub(crate) struct Subnetwork<'a> {
    whole: &'a Instance,
    /// The whole instance's number of each link.
    links: Vec<usize>,
    pub instance: Instance,
}

impl<'a> Subnetwork<'a> {
    /// That of the links with some capacity.
    pub fn new(whole: &'a Instance, capacities: &[f64]) -> Self {
        let links = Vec::from_iter((0..whole.graph.links()).filter(|&link| capacities[link] > 0.0));
        let number = |link: usize| links.binary_search(&link).ok();
        let channel =
            |&c: &usize| Some((number(whole.link_of(c))? << whole.shift) + c % (1 << whole.shift));
        let commodity = |of: &Commodity| Commodity {
            paths: of.paths.as_ref().map(|list| {
                list.iter()
                    .filter_map(|path| path.iter().map(channel).collect())
                    .collect()
            }),
            demands: Vec::new(),
            ..*of
        };
        let state = |of: &State| State {
            shrunk: of.shrunk.iter().filter_map(|&link| number(link)).collect(),
            ..of.clone()
        };
        let of_links = |values: &[f64]| links.iter().map(|&link| values[link]).collect();
        let channels = whole
            .channels
            .of_links(links.iter().flat_map(|&link| whole.channels_of(link)));
        let instance = Instance {
            graph: whole.graph.of_links(links.iter().copied()),
            backward: channels.reversed(),
            channels,
            routing_costs: of_links(&whole.routing_costs),
            installed: of_links(&whole.installed),
            commodities: whole.commodities.iter().map(commodity).collect(),
            sources: whole.sources.clone(),
            intact: state(&whole.intact),
            states: whole.states.iter().map(state).collect(),
            state_of: whole.state_of.clone(),
            peak_traffic: whole.peak_traffic.clone(),
            pairing: whole.pairing.as_ref().map(Pairing::without_risks),
            ..*whole
        };
        Self {
            whole,
            links,
            instance,
        }
    }

    /// Its links' values, of one or more runs of a value for each of the whole instance's.
    pub fn values(&self, all: &[f64]) -> Vec<f64> {
        let runs = all.chunks(self.whole.graph.links().max(1));
        (runs.flat_map(|run| self.links.iter().map(|&link| run[link]))).collect()
    }

    /// The same flows in the whole instance.
    pub fn lift(&self, flows: &Flows) -> Flows {
        let shift = self.whole.shift;
        let channel = |&c: &usize| (self.links[c >> shift] << shift) + c % (1 << shift);
        let path = |of: &Path| {
            Path::new(
                of.commodity,
                of.flow,
                of.channels.iter().map(channel).collect(),
            )
        };
        Flows::merged(self.whole, flows.paths().iter().map(path).collect())
    }
}
