//! A design as results hold it: by name.

use std::collections::{HashMap, HashSet};

use hopsnd_design::{Fault, StoredResult, cost, text};
use hopsnd_network::record::{
    FailureRecord, FlowRecord, LinkRecord, ModuleRecord, Name, Named, ScenarioRecord,
};
use hopsnd_network::{DemandId, LinkId, Network};
use serde::{Deserialize, Serialize, Serializer};

use crate::{Design, Fraction, Installation, PathFlow, Problem, Routing, check, tolerance};

/// A peak load is stored with one digit less than the flows that it adds up.
const PEAK_DIGITS: usize = 10;

/// The fields that the problem adds to a result.
#[derive(Deserialize)]
pub(crate) struct Fields<'a> {
    links: Option<Vec<LinkRecord<'a>>>,
    scenarios: Option<Vec<ScenarioRecord<'a>>>,
}

fn is_close(stated: f64, real: f64) -> bool {
    (stated - real).abs() <= tolerance::STORED * real.abs()
}

/// A sequence that is made while it is written. The flows of all scenarios may be millions.
struct Lazy<F>(F);

impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for Lazy<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

/// What reads back as [`Fields`].
pub(crate) fn fields<'a>(problem: Problem<'a>, design: &'a Design) -> impl Serialize + 'a {
    #[derive(Serialize)]
    struct Fields<'a, S> {
        links: Vec<LinkRecord<'a>>,
        scenarios: Vec<S>,
    }
    #[derive(Serialize)]
    struct Scenario<'a, F> {
        #[serde(flatten)]
        failure: FailureRecord<'a>,
        flows: F,
    }
    #[derive(Serialize)]
    struct Flow<'a, L> {
        demand: Name<'a>,
        flow: f64,
        links: L,
    }
    let network = problem.network();
    let flow = move |path: &'a PathFlow| Flow {
        demand: path.demand.name(network),
        flow: path.flow,
        links: Lazy(move || path.links.iter().map(move |link| link.name(network))),
    };
    let scenarios = problem.scenarios().iter().zip(&design.flows);
    let scenarios = scenarios.map(|(scenario, flows)| Scenario {
        failure: FailureRecord::new(network, scenario),
        flows: Lazy(move || flows.iter().map(flow)),
    });
    Fields {
        links: link_records(&problem, design),
        scenarios: scenarios.collect(),
    }
}

impl Fields<'_> {
    /// The design, if it is valid for the problem and all that is said of its links is true.
    pub fn design(&self, problem: &Problem) -> Result<Design, Fault> {
        let network = problem.network();
        let (Some(links), Some(scenarios)) = (&self.links, &self.scenarios) else {
            return Err("it lacks its links or its scenarios".into());
        };
        let path = |record: &FlowRecord| {
            Ok(PathFlow {
                demand: DemandId::find(network, &record.demand)?,
                flow: record.flow,
                links: LinkId::find_all(network, &record.links)?,
            })
        };
        let mut flows = Vec::new();
        // By name, since their order follows that of the nodes and links, which may have changed.
        let mut unused = HashMap::<_, Vec<_>>::new();
        for record in scenarios.iter().rev() {
            unused
                .entry(&*record.failure.name)
                .or_default()
                .push(record);
        }
        for scenario in problem.scenarios() {
            let (expected, name) = (FailureRecord::new(network, scenario), &scenario.name);
            let record = (unused.get_mut(name.as_str()).and_then(Vec::pop))
                .filter(|record| record.failure == expected);
            let record = record.ok_or(format!(
                "scenario `{name}` is missing, or not that of the problem"
            ))?;
            flows.push(
                record
                    .flows
                    .iter()
                    .map(path)
                    .collect::<Result<_, Fault>>()?,
            );
        }
        if let Some(extra) = unused
            .values()
            .flatten()
            .min_by_key(|record| &record.failure.name)
        {
            return Err(format!(
                "scenario `{}` is not part of the problem",
                extra.failure.name
            ));
        }
        let mut design = purchases(network, links, true)?;
        design.flows = flows;
        if problem.spec().routing == Routing::Ecmp {
            design.metrics = metrics(problem, links)?;
        }
        design.cost = design.link_costs(problem).iter().sum();
        check(problem, &design).map_err(|violation| violation.to_string())?;

        let truths = all_link_records(problem, &design);
        for stated in links {
            let truth = &truths[LinkId::find(network, &stated.id)?.index()];
            let id = &truth.id;
            if (&stated.source, &stated.target) != (&truth.source, &truth.target) {
                let [source, target] =
                    [&truth.source, &truth.target].map(|end| end.as_deref().unwrap_or_default());
                return Err(format!("link `{id}` goes from `{source}` to `{target}`"));
            }
            for (what, stated, real, agree) in [
                (
                    "cost",
                    stated.cost,
                    truth.cost,
                    cost::is_same as fn(_, _) -> _,
                ),
                ("capacity", stated.capacity, truth.capacity, is_close),
                ("peak load", stated.peak_load, truth.peak_load, is_close),
            ] {
                if !stated
                    .zip(real)
                    .is_some_and(|(stated, real)| agree(stated, real))
                {
                    let [stated, real] =
                        [stated, real].map(|x| x.map_or("null".into(), text::number));
                    return Err(format!("the {what} of link `{id}` is {real}, not {stated}"));
                }
            }
        }
        Ok(design)
    }
}

/// The metric of each link. Those that a result leaves out have no capacity, so theirs play no part.
fn metrics(problem: &Problem, links: &[LinkRecord]) -> Result<Vec<f64>, Fault> {
    let network = problem.network();
    let mut metrics = (problem.metrics()).map_or(vec![1.0; network.links().len()], Vec::from);
    for record in links {
        let metric = (record.metric).ok_or(format!("link `{}` has no metric", record.id))?;
        metrics[LinkId::find(network, &record.id)?.index()] = metric;
    }
    Ok(metrics)
}

/// The links with a module or installed capacity. No others cost anything.
pub(crate) fn link_records<'a>(problem: &Problem<'a>, design: &Design) -> Vec<LinkRecord<'a>> {
    let mut records = all_link_records(problem, design);
    records.retain(|record| {
        record.capacity > Some(0.0) || record.modules.iter().flatten().count() > 0
    });
    records
}

fn all_link_records<'a>(problem: &Problem<'a>, design: &Design) -> Vec<LinkRecord<'a>> {
    let network = problem.network();
    let (costs, capacities) = (design.link_costs(problem), design.capacities(network));
    let peaks = design.loads(problem);
    let record = |id: LinkId| {
        let mut record = LinkRecord::new(network, id, costs[id.index()]);
        (record.modules, record.capacity) = (Some(Vec::new()), Some(capacities[id.index()]));
        record.peak_load = text::significant(peaks[id.index()], PEAK_DIGITS)
            .parse()
            .ok();
        record.metric = design.metrics.get(id.index()).copied();
        record
    };
    let mut records: Vec<_> = network.link_ids().map(record).collect();
    for item in design.modules() {
        let module = network.link(item.link).modules[item.module];
        records[item.link.index()]
            .modules
            .get_or_insert_default()
            .push(ModuleRecord {
                capacity: module.capacity,
                cost: module.cost,
                count: item.count,
            });
    }
    records
}

/// A design with the modules of some links, and no flows. Unless `exact`, a module's price may have
/// changed.
fn purchases(network: &Network, links: &[LinkRecord], exact: bool) -> Result<Design, Fault> {
    let (mut design, mut seen) = (Design::new(0.0, Vec::new(), Vec::new()), HashSet::new());
    for record in links {
        let (link, id) = (LinkId::find(network, &record.id)?, &record.id);
        if !seen.insert(link) {
            return Err(format!("link `{id}` is listed twice"));
        }
        for stored in record
            .modules
            .as_ref()
            .ok_or(format!("link `{id}` lists no modules"))?
        {
            let offered = network.link(link).modules.iter().enumerate();
            let matches = offered.filter(|(_, module)| {
                is_close(stored.capacity, module.capacity)
                    && (!exact || cost::is_same(stored.cost, module.cost))
            });
            // Of modules that are all but equal, the nearest is meant.
            let key = |(_, module): &(usize, &hopsnd_network::Module)| {
                ((module.capacity - stored.capacity).abs(), module.cost)
            };
            let Some((module, _)) = matches.reduce(|a, b| if key(&b) < key(&a) { b } else { a })
            else {
                let [capacity, cost] = [stored.capacity, stored.cost].map(text::number);
                let price = if exact {
                    format!(" and cost {cost}")
                } else {
                    String::new()
                };
                return Err(format!(
                    "link `{id}` has no module of capacity {capacity}{price}"
                ));
            };
            match stored.count as u64 {
                count if count as f64 == stored.count => design.installations.push(Installation {
                    link,
                    module,
                    count,
                }),
                _ if stored.count < 0.0 => return Err(format!("link `{id}` has a negative count")),
                _ => design
                    .fractions
                    .push(Fraction::new(link, module, stored.count)),
            }
        }
    }
    Ok(design)
}

/// The modules of a result to start from, whose flows may not fit any more.
pub(crate) fn start(network: &Network, result: &StoredResult) -> hopsnd_design::Result<Design> {
    #[derive(Deserialize)]
    struct Links<'a> {
        links: Vec<LinkRecord<'a>>,
    }
    purchases(network, &result.fields::<Links>()?.links, false)
        .map_err(|fault| result.no_start(fault))
}
