//! Limits, interrupts and progress reports.

use super::statistics::Statistics;
use crate::error::Stop;
use crate::limits::Interrupt;
use std::ops::ControlFlow;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// Without a time limit, the clock is read only once in this many polls or this much work.
const QUIET_POLLS: u32 = 16;
const QUIET_WORK: u64 = 20_000;

type Progress = Box<dyn FnMut(&Statistics) -> ControlFlow<()> + Send>;

#[derive(Default)]
pub(crate) struct Control {
    pub interrupt: Interrupt,
    pub time_limit: Option<Duration>,
    pub conflict_limit: Option<u64>,
    pub progress: Option<Progress>,
    deadline: Option<Instant>,
    /// The total of conflicts at which this call ends.
    last_conflict: Option<u64>,
    next_report: Option<Instant>,
    /// The polls since the clock was read, and the work at that time.
    quiet: (u32, u64),
    /// Once set, it stays until the next call starts.
    stop: Option<Stop>,
}

impl Control {
    pub fn start_call(&mut self, statistics: &Statistics) {
        self.last_conflict = self.conflict_limit.map(|n| n.saturating_add(statistics.conflicts));
        let now = Instant::now();
        self.deadline = self.time_limit.and_then(|limit| now.checked_add(limit));
        self.next_report = self.next_report.or(Some(now + PROGRESS_INTERVAL));
        self.stop = None;
    }

    /// Why the call should end now, if it should.
    #[inline]
    pub fn poll(&mut self, statistics: &Statistics) -> Option<Stop> {
        if self.stop.is_some() {
            return self.stop;
        }
        self.quiet.0 = self.quiet.0.saturating_add(1);
        let is_due = self.quiet.0 >= QUIET_POLLS || statistics.work >= self.quiet.1 + QUIET_WORK;
        if self.interrupt.0.load(Ordering::Relaxed) {
            self.interrupt.0.store(false, Ordering::Relaxed);
            self.stop = Some(Stop::Interrupted);
        } else if self.last_conflict.is_some_and(|last| statistics.conflicts >= last) {
            self.stop = Some(Stop::ConflictLimit);
        } else if self.deadline.is_some() || (self.progress.is_some() && is_due) {
            self.quiet = (0, statistics.work);
            let now = Instant::now();
            if self.deadline.is_some_and(|deadline| now >= deadline) {
                self.stop = Some(Stop::TimeLimit);
            } else if let Some(report) =
                self.progress.as_mut().filter(|_| Some(now) >= self.next_report)
            {
                self.next_report = Some(now + PROGRESS_INTERVAL);
                self.stop = report(statistics).is_break().then_some(Stop::Callback);
            }
        }
        self.stop
    }

    /// The reason that an earlier [`poll`](Self::poll) of this call gave.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }
}
