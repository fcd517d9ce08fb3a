//! The checker: arithmetic on a design's own flows. It shares no code with the solver.

mod ecmp;
mod paths;
mod terms;

use hopsnd_network::Demand;

use crate::model::{Capacities, Links};
use crate::{Design, PathFlow, Problem, Protection, Routing};
pub use terms::Violation;
use terms::{Damage, FLOW_TOLERANCE, require};

/// A demand that passes a whole number of routing units by this share is not rounded up.
const UNIT_TOLERANCE: f64 = 1e-12;
/// How far the stated cost may be from the sum of its parts, relative to that sum.
const COST_TOLERANCE: f64 = 1e-9;

/// Checks a design's modules and cost and, in every scenario, that its flows follow paths that they
/// may take, add up to the demands, fit the capacities, and keep to the routing and the protection.
pub fn check(problem: &Problem, design: &Design) -> Result<(), Violation> {
    let (capacities, mut cost) = check_modules(problem, design)?;
    let scenarios = problem.scenarios();
    require!(
        design.flows.len() == scenarios.len(),
        "the design has flows for {} scenarios, but the problem has {}",
        design.flows.len(),
        scenarios.len()
    );
    let mut peaks = vec![0.0; capacities.len()];
    for (scenario, flows) in scenarios.iter().zip(&design.flows) {
        let damage = Damage::new(problem.network(), scenario);
        let loads = check_flows(problem, &capacities, &damage, flows)
            .and_then(|loads| {
                check_rules(problem, design, &capacities, &damage, flows).map(|()| loads)
            })
            .map_err(|why| Violation(format!("in scenario `{}`, {why}", scenario.name)))?;
        for (peak, load) in peaks.iter_mut().zip(loads) {
            *peak = load.max(*peak);
        }
    }
    if problem.spec().routing_costs {
        let links = problem.network().links().iter().zip(peaks);
        cost += links
            .map(|(link, peak)| link.routing_cost * peak)
            .sum::<f64>();
    }
    require!(
        (design.cost - cost).abs() <= COST_TOLERANCE * cost,
        "the design is said to cost {}, but its links cost {cost}",
        design.cost
    );
    Ok(())
}

/// The rules of the routing and of the protection, on flows that are known to follow paths.
fn check_rules(
    problem: &Problem,
    design: &Design,
    capacities: &[f64],
    damage: &Damage,
    flows: &[PathFlow],
) -> Result<(), Violation> {
    let (network, spec) = (problem.network(), problem.spec());
    match (spec.routing, spec.protection) {
        (_, Some(Protection::OnePlusOne)) => paths::check_pairs(problem, flows)?,
        (Routing::Split, _) => {}
        (Routing::Integer, _) => paths::check_whole_units(network, flows)?,
        (Routing::Single, _) => paths::check_single(network, flows)?,
        (Routing::Ecmp, _) => ecmp::check(problem, (&design.metrics, capacities), damage, flows)?,
    }
    if spec.protection == Some(Protection::Shared) {
        paths::check_unmoved(network, damage, &design.flows[0], flows)?;
    }
    Ok(())
}

/// Returns the capacity of each link, and the cost of all but the routing.
fn check_modules(problem: &Problem, design: &Design) -> Result<(Vec<f64>, f64), Violation> {
    let (links, spec) = (problem.network().links(), problem.spec());
    let kind = problem.model().capacities;
    let mut capacities: Vec<f64> = links.iter().map(|l| l.installed_capacity).collect();
    let mut counts = vec![0.0; links.len()];
    let mut cost = 0.0;
    for item in design.modules() {
        let (at, count) = (item.link.index(), item.count);
        require!(at < links.len(), "the network has no link number {at}");
        let (link, name) = (&links[at], &links[at].name);
        let Some(module) = link.modules.get(item.module) else {
            let cause = format!("link `{name}` has no module number {}", item.module);
            return Err(Violation(cause));
        };
        require!(
            count >= 0.0
                && count.is_finite()
                && (kind == Capacities::Linear || count.fract() == 0.0),
            "link `{name}` has {count} copies of a module"
        );
        counts[at] += count;
        require!(
            kind != Capacities::Explicit || counts[at] <= 1.0,
            "link `{name}` has {} modules, but may have one",
            counts[at]
        );
        let mut sizes = link.modules.iter().map(|other| other.capacity);
        require!(
            !spec.smallest_module
                || count == 0.0
                || sizes.all(|size| size == 0.0 || size >= module.capacity),
            "link `{name}` has a module of {}, but may have only its smallest",
            module.capacity
        );
        cost += module.cost * count;
        capacities[at] += module.capacity * count;
    }
    for (id, (link, count)) in (problem.network().link_ids()).zip(links.iter().zip(counts)) {
        let stands = spec.installed_costs && link.installed_capacity > 0.0;
        if stands {
            cost += link.installed_cost;
        }
        if (stands || count > 0.0) && !spec.ignore_setup_costs {
            cost += link.setup_cost;
        }
        if count > 0.0 {
            cost += spec.failures.cost(id);
        }
    }
    Ok((capacities, cost))
}

/// Returns the load of each link.
fn check_flows(
    problem: &Problem,
    capacities: &[f64],
    damage: &Damage,
    flows: &[PathFlow],
) -> Result<Vec<f64>, Violation> {
    let (network, spec) = (problem.network(), problem.spec());
    // From each link's source, and from its target.
    let mut carried = vec![[0.0; 2]; capacities.len()];
    let mut served = vec![0.0; network.demands().len()];
    for path in flows {
        let number = path.demand.index();
        require!(
            number < served.len(),
            "the network has no demand number {number}"
        );
        check_path(problem, network.demand(path.demand), path, &mut carried)?;
        served[number] += path.flow;
    }

    for (demand, served) in network.demands().iter().zip(served) {
        let units = demand.value * damage.share(damage.hits_an_end(demand));
        let value = demand.routing_unit
            * match (spec.routing, spec.protection) {
                (_, Some(Protection::OnePlusOne)) => 2.0 * units,
                (Routing::Integer, _) => (units * (1.0 - UNIT_TOLERANCE)).ceil(),
                _ => units,
            };
        require!(
            (served - value).abs() <= FLOW_TOLERANCE * value,
            "demand `{}` is {value}{}, but its flows add up to {served}",
            demand.name,
            if spec.protection == Some(Protection::OnePlusOne) {
                " on its two paths"
            } else {
                ""
            }
        );
    }
    let load = |[a, b]: [f64; 2]| match problem.model().links {
        Links::Bidirected => a.max(b),
        Links::Directed | Links::Undirected => a + b,
    };
    let loads: Vec<f64> = carried.into_iter().map(load).collect();
    for (at, link) in network.links().iter().enumerate() {
        let (capacity, usable) = (
            capacities[at] * damage.share(damage.links[at]),
            spec.max_utilisation,
        );
        require!(
            loads[at] <= usable.unwrap_or(1.0) * capacity * (1.0 + FLOW_TOLERANCE),
            "link `{}` carries {}, but its capacity is {capacity}{}",
            link.name,
            loads[at],
            usable.map_or(String::new(), |share| format!(
                ", of which it may use {share}"
            ))
        );
    }
    Ok(loads)
}

/// Flow is conserved at every node if each part of it walks from source to target. Adds the flow to
/// what its links carry.
fn check_path(
    problem: &Problem,
    demand: &Demand,
    path: &PathFlow,
    carried: &mut [[f64; 2]],
) -> Result<(), Violation> {
    let (network, spec, name) = (problem.network(), problem.spec(), &demand.name);
    require!(
        path.flow >= 0.0 && path.flow.is_finite(),
        "demand `{name}` has a flow of {}",
        path.flow
    );
    let mut at = demand.source;
    for &id in &path.links {
        require!(
            id.index() < carried.len(),
            "the network has no link number {}",
            id.index()
        );
        let link = network.link(id);
        let forward = link.source == at;
        require!(
            forward || (link.target == at && problem.model().links != Links::Directed),
            "a path of demand `{name}` is at `{}`, and link `{}` does not leave from there",
            network.node(at).name,
            link.name
        );
        at = if forward { link.target } else { link.source };
        carried[id.index()][usize::from(!forward)] += path.flow;
    }
    require!(
        at == demand.target,
        "a path of demand `{name}` ends at `{}`, not at `{}`",
        network.node(at).name,
        network.node(demand.target).name
    );
    let individual = if spec.demand_hops {
        demand.hop_limit
    } else {
        None
    };
    for limit in spec.hops.into_iter().chain(individual) {
        require!(
            path.links.len() <= limit,
            "a path of demand `{name}` has {} links, more than the hop limit of {limit}",
            path.links.len()
        );
    }
    let mut listed = demand.admissible_paths.iter().map(|listed| &listed.links);
    require!(
        !spec.admissible_paths
            || listed.len() == 0
            || listed.any(|links| *links == path.links || links.iter().rev().eq(&path.links)),
        "a path of demand `{name}` is none of its admissible paths"
    );
    Ok(())
}
