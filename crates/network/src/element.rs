//! The things that a network is made of, with the fields of SNDlib's model.

use crate::{LinkId, NodeId};

/// A site.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// Unique among the nodes.
    pub name: String,
    /// `(x, y)` or `(longitude, latitude)`.
    pub position: Option<(f64, f64)>,
}

impl Node {
    /// A node with no coordinates.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            position: None,
        }
    }

    /// The same node at `(x, y)` or `(longitude, latitude)`.
    #[must_use]
    pub fn at(mut self, x: f64, y: f64) -> Self {
        self.position = Some((x, y));
        self
    }
}

/// A facility that can be installed on a link.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Module {
    /// The capacity that it adds.
    pub capacity: f64,
    /// Its price.
    pub cost: f64,
}

/// A candidate link between two different nodes. Parallel links are distinct links.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// Unique among the links.
    pub name: String,
    /// One end; the tail where links are directed.
    pub source: NodeId,
    /// The other end.
    pub target: NodeId,
    /// Capacity that is already there.
    pub installed_capacity: f64,
    /// The cost of the capacity that is already there.
    pub installed_cost: f64,
    /// The cost per unit of flow.
    pub routing_cost: f64,
    /// The cost of using the link at all.
    pub setup_cost: f64,
    /// The facilities on offer, in the file's order.
    pub modules: Vec<Module>,
    /// Whether it is one of the [`Candidates`](crate::Candidates), and not of the network's own file.
    /// No file format holds this.
    pub added: bool,
    /// The shared-risk groups that it lies in, from [`risk_attribute`](crate::ReadOptions::risk_attribute).
    pub risks: Vec<String>,
    /// Its length or delay, from [`length_attribute`](crate::ReadOptions::length_attribute).
    pub length: Option<f64>,
    /// Its metric for ECMP, from [`metric_attribute`](crate::ReadOptions::metric_attribute).
    pub metric: Option<f64>,
}

impl Link {
    /// A link with no cost, capacity or module.
    pub fn new(name: impl Into<String>, source: NodeId, target: NodeId) -> Self {
        Self {
            name: name.into(),
            source,
            target,
            installed_capacity: 0.0,
            installed_cost: 0.0,
            routing_cost: 0.0,
            setup_cost: 0.0,
            modules: Vec::new(),
            added: false,
            risks: Vec::new(),
            length: None,
            metric: None,
        }
    }

    /// The same link with this setup cost.
    #[must_use]
    pub fn with_setup_cost(mut self, cost: f64) -> Self {
        self.setup_cost = cost;
        self
    }

    /// The same link with one more module on offer.
    #[must_use]
    pub fn with_module(mut self, capacity: f64, cost: f64) -> Self {
        self.modules.push(Module { capacity, cost });
        self
    }

    /// The least that building the link costs: its setup cost plus its cheapest module, if any.
    pub fn fixed_cost(&self) -> f64 {
        let cheapest = self.modules.iter().map(|m| m.cost).reduce(f64::min);
        self.setup_cost + cheapest.unwrap_or(0.0)
    }

    /// The end that is not `node`, or `None` if the link does not touch `node`.
    pub fn opposite(&self, node: NodeId) -> Option<NodeId> {
        if node == self.source {
            Some(self.target)
        } else {
            (node == self.target).then_some(self.source)
        }
    }

    /// Both ends, the smaller id first: equal for parallel links, whatever their direction.
    pub fn span(&self) -> (NodeId, NodeId) {
        (self.source.min(self.target), self.source.max(self.target))
    }
}

/// A path that a file allows a demand to take.
#[derive(Clone, Debug, PartialEq)]
pub struct AdmissiblePath {
    /// The path's name in the file.
    pub name: String,
    /// Its links, in the file's order.
    pub links: Vec<LinkId>,
}

/// Traffic between two different nodes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Demand {
    /// Unique among the demands.
    pub name: String,
    /// Where it starts.
    pub source: NodeId,
    /// Where it ends.
    pub target: NodeId,
    /// The traffic that one unit of its value stands for.
    pub routing_unit: f64,
    /// Its size, in routing units. See [`Self::traffic`].
    pub value: f64,
    /// The most links on one of its paths (at least 1), or `None` for no limit.
    pub hop_limit: Option<usize>,
    /// The paths that the file allows; empty if it lists none.
    pub admissible_paths: Vec<AdmissiblePath>,
    /// Its own number of disjoint paths, from [`paths_attribute`](crate::ReadOptions::paths_attribute).
    pub paths: Option<usize>,
}

impl Demand {
    /// A demand of value 1 with no hop limit.
    pub fn new(name: impl Into<String>, source: NodeId, target: NodeId) -> Self {
        Self {
            name: name.into(),
            source,
            target,
            routing_unit: 1.0,
            value: 1.0,
            hop_limit: None,
            admissible_paths: Vec::new(),
            paths: None,
        }
    }

    /// The capacity that it takes up on a link: its routing unit times its value.
    pub fn traffic(&self) -> f64 {
        self.routing_unit * self.value
    }

    /// The same demand with this value.
    #[must_use]
    pub fn with_value(mut self, value: f64) -> Self {
        self.value = value;
        self
    }

    /// The same demand with this hop limit.
    #[must_use]
    pub fn with_hop_limit(mut self, hops: usize) -> Self {
        self.hop_limit = Some(hops);
        self
    }
}
