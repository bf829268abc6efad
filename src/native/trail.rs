//! The partial assignment, in the order in which it was made.
//!
//! Levels never fall along the trail, and a literal's reason lies wholly before it.

use super::arena::ClauseRef;
use super::literal::{ByLit, ByVar, Lit, Var};

/// Which propagator has implied a literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    AtMostOne,
    Sums,
    Edges,
    Loops,
    Integers,
}

/// Why a literal is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    /// It was decided or assumed, or it holds on level 0.
    None,
    /// This literal is false.
    Binary(Lit),
    Clause(ClauseRef),
    /// The propagator explains it on demand, from a token of its own.
    Propagator(Origin, u32),
}

/// A false literal that a reason implies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Conflict {
    pub lit: Lit,
    pub reason: Reason,
}

#[derive(Clone, Copy)]
struct Assigned {
    level: u32,
    position: u32,
    reason: Reason,
}

/// A decision level.
#[derive(Clone, Copy)]
struct Level {
    start: u32,
    /// An assumption that is true already opens a level too, and is not on it. A level whose
    /// decision is a bound on an integer has [`Lit::NONE`].
    decision: Lit,
}

#[derive(Default)]
pub(super) struct Trail {
    /// For each literal: 1 if it is true, -1 if it is false, and otherwise 0.
    values: ByLit<i8>,
    assigned: ByVar<Assigned>,
    literals: Vec<Lit>,
    levels: Vec<Level>,
    /// The steps of the search so far, each of about one access to memory.
    pub ticks: u64,
}

impl Trail {
    pub fn add_variable(&mut self) -> Var {
        self.values.extend([0, 0]);
        self.assigned.push(Assigned { level: 0, position: 0, reason: Reason::None })
    }

    pub fn reserve(&mut self, variables: usize) {
        self.values.reserve(2 * variables);
        self.assigned.reserve(variables);
        self.literals.reserve(variables);
    }

    pub fn variables(&self) -> usize {
        self.assigned.len()
    }

    /// The true literals.
    #[inline]
    pub fn literals(&self) -> &[Lit] {
        &self.literals
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.literals.len()
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit] > 0
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.values[lit] < 0
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        self.values[lit] == 0
    }

    /// The current decision level.
    #[inline]
    pub fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    /// The level of a literal that has a value.
    #[inline]
    pub fn level_of(&self, lit: Lit) -> u32 {
        self.assigned[lit.var()].level
    }

    #[inline]
    pub fn reason(&self, lit: Lit) -> Reason {
        self.assigned[lit.var()].reason
    }

    /// Where a literal that has a value is on the trail.
    #[inline]
    pub fn position(&self, lit: Lit) -> u32 {
        self.assigned[lit.var()].position
    }

    /// Whether a clause has made a literal true.
    #[inline]
    pub fn is_reason(&self, clause: ClauseRef, lit: Lit) -> bool {
        self.is_true(lit) && self.reason(lit) == Reason::Clause(clause)
    }

    /// On level 0: sorts a clause, and drops its false and repeated literals. Returns false if it
    /// always holds.
    #[inline]
    pub fn normalize(&self, clause: &mut Vec<Lit>) -> bool {
        debug_assert_eq!(self.level(), 0);
        if clause.iter().any(|&lit| self.is_true(lit)) {
            return false;
        }
        clause.retain(|&lit| self.is_open(lit));
        clause.sort_unstable();
        clause.dedup();
        !clause.windows(2).any(|pair| pair[0] == !pair[1])
    }

    pub fn set_reason(&mut self, lit: Lit, reason: Reason) {
        self.assigned[lit.var()].reason = reason;
    }

    /// The length of the trail up to the end of a level.
    #[inline]
    pub fn end_of(&self, level: u32) -> usize {
        self.levels.get(level as usize).map_or(self.len(), |next| next.start as usize)
    }

    /// The literal that opened the level after this one.
    #[inline]
    pub fn decision_after(&self, level: u32) -> Option<Lit> {
        self.levels.get(level as usize).map(|next| next.decision).filter(|&lit| lit != Lit::NONE)
    }

    /// Opens a level with a literal that is not false.
    #[inline]
    pub fn decide(&mut self, decision: Lit) {
        debug_assert!(!self.is_false(decision));
        self.levels.push(Level { start: self.len() as u32, decision });
        if !self.is_true(decision) {
            self.assign(decision, Reason::None);
        }
    }

    /// Opens a level for a decision that is no literal.
    pub fn open_level(&mut self) {
        self.levels.push(Level { start: self.len() as u32, decision: Lit::NONE });
    }

    #[inline]
    pub fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(self.is_open(lit));
        debug_assert!(!matches!(reason, Reason::Binary(other) if !self.is_false(other)));
        self.values[lit] = 1;
        self.values[!lit] = -1;
        self.assigned[lit.var()] =
            Assigned { level: self.level(), position: self.len() as u32, reason };
        self.literals.push(lit);
    }

    /// Makes a literal true, whatever its value.
    #[inline]
    pub fn imply(&mut self, lit: Lit, reason: Reason) -> Result<(), Conflict> {
        match self.values[lit] {
            0 => self.assign(lit, reason),
            ..0 => return Err(Conflict { lit, reason }),
            _ => {}
        }
        Ok(())
    }

    /// Undoes the levels above this one, and shows `undone` each of their literals.
    #[inline]
    pub fn backtrack(&mut self, level: u32, mut undone: impl FnMut(Lit)) {
        let end = self.end_of(level);
        self.ticks += (self.len() - end) as u64;
        for &lit in &self.literals[end..] {
            self.values[lit] = 0;
            self.values[!lit] = 0;
            undone(lit);
        }
        self.literals.truncate(end);
        self.levels.truncate(level as usize);
    }
}
