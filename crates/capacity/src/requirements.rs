//! What is asked of a design, with links and nodes by name.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Not;
use std::path::PathBuf;

use hopsnd_design::LinkCost;
#[cfg(feature = "clap")]
use hopsnd_design::values;
use hopsnd_network::record::{FailureRecord, Named};
use hopsnd_network::{Failures, LinkId, Network, Scenario};
use serde::{Deserialize, Serialize};

#[cfg(feature = "clap")]
use crate::model::{METRICS, PROTECTIONS, ROUTINGS};
use crate::problem::unique_name;
use crate::{Error, Metric, Problem, Protection, Routing, Spec};

/// The capacitated problem as a job takes it and a result stores it. It fits any network that has the
/// links and nodes that it names, where a [`Spec`] fits one. Its fields are the options of
/// `hopsnd capacity`; a job adds what the two files hold to the others.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
#[cfg_attr(feature = "clap", derive(clap::Args), command(about = None, long_about = None))]
pub struct Requirements {
    /// A link carries flow from its source to its target only
    #[cfg_attr(feature = "clap", arg(long))]
    pub directed: bool,
    /// A link takes any whole number of each module
    #[cfg_attr(feature = "clap", arg(long))]
    pub modular: bool,
    /// Survive the loss of any one link
    #[cfg_attr(feature = "clap", arg(long))]
    pub fail_each_link: bool,
    /// Each direction of a link has its whole capacity
    #[cfg_attr(feature = "clap", arg(long, conflicts_with = "directed"))]
    #[serde(skip_serializing_if = "Not::not")]
    pub bidirected: bool,
    /// [`Spec::linear`].
    #[cfg_attr(feature = "clap", arg(skip))]
    #[serde(skip_serializing_if = "Not::not")]
    pub linear: bool,
    /// [`Spec::smallest_module`].
    #[cfg_attr(feature = "clap", arg(skip))]
    #[serde(skip_serializing_if = "Not::not")]
    pub smallest_module: bool,
    /// Survive the loss of any one node; the demands that end there are lost with it
    #[cfg_attr(feature = "clap", arg(long))]
    #[serde(skip_serializing_if = "Not::not")]
    pub fail_each_node: bool,
    /// A link also costs its routing cost times its largest load
    #[cfg_attr(feature = "clap", arg(long))]
    #[serde(skip_serializing_if = "Not::not")]
    pub routing_costs: bool,
    /// [`Spec::installed_costs`].
    #[cfg_attr(feature = "clap", arg(skip))]
    #[serde(skip_serializing_if = "Not::not")]
    pub installed_costs: bool,
    /// [`Spec::ignore_setup_costs`].
    #[cfg_attr(feature = "clap", arg(skip))]
    #[serde(skip_serializing_if = "Not::not")]
    pub ignore_setup_costs: bool,
    /// Load no link beyond this share of its capacity, such as 0.8 or 80%
    #[cfg_attr(feature = "clap", arg(long, value_name = "SHARE", visible_alias = "max-utilization", allow_negative_numbers = true, value_parser = values::utilisation))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_utilisation: Option<f64>,
    /// The most links on a path [default: no limit]
    #[cfg_attr(feature = "clap", arg(short = 'L', long, value_name = "L", allow_negative_numbers = true, value_parser = values::positive()))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hops: Option<usize>,
    /// Keep each demand to its own hop limit
    #[cfg_attr(feature = "clap", arg(long))]
    #[serde(skip_serializing_if = "Not::not")]
    pub demand_hops: bool,
    /// [`Spec::admissible_paths`].
    #[cfg_attr(feature = "clap", arg(skip))]
    #[serde(skip_serializing_if = "Not::not")]
    pub admissible_paths: bool,
    /// How a demand is spread over paths [default: split]
    ///
    /// split takes any paths in any shares, integer sends whole routing units on each path, single takes
    /// one path, and ecmp splits evenly among the shortest paths, as OSPF and IS-IS do.
    #[cfg_attr(feature = "clap", arg(long, value_name = "HOW", value_parser = values::choice(ROUTINGS)))]
    #[serde(skip_serializing_if = "is_split")]
    pub routing: Option<Routing>,
    /// Protect paths, where by default a failure has all traffic routed anew
    ///
    /// shared reroutes only the flows that a failure hits. 1+1 sends all of each demand on each of two
    /// link-disjoint paths.
    #[cfg_attr(feature = "clap", arg(long, value_name = "HOW", value_parser = values::choice(PROTECTIONS)))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub protection: Option<Protection>,
    /// The two paths of 1+1 share no node but their ends
    #[cfg_attr(feature = "clap", arg(long))]
    #[serde(skip_serializing_if = "Not::not")]
    pub node_disjoint: bool,
    /// A link's metric for ECMP: 1, its length, or a whole number that hopsnd chooses [default: hops]
    #[cfg_attr(feature = "clap", arg(long, value_name = "WHAT", value_parser = values::choice(METRICS)))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub metric: Option<Metric>,
    /// The scenarios to survive.
    #[cfg_attr(feature = "clap", arg(skip))]
    pub scenarios: Vec<FailureRecord<'static>>,
    /// What each link that is named costs on top, once it has a module.
    #[cfg_attr(feature = "clap", arg(skip))]
    pub failure_cost: BTreeMap<String, f64>,
    /// Links between the same two nodes are one span: it is built once, and fails as a whole
    #[cfg_attr(feature = "clap", arg(long))]
    pub merge_parallel: bool,
    /// Price each module by the file, by its link's length, or at 1
    #[cfg_attr(feature = "clap", arg(long, value_name = "HOW", default_value = "file", value_parser = values::link_cost()))]
    #[serde(skip_serializing_if = "is_by_file")]
    pub link_cost: LinkCost,
    /// A file with failure scenarios to survive, and failure costs
    #[cfg_attr(feature = "clap", arg(long = "scenarios", value_name = "FILE.toml"))]
    #[serde(skip)]
    pub scenario_file: Option<PathBuf>,
    /// Solve the problem of this SNDlib model file, with SNDlib's objective
    #[cfg_attr(feature = "clap", arg(long = "model", value_name = "FILE"))]
    #[serde(skip)]
    pub model_file: Option<PathBuf>,
}

fn is_split(routing: &Option<Routing>) -> bool {
    routing.unwrap_or_default() == Routing::Split
}

fn is_by_file(cost: &LinkCost) -> bool {
    *cost == LinkCost::File
}

impl Requirements {
    /// Adds scenarios and failure costs.
    pub fn add_failures(&mut self, network: &Network, failures: &Failures) {
        let scenarios = failures.scenarios.iter();
        self.scenarios
            .extend(scenarios.map(|scenario| FailureRecord::new(network, scenario)));
        let costs = failures.costs.iter();
        self.failure_cost
            .extend(costs.map(|(link, &cost)| (link.name(network).into(), cost)));
    }

    /// Adds the loss of each risk group as a scenario. One whose name is taken gets a prime.
    pub(crate) fn add_risks(&mut self, risks: Vec<FailureRecord<'static>>) {
        let mut taken = HashSet::from_iter(self.scenarios.iter().map(|it| it.name.to_string()));
        for mut risk in risks {
            risk.name = unique_name(risk.name.into_owned(), &mut taken).into();
            self.scenarios.push(risk);
        }
    }

    /// The routing that is asked for, or that the protection implies.
    pub(crate) fn routing(&self) -> Routing {
        self.routing.unwrap_or(match self.protection {
            Some(Protection::OnePlusOne) => Routing::Single,
            _ => Routing::Split,
        })
    }

    /// The problem on a network, whose modules have been priced and parallel links merged if they are
    /// to be.
    pub fn on<'n>(&self, network: &'n Network) -> Result<Problem<'n>, Error> {
        if self.metric.is_some() && self.routing() != Routing::Ecmp {
            let cause = "--metric and --metric-attribute go with --routing ecmp";
            return Err(Error::Spec(cause.into()));
        }
        let mut spec = Spec {
            directed: self.directed,
            modular: self.modular,
            fail_each_link: self.fail_each_link,
            failures: Failures::default(),
            bidirected: self.bidirected,
            linear: self.linear,
            smallest_module: self.smallest_module,
            fail_each_node: self.fail_each_node,
            routing_costs: self.routing_costs,
            installed_costs: self.installed_costs,
            ignore_setup_costs: self.ignore_setup_costs,
            max_utilisation: self.max_utilisation,
            hops: self.hops,
            demand_hops: self.demand_hops,
            admissible_paths: self.admissible_paths,
            routing: self.routing(),
            protection: self.protection,
            node_disjoint: self.node_disjoint,
            metric: self.metric.unwrap_or_default(),
        };
        for record in &self.scenarios {
            spec.failures
                .scenarios
                .push(record.find(network).map_err(Error::Spec)?);
        }
        for (name, &cost) in &self.failure_cost {
            spec.failures
                .costs
                .insert(LinkId::find(network, name).map_err(Error::Spec)?, cost);
        }
        if self.merge_parallel {
            self.fail_together(network, &mut spec.failures);
        }
        Problem::new(network, spec)
    }

    /// Makes each span of two opposite directed links, which merging leaves apart, fail as a whole.
    fn fail_together(&self, network: &Network, failures: &mut Failures) {
        let spans = network.parallel_links();
        let opposite: HashMap<_, _> = spans
            .iter()
            .flat_map(|span| [(span[0], span[1]), (span[1], span[0])])
            .collect();
        for scenario in &mut failures.scenarios {
            let named: HashSet<_> = scenario.links.iter().collect();
            let others = scenario.links.iter().filter_map(|link| opposite.get(link));
            let others: Vec<_> = others.filter(|link| !named.contains(link)).collect();
            scenario.links.extend(others);
        }
        let mut taken: HashSet<_> = failures.scenarios.iter().map(|s| s.name.clone()).collect();
        if self.fail_each_link || self.protection == Some(Protection::OnePlusOne) {
            for span in spans.iter() {
                let [a, b] = [span[0], span[1]].map(|link| &network.link(link).name);
                let name = unique_name(format!("{a} and {b} fail"), &mut taken);
                failures
                    .scenarios
                    .push(Scenario::new(name, 0.0).with_links(span.iter().copied()));
            }
        }
    }
}
