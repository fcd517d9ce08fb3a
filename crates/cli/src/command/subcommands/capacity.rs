//! `hopsnd capacity`.

use std::path::PathBuf;

use crate::capacity::{Family, Method, Options};
use crate::network::Network;
use crate::{Capacity, Error, Input, Job, Result};

use crate::command::exit::Exit;
use crate::command::solve::{DepthArg, ProblemArgs, Solve, SolveOptions};
use crate::command::study::StudyArgs;
use crate::command::values::choice;

/// Choose the cheapest modules that carry all demands at once, in every failure scenario
///
/// A link takes at most one module, and then costs the module plus its setup cost plus its failure
/// cost. Installed capacity is free. Demands may be split, and are rerouted in each scenario, unless
/// --routing or --protection says otherwise.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  hopsnd capacity network.txt
  hopsnd capacity network.txt --modular --fail-each-link --time-limit 60 -o design.json
  hopsnd capacity network.txt --modular --bidirected --max-utilisation 80% -L 5
  hopsnd capacity network.txt --modular --bidirected --routing ecmp --metric tuned --fail-each-link
  hopsnd capacity network.txt --modular --protection 1+1 --node-disjoint
  hopsnd capacity polska.txt --model D-B-M-N-C-A-N-N.txt
  hopsnd capacity network.txt --scenarios floods.toml --method cp --start-scenario min-cut")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten, next_help_heading = "Problem")]
    problem: ProblemOptions,
    /// The algorithm: branch-and-Benders-cut, the papers' loop of master problems, or one MIP with all flows
    #[arg(long, default_value = "bc", help_heading = "Method")]
    #[arg(value_parser = choice(&[("bc", Method::BranchAndCut), ("cp", Method::CuttingPlane), ("compact", Method::Compact)]))]
    method: Method,
    #[command(flatten, next_help_heading = "Method")]
    depth: DepthArg,
    #[command(flatten)]
    tuning: Tuning,
    #[command(flatten)]
    solve: SolveOptions,
}

// The requirements, and the columns of the network that they need.
#[derive(clap::Args, Clone, Debug, Default, PartialEq)]
pub struct ProblemOptions {
    #[command(flatten)]
    pub capacity: Capacity,
    /// The link column that names shared-risk groups, separated by spaces or |; each is a scenario, and under
    /// 1+1 no group has links of both paths
    #[arg(long, value_name = "NAME")]
    risk_attribute: Option<String>,
    /// The link column that holds the length for --metric length [default: from the coordinates]
    #[arg(long, value_name = "NAME")]
    length_attribute: Option<String>,
    /// The link column that holds the metric for ECMP
    #[arg(long, value_name = "NAME", conflicts_with = "metric")]
    metric_attribute: Option<String>,
}

impl Args {
    pub fn run(self) -> Result<Exit> {
        self.solve()?.run()
    }

    pub fn solve(self) -> Result<Solve<Capacity>> {
        let capacity = &self.problem.capacity;
        let files = [&capacity.scenario_file, &capacity.model_file].map(Clone::clone);
        let mut job = self.problem.job(self.input);
        let families = self.tuning.inequalities.as_deref();
        if families.is_some_and(|all| all.len() > 1 && all.contains(&None)) {
            let cause = "--inequalities takes a list or `none`, not both";
            return Err(Error::input(cause));
        }
        job.options = self.tuning.options;
        job.options.inequalities = families.map(|all| all.iter().flatten().copied().collect());
        (job.options.method, job.options.depth) = (self.method, self.depth.depth);
        self.solve
            .on(job, files.iter().flatten().map(PathBuf::as_path))
    }
}

impl ProblemArgs for ProblemOptions {
    type Problem = Capacity;

    fn job(self, mut input: Input) -> Job<Capacity> {
        let reading = &mut input.options;
        (reading.risk_attribute, reading.length_attribute) =
            (self.risk_attribute, self.length_attribute);
        reading.metric_attribute = self.metric_attribute;
        Job::new(input, self.capacity)
    }
}

impl StudyArgs for ProblemOptions {
    type Tuning = Tuning;

    const METHODS: &[(&str, &str)] = &[
        ("bc", "capacity"),
        ("bc-N", "capacity --depth N"),
        ("bc-lp", "capacity --bounding lp"),
        ("bc-lagrange", "capacity --bounding lagrange"),
        ("bc-arc", "capacity --subproblem arc"),
        ("bc-path", "capacity --subproblem path"),
        ("cp", "capacity --method cp"),
        ("cp-arc", "capacity --method cp --subproblem arc"),
        ("cp-path", "capacity --method cp --subproblem path"),
        ("compact", "capacity --method compact"),
    ];
    const COMPARED: &str = "bc,cp,compact";
    const NO_DEPTH_WITH: Option<&str> = Some("--bounding=lagrange");

    fn admit(capacity: &Capacity, network: &Network) -> Result<()> {
        Ok(capacity.on(network).map(drop)?)
    }
}

#[derive(clap::Args)]
pub struct Tuning {
    #[command(flatten)]
    options: Options,
    /// The first rows of the master, separated by commas [default: all, but none for compact]
    ///
    /// I1 asks for enough links to connect the demands, I2 for a link at each end of a demand, I3 for
    /// enough capacity there, and I4 for enough capacity across cuts around each source.
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true)]
    #[arg(value_parser = choice(FAMILIES))]
    inequalities: Option<Vec<FamilyOrNone>>,
}

type FamilyOrNone = Option<Family>;

const FAMILIES: &[(&str, FamilyOrNone)] = &[
    ("I1", Some(Family::I1)),
    ("I2", Some(Family::I2)),
    ("I3", Some(Family::I3)),
    ("I4", Some(Family::I4)),
    ("none", None),
];
