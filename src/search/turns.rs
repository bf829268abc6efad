//! Whose turn it is.
//!
//! Each search wins by a factor of a hundred on some programs, and equal turns would halve the
//! speed on all of them. So each round is shared by the evidence so far, and the search that looks
//! worse keeps a small part. Rounds grow, since a pause costs the SAT instance its trail. All is
//! counted in ticks, not time, so that every run takes the same course.

use super::evidence::Evidence;
use super::statistics::Side;
use crate::tuning::Tuning;

/// A round takes this part of all ticks so far.
const ROUND_DIVISOR: u64 = 2;

/// The ticks of taking over a gate or clause. A search gets no turn before its share covers that.
const LOAD_TICKS: [u64; 2] = [30, 100];

/// The native search begins. Its turn ends early after this many failed checks in a row, since the
/// plain blocks that they buy are of no use to it.
const FAILURES: u64 = 32;

/// So many replies of a search, or wrong models of the SAT instance, count as evidence.
const EVIDENCE: u64 = 16;

/// The percentage of conflicts through propagators that speaks for the native search.
const PROPAGATOR_SHARE: u64 = 30;

/// One search is the better at a series of requests if it replies this many times as often.
const CLEAR_LEAD: u64 = 3;

/// What one search has done, with earlier rounds counting for less.
#[derive(Clone, Copy, Default)]
struct Record {
    ticks: u64,
    replies: u64,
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

    /// The search whose turn it is, and the ticks that are left of that.
    #[inline]
    pub fn current(&mut self, evidence: &Evidence) -> (Side, u64) {
        if self.credit[self.side as usize] <= 0 {
            self.pass_on(evidence);
        }
        (self.side, self.credit[self.side as usize] as u64)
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
        if evidence.wrong_models == EVIDENCE {
            self.credit[Side::Sat as usize] = 0;
        }
    }

    /// Takes note of the native search's failed checks in a row.
    pub fn note_failure(&mut self, failures: u64) {
        if failures == FAILURES {
            self.credit[Side::Native as usize] = 0;
        }
    }

    fn pass_on(&mut self, evidence: &Evidence) {
        let is_ready = |credit: [i64; 2], side: Side| {
            let load = LOAD_TICKS[side as usize] * evidence.gates * self.tuning.load_weight;
            credit[side as usize] > if evidence.is_loaded[side as usize] { 0 } else { load as i64 }
        };
        if self.total == 0 {
            let load = LOAD_TICKS[Side::Native as usize] * evidence.gates * self.tuning.load_weight;
            let weight = 1 + u64::from(evidence.has_head_cycles);
            self.credit[Side::Native as usize] =
                (weight * self.tuning.first_turn + 2 * load) as i64;
            return;
        }
        let (mut credit, mut side) = (self.credit, self.side.other());
        let round = self.tuning.shortest_round.max(self.total / ROUND_DIVISOR);
        let share = self.native_share(evidence);
        loop {
            let part = if side == Side::Native { share } else { 100 - share };
            credit[side as usize] += 1 + (round * part / 100) as i64;
            if is_ready(credit, side) {
                break;
            }
            side = side.other();
        }
        log::debug!("{side:?} has a turn, with {share}% of the round for the native search");
        (self.credit, self.side) = (credit, side);
        let record = &mut self.records[side as usize];
        (record.ticks, record.replies) = (record.ticks / 2, record.replies / 2);
    }

    /// The native search's part of a round, in percent.
    fn native_share(&self, evidence: &Evidence) -> u64 {
        let leads = |one: Record, other: Record| {
            let rate = |of: Record, by: Record| u128::from(of.replies + 1) * u128::from(by.ticks);
            one.replies >= EVIDENCE && rate(one, other) >= u128::from(CLEAR_LEAD) * rate(other, one)
        };
        let [native, sat] = self.records;
        let is_early = self.total < self.tuning.early_ticks;
        match () {
            _ if evidence.is_advancing && !evidence.is_loaded[Side::Sat as usize] => 100,
            // The SAT instance takes many replies to reach one preferred answer set.
            _ if evidence.has_heuristic && native.replies >= EVIDENCE => 99,
            _ if leads(native, sat) => 95,
            _ if evidence.has_heuristic => 85,
            _ if leads(sat, native) => 10,
            _ if evidence.has_head_cycles && native.replies >= EVIDENCE => 95,
            _ if evidence.has_head_cycles && evidence.wrong_models >= EVIDENCE => 40,
            _ if evidence.has_head_cycles => 10,
            _ if evidence.wrong_models >= EVIDENCE => 90,
            _ if evidence.propagator_share >= PROPAGATOR_SHARE => 85,
            _ if evidence.has_costs => 90,
            // Most programs that the native search is good at are solved early.
            _ if is_early => 70,
            _ => 15,
        }
    }
}
