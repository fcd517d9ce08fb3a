//! From routings to designs, and back.

use std::rc::Rc;

use crate::catalog::Catalog;
use crate::flows::Flows;
use crate::instance::Instance;
use crate::task::Task;
use crate::{Design, Problem, ecmp, tolerance};

/// What all methods work on. Threads can share it.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub problem: &'a Problem<'a>,
    pub instance: &'a Instance,
    pub catalog: &'a Catalog,
}

impl<'a> Subject<'a> {
    pub fn of(task: Task<'a, '_>) -> Self {
        Self {
            problem: task.problem,
            instance: task.instance,
            catalog: task.catalog,
        }
    }

    /// The cheapest design for a routing of each state, unless that overloads a link beyond its largest choice.
    pub fn design(self, routings: &[Rc<Flows>]) -> Option<Design> {
        let needs = self.needs(routings);
        let fits = |(link, need): (usize, &f64)| {
            need * (1.0 - tolerance::FIT) <= self.catalog.largest(link)
        };
        (needs.iter().enumerate().all(fits))
            .then(|| self.design_with(&self.catalog.plan_for(&needs), routings))
    }

    /// The design with the modules of a plan.
    pub fn design_with(self, plan: &[f64], routings: &[Rc<Flows>]) -> Design {
        let states = self.instance.state_of.iter().enumerate();
        let flows =
            states.map(|(at, &state)| routings[state].by_demand(self.problem, self.instance, at));
        let mut design = Design::new(0.0, Vec::new(), flows.collect());
        (design.installations, design.fractions) = self.catalog.purchases(plan);
        design.reprice(self.problem);
        design
    }

    /// The capacity that each link needs.
    pub fn needs(self, routings: &[Rc<Flows>]) -> Vec<f64> {
        let mut needs = vec![0.0_f64; self.instance.graph.links()];
        for (routing, state) in routings.iter().zip(&self.instance.states) {
            for (link, load) in routing
                .loads(self.instance)
                .enumerate()
                .filter(|it| it.1 > 0.0)
            {
                needs[link] = needs[link].max(load / state.share(link));
            }
        }
        needs
    }

    /// A design's routing of each state.
    pub fn routings(self, design: &Design) -> Vec<Rc<Flows>> {
        let flows = self
            .instance
            .states
            .iter()
            .map(|state| &design.flows[state.scenario]);
        (flows.map(|flows| Rc::new(Flows::of_design(self.problem, self.instance, flows)))).collect()
    }

    /// A design's capacities, in the instance's unit.
    pub fn capacities(self, design: &Design) -> Vec<f64> {
        let capacities = design.capacities(self.problem.network()).into_iter();
        capacities
            .map(|it| it / self.instance.capacity_unit)
            .collect()
    }

    /// Under ECMP, each link's metric when it is up: 1 if those are tuned, and infinity if it cannot be up.
    pub fn usual_metrics(self) -> Vec<f64> {
        let metric = |link: usize| match self.problem.metrics() {
            _ if self.catalog.largest(link) == 0.0 => f64::INFINITY,
            Some(metrics) => metrics[link],
            None => 1.0,
        };
        (0..self.instance.graph.links()).map(metric).collect()
    }

    /// The design under ECMP of the links that have a finite metric. All traffic must have a path on them.
    pub fn ecmp_design(self, metrics: &[f64]) -> Option<Design> {
        let mut design = self.design(&ecmp::routings(self.instance, metrics))?;
        let finite = metrics
            .iter()
            .map(|&it| if it.is_finite() { it } else { 1.0 });
        design.metrics = (self.problem.metrics()).map_or(finite.collect(), Vec::from);
        Some(design)
    }
}
