//! The last step for every result: check it, save it, print it.

use std::fmt::Write;
use std::sync::Arc;

use serde::Serialize;

use super::record::Record;
use super::session::{Session, elapsed};
use super::{Finish, Presenter};
use crate::error::{Error, Exit, Result};
use crate::result::{
    self, Envelope, FORMAT_VERSION, Kinded, PROOF_TOLERANCE, Sample, Status, Stop,
};
use crate::{json, output, text};

/// Writes the results of one solve.
pub struct Publisher<'a, P: Presenter> {
    pub session: &'a Session,
    pub presenter: &'a P,
    pub algorithm: &'a str,
    pub record: &'a Record<P::Design>,
}

/// A result whose design has passed the checker and whose claims agree with each other.
struct Checked<D> {
    finish: Finish<Arc<D>>,
    objective: Option<f64>,
    stop: Option<Stop>,
    seconds: f64,
    history: Vec<Sample>,
}

impl<P: Presenter> Publisher<'_, P> {
    /// Saves the best design so far, if there is a file to keep it in.
    pub fn checkpoint(&self) -> Result<()> {
        let Some(file) = self
            .session
            .output
            .as_ref()
            .filter(|file| file.is_replaceable())
        else {
            return Ok(());
        };
        let message = Some("saved while the search was still running".to_owned());
        let checked = self.check(
            Finish {
                message,
                ..self.record.so_far()
            },
            None,
        )?;
        file.write_with(|out| json::write(out, &self.envelope(&checked)))
    }

    /// Saves and prints the final result.
    pub fn publish(&self, finish: Finish<Arc<P::Design>>, stop: Option<Stop>) -> Result<Exit> {
        let checked = self.check(self.with_best_design(finish)?, stop)?;
        let envelope = self.envelope(&checked);
        let file = self.session.output.as_ref();
        // If one of the two cannot be written, the other still holds the design.
        let saved = file.map_or(Ok(()), |file| {
            file.write_with(|out| json::write(out, &envelope))
        });
        if file.is_some_and(|file| file.is_stdout()) {
            // Standard output has the result already.
        } else if self.session.options.json {
            output::print_with(|out| json::write(out, &envelope))?;
        } else {
            output::print(self.summary(&checked))?;
        }
        saved?;

        let Finish {
            status, message, ..
        } = &checked.finish;
        if let (Status::Infeasible, Some(message)) = (status, message) {
            let separator = if message.contains('\n') { "\n  " } else { " " };
            log::error!(
                "no design exists:{separator}{}",
                message.replace('\n', separator)
            );
        }
        Ok(match status {
            Status::Optimal | Status::Feasible => Exit::Success,
            Status::Infeasible => Exit::Infeasible,
            Status::Unknown => Exit::Unknown,
        })
    }

    /// Puts in the best design that was ever reported, where the search ended on a dearer one.
    fn with_best_design(
        &self,
        mut finish: Finish<Arc<P::Design>>,
    ) -> Result<Finish<Arc<P::Design>>> {
        let Some(best) = self.record.so_far().design.filter(|_| !finish.keep_design) else {
            return Ok(finish);
        };
        let cost = self.presenter.cost(&best);
        let last = finish
            .design
            .as_ref()
            .map(|design| self.presenter.cost(design));
        if last.is_some_and(|last| last <= cost * (1.0 + PROOF_TOLERANCE)) {
            return Ok(finish);
        }
        if matches!(finish.status, Status::Optimal | Status::Infeasible) {
            return Err(trouble(format!(
                "the search ended as {}, yet a design of cost {} refutes that",
                finish.status,
                text::number(cost)
            )));
        }
        finish.status = Status::Feasible;
        finish.design = Some(best);
        Ok(finish)
    }

    fn check(
        &self,
        mut finish: Finish<Arc<P::Design>>,
        stop: Option<Stop>,
    ) -> Result<Checked<P::Design>> {
        if finish.design.is_some() != matches!(finish.status, Status::Optimal | Status::Feasible) {
            return Err(trouble(format!(
                "the status {} does not fit the design",
                finish.status
            )));
        }
        if let Some(design) = &finish.design {
            self.presenter
                .check(design)
                .map_err(|fault| trouble(format!("the checker rejects the design: {fault}")))?;
        }

        let objective = finish
            .design
            .as_ref()
            .map(|design| self.presenter.cost(design));
        finish.bound = finish
            .bound
            .filter(|bound| bound.is_finite() && finish.status != Status::Infeasible);
        if let Some((cost, bound)) = objective.zip(finish.bound) {
            // No cost is negative, so a free design is cheapest whatever noise the bound holds.
            if cost > 0.0 && bound > cost * (1.0 + PROOF_TOLERANCE) {
                return Err(trouble(format!(
                    "the bound {bound} is above the cost {cost} of a design"
                )));
            }
            finish.bound = Some(bound.clamp(0.0, cost.max(0.0)));
        }
        if finish.status == Status::Optimal {
            finish.bound = objective;
        }

        let wanted = self.session.options.gap;
        let close_enough = wanted > 0.0
            && result::gap(objective, finish.bound)
                .is_some_and(|gap| gap <= wanted + PROOF_TOLERANCE);
        let stop = match finish.status {
            Status::Optimal | Status::Infeasible => None,
            Status::Feasible | Status::Unknown => {
                stop.or(finish.stop).or(close_enough.then_some(Stop::Gap))
            }
        };
        if finish.message.is_none() {
            finish.message = stop.map(|stop| reason(stop).to_owned());
        }

        let seconds = elapsed();
        let mut history = self.record.history();
        history.push(Sample {
            seconds,
            bound: finish.bound,
            objective,
        });
        Ok(Checked {
            finish,
            objective,
            stop,
            seconds,
            history,
        })
    }

    fn envelope<'a>(&'a self, checked: &'a Checked<P::Design>) -> impl Serialize + 'a {
        let finish = &checked.finish;
        Envelope {
            format_version: FORMAT_VERSION,
            problem: Kinded {
                input: crate::input::InputOptions::in_effect(),
                kind: P::KIND,
                spec: self.presenter.spec(),
            },
            algorithm: self.algorithm,
            status: finish.status,
            stop: checked.stop,
            message: finish.message.as_deref(),
            objective: checked.objective,
            bound: finish.bound,
            gap: result::gap(checked.objective, finish.bound),
            lp_bound: finish.lp_bound,
            seconds: checked.seconds,
            separation_seconds: finish.separation_seconds,
            nodes: finish.nodes,
            cuts: finish.cuts,
            iterations: finish.iterations,
            lp_iterations: finish.lp_iterations,
            seed: self.session.options.seed,
            design: self.presenter.fields(finish.design.as_deref()),
            history: &checked.history,
        }
    }

    fn summary(&self, checked: &Checked<P::Design>) -> String {
        let finish = &checked.finish;
        let mut status = finish.status.to_string();
        if let Some(objective) = checked.objective {
            status = format!("{status} {}", text::number(objective));
        }
        let gap = result::gap(checked.objective, finish.bound);
        let bound = finish.bound.map(|bound| match gap {
            Some(gap) => format!(
                "{} (gap {}%)",
                text::number(bound),
                text::significant(100.0 * gap, 3)
            ),
            None => text::number(bound),
        });
        let effort = format!(
            "{}, {:.2} s, {}, {}",
            self.algorithm,
            checked.seconds,
            text::count(finish.nodes as usize, "node"),
            text::count(finish.cuts as usize, "cut")
        );
        // Why no design exists goes to standard error, with the other errors.
        let note = finish
            .message
            .clone()
            .filter(|_| finish.status != Status::Infeasible);

        let mut summary = String::new();
        for (label, value) in [
            ("problem", Some(self.presenter.headline())),
            ("result", Some(status)),
            ("note", note),
            ("bound", bound),
            (
                "LP bound",
                finish.lp_bound.map(|bound| text::significant(bound, 9)),
            ),
            ("search", Some(effort)),
        ] {
            if let Some(value) = value {
                let _ = writeln!(summary, "{label:<10}{value}");
            }
        }
        if let Some(design) = &finish.design {
            summary.push('\n');
            summary += &self.presenter.describe(design);
        }
        summary
    }
}

fn reason(stop: Stop) -> &'static str {
    match stop {
        Stop::Time => "stopped by the time limit",
        Stop::Memory => "stopped by the memory limit",
        Stop::Interrupt => "interrupted",
        Stop::Gap => "stopped within the gap that was asked for",
    }
}

fn trouble(what: String) -> Error {
    Error::failure(format!(
        "numerical trouble or a bug, so there is no result: {what}"
    ))
}
