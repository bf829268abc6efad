//! When to end the search short of a proven minimum.

use std::time::{Duration, Instant};

#[derive(Clone, Copy)]
pub(in crate::analysis) struct Goal {
    /// It is enough to know whether a cover of this size exists.
    pub(super) size: Option<usize>,
    deadline: Option<Instant>,
}

impl Goal {
    pub fn new(size: Option<usize>, time_limit: Option<Duration>) -> Goal {
        Goal { size, deadline: time_limit.and_then(|limit| Instant::now().checked_add(limit)) }
    }

    /// The goal for the rest of a cover that has `taken` vertices already.
    pub fn after(self, taken: usize) -> Goal {
        Goal { size: self.size.map(|size| size.saturating_sub(taken)), ..self }
    }

    pub(super) fn is_late(self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub(super) fn is_met(self, lower: usize, upper: usize) -> bool {
        lower == upper || self.size.is_some_and(|size| upper <= size || lower > size)
    }
}
