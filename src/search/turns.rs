//! Whose turn it is.
//!
//! Each search wins by a factor of a hundred on some programs, and equal turns would halve the
//! speed on all of them. So each round is shared by the evidence so far, and the search that looks
//! worse keeps a small part. Rounds grow, since a pause costs the SAT instance its trail. All is
//! counted in ticks, not time, so that every run takes the same course.

use super::evidence::Evidence;
use super::statistics::Side;
use crate::tuning::Tuning;

/// A rule gives the native search so many percent of a round, and the SAT instance the rest.
struct Rule {
    name: &'static str,
    percent: u64,
    applies: fn(&Turns, &Evidence) -> bool,
}

/// The first rule that applies decides.
const RULES: &[Rule] = &[
    // To load the SAT instance doubles the memory, and takes as long as all of the set-up. It wins
    // that back only by what it learns, so the next four rules keep it from being started.
    // The trail grows with nearly every conflict, so the program is large but easy throughout.
    Rule { name: "advancing", percent: 100, applies: |_, e| !e.has_sat() && e.is_advancing },
    // The time goes to propagation, at which the SAT instance is no faster.
    Rule { name: "few conflicts", percent: 100, applies: Turns::has_few_conflicts },
    // Answers keep coming for a program that is too large to load on the off chance.
    Rule {
        name: "huge and replying",
        percent: 100,
        applies: |t, e| !e.has_sat() && t.is_huge_and_replying(e),
    },
    // It would get only a tenth of the cores' turns, and none of those that lower the cost.
    Rule { name: "huge with costs", percent: 100, applies: Turns::is_huge_with_costs },
    // The SAT instance takes many replies to reach one preferred answer set, so its rate misleads.
    Rule {
        name: "heuristic series",
        percent: 99,
        applies: |t, e| e.has_heuristic && t.has_series(Side::Native),
    },
    // In a series of requests, the rate of replies measures the searches directly.
    Rule { name: "native leads", percent: 95, applies: |t, _| t.leads(Side::Native) },
    // Only the native search can follow a domain heuristic.
    Rule { name: "heuristic", percent: 85, applies: |_, e| e.has_heuristic },
    Rule { name: "SAT leads", percent: 10, applies: |t, _| t.leads(Side::Sat) },
    // Answer sets come easily despite the head cycles, so blocks have nothing to add.
    Rule {
        name: "easy head cycles",
        percent: 95,
        applies: |t, e| e.has_head_cycles && t.has_series(Side::Native),
    },
    // The SAT instance has the blocks, but spends its turns on sums and loops.
    Rule {
        name: "head cycles and wrong models",
        percent: 40,
        applies: |t, e| e.has_head_cycles && t.has_wrong_models(e),
    },
    // One block does the work of exponentially many nogoods, and only the SAT instance has blocks.
    Rule { name: "head cycles", percent: 10, applies: |_, e| e.has_head_cycles },
    // The SAT instance hears of a sum or loop only after a whole model, the native search at once.
    Rule {
        name: "propagators",
        percent: 90,
        applies: |t, e| t.has_wrong_models(e) || e.propagator_share >= t.tuning.propagator_share,
    },
    // What the native search learns from cores also serves it under the cost bounds.
    Rule { name: "costs", percent: 90, applies: |_, e| e.has_costs },
    // The SAT instance gains its lead by simplifying, which it does only after many conflicts. Where
    // each takes long, as in planning, the native search is done before that.
    Rule { name: "early", percent: 90, applies: Turns::is_early },
];

/// The SAT instance is the stronger on plain clauses in the long run.
const OTHERWISE: Rule = Rule { name: "plain clauses", percent: 15, applies: |_, _| true };

/// What one search has done, with earlier rounds counting for less.
#[derive(Clone, Copy, Default)]
struct Record {
    ticks: u64,
    replies: u64,
}

/// The search whose turn it is, and the ticks that are left of that.
pub(super) struct Turn {
    pub side: Side,
    pub ticks: u64,
}

/// The turns for one kind of request.
pub(super) struct Turns {
    tuning: Tuning,
    side: Side,
    /// The ticks that each search may still do. One that has overdrawn it sits out.
    credit: [i64; 2],
    records: [Record; 2],
    total: u64,
}

impl Turns {
    pub fn new(tuning: Tuning) -> Turns {
        let (credit, records) = Default::default();
        Turns { tuning, side: Side::Native, credit, records, total: 0 }
    }

    #[inline]
    pub fn current(&mut self, evidence: &Evidence) -> Turn {
        if self.credit[self.side as usize] <= 0 {
            self.pass_on(evidence);
        }
        Turn { side: self.side, ticks: self.credit[self.side as usize] as u64 }
    }

    /// Ends the current turn unused.
    pub fn forfeit(&mut self) {
        self.credit[self.side as usize] = 0;
    }

    #[inline]
    pub fn charge(&mut self, ticks: u64) {
        self.credit[self.side as usize] -= ticks as i64;
        self.records[self.side as usize].ticks += ticks;
        self.total += ticks;
    }

    #[inline]
    pub fn count_reply(&mut self) {
        self.records[self.side as usize].replies += 1;
    }

    /// Ends the SAT instance's turn once it has shown itself at a loss.
    pub fn note_wrong_model(&mut self, evidence: &Evidence) {
        if evidence.wrong_models == self.tuning.enough_replies {
            self.credit[Side::Sat as usize] = 0;
        }
    }

    /// Takes note of the native search's failed checks in a row.
    pub fn note_failure(&mut self, failures: u64) {
        if failures == self.tuning.native_failures {
            self.credit[Side::Native as usize] = 0;
        }
    }

    fn pass_on(&mut self, evidence: &Evidence) {
        // A search gets no first turn before its credit covers its loading.
        let is_ready = |credit: [i64; 2], side: Side| {
            let load = self.load_ticks(side, evidence);
            credit[side as usize] > if evidence.is_loaded[side as usize] { 0 } else { load as i64 }
        };
        if self.total == 0 {
            let load = self.load_ticks(Side::Native, evidence);
            let weight = 1 + u64::from(evidence.has_head_cycles);
            self.credit[Side::Native as usize] =
                (weight * self.tuning.first_turn + 2 * load) as i64;
            return;
        }
        let (mut credit, mut side) = (self.credit, self.side.other());
        let round = self.tuning.shortest_round.max(self.total / self.tuning.round_divisor);
        let rule = RULES.iter().find(|rule| (rule.applies)(self, evidence)).unwrap_or(&OTHERWISE);
        let share = rule.percent;
        loop {
            let part = if side == Side::Native { share } else { 100 - share };
            credit[side as usize] += 1 + (round * part / 100) as i64;
            if is_ready(credit, side) {
                break;
            }
            side = side.other();
        }
        log::debug!("{side:?} has a turn. The native search gets {share}%: {}", rule.name);
        (self.credit, self.side) = (credit, side);
        let record = &mut self.records[side as usize];
        (record.ticks, record.replies) = (record.ticks / 2, record.replies / 2);
    }

    /// The ticks that a search needs to take over the circuit.
    fn load_ticks(&self, side: Side, evidence: &Evidence) -> u64 {
        self.tuning.load_ticks[side as usize] * evidence.gates
    }

    /// Whether the native search has had too few conflicts for the SAT instance to be worth
    /// loading. Conflicts may be very slow, so this holds only for a bounded time.
    fn has_few_conflicts(&self, evidence: &Evidence) -> bool {
        let Tuning { gates_per_conflict, longest_wait, .. } = self.tuning;
        !evidence.has_sat()
            && !evidence.has_head_cycles
            && evidence.conflicts < evidence.gates / gates_per_conflict
            && self.total < longest_wait * self.load_ticks(Side::Sat, evidence)
    }

    fn is_huge(&self, evidence: &Evidence) -> bool {
        evidence.gates >= self.tuning.huge_circuit && !evidence.has_head_cycles
    }

    fn is_huge_and_replying(&self, evidence: &Evidence) -> bool {
        self.is_huge(evidence) && self.records[Side::Native as usize].replies > 0
    }

    /// A proof may need the SAT instance in the end, so this too holds only for a bounded time.
    fn is_huge_with_costs(&self, evidence: &Evidence) -> bool {
        let wait = self.tuning.longest_wait_with_costs * self.load_ticks(Side::Sat, evidence);
        !evidence.has_sat() && evidence.has_costs && self.is_huge(evidence) && self.total < wait
    }

    fn is_early(&self, evidence: &Evidence) -> bool {
        let Tuning { early_ticks: [least, most], early_conflicts, .. } = self.tuning;
        self.total < if evidence.conflicts < early_conflicts { most } else { least }
    }

    fn has_series(&self, side: Side) -> bool {
        self.records[side as usize].replies >= self.tuning.enough_replies
    }

    fn has_wrong_models(&self, evidence: &Evidence) -> bool {
        evidence.wrong_models >= self.tuning.enough_replies
    }

    /// Whether a search replies far more often for its ticks than the other.
    fn leads(&self, side: Side) -> bool {
        let (own, other) = (self.records[side as usize], self.records[side.other() as usize]);
        let rate = |of: Record, by: Record| u128::from(of.replies + 1) * u128::from(by.ticks);
        self.has_series(side)
            && rate(own, other) >= u128::from(self.tuning.clear_lead) * rate(other, own)
    }
}
