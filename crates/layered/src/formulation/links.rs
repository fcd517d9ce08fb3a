//! The paper's master: one binary per link.

use hopsnd_core::{Master, Row, Var, Variable};

use super::{Formulation, Kind};
use crate::Problem;
use crate::subproblem::FlowGraph;

pub(super) fn formulate(problem: &Problem, plain: bool) -> Formulation {
    let graph = &problem.graph;
    let mut master = Master::new();
    for edge in &graph.edges {
        // Under so tight a limit, the root's links decide most of the design.
        let first = !plain
            && problem.most_hops() <= 3
            && problem.root.is_some_and(|root| edge.ends.contains(&root));
        master.add_var(Variable::binary(edge.cost).priority(i32::from(first)));
    }
    if !plain {
        // K disjoint paths leave each terminal on K different links.
        for (incident, _) in graph
            .incident
            .iter()
            .zip(problem.terminals())
            .filter(|&(_, terminal)| terminal)
        {
            let terms = incident.iter().map(|&(_, edge)| (Var::new(edge), 1.0));
            master.add_row(Row::at_least(terms, problem.spec.paths as f64));
        }
    }
    Formulation {
        kind: Kind::Links,
        master,
        flow_graph: FlowGraph::of_links(problem),
        edge_of: (0..graph.edges.len()).map(Some).collect(),
        states: Vec::new(),
    }
}
