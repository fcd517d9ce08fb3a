//! The part of a design around some near nodes, as a small problem of its own.

use hopsnd_core::{Error, Settings};
use hopsnd_network::graph::Graph;
use indexmap::IndexSet;

use super::moves::LinkMoves;
use crate::Problem;
use crate::problem::marks;
use crate::route::{Requirement, Route};
use crate::routing::Router;

/// The first and the last temperature, as shares of the mean link cost.
const TEMPERATURES: [f64; 2] = [0.35, 0.09];

/// The links between its members may change, and the rest of the design stands.
pub(super) struct District<'p> {
    problem: Problem<'p>,
    routes: Vec<Route>,
    /// The edges and the requirements of the whole problem that it has.
    edges: IndexSet<usize>,
    numbers: Vec<usize>,
}

/// A cheaper design of a district, by the numbers of the whole problem.
pub(super) struct Change {
    /// Whether each edge that may change is built.
    pub edges: Vec<(usize, bool)>,
    /// The new routes of those requirements that the district has.
    pub routes: Vec<(usize, Route)>,
}

impl Change {
    /// Swaps its routes with those of the whole design.
    pub fn exchange(&mut self, routes: &mut [Route]) {
        for (number, route) in &mut self.routes {
            std::mem::swap(&mut routes[*number], route);
        }
    }
}

impl<'p> District<'p> {
    /// It has the requirements whose routes use a link that may change, so no change can break the others.
    /// `built` has the edges of the `routes`.
    pub fn along_routes(
        whole: &Problem<'p>,
        (routes, built): (&[Route], &[bool]),
        mut nodes: IndexSet<usize>,
    ) -> Self {
        let may_change = changeable(whole, &nodes);
        let numbers = (0..routes.len()).filter(|&number| routes[number].edges().any(&may_change));
        let numbers = Vec::from_iter(numbers);
        let used = numbers.iter().flat_map(|&number| routes[number].edges());
        nodes.extend(used.flat_map(|edge| whole.ends(edge)));
        let (mut edges, mut ends) = (IndexSet::new(), Vec::new());
        for (from, &node) in nodes.iter().enumerate() {
            for &(next, edge) in whole.graph.leaving(node) {
                if (built[edge] || whole.costs[edge] == 0.0 || may_change(edge))
                    && let Some(to) = nodes.get_index_of(&next)
                    && edges.insert(edge)
                {
                    ends.push((from, to));
                }
            }
        }
        let place = |node: usize| nodes.get_index_of(&node).expect("a route has its ends");
        let requirements = numbers.iter().map(|&number| {
            let r = whole.requirements[number];
            let ends = (place(r.source), place(r.target));
            Requirement::new(ends, r.paths, r.hops.min(nodes.len() - 1))
        });
        let graph = Graph::undirected(nodes.len(), ends);
        let problem = part(whole, graph, (&edges, may_change), requirements.collect());
        let inwards = |edge| edges.get_index_of(&edge).expect("a route has its edges");
        Self {
            problem,
            routes: numbers.iter().map(|&n| routes[n].mapped(inwards)).collect(),
            edges,
            numbers,
        }
    }

    /// For a [spanning](Problem::is_spanning) problem, whose routes cross the whole network. Its requirements
    /// give all pairs of members K paths. [That is enough](Router::prune) for all other pairs.
    /// Outside, each chain of nodes with two links is one edge.
    ///
    /// `None` if the design lacks those paths, as it may where the root is a cut node.
    pub fn among_members(
        whole: &Problem<'p>,
        built: &[bool],
        mut nodes: IndexSet<usize>,
        settings: &Settings,
    ) -> Result<Option<Self>, Error> {
        let (members, may_change) = (nodes.len(), changeable(whole, &nodes));
        let arcs = |node: usize| {
            let is_usable = |edge| built[edge] || may_change(edge);
            let all = whole.graph.leaving(node).iter().copied();
            all.filter(move |arc| is_usable(arc.1))
        };
        let (mut edges, mut ends, mut from) = (IndexSet::new(), Vec::new(), 0);
        while let Some(&node) = nodes.get_index(from) {
            for (mut next, first) in arcs(node) {
                let mut last = first;
                while !nodes.contains(&next) && arcs(next).count() == 2 {
                    (next, last) = arcs(next).find(|arc| arc.1 != last).expect("it has two");
                }
                if next != node && edges.insert(first.min(last)) {
                    ends.push((from, nodes.insert_full(next).0));
                }
            }
            from += 1;
        }
        // The pairs of one member imply all others, and those of K where nodes can fail.
        let paths = whole.max_paths();
        let roots = 0..if whole.node_disjoint { paths } else { 1 };
        let pairs = roots.flat_map(|root| (root + 1..members).map(move |other| (root, other)));
        let requirements = pairs.map(|ends| Requirement::new(ends, paths, nodes.len() - 1));
        let graph = Graph::undirected(nodes.len(), ends);
        let problem = part(whole, graph, (&edges, may_change), requirements.collect());
        let start = Vec::from_iter(edges.iter().map(|&edge| built[edge]));
        let routes = Router::new(&problem, settings).route_all(&start)?;
        Ok(routes.map(|routes| Self {
            problem,
            routes,
            edges,
            numbers: Vec::new(),
        }))
    }

    /// Anneals for about this much work, from its design or from one along a `point` on all edges.
    pub fn anneal(
        self,
        (work, seed): (u64, u64),
        point: Option<&[f64]>,
        settings: &Settings,
    ) -> Result<Option<Change>, Error> {
        if self.routes.is_empty() {
            return Ok(None);
        }
        let mut search = LinkMoves::new(&self.problem, self.routes, seed, &settings.limits);
        let (before, scale) = (search.best_cost, search.mean_cost());
        if let Some(point) = point {
            search.rebuild(|edge| point[self.edges[edge]]);
        }
        search.anneal(work, TEMPERATURES.map(|share| share * scale));
        if search.best_cost >= before {
            return Ok(None);
        }
        let routes = Router::new(&self.problem, settings).route_all(&search.best)?;
        let outwards = |route: Route| route.mapped(|edge| self.edges[edge]);
        let numbers = self.numbers.iter().copied();
        let free = (0..self.edges.len()).filter(|&edge| !self.problem.existing[edge]);
        Ok(routes.map(|routes| Change {
            edges: Vec::from_iter(free.map(|edge| (self.edges[edge], search.best[edge]))),
            routes: numbers.zip(routes.into_iter().map(outwards)).collect(),
        }))
    }
}

/// Tells whether an edge has a price and joins two of the `members`.
fn changeable<'w>(
    whole: &'w Problem,
    members: &IndexSet<usize>,
) -> impl Fn(usize) -> bool + use<'w> {
    let is_member = marks(whole.graph.nodes(), members.iter().copied());
    let (costs, ends) = (&whole.costs, whole.graph.ends());
    move |edge| costs[edge] > 0.0 && is_member[ends[edge].0] && is_member[ends[edge].1]
}

/// The problem on a graph of these edges, in which those that may not change stand for nothing.
fn part<'p>(
    whole: &Problem<'p>,
    graph: Graph,
    (edges, may_change): (&IndexSet<usize>, impl Fn(usize) -> bool),
    requirements: Vec<Requirement>,
) -> Problem<'p> {
    let cost = |&edge: &usize| f64::from(may_change(edge)) * whole.costs[edge];
    let mut problem = whole.derived(graph, edges.iter().map(cost).collect(), requirements);
    problem.existing = edges.iter().map(|&edge| !may_change(edge)).collect();
    problem
}
