//! How far a study has come: a bar on a terminal, and a line now and then in a log.

use std::time::{Duration, Instant};

use hopsnd_report::{Run, Status};
use indicatif::{FormattedDuration, ProgressBar, ProgressFinish, ProgressStyle};

use crate::{logging, text};

/// The least time between two lines of a log.
const LOG_INTERVAL: Duration = Duration::from_secs(30);

pub struct Progress {
    bar: ProgressBar,
    total: usize,
    /// The runs that are still to end, and those that ended since `started`.
    left: usize,
    done: usize,
    jobs: usize,
    time_limit: Duration,
    started: Instant,
    logged: Instant,
}

impl Progress {
    pub fn new(total: usize, left: usize, jobs: usize, time_limit: Duration) -> Self {
        let bar = if logging::is_quiet() || left == 0 {
            ProgressBar::hidden()
        } else {
            ProgressBar::new(total as u64)
        };
        let bar = bar
            .with_position((total - left) as u64)
            .with_finish(ProgressFinish::AndClear);
        if let Ok(style) = ProgressStyle::with_template(
            "{elapsed_precise} [{bar:24}] {pos}/{len} runs, {wide_msg}",
        ) {
            bar.set_style(style.progress_chars("=> "));
        }
        logging::log_above(&bar);
        let now = Instant::now();
        let progress = Self {
            bar,
            total,
            left,
            done: 0,
            jobs,
            time_limit,
            started: now,
            logged: now,
        };
        progress.bar.set_message(progress.forecast());
        if !progress.bar.is_hidden() {
            progress.bar.enable_steady_tick(Duration::from_millis(250));
        }
        progress
    }

    pub fn finished(&mut self, run: &Run) {
        (self.left, self.done) = (self.left - 1, self.done + 1);
        match run.status {
            Status::Failed => log::warn!("{} failed: {}", run.key, run.message),
            status => log::debug!(
                "{}: {status} in {} s",
                run.key,
                text::significant(run.seconds, 3)
            ),
        }
        self.bar.set_message(self.forecast());
        self.bar.inc(1);
        if self.bar.is_hidden() && self.left > 0 && self.logged.elapsed() > LOG_INTERVAL {
            self.logged = Instant::now();
            log::info!(
                "{}/{} runs, {}",
                self.total - self.left,
                self.total,
                self.forecast()
            );
        }
    }

    /// The time left at the pace so far, which is never more than the time limits allow.
    fn forecast(&self) -> String {
        let most = self.time_limit.as_secs_f64() * self.left.div_ceil(self.jobs.max(1)) as f64;
        let clock = |seconds: f64| FormattedDuration(Duration::from_secs(seconds.ceil() as u64));
        if self.done == 0 {
            return format!("at most {} left", clock(most));
        }
        let pace = self.started.elapsed().as_secs_f64() / self.done as f64;
        format!("about {} left", clock(most.min(pace * self.left as f64)))
    }
}
