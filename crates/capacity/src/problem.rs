//! The problem as the user states it.

use std::collections::HashSet;

use hopsnd_network::{Demand, DemandId, Failures, LinkId, Network, NodeId, Scenario};

use crate::Error;
use crate::model::{
    Capacities, Links, Metric, Model, PROTECTIONS, Protection, ROUTINGS, Routing, word,
};

/// A demand that passes a whole number of routing units by less than this share is not rounded up.
const UNIT_NOISE: f64 = 1e-12;
/// A metric below this share of the sum of all would be lost in the rounding of a path's length.
const LEAST_METRIC: f64 = 1e-8;

/// What a design must do, besides what the network says.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Spec {
    /// A link carries flow from its source to its target only. Otherwise both directions share
    /// its capacity, unless it is bidirected.
    pub directed: bool,
    /// Each direction of a link has its whole capacity. Its load is that of the busier one.
    pub bidirected: bool,
    /// A link takes any whole number of each module. Otherwise it takes at most one module.
    pub modular: bool,
    /// A link takes any amount of each module, whole or not.
    pub linear: bool,
    /// A link takes only the module of the smallest capacity.
    pub smallest_module: bool,
    /// The scenarios to survive, and the links' failure costs.
    pub failures: Failures,
    /// Also survive the total loss of any one link.
    pub fail_each_link: bool,
    /// Also survive the total loss of any one node, with its links and its demands.
    pub fail_each_node: bool,
    /// A link also costs its routing cost times its largest load in any scenario.
    pub routing_costs: bool,
    /// A link with installed capacity costs the price of that and its setup cost, in every design.
    pub installed_costs: bool,
    /// No setup cost is paid.
    pub ignore_setup_costs: bool,
    /// The share of its capacity beyond which no link is loaded, in any scenario.
    pub max_utilisation: Option<f64>,
    /// The most links on a path.
    pub hops: Option<usize>,
    /// A demand's paths also keep to its own hop limit.
    pub demand_hops: bool,
    /// A demand that lists admissible paths takes no others.
    pub admissible_paths: bool,
    /// How a demand is spread over paths.
    pub routing: Routing,
    /// What happens in a failure. With none, all traffic is routed anew. 1+1 takes [`Routing::Single`].
    pub protection: Option<Protection>,
    /// The two paths of 1+1 share no node but their ends.
    pub node_disjoint: bool,
    /// The links' metrics under ECMP.
    pub metric: Metric,
}

impl Spec {
    /// The most links on a path of this demand.
    pub fn hop_limit(&self, demand: &Demand) -> Option<usize> {
        let individual = if self.demand_hops {
            demand.hop_limit
        } else {
            None
        };
        individual.into_iter().chain(self.hops).min()
    }

    fn model(&self) -> Model {
        Model {
            links: match (self.directed, self.bidirected) {
                (true, _) => Links::Directed,
                (_, true) => Links::Bidirected,
                _ => Links::Undirected,
            },
            capacities: match (self.linear, self.modular) {
                (true, _) => Capacities::Linear,
                (_, true) => Capacities::Modular,
                _ => Capacities::Explicit,
            },
            routing: self.routing,
            protection: self.protection,
        }
    }

    /// The same limits on paths, with no failure to plan for.
    pub(crate) fn unprotected(&self) -> Self {
        Self {
            failures: Failures::default(),
            fail_each_link: false,
            fail_each_node: false,
            protection: None,
            node_disjoint: false,
            ..self.clone()
        }
    }

    /// The options that set the routing and the protection.
    pub(crate) fn rule(&self) -> String {
        let routing = format!("--routing {}", word(ROUTINGS, self.routing));
        match self.protection {
            Some(protection) => format!("{routing} --protection {}", word(PROTECTIONS, protection)),
            None => routing,
        }
    }

    /// Refuses the mixes of routing and protection that have no meaning.
    fn validate_routing(&self) -> Result<(), String> {
        let fails =
            self.fail_each_link || self.fail_each_node || !self.failures.scenarios.is_empty();
        let routing = word(ROUTINGS, self.routing);
        Err(match (self.protection, self.routing) {
            (Some(Protection::OnePlusOne), Routing::Split | Routing::Integer | Routing::Ecmp) => {
                format!(
                    "--protection 1+1 sends each demand whole, so it does not go with --routing {routing}"
                )
            }
            (Some(Protection::Shared), Routing::Ecmp) => {
                "--protection shared does not go with --routing ecmp, \
                under which routers find all shortest paths anew after a failure"
                    .into()
            }
            (Some(Protection::Shared), _) if !fails => {
                "--protection shared needs failures to protect \
                against: add --fail-each-link, --fail-each-node, --scenarios or --risk-attribute"
                    .into()
            }
            (None | Some(Protection::Shared), _) if self.node_disjoint => {
                "--node-disjoint goes with --protection 1+1; see also --fail-each-node".into()
            }
            (_, Routing::Split | Routing::Integer | Routing::Single)
                if self.metric != Metric::Hops =>
            {
                format!(
                    "--metric and --metric-attribute go with --routing ecmp, not with --routing {routing}"
                )
            }
            _ => return Ok(()),
        })
    }

    /// Each link's metric, if the problem fixes them.
    fn metrics(&self, network: &Network) -> Result<Option<Vec<f64>>, String> {
        let links = network.links();
        let metrics = match self.metric {
            _ if self.routing != Routing::Ecmp => return Ok(None),
            Metric::Tuned => return Ok(None),
            Metric::Hops => vec![1.0; links.len()],
            Metric::Attribute => (links.iter())
                .map(|link| {
                    (link.metric).ok_or_else(|| format!("link `{}` has no metric", link.name))
                })
                .collect::<Result<_, _>>()?,
            Metric::Length => match links.iter().map(|link| link.length).collect() {
                Some(lengths) => lengths,
                None => (network.link_lengths())
                    .map_err(|error| format!("--metric length needs lengths, but {error}"))?,
            },
        };
        let least = LEAST_METRIC * metrics.iter().sum::<f64>();
        match links.iter().zip(&metrics).find(|pair| *pair.1 <= least) {
            Some((link, metric)) => Err(format!(
                "link `{}` has the metric {metric}, but ECMP needs each to be above 0 and above \
                 {LEAST_METRIC:e} of their sum; see --metric and --metric-attribute",
                link.name
            )),
            None => Ok(Some(metrics)),
        }
    }

    fn validate(&self, network: &Network) -> Result<(), String> {
        self.failures.validate(network)?;
        self.validate_routing()?;
        if self.directed && self.bidirected {
            return Err("links cannot be both directed and bidirected".into());
        } else if self.hops == Some(0) {
            return Err("the hop limit must be at least 1".into());
        } else if let Some(share) = self.max_utilisation.filter(|s| !(*s > 0.0 && *s <= 1.0)) {
            return Err(format!(
                "the utilisation must be above 0 and at most 1, not {share}"
            ));
        }
        if !self.admissible_paths {
            return Ok(());
        }
        for demand in network.demands() {
            for path in &demand.admissible_paths {
                let steps = network.walk(demand, path);
                if !steps.is_some_and(|steps| !self.directed || steps.iter().all(|step| step.1)) {
                    return Err(format!(
                        "the admissible path `{}` of demand `{}` does not lead from its source to \
                         its target{}, or takes a link twice",
                        path.name,
                        demand.name,
                        if self.directed {
                            " along the links' directions"
                        } else {
                            ""
                        }
                    ));
                }
            }
        }
        Ok(())
    }
}

/// A network with a [`Spec`].
#[derive(Clone, Debug)]
pub struct Problem<'a> {
    network: &'a Network,
    spec: Spec,
    model: Model,
    scenarios: Vec<Scenario>,
    metrics: Option<Vec<f64>>,
}

impl<'a> Problem<'a> {
    /// Fails if `spec` names what `network` lacks, contradicts itself, or holds a number out of range.
    pub fn new(network: &'a Network, spec: Spec) -> Result<Self, Error> {
        spec.validate(network).map_err(Error::Spec)?;
        let given = &spec.failures.scenarios;
        // The user's names stand; the scenarios that we add give way.
        let mut taken: HashSet<String> = given.iter().map(|s| s.name.clone()).collect();
        let mut unique = |name| unique_name(name, &mut taken);
        let mut scenarios = vec![Scenario::new(unique("intact".into()), 1.0)];
        scenarios.extend(given.iter().cloned());
        if spec.fail_each_link {
            for link in network.link_ids() {
                let name = unique(format!("{} fails", network.link(link).name));
                scenarios.push(Scenario::new(name, 0.0).with_links([link]));
            }
        }
        if spec.fail_each_node {
            for node in network.node_ids() {
                let mut scenario =
                    Scenario::new(unique(format!("{} fails", network.node(node).name)), 0.0);
                scenario.nodes.push(node);
                scenarios.push(scenario);
            }
        }
        // Both paths carry their demand at all times, so no failure changes a load.
        if spec.protection == Some(Protection::OnePlusOne) {
            scenarios.truncate(1);
        }
        Ok(Self {
            network,
            metrics: spec.metrics(network).map_err(Error::Spec)?,
            model: spec.model(),
            spec,
            scenarios,
        })
    }

    /// The network.
    pub fn network(&self) -> &'a Network {
        self.network
    }

    /// The specification.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    pub(crate) fn model(&self) -> Model {
        self.model
    }

    /// Each link's metric under ECMP, unless those are tuned.
    pub(crate) fn metrics(&self) -> Option<&[f64]> {
        self.metrics.as_deref()
    }

    /// What a demand sends in one of the [scenarios](Self::scenarios). It shrinks with either of its ends.
    pub(crate) fn traffic(&self, scenario: usize, demand: DemandId) -> f64 {
        let (scenario, demand) = (&self.scenarios[scenario], self.network.demand(demand));
        let is_end = |node: &NodeId| [demand.source, demand.target].contains(node);
        let is_hit = scenario.nodes.iter().any(is_end);
        let share = if is_hit { scenario.keep } else { 1.0 };
        match self.spec.routing {
            Routing::Integer => {
                (share * demand.value * (1.0 - UNIT_NOISE)).ceil() * demand.routing_unit
            }
            _ => share * demand.traffic(),
        }
    }

    /// No demand sends less than this in any scenario, unless it sends nothing.
    pub(crate) fn smallest_traffic(&self) -> f64 {
        let least = |values: &mut dyn Iterator<Item = f64>| {
            values.filter(|&it| it > 0.0).fold(f64::MAX, f64::min)
        };
        let at_nodes = self.scenarios.iter().filter(|it| !it.nodes.is_empty());
        least(&mut at_nodes.map(|it| it.keep)).min(1.0)
            * least(&mut self.network.demands().iter().map(Demand::traffic))
    }

    /// Every state in which the demands must be routed: the intact network, the scenarios of the
    /// specification, one for each link under [`Spec::fail_each_link`], and one for each node under
    /// [`Spec::fail_each_node`]. Under 1+1 it is the intact network alone.
    pub fn scenarios(&self) -> &[Scenario] {
        &self.scenarios
    }

    /// What a link costs once it has a module, on top of its modules.
    pub fn opening_cost(&self, link: LinkId) -> f64 {
        f64::from(!self.stands(link)) * self.setup_cost(link) + self.spec.failures.cost(link)
    }

    /// What a link costs in every design.
    pub(crate) fn standing_cost(&self, link: LinkId) -> f64 {
        f64::from(self.stands(link))
            * (self.network.link(link).installed_cost + self.setup_cost(link))
    }

    /// What a link costs for each unit of its largest load.
    pub(crate) fn routing_cost(&self, link: LinkId) -> f64 {
        f64::from(self.spec.routing_costs) * self.network.link(link).routing_cost
    }

    fn stands(&self, link: LinkId) -> bool {
        self.spec.installed_costs && self.network.link(link).installed_capacity > 0.0
    }

    fn setup_cost(&self, link: LinkId) -> f64 {
        f64::from(!self.spec.ignore_setup_costs) * self.network.link(link).setup_cost
    }
}

/// Takes a name for a scenario that we add, with as many primes as make it new.
pub(crate) fn unique_name(mut name: String, taken: &mut HashSet<String>) -> String {
    while !taken.insert(name.clone()) {
        name.push('\'');
    }
    name
}
