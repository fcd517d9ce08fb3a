//! A command line as the work that it asks for, for a caller that does its own printing.

use std::ffi::OsString;

use clap::{CommandFactory, Parser};

use crate::command::cli::Cli;
use crate::command::reading::Reading;
use crate::command::subcommands::Command;
use crate::engine::Interrupt;
use crate::hop::Hops;
use crate::network::HeldFiles;
use crate::{Capacity, Error, FailureReport, Hop, Job, Relay, Result, StoredResult};

/// What a command is to do.
pub enum Request {
    /// `bc`, `cp`, `layered` or `heur`.
    Hop(Job<Hop>),
    /// `capacity`.
    Capacity(Job<Capacity>),
    /// `relay`.
    Relay(Job<Relay>),
    /// `tradeoff`, with the values of K and of L.
    Tradeoff(Job<Hop>, Vec<usize>, Vec<Hops>),
    /// `info`.
    Read(Reading),
    /// `failures`: it gives the report on a result, in place of RESULT.json, unless it is interrupted.
    Failures(
        Interrupt,
        Box<dyn FnOnce(StoredResult) -> Result<FailureReport> + Send>,
    ),
    /// `verify` of a solution in SNDlib's format: it gives the cost.
    Verify(Box<dyn FnOnce() -> Result<f64> + Send>),
}

impl Request {
    /// Parses the words after `hopsnd`. Their files may be `held`.
    pub fn parse(words: Vec<OsString>, held: HeldFiles) -> Result<Self> {
        let words = [OsString::from("hopsnd")].into_iter().chain(words);
        Ok(match Cli::try_parse_from(words).map_err(refusal)?.command {
            Command::Bc(args) => Self::Hop(args.solve()?.holding(held)),
            Command::Cp(args) => Self::Hop(args.solve()?.holding(held)),
            Command::Layered(args) => Self::Hop(args.solve()?.holding(held)),
            Command::Heur(args) => Self::Hop(args.solve()?.holding(held)),
            Command::Capacity(args) => Self::Capacity(args.solve()?.holding(held)),
            Command::Relay(args) => Self::Relay(args.solve()?.holding(held)),
            Command::Tradeoff(args) => {
                let (mut job, paths, hops) = args.request()?;
                job.input.held = held;
                Self::Tradeoff(job, paths, hops)
            }
            Command::Info(mut args) => {
                args.reading.input.held = held;
                Self::Read(args.reading)
            }
            Command::Failures(mut args) => {
                args.reading.input.held = held;
                let inquiry = args.limit.inquiry();
                let interrupt = inquiry.limits.interrupt.clone();
                Self::Failures(
                    interrupt,
                    Box::new(move |result| args.report(result, inquiry)),
                )
            }
            Command::Verify(mut args) => {
                args.input.held = held;
                Self::Verify(Box::new(move || args.check_solution()))
            }
            _ => return Err(Error::input("only the program runs this command")),
        })
    }
}

/// The message without the usage that follows it.
fn refusal(error: clap::Error) -> Error {
    let text = error.to_string();
    let is_usage = |part: &&str| part.starts_with("Usage:") || part.starts_with("For more");
    let parts = Vec::from_iter(text.split("\n\n").take_while(|part| !is_usage(part)));
    Error::input(parts.join("\n").trim_start_matches("error: ").trim_end())
}

/// An option as `--help` lists it.
pub struct LongOption {
    /// Its name, without the dashes in front.
    pub name: String,
    /// Whether it is no mere flag.
    pub takes_value: bool,
    /// What it does, with its choices and its default.
    pub help: String,
}

impl LongOption {
    /// Those of a command.
    pub fn of(command: &str) -> Vec<Self> {
        let all = Cli::command();
        let command = all.find_subcommand(command).into_iter();
        let options = command.flat_map(clap::Command::get_arguments);
        let describe = |option: &clap::Arg| {
            let takes_value = option.get_action().takes_values();
            let mut help = option.get_help().map(ToString::to_string)?;
            let choices = option.get_possible_values();
            let choices = Vec::from_iter(choices.iter().map(|choice| choice.get_name()));
            if takes_value && !choices.is_empty() {
                help += &format!(" [one of: {}]", choices.join(", "));
            }
            if let [default] = option.get_default_values() {
                help += &format!(" [default: {}]", default.to_string_lossy());
            }
            Some(Self {
                name: option.get_long()?.to_owned(),
                takes_value,
                help,
            })
        };
        options.filter_map(describe).collect()
    }
}
