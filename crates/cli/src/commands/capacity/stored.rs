//! The capacitated problem's fields in a result: writing them, and reading them back.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::fmt::Display;

use hopsnd_capacity::{Design, Installation, PathFlow, Problem, Spec};
use hopsnd_network::{Network, Scenario};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::result::StoredResult;
use crate::text;

/// The share by which a stated number may differ from the one worked out.
const ROUNDING: f64 = 1e-9;

type Name<'a> = Cow<'a, str>;
type Checked<T> = std::result::Result<T, String>;

/// The result's `problem`.
#[derive(Serialize, Deserialize)]
pub struct StoredProblem<'a> {
    #[serde(default)]
    directed: bool,
    #[serde(default)]
    modular: bool,
    #[serde(default)]
    fail_each_link: bool,
    #[serde(default)]
    scenarios: Vec<Definition<'a>>,
    #[serde(default)]
    failure_cost: BTreeMap<Name<'a>, f64>,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Definition<'a> {
    name: Name<'a>,
    keep: f64,
    links: Vec<Name<'a>>,
    nodes: Vec<Name<'a>>,
}

/// The result's `links` and `scenarios`.
#[derive(Serialize, Deserialize)]
pub struct Fields<'a> {
    links: Option<Vec<LinkRecord<'a>>>,
    scenarios: Option<Vec<ScenarioRecord<'a>>>,
}

#[derive(Serialize, Deserialize)]
pub struct LinkRecord<'a> {
    pub id: Name<'a>,
    pub source: Name<'a>,
    pub target: Name<'a>,
    pub cost: f64,
    pub modules: Vec<ModuleRecord>,
    pub capacity: f64,
    pub peak_load: f64,
}

#[derive(Serialize, Deserialize)]
pub struct ModuleRecord {
    pub capacity: f64,
    pub cost: f64,
    pub count: u64,
}

#[derive(Serialize, Deserialize)]
struct ScenarioRecord<'a> {
    #[serde(flatten)]
    definition: Definition<'a>,
    flows: Vec<FlowRecord<'a>>,
}

#[derive(Serialize, Deserialize)]
struct FlowRecord<'a> {
    demand: Name<'a>,
    flow: f64,
    links: Vec<Name<'a>>,
}

fn say(error: impl Display) -> String {
    error.to_string()
}

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= ROUNDING * b.abs()
}

impl<'a> StoredProblem<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let (network, spec) = (problem.network(), problem.spec());
        let (scenarios, costs) = (spec.failures.scenarios.iter(), spec.failures.costs.iter());
        Self {
            directed: spec.directed,
            modular: spec.modular,
            fail_each_link: spec.fail_each_link,
            scenarios: scenarios.map(|s| Definition::new(network, s)).collect(),
            failure_cost: costs
                .map(|(&id, &cost)| (Name::from(&network.link(id).name), cost))
                .collect(),
        }
    }

    fn problem<'n>(&self, network: &'n Network) -> Checked<Problem<'n>> {
        let mut spec = Spec::default();
        (spec.directed, spec.modular) = (self.directed, self.modular);
        spec.fail_each_link = self.fail_each_link;
        for definition in &self.scenarios {
            let mut scenario = Scenario::new(&*definition.name, definition.keep);
            for name in &definition.links {
                scenario
                    .links
                    .push(network.resolve_link(name).map_err(say)?);
            }
            for name in &definition.nodes {
                scenario
                    .nodes
                    .push(network.resolve_node(name).map_err(say)?);
            }
            spec.failures.scenarios.push(scenario);
        }
        for (name, &cost) in &self.failure_cost {
            spec.failures
                .costs
                .insert(network.resolve_link(name).map_err(say)?, cost);
        }
        Problem::new(network, spec).map_err(say)
    }
}

impl<'a> Definition<'a> {
    fn new(network: &'a Network, scenario: &'a Scenario) -> Self {
        let (links, nodes) = (scenario.links.iter(), scenario.nodes.iter());
        Self {
            name: Name::from(&scenario.name),
            keep: scenario.keep,
            links: links
                .map(|&id| Name::from(&network.link(id).name))
                .collect(),
            nodes: nodes
                .map(|&id| Name::from(&network.node(id).name))
                .collect(),
        }
    }
}

impl<'a> Fields<'a> {
    pub fn new(problem: &'a Problem, design: Option<&Design>) -> Self {
        let network = problem.network();
        let flow = |path: &PathFlow| FlowRecord {
            demand: Name::from(&network.demand(path.demand).name),
            flow: path.flow,
            links: path
                .links
                .iter()
                .map(|&id| Name::from(&network.link(id).name))
                .collect(),
        };
        let scenarios = |design: &Design| {
            let pairs = problem.scenarios().iter().zip(&design.flows);
            let records = pairs.map(|(scenario, flows)| ScenarioRecord {
                definition: Definition::new(network, scenario),
                flows: flows.iter().map(flow).collect(),
            });
            records.collect()
        };
        Self {
            links: design.map(|design| link_records(problem, design)),
            scenarios: design.map(scenarios),
        }
    }
}

/// The links with a module or installed capacity.
pub fn link_records<'a>(problem: &'a Problem, design: &Design) -> Vec<LinkRecord<'a>> {
    let mut records = all_link_records(problem, design);
    records.retain(|record| record.capacity > 0.0 || !record.modules.is_empty());
    records
}

fn all_link_records<'a>(problem: &'a Problem, design: &Design) -> Vec<LinkRecord<'a>> {
    let network = problem.network();
    let (costs, capacities) = (design.link_costs(problem), design.capacities(network));
    let peaks = design.peak_loads(network);
    let record = |(at, link): (usize, &'a hopsnd_network::Link)| LinkRecord {
        id: Name::from(&link.name),
        source: Name::from(&network.node(link.source).name),
        target: Name::from(&network.node(link.target).name),
        cost: costs[at],
        modules: Vec::new(),
        capacity: capacities[at],
        // Ten digits: the flows have eleven.
        peak_load: text::significant(peaks[at], 10)
            .parse()
            .unwrap_or(peaks[at]),
    };
    let mut records: Vec<_> = network.links().iter().enumerate().map(record).collect();
    for item in &design.installations {
        let module = network.link(item.link).modules[item.module];
        records[item.link.index()].modules.push(ModuleRecord {
            capacity: module.capacity,
            cost: module.cost,
            count: item.count,
        });
    }
    records
}

/// The modules of some links. Unless `exact`, a module's price may have changed.
fn installations(
    network: &Network,
    links: &[LinkRecord],
    exact: bool,
) -> Checked<Vec<Installation>> {
    let (mut installations, mut seen) = (Vec::new(), HashSet::new());
    for record in links {
        let link = network.resolve_link(&record.id).map_err(say)?;
        if !seen.insert(link) {
            return Err(format!("link `{}` is listed twice", record.id));
        }
        for stored in &record.modules {
            let offered = network.link(link).modules.iter().enumerate();
            let matches = offered.filter(|(_, module)| {
                is_close(stored.capacity, module.capacity)
                    && (!exact || is_close(stored.cost, module.cost))
            });
            let Some((module, _)) = matches.min_by(|a, b| a.1.cost.total_cmp(&b.1.cost)) else {
                let [capacity, cost] = [stored.capacity, stored.cost].map(text::number);
                let price = if exact {
                    format!(" and cost {cost}")
                } else {
                    String::new()
                };
                return Err(format!(
                    "link `{}` has no module of capacity {capacity}{price}",
                    record.id
                ));
            };
            installations.push(Installation {
                link,
                module,
                count: stored.count,
            });
        }
    }
    Ok(installations)
}

/// The modules of the design that `--start` names.
pub fn start(network: &Network, result: &StoredResult) -> Result<Vec<Installation>> {
    #[derive(Deserialize)]
    struct Links<'a> {
        links: Vec<LinkRecord<'a>>,
    }
    let path = result.path.display();
    installations(network, &result.fields::<Links>()?.links, false)
        .map_err(|cause| Error::input(format!("cannot start from {path}: {cause}")))
}

/// Checks a stored design from its flows, and returns its cost.
pub fn verify(network: &Network, result: &StoredResult) -> Result<f64> {
    check(network, &result.problem()?, &result.fields()?).map_err(Error::failure)
}

/// The design in a result, if it is valid for this problem as it stands, flows included.
pub fn whole_design(problem: &Problem, result: &StoredResult) -> Option<Design> {
    checked_design(problem, &result.fields().ok()?).ok()
}

fn checked_design(problem: &Problem, fields: &Fields) -> Checked<Design> {
    let network = problem.network();
    let (Some(links), Some(scenarios)) = (&fields.links, &fields.scenarios) else {
        return Err("it lacks its links or its scenarios".into());
    };
    let mut flows = Vec::new();
    for (at, scenario) in problem.scenarios().iter().enumerate() {
        let expected = Definition::new(network, scenario);
        let Some(record) = scenarios
            .get(at)
            .filter(|record| record.definition == expected)
        else {
            return Err(format!(
                "scenario `{}` is missing, or not that of the problem",
                scenario.name
            ));
        };
        let path = |record: &FlowRecord| {
            let links = record.links.iter().map(|name| network.resolve_link(name));
            Ok(PathFlow {
                demand: network.resolve_demand(&record.demand).map_err(say)?,
                flow: record.flow,
                links: links.collect::<std::result::Result<_, _>>().map_err(say)?,
            })
        };
        flows.push(record.flows.iter().map(path).collect::<Checked<_>>()?);
    }
    if let Some(extra) = scenarios.get(flows.len()) {
        return Err(format!(
            "scenario `{}` is not part of the problem",
            extra.definition.name
        ));
    }
    let mut design = Design::new(0.0, installations(network, links, true)?, flows);
    design.cost = design.link_costs(problem).iter().sum();
    hopsnd_capacity::check(problem, &design).map_err(say)?;
    Ok(design)
}

fn check(network: &Network, stored: &StoredProblem, fields: &Fields) -> Checked<f64> {
    let problem = stored.problem(network)?;
    let design = checked_design(&problem, fields)?;
    let links = fields.links.as_deref().unwrap_or_default();

    let truths = all_link_records(&problem, &design);
    for stated in links {
        let truth = &truths[network.resolve_link(&stated.id).map_err(say)?.index()];
        if (&stated.source, &stated.target) != (&truth.source, &truth.target) {
            let LinkRecord {
                id, source, target, ..
            } = truth;
            return Err(format!("link `{id}` goes from `{source}` to `{target}`"));
        }
        for (what, stated, real) in [
            ("cost", stated.cost, truth.cost),
            ("capacity", stated.capacity, truth.capacity),
            ("peak load", stated.peak_load, truth.peak_load),
        ] {
            if !is_close(stated, real) {
                let [stated, real] = [stated, real].map(text::number);
                return Err(format!(
                    "the {what} of link `{}` is {real}, not {stated}",
                    truth.id
                ));
            }
        }
    }
    Ok(design.cost)
}
