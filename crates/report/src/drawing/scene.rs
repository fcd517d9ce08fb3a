//! What a drawing shows, with no coordinates yet.

use std::collections::BTreeSet;

use hopsnd_network::{DemandId, LinkId, Network, NodeId};

use crate::plot::PALETTE;

pub(super) type Colour = (u8, u8, u8);

pub(super) const DESIGN: Colour = PALETTE[0];
pub(super) const FAILURE: Colour = PALETTE[1];
pub(super) const BACKUP: Colour = PALETTE[4];
/// The design, where something else is in front.
pub(super) const BACKDROP: Colour = (166, 200, 224);
/// A link that keeps a part of its capacity.
pub(super) const WEAKENED: Colour = (240, 170, 110);
/// A link that stood before the design, in front and behind.
pub(super) const EXISTING: Colour = (100, 106, 114);
pub(super) const EXISTING_BACKDROP: Colour = (186, 190, 196);
pub(super) const INK: Colour = (34, 34, 34);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pen {
    pub colour: Colour,
    pub width: f64,
    /// The lengths of a dash and of the gap after it.
    pub dashes: Option<(f64, f64)>,
}

impl Pen {
    pub const FAILED: Self = Self {
        colour: FAILURE,
        width: 2.2,
        dashes: Some((5.0, 4.0)),
    };

    /// A candidate that a scenario would weaken, had it been built.
    pub const HIT: Self = Self {
        colour: WEAKENED,
        width: 1.2,
        dashes: Some((2.0, 3.0)),
    };

    pub const fn solid(colour: Colour, width: f64) -> Self {
        Self {
            colour,
            width,
            dashes: None,
        }
    }
}

/// Later layers are drawn over earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Layer {
    Candidate,
    Back,
    Front,
}

/// A link, or one direction of it.
pub(super) struct Edge {
    pub link: LinkId,
    pub from: NodeId,
    pub to: NodeId,
    pub layer: Layer,
    /// Drawn one over the other.
    pub pens: Vec<Pen>,
    pub arrow: bool,
    pub label: Option<String>,
    pub tooltip: String,
}

impl Edge {
    pub fn new(network: &Network, link: LinkId, layer: Layer, pen: Pen) -> Self {
        let (from, to) = (network.link(link).source, network.link(link).target);
        let tooltip = format!(
            "{}: {} – {}",
            network.link(link).name,
            network.node(from).name,
            network.node(to).name
        );
        Self {
            link,
            from,
            to,
            layer,
            pens: vec![pen],
            arrow: false,
            label: None,
            tooltip,
        }
    }

    pub fn width(&self) -> f64 {
        self.pens.iter().map(|pen| pen.width).fold(0.0, f64::max)
    }
}

/// What a node is to the design. Each role has its own shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// An end of the demand that is shown, or the root that all demands share.
    Focus,
    Terminal,
    Relay,
    Transit,
    Unused,
    Failed,
}

impl Role {
    pub fn radius(self) -> f64 {
        match self {
            Self::Focus | Self::Failed => 9.0,
            Self::Relay => 8.0,
            Self::Terminal | Self::Transit => 5.5,
            Self::Unused => 3.0,
        }
    }
}

pub(super) struct Vertex {
    pub role: Role,
    pub label: String,
}

/// A sample in the legend.
pub(super) enum Key {
    Line(Pen),
    Node(Role),
}

#[derive(Default)]
pub(super) struct Scene {
    pub captions: Vec<String>,
    /// By node index.
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Edge>,
    pub legend: Vec<(Key, String)>,
    /// The links that the scenario names, built or not.
    pub hit: Vec<LinkId>,
}

impl Scene {
    /// Gives each node its role, once the edges of the design are there.
    pub fn add_nodes(
        &mut self,
        network: &Network,
        demand: Option<DemandId>,
        relays: &[NodeId],
        failed: &[NodeId],
    ) {
        let ends = |demand: &hopsnd_network::Demand| [demand.source, demand.target];
        let demands = network.demands();
        let terminals: BTreeSet<_> = demands.iter().flat_map(ends).collect();
        let is_root = |node: &NodeId| {
            terminals.len() > 2 && demands.iter().all(|demand| ends(demand).contains(node))
        };
        let (focus, focus_name) = match demand {
            Some(demand) => (ends(network.demand(demand)).to_vec(), "End of this demand"),
            None => (
                demands
                    .iter()
                    .take(1)
                    .flat_map(ends)
                    .filter(is_root)
                    .collect(),
                "Root",
            ),
        };
        let mut roles = vec![Role::Unused; network.nodes().len()];
        let used = self
            .edges
            .iter()
            .flat_map(|edge| [edge.from, edge.to])
            .collect();
        for (role, nodes) in [
            (Role::Transit, used),
            (Role::Terminal, Vec::from_iter(terminals.iter().copied())),
            (Role::Relay, relays.to_vec()),
            (Role::Focus, focus),
            (Role::Failed, failed.to_vec()),
        ] {
            nodes.iter().for_each(|node| roles[node.index()] = role);
        }
        for role in roles.iter().copied().collect::<BTreeSet<_>>() {
            let name = match role {
                Role::Focus => focus_name,
                Role::Terminal => "Terminal",
                Role::Relay => "Relay",
                Role::Transit => "Transit node",
                Role::Unused => "Unused node",
                Role::Failed => "Failed node",
            };
            self.legend.push((Key::Node(role), name.to_owned()));
        }
        let vertices = roles.into_iter().zip(network.nodes());
        self.vertices = vertices
            .map(|(role, node)| Vertex {
                role,
                label: node.name.clone(),
            })
            .collect();
    }

    /// Adds the links that have no edge yet, the fainter the denser they lie.
    pub fn add_candidates(&mut self, network: &Network) {
        let drawn: BTreeSet<_> = self.edges.iter().map(|edge| edge.link).collect();
        let others: Vec<_> = network
            .link_ids()
            .filter(|link| !drawn.contains(link))
            .collect();
        let (grey, width) = match others.len().div_ceil(network.nodes().len().max(1)) {
            0 => return,
            1..=5 => (212, 1.0),
            6..=12 => (229, 0.7),
            _ => (236, 0.5),
        };
        let pen = |link| {
            if self.hit.contains(&link) {
                Pen::HIT
            } else {
                Pen::solid((grey, grey, grey), width)
            }
        };
        self.edges.extend(
            others
                .into_iter()
                .map(|link| Edge::new(network, link, Layer::Candidate, pen(link))),
        );
        let is_line = |(key, _): &(Key, String)| matches!(key, Key::Line(_));
        let key = Key::Line(Pen::solid((212, 212, 212), 1.0));
        let place = self.legend.partition_point(is_line);
        self.legend.insert(place, (key, "Candidate link".into()));
    }

    /// Explains a pen in the legend, if an edge uses its colour and dashes.
    pub fn explain(&mut self, pen: Pen, meaning: impl Into<String>) {
        let mut pens = self.edges.iter().flat_map(|edge| &edge.pens);
        if pens.any(|used| (used.colour, used.dashes) == (pen.colour, pen.dashes)) {
            self.add_key(pen, meaning);
        }
    }

    pub fn add_key(&mut self, pen: Pen, meaning: impl Into<String>) {
        self.legend.push((Key::Line(pen), meaning.into()));
    }
}
