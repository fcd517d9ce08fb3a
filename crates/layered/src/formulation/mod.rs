//! The masters: which variables describe a design, and the graph in which flows are checked.

mod arborescence;
mod dual_ascent;
mod levels;
mod links;

pub(crate) use dual_ascent::DualAscent;

use hopsnd_core::{Master, Var, Variable};

use crate::graph::UNREACHED;
use crate::subproblem::{Commodity, FlowGraph, Span};
use crate::{Options, Problem, Technique};

/// Formulations by level are not built with more variables than about this.
const MOST_LEVEL_VARIABLES: usize = 40_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// One variable per link, as in the paper.
    Links,
    /// One per link, direction and depth in a tree.
    Arborescence,
    /// One per node and level, and one per link and levels of its ends.
    Levels,
}

pub(crate) struct Formulation {
    pub kind: Kind,
    pub master: Master,
    pub flow_graph: FlowGraph,
    /// The edge that each variable builds, if any.
    pub edge_of: Vec<Option<usize>>,
    /// The node and the level of each state. Empty for [`Kind::Links`].
    states: Vec<(usize, usize)>,
}

impl Kind {
    /// The formulation that is fastest for the structure of the problem.
    pub fn best(problem: &Problem, options: &Options) -> Self {
        let (paths, hops) = (problem.spec.paths, problem.most_hops());
        let per_link = if paths == 1 { hops } else { 3 * hops };
        if problem.root.is_none() || per_link * problem.links.len() > MOST_LEVEL_VARIABLES {
            Self::Links
        } else if paths == 1 && options.uses(Technique::Arborescence) {
            Self::Arborescence
        } else if paths == 2 && hops <= 3 && options.uses(Technique::Levels) {
            // With more paths or hops, the better bound does not pay for the larger LP.
            Self::Levels
        } else {
            Self::Links
        }
    }
}

impl Formulation {
    pub fn new(problem: &Problem, kind: Kind, plain: bool) -> Self {
        match (kind, problem.root) {
            (Kind::Arborescence, Some(root)) => arborescence::formulate(problem, root),
            (Kind::Levels, Some(root)) => levels::formulate(problem, root),
            _ => links::formulate(problem, plain),
        }
    }

    /// How much of each edge a point builds.
    pub fn edge_values(&self, problem: &Problem, values: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; problem.links.len()];
        for (edge, value) in self.edge_of.iter().zip(values) {
            if let Some(edge) = edge {
                sums[*edge] += value;
            }
        }
        sums
    }

    /// The edges that an integer point builds.
    pub fn built(&self, problem: &Problem, values: &[f64]) -> Vec<bool> {
        self.edge_values(problem, values)
            .into_iter()
            .map(|value| value > 0.5)
            .collect()
    }

    /// The point for a design in which every edge lies on a path of some requirement.
    pub fn encode(&self, problem: &Problem, built: &[bool]) -> Vec<f64> {
        match (self.kind, problem.root) {
            (Kind::Arborescence, Some(root)) => arborescence::encode(self, problem, root, built),
            (Kind::Levels, Some(root)) => levels::encode(self, problem, root, built),
            _ => built.iter().map(|&built| f64::from(built)).collect(),
        }
    }

    /// A formulation with no variables yet, and a state for each level that a node can have.
    /// Returns it with the states by node and level.
    ///
    /// A node's level is its hop distance from the root in the design. If every edge lies on some
    /// path, a terminal's is within its limit, and any other node's leaves hops to reach a terminal.
    fn by_level(problem: &Problem, root: usize, kind: Kind) -> (Self, Vec<Vec<Option<usize>>>) {
        let graph = &problem.graph;
        let earliest = graph.hop_distances(root, None, |_| true);
        let mut latest = vec![0; graph.nodes()];
        for requirement in &problem.requirements {
            let distances = graph.hop_distances(requirement.target, Some(root), |_| true);
            for (latest, distance) in latest.iter_mut().zip(distances) {
                *latest = requirement.hops.saturating_sub(distance).max(*latest);
            }
        }
        problem
            .requirements
            .iter()
            .for_each(|r| latest[r.target] = r.hops);
        latest[root] = 0;

        let mut states = Vec::new();
        let mut state_of = vec![vec![None; problem.most_hops() + 2]; graph.nodes()];
        for node in (0..graph.nodes()).filter(|&node| earliest[node] != UNREACHED) {
            let levels = state_of[node].iter_mut().enumerate();
            for (level, state) in levels.take(latest[node] + 1).skip(earliest[node]) {
                *state = Some(states.len());
                states.push((node, level));
            }
        }
        let of_node = |node: usize| state_of[node].iter().flatten().copied();
        let commodities = problem.requirements.iter().map(|r| Commodity {
            source: of_node(root).sum(),
            targets: of_node(r.target).collect(),
            hops: r.hops,
        });
        let flow_graph = FlowGraph {
            spans: Vec::new(),
            occupancy: vec![None; states.len()],
            commodities: commodities.collect(),
            layered: kind == Kind::Arborescence,
            ..FlowGraph::of_links(problem)
        };
        (
            Self {
                kind,
                master: Master::new(),
                flow_graph,
                edge_of: Vec::new(),
                states,
            },
            state_of,
        )
    }

    /// Adds the variable for building `edge` between two states.
    fn add_edge(
        &mut self,
        problem: &Problem,
        edge: usize,
        [tail, head]: [usize; 2],
        both_ways: bool,
    ) -> Var {
        self.edge_of.push(Some(edge));
        self.flow_graph.spans.push(Some(Span {
            tail: tail as u32,
            head: head as u32,
            both_ways,
        }));
        self.master
            .add_var(Variable::binary(problem.graph.edges[edge].cost))
    }

    /// Each variable that builds an edge: its number, the edge, and the states of both ends.
    fn edge_variables(&self) -> impl Iterator<Item = (usize, usize, [(usize, usize); 2])> {
        self.edge_of
            .iter()
            .zip(&self.flow_graph.spans)
            .enumerate()
            .filter_map(|(var, (edge, span))| {
                let (edge, span) = edge.zip(*span)?;
                Some((
                    var,
                    edge,
                    [span.tail, span.head].map(|state| self.states[state as usize]),
                ))
            })
    }
}
