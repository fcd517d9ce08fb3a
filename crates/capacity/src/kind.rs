//! The problem as a [`DesignProblem`].

use std::time::Duration;

use hopsnd_core::{Limits, Master, Settings};
use hopsnd_design::{
    DesignProblem, End, Error, Fault, Incumbent, Input, Inquiry, LinkCost, Obstacle, Result,
    StoredResult, Warnings, merge_parallel, text,
};
use hopsnd_network::outage::{Impact, Outage};
use hopsnd_network::record::LinkRecord;
use hopsnd_network::{Data, Failures, Link, LinkId, Merge, Model, Network};
use serde::Serialize;

use crate::model::Capacities;
use crate::stored::{self, Fields};
use crate::{
    Design, Metric, Options, Problem, Protection, Requirements, Routing, check, compact_model,
    failures, solve,
};

const COSTS: &[Data] = &[Data::SetupCosts, Data::ModuleCosts];
const NEEDED: &[Data] = &[
    Data::ModuleCapacities,
    Data::DemandValues,
    Data::RoutingUnits,
];

/// Loads are shown to this many digits.
const LOAD_DIGITS: usize = 7;
const WRITING_TIME_PER_FLOW: Duration = Duration::from_nanos(700);
/// How many links or demands a message names.
const NAMED: usize = 8;

impl DesignProblem for Requirements {
    const KIND: &'static str = "capacity";
    const FIELDS: &'static [&'static str] = &["links", "scenarios"];

    type Design = Design;
    type Options = Options;

    fn load(&mut self, input: &Input, warnings: &Warnings) -> Result<Network> {
        let has_model = self.model_file.is_some();
        if let Some(path) = self.model_file.take() {
            let model = Model::from_source(input.source(&path)?).map_err(Error::input)?;
            self.apply(&model).map_err(Error::input)?;
            if let Some(note) = model.note() {
                log::info!("{note}");
            }
        }
        if input.options.metric_attribute.is_some() {
            if self
                .metric
                .is_some_and(|metric| metric != Metric::Attribute)
            {
                return Err(Error::input(
                    "--metric and --metric-attribute both set the metric; give one",
                ));
            }
            self.metric = Some(Metric::Attribute);
        }
        self.routing = Some(self.routing());
        let by_file = self.link_cost == LinkCost::File;
        let mut needed = [if by_file { COSTS } else { &[] }, NEEDED].concat();
        needed.extend((self.routing_costs && by_file).then_some(Data::RoutingCosts));
        needed.extend(self.demand_hops.then_some(Data::HopLimits));
        let knows_direction = self.directed || self.merge_parallel || has_model;
        let mut network = input.load(&needed, knows_direction, warnings)?;
        if !by_file {
            warnings.note_unused(&network, &[Data::ModuleCosts]);
        }
        self.link_cost.warn(&network, warnings);
        if !has_model {
            self.warn_of_unused(&network, warnings);
        }
        self.prepare(&mut network)?;
        if let Some(path) = self.scenario_file.take() {
            let failures = Failures::from_source(&input.source(&path)?, &network);
            self.add_failures(&network, &failures.map_err(Error::input)?);
        }
        let risks = network.take_risks();
        if let (Some(name), []) = (&input.options.risk_attribute, &risks[..]) {
            warnings.add(format!("no link has a risk group in `{name}`"));
        }
        self.add_risks(risks);
        self.warn_of_routing(&network, input, warnings);
        let has_costs = COSTS.iter().any(|&data| network.holds(data))
            || (self.routing_costs && network.holds(Data::RoutingCosts));
        let are_all_bare = network.links().iter().all(is_bare);
        if are_all_bare {
            warnings.add("no link has a module or installed capacity, so none can carry flow; --module-capacity gives each a module");
        } else if let Some(lack) = lack_of_modules(&network, network.link_ids()) {
            warnings.add(lack);
        }
        if !are_all_bare && network.holds(Data::ModuleCapacities) && !has_costs {
            warnings
                .add("no link has a setup or module cost, so capacity is free; see --link-cost");
        }
        if self.directed
            && network.links().iter().any(|link| link.added)
            && network.parallel_links().is_empty()
        {
            warnings.add(
                "each candidate link has one direction only; list both in a table for --candidates",
            );
        }
        if !self.merge_parallel && !has_model {
            // Two opposite directed links are the usual thing, and matter only when one fails.
            let opposite = |group: &[LinkId]| matches!(*group, [a, b] if network.link(a).source != network.link(b).source);
            let fails = self.fail_each_link || !self.scenarios.is_empty();
            let mut groups = network.parallel_links();
            groups.retain(|group| !self.directed || fails || !opposite(group));
            warnings.add_parallel(&network, &groups);
        }
        Ok(network)
    }

    fn format_version(&self) -> u32 {
        1 + u32::from(self.routing() != Routing::Split || self.protection.is_some())
    }

    fn prepare(&self, network: &mut Network) -> Result<()> {
        let prices = self
            .link_cost
            .prices(network)
            .map_err(Error::input)?
            .unwrap_or_default();
        for (link, price) in network.link_ids().zip(prices) {
            network.price_modules(link, price).map_err(Error::input)?;
        }
        if self.merge_parallel {
            self.check_spans(network).map_err(Error::input)?;
        }
        match (self.merge_parallel, self.directed) {
            (false, _) => Ok(()),
            (true, false) => merge_parallel(network, Merge::Modules),
            (true, true) => merge_parallel(network, Merge::DirectedModules),
        }
    }

    fn search(
        &self,
        network: &Network,
        options: &Options,
        start: Option<&StoredResult>,
        settings: &Settings,
        incumbent: &Incumbent<Design>,
    ) -> Result<End> {
        let (problem, mut options) = (self.on(network)?, options.clone());
        if let Some(start) = start {
            let design = stored::start(network, start)?;
            (options.start, options.start_fractions) =
                (Some(design.installations), design.fractions);
        }
        settings
            .limits
            .set_aside(writing_time(&problem, &settings.limits));
        let end = solve::solve(&problem, &options, settings, incumbent)?;
        Ok(end.map(|obstacle| explain(&problem, obstacle)))
    }

    fn check(&self, network: &Network, design: &Design) -> std::result::Result<f64, Fault> {
        let problem = self.on(network).map_err(|error| error.to_string())?;
        check(&problem, design).map_err(|violation| violation.to_string())?;
        Ok(design.cost)
    }

    fn store<'a>(&'a self, network: &'a Network, design: &'a Design) -> impl Serialize + 'a {
        // The design has passed the checker, so the problem fits the network.
        self.on(network)
            .ok()
            .map(|problem| stored::fields(problem, design))
    }

    fn restore(&self, network: &Network, result: &StoredResult) -> Result<Design> {
        let problem = self.on(network).map_err(Error::failure)?;
        result
            .fields::<Fields>()?
            .design(&problem)
            .map_err(Error::failure)
    }

    fn assess(
        &self,
        network: &Network,
        design: &Design,
        outages: &[Outage],
        with_flows: bool,
    ) -> Result<Vec<Impact>> {
        self.assess_within(network, design, outages, with_flows, &Inquiry::default())
    }

    fn assess_within(
        &self,
        network: &Network,
        design: &Design,
        outages: &[Outage],
        with_flows: bool,
        inquiry: &Inquiry,
    ) -> Result<Vec<Impact>> {
        let problem = self.on(network)?;
        Ok(failures::assess(
            &problem, design, outages, with_flows, inquiry,
        )?)
    }

    fn model(&self, network: &Network, _options: &Options) -> Result<Master> {
        Ok(compact_model(&self.on(network)?, &Limits::default())?)
    }

    fn algorithm(options: &Options) -> String {
        options.name()
    }

    fn headline(&self, network: &Network) -> String {
        let modules = match (self.linear, self.modular, self.smallest_module) {
            (true, ..) => "any capacity",
            (_, true, true) => "any number of the smallest module",
            (_, true, false) => "any number of modules",
            (_, false, true) => "at most the smallest module",
            (_, false, false) => "at most one module",
        };
        let link = match (self.directed, self.bidirected) {
            (true, _) => "directed link",
            (_, true) => "bidirected link",
            _ => "link",
        };
        let demands = text::count(network.demands().len(), "demand");
        let mut headline = format!("{modules} on each {link}, for {demands}");
        let failures = self
            .on(network)
            .map_or(0, |problem| problem.scenarios().len() - 1);
        if failures > 0 {
            headline += &format!(" and {}", text::count(failures, "failure scenario"));
        }
        let holds = |is_asked: bool, data, words: &str| {
            (is_asked && network.holds(data)).then(|| words.to_owned())
        };
        let limits = [
            self.routing_in_words(),
            self.hops
                .map(|hops| format!("at most {}", text::count(hops, "hop"))),
            holds(self.demand_hops, Data::HopLimits, "the demands' hop limits"),
            holds(
                self.admissible_paths,
                Data::AdmissiblePaths,
                "admissible paths",
            ),
            (self.max_utilisation).map(|share| {
                format!(
                    "loads up to {}%",
                    text::significant(100.0 * share, LOAD_DIGITS)
                )
            }),
            holds(self.routing_costs, Data::RoutingCosts, "routing costs"),
        ];
        match Vec::from_iter(limits.into_iter().flatten()).join(", ") {
            limits if limits.is_empty() => headline,
            limits => format!("{headline}; {limits}"),
        }
    }

    fn assumption(&self) -> Option<&'static str> {
        (self.routing() == Routing::Split).then_some(match self.protection {
            None => {
                "traffic can be split and rerouted at will, which no router does; see --routing"
            }
            Some(_) => "traffic can be split at will, which no router does; see --routing",
        })
    }

    fn describe(&self, network: &Network, design: &Design) -> String {
        let row = |link: LinkRecord| {
            let modules = link.modules.iter().flatten();
            let modules = modules.map(|m| {
                let count = if m.count.fract() == 0.0 {
                    text::number(m.count)
                } else {
                    text::significant(m.count, LOAD_DIGITS)
                };
                format!("{count} x {}", text::number(m.capacity))
            });
            let modules = Some(Vec::from_iter(modules).join(" + ")).filter(|all| !all.is_empty());
            let row = [
                link.id.into(),
                link.source.unwrap_or_default().into(),
                link.target.unwrap_or_default().into(),
                modules.unwrap_or_else(|| "-".to_owned()),
                text::number(link.capacity.unwrap_or_default()),
                text::significant(link.peak_load.unwrap_or_default(), LOAD_DIGITS),
                text::number(link.cost.unwrap_or_default()),
            ];
            let metric = link.metric.map(|it| text::significant(it, LOAD_DIGITS));
            Vec::from_iter(row.into_iter().chain(metric))
        };
        let records = self
            .on(network)
            .map(|problem| stored::link_records(&problem, design));
        let rows: Vec<_> = records.into_iter().flatten().map(row).collect();
        let header = [
            "link",
            "source",
            "target",
            "modules",
            "capacity",
            "peak load",
            "cost",
            "metric",
        ];
        text::table(
            &header[..header.len() - usize::from(design.metrics.is_empty())],
            &rows,
            4,
        )
    }
}

impl Requirements {
    fn warn_of_routing(&self, network: &Network, input: &Input, warnings: &Warnings) {
        let has_lengths = input.options.length_attribute.is_some();
        match (self.metric == Some(Metric::Length), has_lengths) {
            (true, false) => network
                .length_note()
                .into_iter()
                .for_each(|note| warnings.add(note)),
            (false, true) => {
                warnings.add("--length-attribute is ignored: it goes with --metric length")
            }
            _ => {}
        }
        let broken = network
            .demands()
            .iter()
            .filter(|demand| demand.value.fract() != 0.0);
        let broken = Vec::from_iter(broken.map(|demand| &demand.name));
        if self.routing() == Routing::Integer && !broken.is_empty() {
            warnings.add(format!(
                "--routing integer rounds up each demand that is no whole number of its routing units: {}",
                text::some_of(broken, NAMED)
            ));
        }
    }

    /// The routing and the protection in words, unless they are the default.
    fn routing_in_words(&self) -> Option<String> {
        let routing = match (self.routing(), self.metric.unwrap_or_default()) {
            (Routing::Split, _) => None,
            (Routing::Integer, _) => Some("whole routing units"),
            (Routing::Single, _) => Some("single paths"),
            (Routing::Ecmp, Metric::Hops) => Some("ECMP by hop count"),
            (Routing::Ecmp, Metric::Length) => Some("ECMP by length"),
            (Routing::Ecmp, Metric::Tuned) => Some("ECMP with tuned metrics"),
            (Routing::Ecmp, Metric::Attribute) => Some("ECMP by the links' metrics"),
        };
        Some(match (self.protection, routing) {
            (None, routing) => routing?.into(),
            (Some(Protection::Shared), None) => "shared protection".into(),
            (Some(Protection::Shared), Some(routing)) => {
                format!("{routing} with shared protection")
            }
            (Some(Protection::OnePlusOne), _) => {
                let apart = if self.node_disjoint || self.fail_each_node {
                    "node"
                } else {
                    "link"
                };
                let risks = match self.scenarios.len() {
                    0 => String::new(),
                    count => format!(" against {}", text::count(count, "risk")),
                };
                format!("1+1 protection on {apart}-disjoint paths{risks}")
            }
        })
    }

    fn warn_of_unused(&self, network: &Network, warnings: &Warnings) {
        for (data, is_heeded, option) in [
            (Data::RoutingCosts, self.routing_costs, "--routing-costs"),
            (Data::HopLimits, self.demand_hops, "--demand-hops"),
            (Data::AdmissiblePaths, self.admissible_paths, "--model"),
        ] {
            if !is_heeded && let Some(note) = network.ignored_note(&[data]) {
                warnings.add(format!(
                    "{note}, which could change the answer; see {option}"
                ));
            }
        }
        if self.routing_costs && !network.holds(Data::RoutingCosts) {
            warnings.add("no link has a routing cost, so --routing-costs changes nothing");
        }
        if !self.installed_costs {
            // No design changes this cost.
            warnings.note_unused(network, &[Data::InstalledCosts]);
        }
    }

    /// One link can stand for parallel ones only if they agree in the costs that merging does not weigh.
    fn check_spans(&self, network: &Network) -> std::result::Result<(), String> {
        for group in network.parallel_links() {
            let links = || group.iter().map(|&id| network.link(id));
            for (a, b) in links().flat_map(|a| links().map(move |b| (a, b))) {
                let differs = (self.routing_costs && a.routing_cost != b.routing_cost)
                    || (self.installed_costs && a.installed_cost != b.installed_cost)
                    || (self.metric == Some(Metric::Attribute) && a.metric != b.metric)
                    || (self.metric == Some(Metric::Length) && a.length != b.length);
                if differs && (!self.directed || a.source == b.source) {
                    return Err(format!(
                        "the parallel links `{}` and `{}` differ in their routing cost, their metric or their cost of \
                         installed capacity, so --merge-parallel cannot make them one; remove one",
                        a.name, b.name
                    ));
                }
            }
        }
        Ok(())
    }
}

/// A guess at what the result will take to write, for a first design that comes too late to be timed.
fn writing_time(problem: &Problem, limits: &Limits) -> Duration {
    let flows = problem.scenarios().len() * problem.network().demands().len();
    let half = limits.time.unwrap_or_default() / 2;
    WRITING_TIME_PER_FLOW.mul_f64(flows as f64).min(half)
}

/// The obstacle, with the option that would lift it if there is one.
fn explain(problem: &Problem, found: crate::Obstacle) -> Obstacle {
    let mut links = found.links.iter().map(|&id| problem.network().link(id));
    let can_grow = links.any(|link| link.modules.iter().any(|module| module.capacity > 0.0));
    let mut obstacle = Obstacle::new(&found, found.demands.clone());
    if can_grow && problem.model().capacities == Capacities::Explicit {
        obstacle.sentence += "; --modular allows more than one module on a link";
    }
    if let Some(lack) = lack_of_modules(problem.network(), found.links.iter().copied()) {
        obstacle.sentence += &format!("; {lack}");
    }
    obstacle.links = found.links;
    obstacle
}

fn is_bare(link: &Link) -> bool {
    link.installed_capacity == 0.0 && link.modules.is_empty()
}

/// Names those of the links that can carry nothing, and says what helps.
fn lack_of_modules(network: &Network, links: impl Iterator<Item = LinkId>) -> Option<String> {
    let bare = links
        .map(|id| network.link(id))
        .filter(|link| is_bare(link));
    let names = Vec::from_iter(bare.map(|link| &link.name));
    let (subject, has, it) = match names.len() {
        0 => return None,
        1 => ("link", "has", "it"),
        _ => ("links", "have", "each"),
    };
    Some(format!(
        "{subject} {} {has} no module or installed capacity, and so can carry no flow; --module-capacity gives {it} a module",
        text::some_of(names, NAMED)
    ))
}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        match error {
            crate::Error::Engine(error) => error.into(),
            other => Self::input(other),
        }
    }
}
