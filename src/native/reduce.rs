//! Which clauses to forget.
//!
//! A learnt clause has a `used` counter. Taking part in a conflict sets it by the clause's glue, and
//! each reduction lowers it. Of the clauses whose counter is zero, the worse part goes.

use super::arena::ClauseRef;
use super::constraints::Constraints;
use std::cmp::Reverse;

/// The conflicts before the first reduction of a problem with hardly any variables.
const LEAST_UNIT: u64 = 150;

/// Between two simplifications on level 0, the search takes this many times their ticks.
const SIMPLIFY_RATIO: u64 = 20;

/// The number of reductions that a clause survives unused.
#[inline]
pub(super) fn grace(glue: u8) -> u8 {
    match glue {
        ..=2 => 30,
        3..=6 => 2,
        _ => 1,
    }
}

#[derive(Default)]
pub(super) struct Reductions {
    count: u64,
    conflicts: u64,
    /// The length of level 0 when satisfied clauses were last dropped, and the ticks then.
    simplified_facts: usize,
    simplified_at: u64,
}

impl Reductions {
    pub fn count_conflict(&mut self) {
        self.conflicts += 1;
    }

    /// The gaps grow with the square root of their number. With few variables they are shorter,
    /// since all learnt clauses then crowd the same watch lists.
    #[inline]
    pub fn is_due(&self, unit: u64, variables: usize) -> bool {
        let unit = unit.min(LEAST_UNIT + variables as u64 / 2);
        self.conflicts >= unit && self.conflicts.pow(2) >= unit.pow(2) * (self.count + 1)
    }

    pub fn reduce(&mut self, constraints: &mut Constraints) {
        (self.count, self.conflicts) = (self.count + 1, 0);
        let Constraints { trail, clauses, .. } = constraints;
        let first = clauses.first_learnt();
        let arena = &mut clauses.arena;
        let (mut clause, mut idle) = (first, Vec::new());
        while clause < arena.end() {
            let (mut usage, literals) = (arena.usage(clause), arena.literals(clause));
            if usage.used > 0 {
                usage.used -= 1;
                arena.set_usage(clause, usage);
            } else if usage.is_learnt() && !trail.is_reason(clause, literals[0]) {
                idle.push((Reverse((usage.glue, literals.len())), clause));
            }
            trail.ticks += 8;
            clause = arena.next(clause);
        }
        idle.sort_unstable();
        let count = idle.len() * 3 / 4;
        idle[..count].iter().for_each(|entry| arena.mark_garbage(entry.1));
        clauses.collect_garbage(first, trail);
    }

    /// Whether level 0 has grown, and enough ticks have passed to pay for a simplification.
    pub fn is_simplification_due(&self, constraints: &Constraints) -> bool {
        let trail = &constraints.trail;
        trail.end_of(0) > self.simplified_facts
            && trail.ticks > self.simplified_at + SIMPLIFY_RATIO * constraints.words()
    }

    /// On level 0 and after propagation: drops satisfied clauses and false literals.
    pub fn simplify(&mut self, constraints: &mut Constraints) {
        let Constraints { trail, clauses, .. } = constraints;
        let (mut clause, end) = (ClauseRef::default(), clauses.arena.end());
        let mut open = Vec::new();
        while clause < end {
            let (usage, literals) = (clauses.arena.usage(clause), clauses.arena.literals(clause));
            if !literals.iter().all(|&lit| trail.is_open(lit)) {
                let is_satisfied = literals.iter().any(|&lit| trail.is_true(lit));
                open.clear();
                open.extend(literals.iter().filter(|&&lit| trail.is_open(lit)));
                if is_satisfied || open.len() > 1 {
                    clauses.arena.mark_garbage(clause);
                }
                if !is_satisfied && open.len() > 1 {
                    clauses.add(&open, usage);
                }
            }
            clause = clauses.arena.next(clause);
        }
        clauses.collect_garbage(ClauseRef::default(), trail);
        clauses.tidy_binaries(trail);
        self.simplified_facts = trail.len();
        self.simplified_at = trail.ticks;
    }
}
