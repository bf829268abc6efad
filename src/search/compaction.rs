//! When the searches are built anew from what is still live in their program.
//!
//! Looking for dead parts costs a pass over the remaining rules. So it waits for many calls, or for
//! the rules to multiply, and twice as long after each pass in vain. A compaction also loses what
//! the searches have learnt, so it waits until the dead parts have cost the calls as much as that.

use super::statistics::Statistics;
use crate::encode::Settlement;
use crate::tuning::Tuning;

/// A pass is due early, but not before this many calls, once the rules have grown by this factor.
const FEWEST_CALLS: u64 = 4;
const GROWTH: usize = 4;

/// A candidate of the SAT instance spends as much on dead parts as this many calls of the native
/// search do, for which they are mostly constants.
const SAT_CANDIDATE_CALLS: u64 = 16;

#[derive(Clone, Copy, Default)]
struct Counts {
    calls: u64,
    /// The clauses learnt from conflicts and failed checks.
    learnt: u64,
}

pub(crate) struct CompactionSchedule {
    tuning: Tuning,
    calls: u64,
    /// The call and the number of remaining rules at the last pass, or at the first call.
    last_call: u64,
    last_rules: Option<usize>,
    /// The calls between the last pass and the next.
    wait: u64,
    /// Whether the program has changed since then. What one layer settles was never encoded.
    has_changed: bool,
    at_build: Counts,
}

impl CompactionSchedule {
    /// For searches that are empty.
    pub fn new(tuning: Tuning, statistics: &Statistics) -> CompactionSchedule {
        let mut schedule = CompactionSchedule {
            tuning,
            calls: 0,
            last_call: 0,
            last_rules: None,
            wait: tuning.first_compaction,
            has_changed: false,
            at_build: Counts::default(),
        };
        schedule.at_build = schedule.counts(statistics);
        schedule
    }

    fn counts(&self, statistics: &Statistics) -> Counts {
        Counts {
            calls: self.calls + SAT_CANDIDATE_CALLS * statistics.sat.candidates,
            learnt: statistics.conflicts + statistics.nogoods,
        }
    }

    pub fn count_call(&mut self) {
        self.calls += 1;
    }

    /// Takes note of a new layer, after which so many rules remain.
    pub fn count_layer(&mut self, rules: usize) {
        self.has_changed = self.last_rules.is_some();
        self.last_rules.get_or_insert(rules);
    }

    /// Whether to look for dead parts among so many rules.
    pub fn is_pass_due(&self, rules: usize) -> bool {
        let calls = self.calls - self.last_call;
        let has_grown = |last| rules >= GROWTH * last + GROWTH * self.tuning.least_dead;
        self.has_changed
            && (calls >= self.wait
                || (calls >= FEWEST_CALLS && self.last_rules.is_some_and(has_grown)))
    }

    pub fn count_pass(&mut self, rules: usize) {
        if self.calls - self.last_call >= self.wait {
            self.wait *= 2;
        }
        (self.last_call, self.last_rules, self.has_changed) = (self.calls, Some(rules), false);
    }

    /// Whether a compaction is worth its cost. If only what was learnt speaks against it, a later
    /// pass is due even if the program stays as it is.
    pub fn decide(&mut self, settlement: &Settlement, statistics: &Statistics) -> bool {
        let Tuning { least_dead, dead_percent, conflict_worth, .. } = self.tuning;
        let is_large = settlement.dead >= least_dead + settlement.live * dead_percent / 100;
        let now = self.counts(statistics);
        let burden = (now.calls - self.at_build.calls).saturating_mul(settlement.dead as u64);
        self.has_changed = is_large;
        is_large && burden >= (now.learnt - self.at_build.learnt).saturating_mul(conflict_worth)
    }

    /// Takes note that the searches start anew on the same remainder, and so have learnt nothing.
    pub fn forget_learnt(&mut self, statistics: &Statistics) {
        self.at_build.learnt = self.counts(statistics).learnt;
    }
}
