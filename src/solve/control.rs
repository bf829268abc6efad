//! Time limits, interrupts and progress reports.

use super::Statistics;
use crate::Stop;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// Stops a solver from any thread.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Stops the call that is running or, if there is none, the next one. Later calls run as usual.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

type Progress = Box<dyn FnMut(&Statistics) -> ControlFlow<()> + Send>;

#[derive(Default)]
pub(super) struct Control {
    pub interrupt: Interrupt,
    pub time_limit: Option<Duration>,
    pub progress: Option<Progress>,
    deadline: Option<Instant>,
    next_report: Option<Instant>,
    /// Once set, it stays until the next call starts.
    stop: Option<Stop>,
}

impl Control {
    pub fn start_call(&mut self) {
        let now = Instant::now();
        self.deadline = self.time_limit.and_then(|limit| now.checked_add(limit));
        self.next_report = self.next_report.or(Some(now + PROGRESS_INTERVAL));
        self.stop = None;
    }

    /// Why the call should end now, if it should. `statistics` is only asked for a report.
    pub fn poll(&mut self, statistics: impl FnOnce() -> Statistics) -> Option<Stop> {
        if self.stop.is_some() {
            return self.stop;
        }
        if self.interrupt.0.load(Ordering::Relaxed) {
            self.interrupt.0.store(false, Ordering::Relaxed);
            self.stop = Some(Stop::Interrupted);
        } else if self.deadline.is_some() || self.progress.is_some() {
            let now = Instant::now();
            if self.deadline.is_some_and(|deadline| now >= deadline) {
                self.stop = Some(Stop::TimeLimit);
            } else if let Some(report) =
                self.progress.as_mut().filter(|_| Some(now) >= self.next_report)
            {
                self.next_report = Some(now + PROGRESS_INTERVAL);
                self.stop = report(&statistics()).is_break().then_some(Stop::Callback);
            }
        }
        self.stop
    }

    /// The reason that an earlier [`poll`](Self::poll) of this call gave.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }
}
