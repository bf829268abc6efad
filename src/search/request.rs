//! What a search is asked, what it may spend, and what it replies.

use super::monitor::Monitor;
use super::statistics::Statistics;
use crate::encode::Lit;
use crate::limits::Limits;

/// The answer set that a search looks for.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub assumptions: &'a [Lit],
    /// A clause for this request only.
    pub one_of: Option<&'a [Lit]>,
    pub purpose: Purpose,
}

/// What the reply is for, which bears on how to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Any,
    /// As many literals of `one_of` as come easily should hold.
    Many,
    /// To raise a lower bound on the cost.
    Cores,
    /// To lower the cost: the last assumption is a cost bound.
    Descent,
    /// The same with most of an answer set assumed, in one of very many short requests.
    Neighbourhood,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reply {
    Found,
    /// There is none.
    Exhausted,
    /// The meter has run out.
    Paused,
}

/// The call, or this thread's part in it, has to stop. Whatever returns this can go on later.
pub(crate) struct Stopped;

/// Counts what a search does, and tells it when to pause.
pub(crate) struct Meter<'a> {
    pub statistics: &'a mut Statistics,
    /// The total of ticks at which to pause.
    pub limit: u64,
    pub monitor: &'a mut Monitor,
    /// With several threads: whether the race is over. Once true, it stays true.
    pub is_race_over: Option<&'a mut dyn FnMut(&Limits) -> bool>,
}

impl Meter<'_> {
    #[inline]
    pub(super) fn is_stopped(&mut self) -> bool {
        let race = self.is_race_over.as_mut();
        let is_over = race.is_some_and(|is_over| is_over(&self.monitor.limits));
        is_over || self.monitor.poll(self.statistics).is_some()
    }

    /// Counts steps outside the search proper, and polls once they are many.
    #[inline]
    pub(super) fn step(&mut self, steps: usize) -> Result<(), Stopped> {
        let is_due = self.monitor.limits.count(steps);
        if is_due && self.is_stopped() { Err(Stopped) } else { Ok(()) }
    }

    /// To be called before so many bytes are allocated at once.
    #[inline]
    pub(super) fn reserve(&mut self, bytes: usize) -> Result<(), Stopped> {
        let is_due = self.monitor.limits.count_bytes(bytes);
        if !is_due {
            return Ok(());
        }
        self.monitor.reserve(self.statistics, bytes).map_err(|_| Stopped)?;
        if self.is_stopped() { Err(Stopped) } else { Ok(()) }
    }

    #[inline]
    pub(super) fn has_run_out(&mut self) -> bool {
        self.is_stopped() || self.statistics.ticks >= self.limit
    }

    /// Runs `search` with a limit that is at most `ticks` ahead.
    #[inline]
    pub(super) fn within<T>(&mut self, ticks: u64, search: impl FnOnce(&mut Self) -> T) -> T {
        let limit = self.limit;
        self.limit = limit.min(self.statistics.ticks.saturating_add(ticks));
        let result = search(self);
        self.limit = limit;
        result
    }
}
