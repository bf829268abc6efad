//! Taking what ended steps have settled into the tables.

use super::State;
use crate::ground::settled::Settled;
use crate::ground::tables::Location;
use crate::program::{Atom, Literal, Program};
use bitvec::vec::BitVec;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Cleanup {
    settled: Settled,
    /// The number of atoms of ended steps, now and at the latest cleanup. The others are free.
    ended: usize,
    ended_before: usize,
    /// For each atom, whether it had a row and has been found false.
    is_false: BitVec,
}

/// What one cleanup has done to the tables.
pub(super) struct Decided {
    literals: Vec<Literal>,
    pub facts: Vec<Location>,
    pub forgotten: Vec<Atom>,
}

impl Cleanup {
    pub fn end_step(&mut self, atom_count: usize) {
        self.ended = self.ended.max(atom_count);
    }

    pub fn is_false(&self, atom: Atom) -> bool {
        self.is_false.get(atom.index()).is_some_and(|bit| *bit)
    }

    /// Leaves the work to the next cleanup, since the tables have been rolled back.
    pub fn undo(&mut self, decided: Decided) {
        decided.forgotten.iter().for_each(|atom| self.is_false.set(atom.index(), false));
        self.settled.found = decided.literals;
    }
}

impl State {
    /// Makes facts of the atoms of ended steps that so many `rules` make true, and forgets the
    /// false. The tables have yet to be committed.
    pub(super) fn decide_settled(&mut self, program: &Program, rules: usize) -> Decided {
        let State { cleanup, inputs, tables, .. } = self;
        let (mut changed, ended) = (inputs.take_changes(program), cleanup.ended);
        changed.extend((std::mem::replace(&mut cleanup.ended_before, ended)..ended).map(Atom::new));
        cleanup.settled.advance(program, rules, &changed, |atom| {
            atom.index() >= ended || program.is_open_external(atom) || inputs.is_open(atom, program)
        });
        let literals = std::mem::take(&mut cleanup.settled.found);
        let (mut facts, mut forgotten) = (Vec::new(), Vec::new());
        for &literal in &literals {
            tables.decide_atom(literal, |_, location| match literal.is_positive() {
                true => facts.push(location),
                false => forgotten.push(location.atom),
            });
        }
        cleanup.is_false.resize(cleanup.is_false.len().max(ended), false);
        forgotten.iter().for_each(|atom| cleanup.is_false.set(atom.index(), true));
        Decided { literals, facts, forgotten }
    }
}

/// Frees the names of atoms that are false for good.
pub(super) fn unbind(atoms: &[Atom], program: &mut Program) {
    // The clones of a program share its names, so writing to them may cost a copy.
    if !atoms.is_empty() {
        let symbols = Arc::make_mut(&mut program.symbols);
        atoms.iter().for_each(|&atom| symbols.unbind(atom));
    }
}
