//! The network, and the rules that hold in every network.

use foldhash::HashMap;

use crate::crs::Crs;
use crate::{AdmissiblePath, Coordinates, Demand, DemandId, Link, LinkId, Node, NodeId};

/// Why a node, link or demand cannot join a network, or cannot be found or measured.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NetworkError {
    /// The name is empty, or holds a control character.
    #[error("the {kind} name {name:?} is empty or holds a control character")]
    #[non_exhaustive]
    BadName {
        /// `node`, `link` or `demand`.
        kind: &'static str,
        /// The name.
        name: String,
    },
    /// The name is taken.
    #[error("duplicate {kind} `{name}`")]
    #[non_exhaustive]
    Duplicate {
        /// `node`, `link` or `demand`.
        kind: &'static str,
        /// The name.
        name: String,
    },
    /// Both ends are the same node.
    #[error("{kind} `{name}` goes from `{node}` to itself")]
    #[non_exhaustive]
    Loop {
        /// `link` or `demand`.
        kind: &'static str,
        /// Its name.
        name: String,
        /// The name of the node.
        node: String,
    },
    /// A field holds a value that makes no sense.
    #[error("{kind} `{name}`: {reason}")]
    #[non_exhaustive]
    BadValue {
        /// `node`, `link` or `demand`.
        kind: &'static str,
        /// Its name.
        name: String,
        /// The field and what is wrong with it.
        reason: String,
    },
    /// A name that was looked up is not in the network.
    #[error("unknown {kind} `{name}`{}", .closest.as_ref().map(|c| format!("; did you mean {c}?")).unwrap_or_default())]
    #[non_exhaustive]
    Unknown {
        /// `node`, `link` or `demand`.
        kind: &'static str,
        /// The name.
        name: String,
        /// The name in the network that was most likely meant.
        closest: Option<String>,
    },
}

/// Nodes, candidate links and demands.
///
/// Names are unique within their kind, no link or demand is a loop, and every cost, capacity and
/// value is finite and not negative.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Network {
    name: Option<String>,
    meta: Vec<(String, String)>,
    pub(crate) coordinates: Option<Coordinates>,
    /// The system of the map that the positions came from, unless `coordinates` says as much.
    pub(crate) crs: Option<Crs>,
    nodes: Vec<Node>,
    pub(crate) links: Vec<Link>,
    demands: Vec<Demand>,
    node_names: HashMap<String, NodeId>,
    link_names: HashMap<String, LinkId>,
    demand_names: HashMap<String, DemandId>,
}

impl Network {
    /// An empty network.
    pub fn new() -> Self {
        Self::default()
    }

    /// The name that the file gives the network, if any.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Names the network. Runs of white space become one space.
    pub fn set_name(&mut self, name: &str) {
        self.name = Some(one_line(name)).filter(|name| !name.is_empty());
    }

    /// Free-form facts about the network, such as its unit and origin: SNDlib's META section.
    pub fn meta(&self) -> &[(String, String)] {
        &self.meta
    }

    /// Adds a fact. The key becomes one word and the value one line.
    pub fn add_meta(&mut self, key: &str, value: &str) {
        let key = key.replace(|c: char| !c.is_alphanumeric() && !"-.".contains(c), "_");
        let key = if key.is_empty() { "_".to_owned() } else { key };
        self.meta.push((key, one_line(value)));
    }

    /// The nodes, indexed by [`NodeId::index`].
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The links, indexed by [`LinkId::index`].
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// The demands, indexed by [`DemandId::index`].
    pub fn demands(&self) -> &[Demand] {
        &self.demands
    }

    /// The links of an admissible path from its demand's source on, each with whether it is taken from its
    /// own source. A file may list them from either end. `None` if they are no such path, or repeat a link.
    #[doc(hidden)]
    pub fn walk(&self, demand: &Demand, path: &AdmissiblePath) -> Option<Vec<(LinkId, bool)>> {
        let follow = |links: &mut dyn Iterator<Item = &LinkId>| {
            let (mut at, mut steps) = (demand.source, Vec::new());
            for &id in links {
                steps.push((id, self.link(id).source == at));
                at = self.link(id).opposite(at)?;
            }
            (at == demand.target).then_some(steps)
        };
        let mut distinct = path.links.clone();
        distinct.sort_unstable();
        distinct.dedup();
        if distinct.len() < path.links.len() {
            return None;
        }
        follow(&mut path.links.iter()).or_else(|| follow(&mut path.links.iter().rev()))
    }

    /// The node with this id. Panics if there is none.
    #[inline]
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// The link with this id. Panics if there is none.
    #[inline]
    pub fn link(&self, id: LinkId) -> &Link {
        &self.links[id.index()]
    }

    /// The demand with this id. Panics if there is none.
    #[inline]
    pub fn demand(&self, id: DemandId) -> &Demand {
        &self.demands[id.index()]
    }

    /// The ids of all nodes, in order.
    pub fn node_ids(
        &self,
    ) -> impl ExactSizeIterator<Item = NodeId> + DoubleEndedIterator + Clone + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    /// The ids of all links, in order.
    pub fn link_ids(
        &self,
    ) -> impl ExactSizeIterator<Item = LinkId> + DoubleEndedIterator + Clone + use<> {
        (0..self.links.len()).map(LinkId::new)
    }

    /// The ids of all demands, in order.
    pub fn demand_ids(
        &self,
    ) -> impl ExactSizeIterator<Item = DemandId> + DoubleEndedIterator + Clone + use<> {
        (0..self.demands.len()).map(DemandId::new)
    }

    /// The node with exactly this name.
    pub fn find_node(&self, name: &str) -> Option<NodeId> {
        self.node_names.get(name).copied()
    }

    /// The link with exactly this name, or the one that it was [merged](Self::merge_parallel) into.
    pub fn find_link(&self, name: &str) -> Option<LinkId> {
        self.link_names.get(name).copied()
    }

    /// The demand with exactly this name.
    pub fn find_demand(&self, name: &str) -> Option<DemandId> {
        self.demand_names.get(name).copied()
    }

    /// The groups of two or more links that join the same two nodes, in either direction.
    /// Groups, and the links in each, are in the order of the links.
    pub fn parallel_links(&self) -> Vec<Vec<LinkId>> {
        let mut spans = Vec::from_iter(self.link_ids().map(|id| (self.link(id).span(), id)));
        spans.sort_unstable();
        let shared = spans
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|links| links.len() > 1);
        let mut groups =
            Vec::from_iter(shared.map(|links| Vec::from_iter(links.iter().map(|l| l.1))));
        groups.sort_unstable();
        groups
    }

    /// Gives every module of a link the same cost. Panics if there is no such link.
    #[doc(hidden)]
    pub fn price_modules(&mut self, id: LinkId, cost: f64) -> Result<(), NetworkError> {
        let Link { name, modules, .. } = &mut self.links[id.index()];
        Subject { kind: "link", name }.check_amount("module cost", cost)?;
        modules.iter_mut().for_each(|module| module.cost = cost);
        Ok(())
    }

    /// Replaces the links. `successor` has the new id of each old link, whose name then finds that.
    pub(crate) fn replace_links(&mut self, links: Vec<Link>, successor: &[LinkId]) {
        self.links = links;
        let paths = self
            .demands
            .iter_mut()
            .flat_map(|d| &mut d.admissible_paths);
        let on_paths = paths.flat_map(|path| &mut path.links);
        for id in on_paths.chain(self.link_names.values_mut()) {
            *id = successor[id.index()];
        }
    }

    /// Adds a node.
    pub fn add_node(&mut self, node: Node) -> Result<NodeId, NetworkError> {
        let subject = Subject {
            kind: "node",
            name: &node.name,
        };
        subject.check_name(&self.node_names)?;
        if node
            .position
            .is_some_and(|(x, y)| !(x.is_finite() && y.is_finite()))
        {
            return Err(subject.bad("its coordinates are not finite"));
        }
        let id = NodeId::new(self.nodes.len());
        self.node_names.insert(node.name.clone(), id);
        self.nodes.push(node);
        Ok(id)
    }

    /// Adds a link between two nodes of this network.
    pub fn add_link(&mut self, link: Link) -> Result<LinkId, NetworkError> {
        let subject = Subject {
            kind: "link",
            name: &link.name,
        };
        subject.check_name(&self.link_names)?;
        subject.check_ends(&self.nodes, link.source, link.target)?;
        subject.check_amount("installed capacity", link.installed_capacity)?;
        subject.check_amount("installed cost", link.installed_cost)?;
        subject.check_amount("routing cost", link.routing_cost)?;
        subject.check_amount("setup cost", link.setup_cost)?;
        subject.check_amount("metric", link.metric.unwrap_or_default())?;
        subject.check_amount("length", link.length.unwrap_or_default())?;
        for module in &link.modules {
            subject.check_amount("module capacity", module.capacity)?;
            subject.check_amount("module cost", module.cost)?;
        }
        let id = LinkId::new(self.links.len());
        self.link_names.insert(link.name.clone(), id);
        self.links.push(link);
        Ok(id)
    }

    /// Adds a demand between two nodes of this network.
    pub fn add_demand(&mut self, demand: Demand) -> Result<DemandId, NetworkError> {
        let subject = Subject {
            kind: "demand",
            name: &demand.name,
        };
        subject.check_name(&self.demand_names)?;
        subject.check_ends(&self.nodes, demand.source, demand.target)?;
        subject.check_amount("routing unit", demand.routing_unit)?;
        subject.check_amount("value", demand.value)?;
        if demand.hop_limit == Some(0) {
            return Err(subject.bad("its hop limit is 0, but a path has at least one link"));
        }
        let mut path_links = demand.admissible_paths.iter().flat_map(|p| &p.links);
        if path_links.any(|link| link.index() >= self.links.len()) {
            return Err(subject.bad("an admissible path uses a link that is not in the network"));
        }
        let id = DemandId::new(self.demands.len());
        self.demand_names.insert(demand.name.clone(), id);
        self.demands.push(demand);
        Ok(id)
    }
}

/// The element that is being checked.
struct Subject<'a> {
    kind: &'static str,
    name: &'a str,
}

impl Subject<'_> {
    fn bad(&self, reason: impl Into<String>) -> NetworkError {
        NetworkError::BadValue {
            kind: self.kind,
            name: self.name.to_owned(),
            reason: reason.into(),
        }
    }

    fn check_name<T>(&self, taken: &HashMap<String, T>) -> Result<(), NetworkError> {
        let Self { kind, name } = *self;
        if name.is_empty() || name.contains(char::is_control) {
            Err(NetworkError::BadName {
                kind,
                name: name.to_owned(),
            })
        } else if taken.contains_key(name) {
            Err(NetworkError::Duplicate {
                kind,
                name: name.to_owned(),
            })
        } else {
            Ok(())
        }
    }

    fn check_ends(
        &self,
        nodes: &[Node],
        source: NodeId,
        target: NodeId,
    ) -> Result<(), NetworkError> {
        if source.max(target).index() >= nodes.len() {
            Err(self.bad("it ends at a node that is not in the network"))
        } else if source == target {
            Err(NetworkError::Loop {
                kind: self.kind,
                name: self.name.to_owned(),
                node: nodes[source.index()].name.clone(),
            })
        } else {
            Ok(())
        }
    }

    fn check_amount(&self, field: &str, amount: f64) -> Result<(), NetworkError> {
        if !amount.is_finite() {
            Err(self.bad(format!("its {field} {amount} is not a finite number")))
        } else if amount < 0.0 {
            Err(self.bad(format!("its {field} {amount} is negative")))
        } else {
            Ok(())
        }
    }
}

fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control());
    words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}
