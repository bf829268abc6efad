//! How far below the best cost to ask, at a priority with integers.
//!
//! One unit at a time would take for ever on a wide range, and bisection would prove several bounds
//! near the optimum, each nearly as hard as the last. So the step doubles while answer sets come
//! easily, and a large step gets only a short while. What it refutes in that time is a lower bound.

use super::objective::Solution;
use super::optimizer::Context;
use super::searcher::Searcher;
use crate::encode::Cost;
use crate::search::{Purpose, Reply};
use std::sync::Arc;

/// After a large step in vain, the next is this many times smaller.
const SHRINKING: i64 = 4;

pub(super) struct Steps {
    /// No answer set in scope costs less.
    pub lower: i64,
    /// The values that the lower bound has taken, for the caller to drain.
    pub rises: Vec<i64>,
    step: i64,
    /// Whether the cost has yet to be asked to sink for ever, which comes first.
    is_floor_in_doubt: bool,
    /// The conflicts of the search for the current goal.
    conflicts: u64,
}

impl Steps {
    pub fn new(cost: &Cost) -> Steps {
        let (lower, is_floor_in_doubt) = (cost.least(), cost.is_unbounded());
        Steps { lower, rises: Vec::new(), step: 1, is_floor_in_doubt, conflicts: 0 }
    }

    /// Makes one search below a best cost that is above the lower bound, until the ticks reach `limit`.
    pub fn advance(
        &mut self,
        searcher: &mut Searcher<'_, '_>,
        upper: i64,
        context: Context<'_>,
        limit: u64,
    ) -> Option<Arc<Solution>> {
        let Context { objective, tuning, .. } = context;
        let step = match self.is_floor_in_doubt {
            true => upper - self.lower,
            false => self.step.min((upper - self.lower + 1) / 2),
        };
        let cheaper = searcher.below(&objective.costs[objective.level], upper - step + 1);
        let limit = if step > 1 { limit.min(searcher.lane.ticks() + tuning.slice) } else { limit };
        let before = searcher.lane.statistics().conflicts;
        let reply = searcher.search(Purpose::Descent, &[cheaper], None, limit);
        self.conflicts += searcher.lane.statistics().conflicts - before;
        let is_easy = self.conflicts <= tuning.neighbourhood_conflicts;
        self.step = match reply {
            Reply::Paused if step == 1 || is_easy => return None,
            _ if self.is_floor_in_doubt => 1,
            Reply::Found if is_easy => step.saturating_mul(2),
            Reply::Found | Reply::Paused => (step / SHRINKING).max(1),
            Reply::Exhausted => (step / 2).max(1),
        };
        if reply == Reply::Exhausted {
            self.lower = upper - step + 1;
            // That the cost has a floor is no bound worth telling.
            if !self.is_floor_in_doubt {
                self.rises.push(self.lower);
            }
        }
        (self.is_floor_in_doubt, self.conflicts) = (false, 0);
        (reply == Reply::Found).then(|| Arc::new(objective.evaluate(searcher.lane.answer())))
    }
}
