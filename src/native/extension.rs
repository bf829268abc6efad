//! Which variables are eliminated, and the clauses that left with them.
//!
//! The clauses in the search have the models of the original ones, less the eliminated variables.
//! The clauses of an eliminated variable mention only variables that were eliminated after it, or
//! not at all. So a model is extended from the last variable to the first, and a variable can come
//! back at any time if those of its clauses do too (Fazekas, Biere and Scholl, "Incremental
//! Inprocessing in SAT Solving").

use super::literal::{ByVar, Lit, Var};
use super::trail::{Reason, Trail};
use crate::table::Table;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Only clauses read the variable.
    Free,
    /// A propagator, an assumption or a heuristic reads it, so it has to stay.
    Frozen,
    Eliminated,
}

struct Entry {
    var: Var,
    /// Absent once the variable is back.
    clauses: Option<Range<u32>>,
}

#[derive(Default)]
pub(super) struct Extension {
    states: ByVar<State>,
    /// In the order of elimination.
    entries: Vec<Entry>,
    /// The position of each eliminated variable's entry.
    positions: ByVar<u32>,
    /// Each starts with the literal of its eliminated variable.
    clauses: Table<Lit, u32>,
    eliminated: usize,
}

impl Extension {
    pub fn add_variable(&mut self) {
        self.states.push(State::Free);
    }

    /// The number of variables that are eliminated.
    #[inline]
    pub fn eliminated(&self) -> usize {
        self.eliminated
    }

    #[inline]
    pub fn is_eliminated(&self, var: Var) -> bool {
        self.states[var] == State::Eliminated
    }

    /// Whether a variable may be eliminated.
    pub fn is_free(&self, var: Var) -> bool {
        self.states[var] == State::Free
    }

    #[inline]
    pub fn freeze(&mut self, var: Var) {
        debug_assert!(!self.is_eliminated(var));
        self.states[var] = State::Frozen;
    }

    /// Takes a variable out, with all its clauses that were not learnt.
    pub fn eliminate<'a>(&mut self, var: Var, clauses: impl Iterator<Item = &'a [Lit]>) {
        debug_assert!(self.is_free(var));
        let start = self.clauses.next_key();
        for clause in clauses {
            let own = clause.iter().filter(|lit| lit.var() == var);
            self.clauses.push(own.chain(clause.iter().filter(|lit| lit.var() != var)).copied());
        }
        self.positions.resize(self.states.len(), 0);
        self.positions[var] = self.entries.len() as u32;
        self.entries.push(Entry { var, clauses: Some(start..self.clauses.next_key()) });
        self.states[var] = State::Eliminated;
        self.eliminated += 1;
    }

    /// Brings an eliminated variable back, with those that its clauses need. Appends the variables
    /// to `restored`, and returns their clauses.
    pub fn restore(&mut self, var: Var, restored: &mut Vec<Var>) -> Table<Lit> {
        debug_assert!(self.is_eliminated(var));
        let (mut clauses, mut next) = (Table::default(), restored.len());
        self.states[var] = State::Free;
        restored.push(var);
        while let Some(&var) = restored.get(next) {
            next += 1;
            self.eliminated -= 1;
            let rows = self.entries[self.positions[var] as usize].clauses.take();
            for clause in rows.into_iter().flatten().map(|row| &self.clauses[row]) {
                clauses.push(clause.iter().copied());
                for lit in clause {
                    if self.states[lit.var()] == State::Eliminated {
                        self.states[lit.var()] = State::Free;
                        restored.push(lit.var());
                    }
                }
            }
        }
        clauses
    }

    /// Frees the room of the variables that are back.
    pub fn compact(&mut self) {
        self.entries.retain(|entry| entry.clauses.is_some());
        let old = std::mem::take(&mut self.clauses);
        for (entry, position) in self.entries.iter_mut().zip(0..) {
            let start = self.clauses.next_key();
            for row in entry.clauses.take().into_iter().flatten() {
                self.clauses.push(old[row].iter().copied());
            }
            entry.clauses = Some(start..self.clauses.next_key());
            self.positions[entry.var] = position;
        }
    }

    /// Gives the eliminated variables values, once all others have one. A variable that its clauses
    /// leave a choice is decided, so the decisions still identify the model. The others need no
    /// reason, since no conflict can involve them.
    pub fn extend(&self, trail: &mut Trail) {
        if self.eliminated == 0 {
            return;
        }
        for Entry { var, clauses } in self.entries.iter().rev() {
            let Some(rows) = clauses.clone() else { continue };
            trail.ticks += 2 + rows.len() as u64;
            if trail.is_open(var.is(true)) {
                let is_unit = |clause: &&[Lit]| clause[1..].iter().all(|&lit| trail.is_false(lit));
                match rows.map(|row| &self.clauses[row]).find(is_unit) {
                    Some(clause) => trail.assign(clause[0], Reason::None),
                    None => trail.decide(var.is(false)),
                }
            }
        }
    }
}
