//! Watches over a solver's calls: the limits that grounding has too, the conflict limit, and
//! progress reports.

use super::statistics::Statistics;
use crate::error::{Error, Stop};
use crate::limits::Limits;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// A poll counts as this many steps besides the ticks since the last one, which CaDiCaL's
/// inprocessing and the checks do not tell.
const STEPS_PER_POLL: usize = 512;

/// By this percentage the searches may grow at once. They have many tables that double at
/// different times, and the largest is the clause arena.
const LARGEST_JUMP: usize = 60;

/// About what the searches hold for a rule, for half a variable, or for two clauses.
const BYTES_PER_ITEM: usize = 40;

type Progress = Box<dyn FnMut(&Statistics) -> ControlFlow<()> + Send>;

/// A computation that takes turns with the search.
pub(crate) trait Companion: Send {
    /// Runs for a moment if its turn has come, and says whether it has. Breaking ends the call.
    fn take_turn(&mut self, statistics: &Statistics) -> ControlFlow<(), bool>;

    /// The components that it has counted.
    fn components(&self) -> u64;
}

pub(crate) struct Monitor {
    pub limits: Limits,
    pub conflict_limit: Option<u64>,
    pub progress: Option<Progress>,
    pub companion: Option<Box<dyn Companion>>,
    /// The total of conflicts at which this call ends.
    last_conflict: Option<u64>,
    /// The total of ticks at the last poll.
    ticks: u64,
    /// What has ended this call, if that is more than a stop.
    failure: Option<Error>,
}

impl Default for Monitor {
    fn default() -> Monitor {
        Monitor::new(Limits::with_largest_jump(LARGEST_JUMP))
    }
}

impl Monitor {
    pub fn new(limits: Limits) -> Monitor {
        Monitor {
            limits,
            conflict_limit: None,
            progress: None,
            companion: None,
            last_conflict: None,
            ticks: 0,
            failure: None,
        }
    }

    pub fn start_call(&mut self, statistics: &Statistics) {
        self.last_conflict = self.conflict_limit.map(|n| n.saturating_add(statistics.conflicts));
        self.limits.start_call();
        self.failure = None;
    }

    /// Stops the call for an error of the caller's code.
    pub fn fail(&mut self, error: Error) {
        self.failure.get_or_insert(error);
        self.limits.stop_for(Stop::Callback);
    }

    /// The error for which the call was stopped, if there is one.
    pub fn take_failure(&mut self) -> Option<Error> {
        self.failure.take()
    }

    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// The error with which a search ends that has stopped for this reason.
    #[cold]
    pub fn error(&mut self, reason: Stop) -> Error {
        self.failure.take().unwrap_or(Error::Stopped(reason))
    }

    /// Why the call should end now, if it should.
    #[inline]
    pub fn poll(&mut self, statistics: &Statistics) -> Option<Stop> {
        let steps = STEPS_PER_POLL + (statistics.ticks - self.ticks) as usize;
        self.ticks = statistics.ticks;
        let mut is_due = self.limits.count(steps);
        match self.companion.as_mut().map(|companion| companion.take_turn(statistics)) {
            Some(ControlFlow::Continue(has_run)) => is_due |= has_run,
            Some(ControlFlow::Break(())) => self.limits.stop_for(Stop::Callback),
            None => {}
        }
        if is_due || self.limits.time_limit.is_some() || self.limits.interrupt.is_pending() {
            self.poll_and_report(statistics);
        }
        if self.last_conflict.is_some_and(|last| statistics.conflicts >= last) {
            self.limits.stop_for(Stop::ConflictLimit);
        }
        self.limits.stop()
    }

    /// Fails if the call has to stop, or cannot afford to allocate so many bytes at once. The
    /// conflict limit plays no part.
    pub fn reserve(&mut self, statistics: &Statistics, bytes: usize) -> Result<(), Stop> {
        self.limits.reserve(bytes)?;
        self.poll_and_report(statistics);
        self.stop().map_or(Ok(()), Err)
    }

    fn poll_and_report(&mut self, statistics: &Statistics) {
        let (rules, variables) = (statistics.rules, statistics.variables);
        self.limits.set_least_held(
            BYTES_PER_ITEM * (rules + 2 * variables + statistics.clauses as usize / 2),
        );
        let (Ok(()), Some(report)) = (self.limits.poll(), &mut self.progress) else { return };
        if self.limits.is_report_due(PROGRESS_INTERVAL) {
            self.limits.set_last_report(Some(Instant::now()));
            let mut statistics = statistics.clone();
            statistics.counted_components += self.companion.as_ref().map_or(0, |c| c.components());
            let flow = report(&statistics);
            if flow.is_break() {
                self.limits.stop_for(Stop::Callback);
            }
        }
    }

    /// The reason that an earlier [`poll`](Self::poll) of this call gave.
    #[inline]
    pub fn stop(&self) -> Option<Stop> {
        self.limits.stop()
    }
}
