//! What the engine calls: the cuts in their order, and the local search.

use hopsnd_core::{Cut, Error, Master, Point, Purpose, Separator, Settings, Var, knob};

use crate::formulation::Formulation;
use crate::local_search::LocalSearch;
use crate::routing::Router;
use crate::subproblem::Subproblem;
use crate::{Options, Problem, tolerance};

pub(crate) struct HopSeparator<'p> {
    problem: &'p Problem<'p>,
    formulation: &'p Formulation,
    settings: &'p Settings,
    plain: bool,
    costs: Vec<f64>,
    subproblem: Subproblem,
    router: Router<'p>,
    search: Option<LocalSearch<'p>>,
    /// The work that the local search may have done by now.
    credit: u64,
    runs: u64,
    calls: u64,
}

impl<'p> HopSeparator<'p> {
    pub fn new(
        problem: &'p Problem<'p>,
        formulation: &'p Formulation,
        master: &Master,
        options: &Options,
        settings: &'p Settings,
        search: Option<LocalSearch<'p>>,
    ) -> Self {
        Self {
            problem,
            formulation,
            settings,
            plain: options.plain,
            costs: master
                .variables()
                .iter()
                .map(|variable| variable.cost)
                .collect(),
            subproblem: Subproblem::new(formulation.flow_graph.clone()),
            router: Router::new(problem, settings),
            credit: search.as_ref().map_or(0, LocalSearch::work),
            search,
            runs: 0,
            calls: 0,
        }
    }

    /// The paper's cut (8): if a design has fractional flows but no whole paths, neither has any
    /// part of it, so some other link must be built.
    fn separate_whole_paths(&mut self, point: &Point, cuts: &mut Vec<Cut>) -> Result<(), Error> {
        let (problem, spec) = (self.problem, self.problem.spec);
        let built = self.formulation.built(problem, point.values);
        for (number, requirement) in problem.requirements.iter().enumerate() {
            // Proposition 1 of the paper, which speaks of link-disjoint paths only.
            let needless = spec.paths == 1
                || (!spec.node_disjoint
                    && (requirement.hops <= 3 || (requirement.hops, spec.paths) == (4, 2)));
            if !needless && self.router.route(number, spec.paths, &built)?.is_none() {
                let others = self
                    .formulation
                    .edge_of
                    .iter()
                    .enumerate()
                    .filter(|(_, edge)| edge.is_some_and(|edge| !built[edge]));
                cuts.push(Cut::new(others.map(|(var, _)| (Var::new(var), 1.0)), 1.0));
                break;
            }
        }
        Ok(())
    }
}

impl Separator for HopSeparator<'_> {
    fn separate(&mut self, point: &Point, cuts: &mut Vec<Cut>) -> Result<(), Error> {
        let (shortfall, most) = match point.purpose {
            _ if self.plain => (tolerance::EXACT_SHORTFALL, usize::MAX),
            Purpose::Node { depth: 0 } => (knob!("RSHORT", 0.02), knob!("RMOST", 100) as usize),
            Purpose::Node { .. } => (
                knob!("SHORT", tolerance::WORTHWHILE_SHORTFALL),
                knob!("MOST", 100) as usize,
            ),
            _ => (tolerance::EXACT_SHORTFALL, 100),
        };
        self.subproblem.separate(
            point,
            &self.costs,
            shortfall,
            most,
            &self.settings.limits,
            cuts,
        )?;
        if point.purpose == Purpose::Candidate
            && !cuts.iter().any(|cut| cut.is_violated(point.values))
        {
            self.separate_whole_paths(point, cuts)?;
        }
        Ok(())
    }

    fn propose(&mut self, point: &Point) -> Option<Vec<f64>> {
        let search = self.search.as_mut()?;
        let size = (self.problem.requirements.len()
            * self.problem.spec.paths
            * self.problem.links.len()) as f64;
        self.calls += 1;
        let share = if matches!(point.purpose, Purpose::Node { depth: 1.. }) {
            knob!("LSNODE", 5) / (1.0 + self.calls as f64 / knob!("LSDECAY", 2000))
        } else {
            knob!("LSROOT", 10)
        };
        self.credit += (share * size) as u64;
        let run = (knob!("LSRUN", 100) * size) as u64;
        if self.credit < search.work() + run {
            return None;
        }
        self.runs += 1;
        if self.runs % 3 == 0 {
            search.return_to_best();
            search.anneal(run, knob!("HEAT2", 0.2));
        } else {
            search.rebuild(&self.formulation.edge_values(self.problem, point.values));
            search.anneal(run, knob!("HEAT1", 0.1));
        }
        let better = point.incumbent.is_none_or(|cost| search.best_cost() < cost);
        better.then(|| {
            self.formulation
                .encode(self.problem, &self.problem.edges_of(&search.best_routes()))
        })
    }
}
