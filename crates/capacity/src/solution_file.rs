//! A solution in SNDlib's format as a design.

use std::path::Path;

use hopsnd_design::{DesignProblem, Error, Fault, Input, Result, Warnings, text};
use hopsnd_network::{DemandId, LinkId, Network, Routings, Scenario, SolutionFile};

use crate::{
    Design, Fraction, Installation, PathFlow, Problem, Protection, Requirements, Routing, check,
    tolerance,
};

impl Requirements {
    /// Checks a solution in SNDlib's native format against this problem, with no solver. Returns its cost.
    pub fn verify_solution(mut self, input: &Input, path: &Path) -> Result<f64> {
        let network = &self.load(input, &Warnings::default())?;
        let problem = &self.on(network)?;
        let solution =
            SolutionFile::from_source(&input.source(path)?, network).map_err(Error::input)?;
        let metrics = match (self.routing(), problem.metrics()) {
            (Routing::Ecmp, None) => {
                return Err(Error::input(
                    "a .sol file holds no metrics, so it does not go with --metric tuned",
                ));
            }
            (_, metrics) => metrics.unwrap_or_default().to_vec(),
        };
        let rejected =
            |fault: Fault| Error::failure(format!("{} is rejected: {fault}", path.display()));
        let mut design = purchases(network, &solution).map_err(rejected)?;
        let flows = problem
            .scenarios()
            .iter()
            .map(|scenario| flows(problem, &solution, scenario).map(Into::into));
        (design.flows, design.metrics) = (
            flows
                .collect::<std::result::Result<_, _>>()
                .map_err(rejected)?,
            metrics,
        );
        design.reprice(problem);
        check(problem, &design).map_err(|violation| rejected(violation.to_string()))?;
        Ok(design.cost)
    }
}

/// The modules, beyond each link's installed capacity. Of several of one size, the cheapest is meant.
fn purchases(network: &Network, solution: &SolutionFile) -> std::result::Result<Design, Fault> {
    let mut design = Design::new(0.0, Vec::new(), Vec::new());
    for (&id, modules) in &solution.modules {
        let link = network.link(id);
        let mut installed = link.installed_capacity;
        for &(capacity, mut count) in modules {
            let is_it = |other: f64| (other - capacity).abs() <= tolerance::STORED * capacity;
            if count >= 1.0 && is_it(installed) {
                (count, installed) = (count - 1.0, f64::NAN);
            }
            let offered = link
                .modules
                .iter()
                .enumerate()
                .filter(|module| is_it(module.1.capacity));
            match offered.min_by(|a, b| a.1.cost.total_cmp(&b.1.cost)) {
                _ if count == 0.0 => {}
                Some((module, _)) if count as u64 as f64 == count => {
                    design.installations.push(Installation {
                        link: id,
                        module,
                        count: count as u64,
                    });
                }
                Some((module, _)) => design.fractions.push(Fraction::new(id, module, count)),
                None => {
                    return Err(format!(
                        "link `{}` has no module of capacity {}",
                        link.name,
                        text::number(capacity)
                    ));
                }
            }
        }
    }
    Ok(design)
}

/// A demand that a failure's own section leaves out keeps its paths, or takes its backup if those are hit.
fn flows(
    problem: &Problem,
    solution: &SolutionFile,
    scenario: &Scenario,
) -> std::result::Result<Vec<PathFlow>, Fault> {
    let (network, mut flows) = (problem.network(), Vec::new());
    let section = match (&scenario.links[..], &scenario.nodes[..]) {
        ([link], []) if scenario.keep == 0.0 => solution.without.get(link),
        _ => None,
    };
    let is_hit = |&id: &LinkId| {
        let at_node = || {
            scenario
                .nodes
                .iter()
                .any(|&node| network.link(id).opposite(node).is_some())
        };
        scenario.keep < 1.0 && (scenario.links.contains(&id) || at_node())
    };
    for (&id, usual) in &solution.intact {
        let demand = network.demand(id);
        let is_ended = scenario.keep == 0.0
            && [demand.source, demand.target]
                .iter()
                .any(|end| scenario.nodes.contains(end));
        if is_ended {
            continue;
        }
        let is_cut = usual.iter().any(|path| path.1.iter().any(is_hit));
        let backup = if is_cut {
            solution.backups.get(&id)
        } else {
            None
        };
        let mut paths = section
            .and_then(|routings| routings.get(&id))
            .or(backup)
            .unwrap_or(usual)
            .clone();
        if problem.spec().protection == Some(Protection::OnePlusOne) {
            paths.extend(backup_of(network, solution, id)?.iter().cloned());
        }
        for (units, mut links) in paths {
            // An undirected demand's path may be listed from either end.
            if links
                .first()
                .is_some_and(|&first| network.link(first).opposite(demand.source).is_none())
            {
                links.reverse();
            }
            flows.push(PathFlow {
                demand: id,
                flow: units * demand.routing_unit,
                links,
            });
        }
    }
    Ok(flows)
}

/// Under 1+1, what a demand takes after the loss of any link of its working path.
fn backup_of<'s>(
    network: &Network,
    solution: &'s SolutionFile,
    id: DemandId,
) -> std::result::Result<&'s [(f64, Vec<LinkId>)], Fault> {
    let of = |routings: &'s Routings| routings.get(&id).map(Vec::as_slice);
    let working = solution.intact[&id].iter().flat_map(|path| &path.1);
    let mut backups =
        working.map(|link| (solution.without.get(link).and_then(of)).or(of(&solution.backups)));
    let first = backups.next().flatten();
    if backups.all(|backup| backup == first) {
        Ok(first.unwrap_or_default())
    } else {
        Err(format!(
            "demand `{}` does not take one backup path in all failures",
            network.demand(id).name
        ))
    }
}
