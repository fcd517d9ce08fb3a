//! The end of a job, and how it is written for programs and for people.

use std::io::{self, Write};
use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;

use hopsnd_core::{Status, Stop};
use hopsnd_network::Network;
use serde::{Serialize, Serializer};

use crate::record::Record;
use crate::{
    Conclusion, DesignProblem, End, Error, InputOptions, OutputFile, Result, Sample, StoredResult,
    json, text,
};

/// How many obstacles a message names, unless the log is verbose.
const OBSTACLES_NAMED: usize = 8;
/// The digits of an LP bound that a summary shows.
const LP_DIGITS: usize = 9;

/// What was solved.
#[derive(Debug)]
pub(crate) struct Context<P> {
    pub problem: P,
    pub network: Network,
    pub input: InputOptions,
    pub algorithm: String,
}

/// The end of a [`Job`](crate::Job). It has the fields of its [`Conclusion`] too.
#[derive(Debug)]
pub struct Solution<P: DesignProblem> {
    /// Why there is no design, or no proof.
    pub message: Option<String>,
    /// What may make this another answer than the user expects.
    pub warnings: Vec<String>,
    pub(crate) conclusion: Conclusion<P::Design>,
    context: Arc<Context<P>>,
    seed: u64,
}

impl<P: DesignProblem> Deref for Solution<P> {
    type Target = Conclusion<P::Design>;

    fn deref(&self) -> &Self::Target {
        &self.conclusion
    }
}

/// A result as it is written.
#[derive(Serialize)]
struct Envelope<'a, P, D> {
    format_version: u32,
    hopsnd_version: &'static str,
    problem: Kinded<'a, P>,
    algorithm: &'a str,
    status: Status,
    stop: Option<&'static str>,
    message: Option<&'a str>,
    warnings: &'a [String],
    objective: Option<f64>,
    bound: Option<f64>,
    gap: Option<f64>,
    lp_bound: Option<f64>,
    seconds: f64,
    separation_seconds: f64,
    nodes: u64,
    cuts: u64,
    iterations: Option<u64>,
    lp_iterations: Option<u64>,
    seed: u64,
    #[serde(flatten)]
    design: Option<D>,
    #[serde(flatten)]
    no_design: Nulls,
    history: &'a [Sample],
}

#[derive(Serialize)]
struct Kinded<'a, P> {
    kind: &'static str,
    #[serde(flatten)]
    problem: &'a P,
    /// How the network was read, if any option said so.
    #[serde(skip_serializing_if = "Option::is_none")]
    input: Option<&'a InputOptions>,
}

/// Fields that are all `null`.
struct Nulls(&'static [&'static str]);

impl Serialize for Nulls {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|name| (name, ())))
    }
}

impl<P: DesignProblem> Solution<P> {
    pub(crate) fn new(
        context: &Arc<Context<P>>,
        record: &Record<P::Design>,
        end: End,
    ) -> Result<Self> {
        let conclusion = record.conclude(end)?;
        Ok(Self {
            message: message(&conclusion),
            warnings: record.warnings.list(),
            conclusion,
            context: Arc::clone(context),
            seed: record.settings.seed,
        })
    }

    /// The network that the design's ids refer to.
    pub fn network(&self) -> &Network {
        &self.context.network
    }

    /// The problem that was solved.
    pub fn problem(&self) -> &P {
        &self.context.problem
    }

    /// The time that the job took.
    pub fn seconds(&self) -> f64 {
        self.history.last().map_or(0.0, |sample| sample.seconds)
    }

    /// Saves the result as JSON, in place of any file at `path`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        OutputFile::new(path.as_ref(), &[])?.write_with(|out| self.write_json(out))
    }

    /// The result as it would be read back from its file.
    pub fn stored(&self) -> Result<StoredResult> {
        let mut bytes = Vec::new();
        self.write_json(&mut bytes).map_err(Error::failure)?;
        StoredResult::parse(
            "the result",
            String::from_utf8(bytes).map_err(Error::failure)?,
        )
    }

    /// Writes the result as JSON.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let (context, work) = (&*self.context, &self.statistics);
        let looped = work.iterations > 0;
        let design = self.design.as_deref();
        let envelope = Envelope {
            format_version: (context.problem.format_version()).max(context.input.format_version()),
            hopsnd_version: env!("CARGO_PKG_VERSION"),
            problem: Kinded {
                kind: P::KIND,
                problem: &context.problem,
                input: Some(&context.input).filter(|&input| *input != InputOptions::default()),
            },
            algorithm: &context.algorithm,
            status: self.status,
            stop: self.stop.and_then(limit).map(|(word, _)| word),
            message: self.message.as_deref(),
            warnings: &self.warnings,
            objective: self.objective,
            bound: self.bound,
            gap: self.gap(),
            lp_bound: self.lp_bound,
            seconds: self.seconds(),
            separation_seconds: work.separation_time.as_secs_f64(),
            nodes: work.nodes,
            cuts: work.cuts,
            iterations: looped.then_some(work.iterations),
            lp_iterations: looped.then_some(work.lp_iterations),
            seed: self.seed,
            design: design.map(|design| context.problem.store(&context.network, design)),
            no_design: Nulls(if design.is_some() { &[] } else { P::FIELDS }),
            history: &self.history,
        };
        json::write(out, &envelope)
    }

    /// The problem, the status, the bound and the work, in a line each.
    pub fn summary(&self) -> String {
        let is_read = !self.network().nodes().is_empty();
        let cost = self
            .objective
            .map(|cost| format!(" {}", text::number(cost)));
        let gap = self
            .gap()
            .map(|gap| format!(" (gap {}%)", text::significant(100.0 * gap, 3)));
        let effort = format!(
            "{}, {:.2} s, {}, {}",
            self.context.algorithm,
            self.seconds(),
            text::count(self.statistics.nodes as usize, "node"),
            text::count(self.statistics.cuts as usize, "cut")
        );
        let problem = is_read.then(|| self.problem().headline(self.network()));
        let result = self.status.to_string() + &cost.unwrap_or_default();
        // Why no design exists may take many lines.
        let note = match self.status {
            Status::Infeasible => None,
            _ => self.message.clone(),
        };
        let bound = (self.bound).map(|bound| text::number(bound) + &gap.unwrap_or_default());
        let lp_bound = (self.lp_bound).map(|bound| text::significant(bound, LP_DIGITS));
        let lines = [
            ("problem", problem),
            (
                "assumes",
                self.design
                    .as_ref()
                    .and(self.problem().assumption())
                    .map(String::from),
            ),
            ("result", Some(result)),
            ("note", note),
            ("bound", bound),
            ("LP bound", lp_bound),
            ("search", Some(effort)),
        ];
        let line = |(label, value): (_, Option<String>)| Some(format!("{label:<10}{}\n", value?));
        lines.into_iter().filter_map(line).collect()
    }

    /// The design for a person to read, if there is one.
    pub fn describe(&self) -> Option<String> {
        Some(
            self.problem()
                .describe(self.network(), self.design.as_ref()?),
        )
    }
}

/// The name and the wording of a limit that the user has set.
fn limit(stop: Stop) -> Option<(&'static str, &'static str)> {
    match stop {
        Stop::Time => Some(("time", "stopped by the time limit")),
        Stop::Memory => Some(("memory", "stopped by the memory limit")),
        Stop::Interrupt => Some(("interrupt", "interrupted")),
        Stop::Gap => Some(("gap", "stopped within the gap that was asked for")),
        _ => None,
    }
}

fn message<D>(conclusion: &Conclusion<D>) -> Option<String> {
    let Conclusion {
        obstacles, notes, ..
    } = conclusion;
    if !obstacles.is_empty() {
        let mut lines: Vec<_> = obstacles.iter().map(ToString::to_string).collect();
        if let Some(rest @ 1..) = lines.len().checked_sub(OBSTACLES_NAMED)
            && !log::log_enabled!(log::Level::Debug)
        {
            lines.truncate(OBSTACLES_NAMED);
            lines.push(format!("and {rest} more (-v names all)"));
        }
        return Some(lines.join("\n"));
    }
    if !notes.is_empty() {
        return Some(notes.join("; "));
    }
    match (conclusion.status, conclusion.stop) {
        (Status::Optimal, _) => None,
        (Status::Infeasible, _) => Some("the search has ruled out every design".to_owned()),
        (_, None) => Some("the method ran to its end, and gives no proof".to_owned()),
        (_, Some(stop)) => {
            Some(limit(stop).map_or(stop.to_string(), |(_, words)| words.to_owned()))
        }
    }
}
