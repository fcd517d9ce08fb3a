//! Flows for people to read. The search keeps any routing that fits; these have the least total flow on
//! the links.

use std::rc::Rc;
use std::time::Duration;

use hopsnd_core::{Error, Limits};

use super::router::Shortener;
use crate::Design;
use crate::flows::Flows;
use crate::model::Capacities;
use crate::subnetwork::Subnetwork;
use crate::task::Task;

/// What shortening may take even after a limit has been reached.
const GRACE: Duration = Duration::from_millis(250);
/// Roughly the nanoseconds of naming one flow by its demand, and of checking it.
const FLOW_EFFORT: f64 = 150.0;

/// Gives a new design the flows of the search's `routings`, one for each state, which load the links up to
/// their `peaks`. A limit may make it the answer, and people look at the intact network first, so that
/// one's are made short. Returns roughly the nanoseconds that this takes.
pub(super) fn give_flows(
    task: Task,
    design: &mut Design,
    routings: &[Rc<Flows>],
    peaks: &[f64],
) -> f64 {
    let (mut short, effort) = shorten(task, design, peaks, 1, &task.settings.limits);
    let states = task.instance.state_of.iter().enumerate();
    let flows = states.map(|(scenario, &state)| {
        let flows = short.pop().flatten().unwrap_or(routings[state].clone());
        flows.by_demand(task.problem, task.instance, scenario)
    });
    design.flows = flows.collect();
    reprice(task, design);
    effort + FLOW_EFFORT * design.flows.iter().map(|flows| flows.len()).sum::<usize>() as f64
}

/// The design with short flows in every scenario, as far as the limits allow.
pub(super) fn all_scenarios(task: Task, mut design: Design, limits: &Limits) -> Design {
    let peaks = design.loads(task.problem).into_iter();
    let peaks = Vec::from_iter(peaks.map(|peak| peak / task.instance.unit));
    let (short, _) = shorten(task, &design, &peaks, design.flows.len(), limits);
    for (scenario, flows) in short.into_iter().enumerate() {
        if let Some(flows) = flows {
            design.flows[scenario] = flows.by_demand(task.problem, task.instance, scenario);
        }
    }
    reprice(task, &mut design);
    design
}

/// Short flows for up to `count` scenarios, until a moment after a limit is reached, and their effort.
fn shorten(
    task: Task,
    design: &Design,
    peaks: &[f64],
    count: usize,
    limits: &Limits,
) -> (Vec<Option<Rc<Flows>>>, f64) {
    // Nobody reads the flows of a relaxation.
    if task.interlude.is_some() {
        return (Vec::new(), 0.0);
    }
    let instance = task.instance;
    let capacities = design.capacities(task.problem.network()).into_iter();
    let mut whole = Vec::from_iter(capacities.map(|capacity| capacity / instance.capacity_unit));
    // No load that is paid for may rise.
    let paid = peaks.iter().zip(&instance.routing_costs);
    whole.extend(paid.map(|(&peak, &price)| if price > 0.0 { peak } else { f64::INFINITY }));

    let built = Subnetwork::new(instance, &whole);
    let whole = built.values(&whole);
    // No load can fall either, if the flows are the cheapest.
    if task.instance.state_of.len() == 1
        && built
            .instance
            .routing_costs
            .iter()
            .all(|&price| price > 0.0)
    {
        return (Vec::new(), 0.0);
    }

    let mut short = Vec::new();
    let mut go_on = |limits: &Limits| -> Result<f64, Error> {
        let mut shortener = Shortener::new(&built, &whole, limits)?;
        while short.len() < count {
            short.push(shortener.scenario(short.len())?);
        }
        Ok(shortener.effort())
    };
    let effort = go_on(limits).or_else(|_| {
        let mut grace = Limits::default();
        grace.time = Some(GRACE);
        go_on(&grace)
    });
    (short, effort.unwrap_or_default())
}

/// Where loads are paid for, the cost follows from the flows.
fn reprice(task: Task, design: &mut Design) {
    let problem = task.problem;
    if problem.spec().routing_costs || problem.model().capacities == Capacities::Linear {
        design.reprice(problem);
    }
}
