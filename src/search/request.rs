//! What a search is asked, what it may spend, and what it replies.

use super::statistics::Statistics;
use crate::encode::Lit;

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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reply {
    Found,
    /// There is none.
    Exhausted,
    /// The meter has run out.
    Paused,
}

/// Counts what a search does, and tells it when to pause.
pub(crate) struct Meter<'a> {
    pub statistics: &'a mut Statistics,
    /// The total work at which to pause.
    pub limit: u64,
    /// Once true, it stays true.
    pub should_stop: &'a mut dyn FnMut(&Statistics) -> bool,
}

impl Meter<'_> {
    #[inline]
    pub(super) fn is_stopped(&mut self) -> bool {
        (self.should_stop)(self.statistics)
    }

    #[inline]
    pub(super) fn has_run_out(&mut self) -> bool {
        self.is_stopped() || self.statistics.work >= self.limit
    }

    /// Runs `search` with a limit that is at most `work` ahead.
    #[inline]
    pub(super) fn within<T>(&mut self, work: u64, search: impl FnOnce(&mut Self) -> T) -> T {
        let limit = self.limit;
        self.limit = limit.min(self.statistics.work.saturating_add(work));
        let result = search(self);
        self.limit = limit;
        result
    }
}
