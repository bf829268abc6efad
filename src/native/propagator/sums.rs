//! Weighted sums with lower bounds: each bound holds when its guard is true.
//!
//! All bounds on the same terms share one counter, so `S = #sum {...}` and a falling cost bound
//! cost no more than one constraint. The caller makes each guard imply that of the next lower
//! bound. An upper bound is a lower bound on the negated terms.

use super::contract::Propagator;
use crate::index::index_type;
use crate::native::lists::Lists;
use crate::native::literal::Lit;
use crate::native::trail::{Conflict, Origin, Reason, Trail};
use index_vec::IndexVec;
use std::cell::Cell;

index_type!(pub(crate) struct SumId);

/// What a sum knows of the trail. It is saved once on each level that changes it.
#[derive(Clone, Copy)]
struct State {
    /// The weight of the terms that are not lost.
    possible: i64,
    /// The highest bound with a true guard, and that guard.
    required: i64,
    guard: Lit,
    /// How many terms are lost: false, and counted as such.
    lost: u32,
    /// How many of the heaviest terms are known to have a value.
    settled: u32,
    level: u32,
}

struct Sum {
    state: State,
    /// Where the sum's terms start, in `terms` and in `lost`.
    start: u32,
    len: u32,
    heaviest: i64,
    /// The highest of `bounds`.
    highest: i64,
    /// The bounds with their guards, lowest first.
    bounds: Vec<(i64, Lit)>,
    /// How often the sum was asked for a reason.
    explanations: Cell<u64>,
}

/// What a literal does to a sum by turning true.
#[derive(Clone, Copy, Default)]
struct Effect {
    sum: SumId,
    is_guard: bool,
    /// The bound that it switches on, or the weight that is lost.
    amount: i64,
}

/// The state of a sum before a level changed it.
struct SavedState {
    level: u32,
    sum: SumId,
    state: State,
}

/// Enough to explain an implication later.
struct Record {
    sum: SumId,
    guard: Lit,
    lost: u32,
    level: u32,
    /// How much less weight could have been lost, with the same result.
    spare: i64,
}

#[derive(Default)]
pub(in crate::native) struct Sums {
    sums: IndexVec<SumId, Sum>,
    /// The literals and their weights, heaviest first within a sum.
    terms: Vec<(Lit, i64)>,
    /// The lost terms of each sum, in the order of the trail.
    lost: Vec<(Lit, i64)>,
    effects: Lists<Lit, Effect>,
    saved: Vec<SavedState>,
    records: Vec<Record>,
    head: usize,
}

impl Sums {
    /// Adds a sum without bounds. Weights are positive, heaviest first, and on distinct variables.
    /// The whole trail must have been propagated.
    pub fn add(&mut self, terms: &[(Lit, i64)], trail: &Trail) -> SumId {
        debug_assert!(terms.is_sorted_by(|a, b| a.1 >= b.1) && terms.iter().all(|t| t.1 > 0));
        let (sum, start) = (self.sums.next_idx(), self.terms.len());
        let live = || terms.iter().filter(|term| !trail.is_false(term.0));
        for &(lit, amount) in live().filter(|term| trail.is_open(term.0)) {
            self.effects.push(!lit, Effect { sum, is_guard: false, amount });
            self.terms.push((lit, amount));
        }
        self.lost.resize(self.terms.len(), (Lit::FALSE, 0));
        let possible = live().map(|term| term.1).sum();
        self.sums.push(Sum {
            state: State { possible, required: 0, guard: Lit::TRUE, lost: 0, settled: 0, level: 0 },
            start: start as u32,
            len: (self.terms.len() - start) as u32,
            heaviest: self.terms.get(start).map_or(0, |term| term.1),
            highest: 0,
            bounds: Vec::new(),
            explanations: Cell::new(0),
        });
        sum
    }

    /// Makes `guard` imply that the sum reaches `bound`. Returns the guards of the next lower and
    /// the next higher bound.
    pub fn add_bound(
        &mut self,
        id: SumId,
        guard: Lit,
        bound: i64,
        trail: &mut Trail,
    ) -> Result<[Lit; 2], Conflict> {
        let sum = &mut self.sums[id];
        let at = sum.bounds.partition_point(|other| other.0 < bound);
        let lower = at.checked_sub(1).map_or(Lit::TRUE, |below| sum.bounds[below].1);
        let higher = sum.bounds.get(at).map_or(Lit::FALSE, |above| above.1);
        if !trail.is_true(guard) {
            sum.bounds.insert(at, (bound, guard));
            sum.highest = sum.highest.max(bound);
            self.effects.push(guard, Effect { sum: id, is_guard: true, amount: bound });
        } else if bound > sum.state.required {
            (sum.state.required, sum.state.guard) = (bound, guard);
        }
        self.enforce(id, trail).map(|()| [lower, higher])
    }

    pub fn explanations(&self, id: SumId) -> u64 {
        self.sums[id].explanations.get()
    }

    /// Refutes the lowest bound that is out of reach, and implies the terms that cannot be spared.
    fn enforce(&mut self, id: SumId, trail: &mut Trail) -> Result<(), Conflict> {
        let sum = &mut self.sums[id];
        let State { possible, required, guard, lost, .. } = sum.state;
        let (slack, level) = (possible - required, trail.level());
        let mut imply = |trail: &mut Trail, lit: Lit, guard: Lit, spare: i64| {
            self.records.push(Record { sum: id, guard, lost, level, spare });
            trail.imply(lit, Reason::Propagator(Origin::Sums, self.records.len() as u32 - 1))
        };
        if slack < 0 {
            return imply(trail, !guard, Lit::TRUE, -slack - 1);
        }
        if possible < sum.highest {
            let (bound, guard) = sum.bounds[sum.bounds.partition_point(|b| b.0 <= possible)];
            if !trail.is_false(guard) {
                imply(trail, !guard, Lit::TRUE, bound - possible - 1)?;
            }
        }
        let terms = &self.terms[sum.start as usize..][..sum.len as usize];
        for &(lit, weight) in terms[sum.state.settled as usize..].iter().take_while(|t| t.1 > slack)
        {
            sum.state.settled += 1;
            trail.ticks += 1;
            if trail.is_open(lit) {
                imply(trail, lit, guard, weight - slack - 1)?;
            }
        }
        Ok(())
    }
}

impl Propagator for Sums {
    fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        let level = trail.level();
        while let Some(&lit) = trail.literals().get(self.head) {
            self.head += 1;
            let effects = self.effects[lit].len();
            trail.ticks += 2 * effects as u64;
            for at in 0..effects {
                let Effect { sum: id, is_guard, amount } = self.effects[lit][at];
                let Sum { state, start, heaviest, highest, .. } = &mut self.sums[id];
                if is_guard && amount <= state.required {
                    continue;
                }
                if state.level != level {
                    self.saved.push(SavedState { level, sum: id, state: *state });
                    state.level = level;
                }
                if is_guard {
                    (state.required, state.guard) = (amount, lit);
                } else {
                    self.lost[(*start + state.lost) as usize] = (!lit, amount);
                    state.lost += 1;
                    state.possible -= amount;
                }
                if state.possible < (state.required + *heaviest).max(*highest) {
                    self.enforce(id, trail)?;
                }
            }
        }
        Ok(())
    }

    fn explain(&self, token: u32, trail: &Trail, reason: &mut Vec<Lit>) {
        let Record { sum, guard, lost, mut spare, .. } = self.records[token as usize];
        let Sum { start, explanations, .. } = &self.sums[sum];
        let lost = &self.lost[*start as usize..][..lost as usize];
        explanations.update(|count| count + 1);
        reason.push(!guard);
        // Sparing the latest terms lets the learnt clause jump back further.
        for &(lit, weight) in lost.iter().rev() {
            if weight > spare {
                reason.push(lit);
            } else if trail.level_of(lit) > 0 {
                spare -= weight;
            }
        }
    }

    fn backtrack(&mut self, trail: &Trail) {
        self.head = self.head.min(trail.len());
        while let Some(SavedState { sum, state, .. }) =
            self.saved.pop_if(|saved| saved.level > trail.level())
        {
            self.sums[sum].state = state;
        }
        while self.records.pop_if(|record| record.level > trail.level()).is_some() {}
    }
}
