//! `hopsnd capacity`, and its parts of `verify` and `export`.

mod options;
mod present;
mod stored;

use hopsnd_capacity::{Design, Listener, Problem};
use hopsnd_core::{Limits, Master, Progress};
use hopsnd_network::Network;

use crate::error::{Error, Exit, Result};
use crate::input::InputArgs;
use crate::solve::{Finish, Monitor, Presenter, Session, SolveOptions};
use options::{MethodOptions, ProblemOptions};
use present::Capacity;
pub use stored::verify;

/// Choose the cheapest modules that carry all demands at once, in every failure scenario
///
/// A link takes at most one module, and then costs the module plus its setup cost plus its failure
/// cost. Installed capacity is free. Demands may be split, and are rerouted in each scenario.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  hopsnd capacity network.txt
  hopsnd capacity network.txt --modular --fail-each-link --time-limit 60 -o design.json
  hopsnd capacity network.txt --scenarios floods.toml --method cp --start-scenario min-cut")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten, next_help_heading = "Problem")]
    problem: ProblemOptions,
    #[command(flatten, next_help_heading = "Method")]
    method: MethodOptions,
    #[command(flatten)]
    solve: SolveOptions,
}

impl Args {
    pub fn run(self) -> Result<Exit> {
        let mut options = self.method.options()?;
        let mut inputs = self.input.paths();
        inputs.extend(self.problem.scenarios.as_deref());
        let session = Session::open(&self.solve, &inputs)?;
        let network = self.input.load()?;
        let problem = self.problem.problem(&network)?;
        let mut first = None;
        if let Some(start) = session.start(Capacity::KIND)? {
            first = stored::whole_design(&problem, &start);
            options.start = Some(stored::start(&network, &start)?);
        }
        session.solve(&Capacity(&problem), &self.method.name(), |monitor| {
            // A limit may come before the search has routed the start's demands again.
            if let Some(design) = first {
                monitor.design(design);
            }
            let mut listener = Reporter(monitor);
            let solution =
                hopsnd_capacity::solve(&problem, &options, session.settings(), &mut listener)?;
            let statistics = &solution.statistics;
            let mut finish =
                Finish::new(solution.status, solution.design, solution.bound, statistics);
            finish.message = solution
                .obstacle
                .map(|obstacle| explain(&problem, &obstacle));
            Ok(finish)
        })
    }
}

/// The obstacle, and the option that would lift it if there is one.
fn explain(problem: &Problem, obstacle: &hopsnd_capacity::Obstacle) -> String {
    let mut links = obstacle.links.iter().map(|&id| problem.network().link(id));
    let can_grow = links.any(|link| link.modules.iter().any(|module| module.capacity > 0.0));
    match can_grow && !problem.spec().modular {
        true => format!("{obstacle}; --modular allows more than one module on a link"),
        false => obstacle.to_string(),
    }
}

struct Reporter<'a, 'm, 'p>(&'a Monitor<'m, Capacity<'p>>);

impl Listener for Reporter<'_, '_, '_> {
    fn progress(&mut self, progress: &Progress) {
        self.0.progress(progress);
    }

    fn design(&mut self, design: &Design) {
        self.0.design(design.clone());
    }
}

/// The compact model, for `export`.
pub fn model(options: &ProblemOptions, network: &Network) -> Result<Master> {
    let problem = options.problem(network)?;
    Ok(hopsnd_capacity::compact_model(
        &problem,
        &Limits::default(),
    )?)
}

impl From<hopsnd_capacity::Error> for Error {
    fn from(error: hopsnd_capacity::Error) -> Self {
        match error {
            hopsnd_capacity::Error::Engine(error) => error.into(),
            other => Self::input(other),
        }
    }
}
