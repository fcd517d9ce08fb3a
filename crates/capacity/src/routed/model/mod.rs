//! The compact models: the design and all flows in one MIP.

mod ecmp;
mod flow;
mod paths;

use std::rc::Rc;

use hopsnd_core::{Cut, Limits, Master, Var};

use super::designs::Subject;
use crate::catalog::{Catalog, Encoding};
use crate::instance::Instance;
use crate::split::compact::add_capacity_rows;
use crate::{Design, Error, Problem, Routing, tolerance};
use flow::Flow;

/// What the variables beyond the catalog's stand for.
pub(crate) enum Layout {
    Paths(paths::Layout),
    Ecmp(ecmp::LinkVars),
}

/// About how many variables the model has.
pub(crate) fn size(instance: &Instance) -> u64 {
    let arcs = instance.channels.arcs().count();
    let each = if instance.routing == Routing::Ecmp {
        3 * arcs * instance.graph.nodes().min(instance.commodities.len())
    } else {
        let commodities = instance.commodities.iter();
        let of = commodities.map(|it| {
            it.paths
                .as_ref()
                .map_or(arcs * it.hops.unwrap_or(1), Vec::len)
        });
        of.sum()
    };
    (each as u64).saturating_mul(instance.states.len() as u64)
}

/// The catalog pays for its loads apart, if at all. Capacities are larger by the share `spare`.
pub(crate) fn build(
    problem: &Problem,
    instance: &Instance,
    catalog: &Catalog,
    spare: f64,
    limits: &Limits,
) -> Result<(Master, Layout), Error> {
    let subject = Subject {
        problem,
        instance,
        catalog,
    };
    let mut master = Encoding::new(catalog, false).master(problem.network());
    // The modules decide most of the cost.
    (0..catalog.items.len()).for_each(|item| master.variable_mut(Var::new(item)).priority = 1);
    let mut carried = vec![vec![Vec::new(); instance.channels.links()]; instance.states.len()];
    let layout = match instance.routing {
        Routing::Ecmp => Layout::Ecmp(ecmp::add(subject, &mut master, &mut carried, limits)?),
        _ => Layout::Paths(paths::add(subject, &mut master, &mut carried, limits)?),
    };
    for (state, carried) in carried.into_iter().enumerate() {
        add_capacity_rows(&mut master, (instance, catalog), state, carried, spare);
    }
    Ok((master, layout))
}

impl Layout {
    /// The designs that a solution stands for: with the cheapest modules for its flows, and with its own. Either
    /// may be none within SCIP's tolerances.
    pub(super) fn designs(&self, subject: Subject, values: &[f64]) -> Vec<Design> {
        match self {
            Self::Ecmp(links) => {
                let mut metrics = subject.usual_metrics();
                for (metric, vars) in metrics.iter_mut().zip(links) {
                    match *vars {
                        Some((up, _)) if values[up] < 0.5 => *metric = f64::INFINITY,
                        Some((_, Some(tuned))) => *metric = values[tuned].round(),
                        _ => {}
                    }
                }
                Vec::from_iter(subject.ecmp_design(&metrics))
            }
            Self::Paths(layout) => {
                let (catalog, instance) = (subject.catalog, subject.instance);
                let mut plan = values[..catalog.items.len()].to_vec();
                if !catalog.is_linear() {
                    plan = catalog.rounded(&plan);
                }
                // A sliver of flow on a link that is not built is noise.
                let (capacities, mut values) = (catalog.most_capacities(&plan), values.to_vec());
                for (link, var) in layout.flows.iter().flat_map(|flow| flow.on_links(instance)) {
                    values[var.index()] *= f64::from(capacities[link] > 0.0);
                }
                let routings = layout.routings(instance, &values).into_iter();
                let routings = Vec::from_iter(routings.map(Rc::new));
                let as_solved =
                    (!subject.catalog.is_linear()).then(|| subject.design_with(&plan, &routings));
                subject
                    .design(&routings)
                    .into_iter()
                    .chain(as_solved)
                    .collect()
            }
        }
    }

    /// The solution that stands for a design, of a model with this many variables.
    pub(super) fn values(
        &self,
        subject: Subject,
        design: &Design,
        count: usize,
    ) -> Option<Vec<f64>> {
        let (
            Self::Paths(layout),
            Subject {
                problem,
                instance,
                catalog,
            },
        ) = (self, subject)
        else {
            return None;
        };
        let routings = subject.routings(design);
        let plan = catalog
            .plan_of(
                problem.network(),
                instance,
                &Vec::from_iter(design.modules()),
            )
            .ok()?;
        let mut needs = subject.needs(&routings);
        needs.extend(
            design
                .loads(problem)
                .into_iter()
                .map(|load| load / instance.unit),
        );
        let mut values = catalog.settled(instance, &plan, &needs);
        values.resize(count, 0.0);
        layout.fill_in(instance, &routings, &mut values)?;
        Some(values)
    }

    /// The violated cuts that say: a link carries no more of a flow than its modules can take of it.
    pub(super) fn linking_cuts(&self, subject: Subject, values: &[f64]) -> Vec<Cut> {
        let Self::Paths(layout) = self else {
            return Vec::new();
        };
        (layout.flows.iter())
            .flat_map(|flow| linking_cuts(subject, flow, values))
            .collect()
    }
}

/// Some cheapest design has no flow that takes a link twice. So a link with nothing installed carries at most all
/// of a flow, and only if it is open. Each module adds no more of it than fits, which on a link that takes just one
/// is whole grains.
fn linking_cuts(
    Subject {
        instance, catalog, ..
    }: Subject,
    flow: &Flow,
    values: &[f64],
) -> Vec<Cut> {
    let mut used = Vec::from_iter(
        flow.on_links(instance)
            .filter(|it| values[it.1] > tolerance::FAINT)
            .map(|it| it.0),
    );
    used.sort_unstable();
    used.dedup();
    let mut cuts = Vec::new();
    for link in used
        .into_iter()
        .filter(|&link| instance.installed[link] == 0.0)
    {
        let offer = &catalog.offers[link];
        let share = instance.states[flow.state].share(link);
        let takes = |item: usize| {
            let units = share * catalog.items[item].capacity * (1.0 + tolerance::FAINT) / flow.unit;
            let is_whole = !catalog.takes_several() && instance.routing != Routing::Split;
            (
                Var::new(item),
                if is_whole { units.floor() } else { units }.min(flow.most),
            )
        };
        let by_modules =
            (!catalog.is_linear()).then(|| Vec::from_iter(offer.modules.clone().map(takes)));
        let by_opening = offer.opening.map(|item| vec![(Var::new(item), flow.most)]);
        for terms in by_modules.into_iter().chain(by_opening) {
            let carried = flow
                .on_links(instance)
                .filter(|it| it.0 == link)
                .map(|it| (it.1, -1.0));
            let cut = Cut::new(terms.into_iter().chain(carried), 0.0);
            if cut.violation(values) > 0.02 * flow.most {
                cuts.push(cut);
            }
        }
    }
    cuts
}
