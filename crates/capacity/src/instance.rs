//! The problem as the solver sees it: commodities and states, in units of the largest commodity.

use std::ops::Range;
use std::sync::Arc;

use hopsnd_network::DemandId;
use hopsnd_network::graph::Graph;

use crate::model::{Capacities, Links, Model};
use crate::pairing::Pairing;
use crate::{Problem, Protection, Routing};

/// What is routed as one: a demand, or several that a search has merged.
#[derive(Clone, Debug)]
pub(crate) struct Commodity {
    pub source: usize,
    pub target: usize,
    pub demands: Vec<DemandId>,
    /// That of its first demand, in the user's unit.
    pub routing_unit: f64,
    /// The number of its source among those of all commodities.
    pub origin: usize,
    /// The most links on a path, if that rules out any.
    pub hops: Option<usize>,
    /// Its admissible paths within that limit, as channels, if it may take no others.
    pub paths: Option<Vec<Box<[usize]>>>,
}

impl Commodity {
    /// Whether it may take any path.
    pub fn is_free(&self) -> bool {
        self.hops.is_none() && self.paths.is_none()
    }

    /// What it sends in a scenario, in the user's unit.
    fn traffic(&self, problem: &Problem, scenario: usize) -> f64 {
        let demands = self.demands.iter();
        demands.map(|&id| problem.traffic(scenario, id)).sum()
    }
}

/// A state of the network: a scenario, with its traffic.
#[derive(Clone, Debug)]
pub(crate) struct State {
    /// Its position in [`Problem::scenarios`].
    pub scenario: usize,
    pub keep: f64,
    /// The links that shrink to `keep`, in order.
    pub shrunk: Vec<usize>,
    /// The value of each commodity. States with the same traffic share it.
    pub traffic: Arc<[f64]>,
}

impl State {
    /// The share of a link's capacity that is left.
    #[inline]
    pub fn share(&self, link: usize) -> f64 {
        match self.shrunk.binary_search(&link) {
            Ok(_) => self.keep,
            Err(_) => 1.0,
        }
    }

    /// The links that have no capacity left.
    pub fn down(&self) -> impl Iterator<Item = usize> {
        let down = if self.keep == 0.0 {
            &self.shrunk[..]
        } else {
            &[]
        };
        down.iter().copied()
    }

    pub fn has_traffic_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.traffic, &other.traffic)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub graph: Graph,
    /// What has a capacity of its own: each link, or each direction of a bidirected one.
    pub channels: Graph,
    /// The same, each turned round.
    pub backward: Graph,
    /// A link has two to this power of them.
    pub shift: u32,
    /// The user's amount of flow that is 1 here.
    pub unit: f64,
    /// The user's capacity that can carry that much.
    pub capacity_unit: f64,
    /// What each link's largest load costs for each unit.
    pub routing_costs: Vec<f64>,
    /// No unit of load, or of linear capacity, is priced above this in the search.
    pub price_ceiling: f64,
    pub routing: Routing,
    /// Whether flow stays on the paths that a state does not hit. The first state is then the intact one.
    pub is_shared: bool,
    /// Under 1+1, what keeps two paths apart. Wherever a commodity takes a path, it then takes such a pair:
    /// the channels of one, and then those of the other.
    pub pairing: Option<Pairing>,
    /// Whether every commodity may take any path.
    pub has_free_paths: bool,
    /// The free capacity of each link.
    pub installed: Vec<f64>,
    /// Ordered by source.
    pub commodities: Vec<Commodity>,
    /// The runs of commodities with one source.
    pub sources: Vec<Range<usize>>,
    /// The state in which nothing fails. Every design carries it.
    pub intact: State,
    /// The states that need a routing of their own. The intact one is left out if another implies it.
    pub states: Vec<State>,
    /// For each scenario, the state whose routing serves it.
    pub state_of: Vec<usize>,
    /// The most that each commodity sends in any state.
    pub peak_traffic: Vec<f64>,
}

impl Instance {
    /// The commodities are ordered by source.
    pub fn new(problem: &Problem, commodities: Vec<Commodity>, model: Model) -> Self {
        let (network, links) = (problem.network(), model.links);
        let values = Vec::from_iter(commodities.iter().map(|c| c.traffic(problem, 0)));
        let unit = values.iter().copied().reduce(f64::max).unwrap_or(1.0);
        let mut sources: Vec<Range<usize>> = Vec::new();
        for run in commodities.chunk_by(|a, b| a.source == b.source) {
            let start = sources.last().map_or(0, |last| last.end);
            sources.push(start..start + run.len());
        }
        let graph = Graph::of(network, links == Links::Directed);
        let both_ways = graph.ends().iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
        let capacity_unit = unit / problem.spec().max_utilisation.unwrap_or(1.0);
        let installed = network.links().iter().map(|link| link.installed_capacity);
        let routing_costs = network.link_ids().map(|link| problem.routing_cost(link));
        let channels = match links {
            Links::Bidirected => Graph::directed(graph.nodes(), both_ways),
            Links::Directed | Links::Undirected => graph.clone(),
        };
        let pairing = (model.protection == Some(Protection::OnePlusOne))
            .then(|| Pairing::new(problem, &graph, model.routing == Routing::Single));
        let mut instance = Self {
            backward: channels.reversed(),
            channels,
            graph,
            shift: (links == Links::Bidirected).into(),
            unit,
            capacity_unit,
            routing_costs: routing_costs.map(|cost| cost * unit).collect(),
            price_ceiling: f64::INFINITY,
            routing: model.routing,
            is_shared: model.protection == Some(Protection::Shared),
            has_free_paths: pairing.is_none() && commodities.iter().all(Commodity::is_free),
            pairing,
            installed: installed.map(|amount| amount / capacity_unit).collect(),
            peak_traffic: vec![0.0; commodities.len()],
            commodities,
            sources,
            intact: State {
                scenario: 0,
                keep: 1.0,
                shrunk: Vec::new(),
                traffic: values.iter().map(|value| value / unit).collect(),
            },
            states: Vec::new(),
            state_of: Vec::new(),
        };
        instance.add_states(problem);
        instance
    }

    fn add_states(&mut self, problem: &Problem) {
        let all = Vec::from_iter((0..problem.scenarios().len()).map(|at| self.state(problem, at)));
        // A routing of all the traffic in a damaged network is one in the whole network too, so
        // the scenarios that damage nothing need no state of their own. Other routings start from that state.
        let has_all_traffic = |state: &State| state.has_traffic_of(&self.intact);
        let is_free = self.routing == Routing::Split && !self.is_shared;
        let is_stand_in =
            |state: &State| is_free && has_all_traffic(state) && !state.shrunk.is_empty();
        let stand_in = all.iter().position(is_stand_in).unwrap_or(0);
        let mut places = Vec::new();
        for state in all {
            let is_implied =
                state.scenario != stand_in && has_all_traffic(&state) && state.shrunk.is_empty();
            places.push((!is_implied).then_some(self.states.len()));
            if !is_implied {
                for (peak, &value) in self.peak_traffic.iter_mut().zip(state.traffic.iter()) {
                    *peak = peak.max(value);
                }
                self.states.push(state);
            }
        }
        let fallback = places[stand_in].unwrap_or_default();
        self.state_of = places.iter().map(|at| at.unwrap_or(fallback)).collect();
    }

    fn state(&self, problem: &Problem, position: usize) -> State {
        let scenario = &problem.scenarios()[position];
        let mut state = State {
            scenario: position,
            keep: scenario.keep,
            ..self.intact.clone()
        };
        if scenario.keep == 1.0 {
            return state;
        }
        state
            .shrunk
            .extend(scenario.links.iter().map(|l| l.index()));
        for node in scenario.nodes.iter().map(|node| node.index()) {
            let touching = self
                .graph
                .leaving(node)
                .iter()
                .chain(self.graph.entering(node));
            state.shrunk.extend(touching.map(|&(_, link)| link));
        }
        state.shrunk.sort_unstable();
        state.shrunk.dedup();
        if !scenario.nodes.is_empty() {
            let value = |commodity: &Commodity| commodity.traffic(problem, position) / self.unit;
            let traffic = Arc::from_iter(self.commodities.iter().map(value));
            if traffic != state.traffic {
                state.traffic = traffic;
            }
        }
        state
    }

    /// The highest price of a unit of load, or of linear capacity.
    pub fn highest_price(&self, problem: &Problem) -> f64 {
        let mut highest = self.routing_costs.iter().copied().fold(0.0, f64::max);
        if problem.model().capacities == Capacities::Linear {
            let modules = problem
                .network()
                .links()
                .iter()
                .flat_map(|link| &link.modules);
            for module in modules.filter(|module| module.capacity > 0.0) {
                highest = highest.max(module.cost / module.capacity * self.capacity_unit);
            }
        }
        highest.min(self.price_ceiling)
    }

    /// A relaxation, in which those prices are brought down to a ceiling.
    pub fn with_prices_up_to(&self, ceiling: f64) -> Self {
        let routing_costs = self.routing_costs.iter().map(|price| price.min(ceiling));
        Self {
            price_ceiling: ceiling,
            routing_costs: routing_costs.collect(),
            ..self.clone()
        }
    }

    #[inline]
    pub fn link_of(&self, channel: usize) -> usize {
        channel >> self.shift
    }

    #[inline]
    pub fn channels_of(&self, link: usize) -> Range<usize> {
        link << self.shift..(link + 1) << self.shift
    }

    /// Gives each channel the value of its link.
    pub fn by_channel(&self, values: &[f64]) -> Vec<f64> {
        let channels = 0..self.channels.links();
        channels.map(|c| values[self.link_of(c)]).collect()
    }

    /// The most that each link can carry in a state. `whole` holds the links' capacities, and after
    /// them it may hold a ceiling on each link's load.
    pub fn room(&self, state: &State, whole: &[f64]) -> Vec<f64> {
        let (capacities, ceilings) = whole.split_at(self.graph.links());
        let mut room = capacities.to_vec();
        for &link in &state.shrunk {
            room[link] *= state.keep;
        }
        for (room, &ceiling) in room.iter_mut().zip(ceilings) {
            *room = room.min(ceiling);
        }
        room
    }

    /// The value of each commodity in a state.
    pub fn traffic(&self, state: usize) -> &[f64] {
        &self.states[state].traffic
    }

    /// The number of paths that each carry all of a commodity.
    pub fn copies(&self) -> usize {
        1 + usize::from(self.pairing.is_some())
    }

    /// What a commodity's flow on a path is a whole multiple of in a state, unless it can be any amount.
    #[inline]
    pub fn grain(&self, state: usize, k: usize) -> Option<f64> {
        match self.routing {
            Routing::Split | Routing::Ecmp => None,
            Routing::Integer => Some(self.commodities[k].routing_unit / self.unit),
            Routing::Single => Some(self.traffic(state)[k]),
        }
    }

    /// The paths that some channels of a commodity are: one, or under 1+1 two.
    pub fn paths_in<'c>(
        &self,
        k: usize,
        channels: &'c [usize],
    ) -> impl Iterator<Item = &'c [usize]> + use<'c> {
        let (commodity, mut first) = (&self.commodities[k], channels.len());
        if self.pairing.is_some() {
            let mut node = commodity.source;
            let arrives = |&channel: &usize| {
                node = self.channels.other_end(channel, node);
                node == commodity.target
            };
            first = channels
                .iter()
                .position(arrives)
                .map_or(first, |last| last + 1);
        }
        let (first, second) = channels.split_at(first);
        [first, second].into_iter().filter(|path| !path.is_empty())
    }

    /// No link ever carries more than this.
    pub fn total_traffic(&self) -> f64 {
        self.peak_traffic.iter().sum()
    }

    /// For each node, what these commodities send less what they receive.
    pub fn supplies(&self, state: usize, commodities: impl Iterator<Item = usize>) -> Vec<f64> {
        let mut supplies = vec![0.0; self.graph.nodes()];
        for k in commodities {
            supplies[self.commodities[k].source] += self.traffic(state)[k];
            supplies[self.commodities[k].target] -= self.traffic(state)[k];
        }
        supplies
    }

    /// Whether all commodities share their source, or all their target: then they are one flow.
    pub fn is_single_flow(&self) -> bool {
        let same_target = |pair: &[Commodity]| pair[0].target == pair[1].target;
        self.has_free_paths
            && (self.sources.len() <= 1 || self.commodities.windows(2).all(same_target))
    }

    /// Whether they are one flow from one source, in one state.
    pub fn is_one_free_flow(&self) -> bool {
        self.has_free_paths && self.sources.len() == 1 && self.states.len() == 1
    }

    /// The part of some traffic that must leave the nodes `inside`, on all its paths.
    pub fn crossing(&self, traffic: &[f64], inside: &[bool]) -> f64 {
        let pairs = self.commodities.iter().zip(traffic);
        let crosses = |c: &Commodity| self.channels.crosses(inside, (c.source, c.target));
        pairs
            .map(|(c, &value)| if crosses(c) { value } else { 0.0 })
            .sum::<f64>()
            * self.copies() as f64
    }
}
