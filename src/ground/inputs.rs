//! The atoms that may still get rules after their step has ended.

use crate::program::{Atom, External, ExternalCursor, Program};
use hashbrown::HashSet;

#[derive(Default)]
pub(super) struct Inputs {
    atoms: HashSet<Atom>,
    /// Those that have got a rule in this step.
    pub claimed: Vec<Atom>,
    /// Those that came or went since the latest [review](Self::review), and the changes to
    /// externals that it has seen.
    unreviewed: Vec<Atom>,
    reviewed: ExternalCursor,
    /// Likewise for [`take_changes`](Self::take_changes).
    changes: Vec<Atom>,
    taken: ExternalCursor,
}

impl Inputs {
    pub fn contains(&self, atom: Atom) -> bool {
        self.atoms.contains(&atom)
    }

    /// Whether an atom is an input that has not been released.
    pub fn is_open(&self, atom: Atom, program: &Program) -> bool {
        self.contains(atom) && program.external(atom) != Some(External::Released)
    }

    pub fn insert(&mut self, atom: Atom) {
        self.set(atom, true);
        self.unreviewed.push(atom);
    }

    fn set(&mut self, atom: Atom, is_input: bool) {
        let has_changed = if is_input { self.atoms.insert(atom) } else { self.atoms.remove(&atom) };
        if has_changed {
            self.changes.push(atom);
        }
    }

    pub fn end_step(&mut self) {
        for atom in std::mem::take(&mut self.claimed) {
            self.set(atom, false);
            self.unreviewed.push(atom);
        }
    }

    /// Makes the inputs just the open externals of the program.
    pub fn review(&mut self, program: &Program) {
        let changed = program.changed_externals(&mut self.reviewed);
        for atom in std::mem::take(&mut self.unreviewed).into_iter().chain(changed) {
            self.set(atom, program.is_open_external(atom));
        }
    }

    /// The atoms that have changed as inputs or as externals since the latest call.
    pub fn take_changes(&mut self, program: &Program) -> Vec<Atom> {
        let mut changes = std::mem::take(&mut self.changes);
        changes.extend(program.changed_externals(&mut self.taken));
        changes
    }
}
