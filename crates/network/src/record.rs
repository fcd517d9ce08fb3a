//! The parts of a design by name, as results store them and drawings read them.
//!
//! A problem stores those that it has, under these fields of its result:
//!
//! | field | records | a drawing shows |
//! |---|---|---|
//! | `links` | [`LinkRecord`] | the chosen links, as wide as their `capacity` if they have one |
//! | `routes` | [`RouteRecord`] | a demand's paths, and what any link's or node's failure cuts |
//! | `arcs` | [`ArcRecord`] | arrows as wide as their reserve |
//! | `ports` | [`PortsRecord`] | relays |
//! | `scenarios` | [`ScenarioRecord`] | a failure, and the flows in it |

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::{DemandId, LinkId, Network, NodeId, Scenario};

/// A name, borrowed from the network when a result is written.
pub type Name<'a> = Cow<'a, str>;

/// A chosen link.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LinkRecord<'a> {
    /// Its name.
    pub id: Name<'a>,
    /// One end.
    pub source: Option<Name<'a>>,
    /// The other end.
    pub target: Option<Name<'a>>,
    /// What the design pays for it.
    pub cost: Option<f64>,
    /// Whether it stood before the design.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub existing: bool,
    /// The modules on it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modules: Option<Vec<ModuleRecord>>,
    /// Its capacity, installed capacity included.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<f64>,
    /// Its largest load in any scenario.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_load: Option<f64>,
    /// What it counts for in the shortest paths of ECMP.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub metric: Option<f64>,
}

/// Some copies of one module.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct ModuleRecord {
    /// The capacity of one.
    pub capacity: f64,
    /// The cost of one.
    pub cost: f64,
    /// How many there are: a whole number, unless capacities are linear.
    pub count: f64,
}

/// The paths of a demand.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RouteRecord<'a> {
    /// The demand.
    pub demand: Name<'a>,
    /// Each path as links from the source to the target.
    pub paths: Vec<Vec<Name<'a>>>,
}

/// One direction of a link, with the flow that is reserved on it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ArcRecord<'a> {
    /// The link.
    pub link: Name<'a>,
    /// The node that the arc leaves.
    pub source: Name<'a>,
    /// The node that it enters. A drawing does without it.
    #[serde(default)]
    pub target: Name<'a>,
    /// The reserve.
    pub reserved: f64,
}

/// The ports of a relay.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PortsRecord<'a> {
    /// The node.
    pub relay: Name<'a>,
    /// How many it has.
    pub ports: u64,
}

/// What a scenario does to the network.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FailureRecord<'a> {
    /// The scenario's name.
    pub name: Name<'a>,
    /// The share of their capacity that the links keep.
    #[serde(default)]
    pub keep: f64,
    /// The links that are hit.
    #[serde(default)]
    pub links: Vec<Name<'a>>,
    /// The nodes whose links are hit.
    #[serde(default)]
    pub nodes: Vec<Name<'a>>,
}

/// A scenario, and the routing in it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ScenarioRecord<'a> {
    /// What fails.
    #[serde(flatten)]
    pub failure: FailureRecord<'a>,
    /// What this routing would cost alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objective: Option<f64>,
    /// Beside an objective: a bound on it, if one is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound: Option<Option<f64>>,
    /// The flows.
    #[serde(default)]
    pub flows: Vec<FlowRecord<'a>>,
}

/// Flow of one demand: on one arc, or on a path.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FlowRecord<'a> {
    /// The demand.
    pub demand: Name<'a>,
    /// The arc's link.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub link: Option<Name<'a>>,
    /// The node that the arc leaves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<Name<'a>>,
    /// The node that it enters.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<Name<'a>>,
    /// The amount.
    pub flow: f64,
    /// The path, from the demand's source to its target.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub links: Vec<Name<'a>>,
}

/// An id that a record holds as a name.
pub trait Named: Copy {
    /// Its name in the network.
    fn name(self, network: &Network) -> Name<'_>;

    /// The id with this name, or a sentence that says there is none.
    fn find(network: &Network, name: &str) -> Result<Self, String>;

    /// The names of several.
    fn names<'a>(ids: &[Self], network: &'a Network) -> Vec<Name<'a>> {
        ids.iter().map(|id| id.name(network)).collect()
    }

    /// The ids of several.
    fn find_all(network: &Network, names: &[Name]) -> Result<Vec<Self>, String> {
        names.iter().map(|name| Self::find(network, name)).collect()
    }
}

macro_rules! named {
    ($id:ty, $get:ident, $resolve:ident) => {
        impl Named for $id {
            fn name(self, network: &Network) -> Name<'_> {
                Name::from(&network.$get(self).name)
            }

            fn find(network: &Network, name: &str) -> Result<Self, String> {
                network.$resolve(name).map_err(|error| error.to_string())
            }
        }
    };
}
named!(NodeId, node, resolve_node);
named!(LinkId, link, resolve_link);
named!(DemandId, demand, resolve_demand);

impl<'a> LinkRecord<'a> {
    /// A link of the network, at a cost.
    pub fn new(network: &'a Network, id: LinkId, cost: f64) -> Self {
        Self {
            id: id.name(network),
            source: Some(network.link(id).source.name(network)),
            target: Some(network.link(id).target.name(network)),
            cost: Some(cost),
            existing: false,
            modules: None,
            capacity: None,
            peak_load: None,
            metric: None,
        }
    }

    /// The link's id, if the network has it between the nodes that it is said to join.
    pub fn find(&self, network: &Network) -> Result<LinkId, String> {
        let id = LinkId::find(network, &self.id)?;
        let link = network.link(id);
        let [a, b] = [link.source, link.target].map(|node| node.name(network));
        match self.source.as_ref().zip(self.target.as_ref()) {
            Some((source, target)) if ![(&a, &b), (&b, &a)].contains(&(source, target)) => {
                Err(format!(
                    "link {} joins {a} and {b}, not {source} and {target}",
                    link.name
                ))
            }
            _ => Ok(id),
        }
    }
}

impl<'a> FailureRecord<'a> {
    /// A scenario by name.
    pub fn new(network: &Network, scenario: &Scenario) -> Self {
        let owned = |names: Vec<Name>| {
            names
                .into_iter()
                .map(|name| name.into_owned().into())
                .collect()
        };
        Self {
            name: scenario.name.clone().into(),
            keep: scenario.keep,
            links: owned(LinkId::names(&scenario.links, network)),
            nodes: owned(NodeId::names(&scenario.nodes, network)),
        }
    }

    /// The scenario on a network.
    pub fn find(&self, network: &Network) -> Result<Scenario, String> {
        let mut scenario = Scenario::new(&*self.name, self.keep);
        scenario.links = LinkId::find_all(network, &self.links)?;
        scenario.nodes = NodeId::find_all(network, &self.nodes)?;
        Ok(scenario)
    }
}
