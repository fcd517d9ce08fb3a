//! One run of a solving command.

use std::path::Path;
use std::sync::{Arc, LazyLock, mpsc};
use std::thread;
use std::time::Instant;

use hopsnd_core::Settings;

use super::publish::Publisher;
use super::record::Record;
use super::{Finish, Monitor, Presenter, SolveOptions, watch};
use crate::error::{Error, Exit, Result};
use crate::interrupt;
use crate::output::OutputFile;
use crate::result::StoredResult;

static STARTED: LazyLock<Instant> = LazyLock::new(Instant::now);

/// Starts the clock that time limits and reported times go by.
pub fn start_clock() {
    LazyLock::force(&STARTED);
}

/// The seconds since the program started, to the microsecond.
pub fn elapsed() -> f64 {
    STARTED.elapsed().as_micros() as f64 / 1e6
}

/// The options of a solve, checked and ready.
pub struct Session {
    pub(super) options: SolveOptions,
    pub(super) output: Option<OutputFile>,
    settings: Settings,
}

impl Session {
    /// Checks the options and takes over Ctrl-C. Call this before reading the `inputs`.
    pub fn open(options: &SolveOptions, inputs: &[&Path]) -> Result<Self> {
        let output = options
            .output
            .as_deref()
            .map(|path| OutputFile::new(path, inputs))
            .transpose()?;
        let mut settings = Settings::default();
        settings.limits.started = *STARTED;
        settings.limits.time = options.time_limit;
        settings.limits.memory = options.memory_limit;
        settings.gap = options.gap;
        settings.seed = options.seed;
        settings.scip_params = options.scip_params.clone();
        let flag = settings.limits.interrupt.clone();
        interrupt::defer(move || flag.raise());
        hopsnd_core::scip_version()?;
        settings.validate()?;
        Ok(Self {
            options: options.clone(),
            output,
            settings,
        })
    }

    /// What the engine needs to know of the options.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Reads the result that `--start` names. It holds a design for a problem of this `kind`.
    pub fn start(&self, kind: &str) -> Result<Option<StoredResult>> {
        let Some(path) = &self.options.start else {
            return Ok(None);
        };
        let start = StoredResult::read(path)?;
        let refuse = |cause| {
            Err(Error::input(format!(
                "cannot start from {}: {cause}",
                path.display()
            )))
        };
        if start.kind != kind {
            return refuse(format!(
                "it solves a {} problem, not a {kind} problem",
                start.kind
            ));
        }
        if !start.has_design() {
            return refuse(format!(
                "it holds no design; its status is {}",
                start.status
            ));
        }
        Ok(Some(start))
    }

    /// Runs `search` on this thread, and publishes its result. `algorithm` is the name to report.
    ///
    /// Do all long work inside `search`, building the model included, and report each better design
    /// to the monitor, first of all the one from `--start`. If `search` overstays a limit, the
    /// process ends with what was reported.
    pub fn solve<P: Presenter>(
        &self,
        presenter: &P,
        algorithm: &str,
        search: impl FnOnce(&Monitor<P>) -> Result<Finish<P::Design>>,
    ) -> Result<Exit> {
        let record = &Record::new();
        let publisher = &Publisher {
            session: self,
            presenter,
            algorithm,
            record,
        };
        let (found, designs) = mpsc::channel();
        let (finish, stop) = thread::scope(|scope| {
            let watcher = scope.spawn(move || watch::watch(self, publisher, record, designs));
            let finish = search(&Monitor {
                presenter,
                record,
                found,
            });
            (finish, watcher.join().ok().flatten())
        });
        publisher.publish(
            finish?.map(Arc::new),
            stop.or_else(|| watch::limit_reached(&self.settings.limits)),
        )
    }
}
