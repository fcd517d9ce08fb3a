//! The rules that keep the two paths of 1+1 apart.

use hopsnd_network::graph::Graph;

use crate::Problem;

/// What keeps two paths apart, besides that they share no link.
#[derive(Clone, Debug)]
pub(crate) struct Pairing {
    pub is_node_disjoint: bool,
    pub risks: Vec<Risk>,
    /// For each link, the risks that hit it. It is empty if there are none.
    risks_of: Vec<Vec<usize>>,
}

/// Links of which only one path may take any, unless its commodity ends at one of the nodes.
#[derive(Clone, Debug)]
pub(crate) struct Risk {
    pub links: Vec<usize>,
    nodes: Vec<usize>,
}

impl Pairing {
    pub fn new(problem: &Problem, graph: &Graph, with_risks: bool) -> Self {
        let (spec, mut risks) = (problem.spec(), Vec::new());
        let scenarios = spec.failures.scenarios.iter();
        for scenario in scenarios.filter(|scenario| with_risks && scenario.keep < 1.0) {
            let nodes = Vec::from_iter(scenario.nodes.iter().map(|node| node.index()));
            let at_nodes =
                (nodes.iter()).flat_map(|&node| [graph.leaving(node), graph.entering(node)]);
            let mut links = Vec::from_iter(at_nodes.flatten().map(|arc| arc.1));
            links.extend(scenario.links.iter().map(|link| link.index()));
            links.sort_unstable();
            links.dedup();
            if links.len() > 1 {
                risks.push(Risk { links, nodes });
            }
        }
        let mut risks_of = vec![Vec::new(); usize::from(!risks.is_empty()) * graph.links()];
        for (at, risk) in risks.iter().enumerate() {
            risk.links.iter().for_each(|&link| risks_of[link].push(at));
        }
        Self {
            is_node_disjoint: spec.node_disjoint || spec.fail_each_node,
            risks,
            risks_of,
        }
    }

    pub fn without_risks(&self) -> Self {
        Self {
            is_node_disjoint: self.is_node_disjoint,
            risks: Vec::new(),
            risks_of: Vec::new(),
        }
    }

    /// The links that the other path of a commodity with these ends may not take, once one takes this link.
    pub fn barred_by(&self, link: usize, ends: [usize; 2]) -> impl Iterator<Item = usize> {
        let risks = self.risks_of.get(link).into_iter().flatten();
        let risks = risks
            .map(|&at| &self.risks[at])
            .filter(move |risk| risk.binds(ends));
        risks
            .flat_map(|risk| risk.links.iter().copied())
            .chain([link])
    }
}

impl Risk {
    /// Whether it keeps apart the paths of a commodity with these ends.
    pub fn binds(&self, ends: [usize; 2]) -> bool {
        !ends.iter().any(|end| self.nodes.contains(end))
    }
}
