//! The thread beside the search. It shows progress, saves designs, and answers in place of a search
//! that does not heed a limit, as one inside a long LP solve cannot.

use std::fs;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use super::Presenter;
use super::live::LiveLine;
use super::publish::Publisher;
use super::record::Record;
use super::session::{Session, elapsed};
use crate::error::Exit;
use crate::interrupt;
use crate::result::Stop;

const TICK: Duration = Duration::from_millis(50);
/// How many seconds a search has to stop by itself.
const GRACE: f64 = 0.5;
/// A search that goes this many times past its memory limit gets no more grace.
const MEMORY_OVERRUN: f64 = 1.1;

/// Watches until the sender of `found` is dropped. Returns the limit that it saw reached.
pub fn watch<P: Presenter>(
    session: &Session,
    publisher: &Publisher<P>,
    record: &Record<P::Design>,
    found: Receiver<()>,
) -> Option<Stop> {
    let mut line = LiveLine::new();
    let mut reached: Option<(Stop, f64)> = None;
    let mut warned = false;
    loop {
        match found.recv_timeout(TICK) {
            Ok(()) => {
                // Only the last of several waiting designs is still the best.
                found.try_iter().for_each(drop);
                if let Err(error) = publisher.checkpoint()
                    && !std::mem::replace(&mut warned, true)
                {
                    log::warn!("a design was not saved: {error}");
                }
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return reached.map(|(stop, _)| stop),
        }
        line.show(&record.snapshot());

        if reached.is_none()
            && let Some(stop) = limit_reached(session)
        {
            reached = Some((stop, elapsed()));
            if stop == Stop::Memory {
                session.stop_search();
            }
        }
        if let Some((stop, since)) = reached
            && (elapsed() - since > GRACE || memory_share(session) > MEMORY_OVERRUN)
        {
            drop(line);
            log::debug!("the search has not stopped by itself; answering with what it reported");
            let exit = Exit::of(publisher.publish(record.so_far(), Some(stop)));
            interrupt::exit_now(exit as i32);
        }
    }
}

/// The limit that has been reached, if any.
pub fn limit_reached(session: &Session) -> Option<Stop> {
    if interrupt::requested() {
        Some(Stop::Interrupt)
    } else if session
        .options
        .time_limit
        .is_some_and(|limit| elapsed() >= limit.as_secs_f64())
    {
        Some(Stop::Time)
    } else {
        (memory_share(session) >= 1.0).then_some(Stop::Memory)
    }
}

/// The most memory that the process has held, as a share of its limit; 0 if there is none.
fn memory_share(session: &Session) -> f64 {
    let share = || {
        let limit = session.options.memory_limit?;
        let status = fs::read_to_string("/proc/self/status").ok()?;
        let kilobytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
        Some(kilobytes.parse::<f64>().ok()? * 1024.0 / limit as f64)
    };
    share().unwrap_or(0.0)
}
