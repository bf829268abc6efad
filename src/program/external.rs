//! Atoms that are inputs, and the changes to them.

use super::atom::Atom;
use super::statements::Program;
use bitvec::{slice::BitSlice, vec::BitVec};
use hashbrown::HashMap;

/// The value of an external atom: an input that no rule defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum External {
    /// True in some answer sets and false in others, like a choice.
    Free,
    /// True, like a fact.
    True,
    /// False, until it is set again.
    False,
    /// No longer external, for good: false unless a rule derives it.
    Released,
}

impl External {
    /// The value that a word in `#external a. [word]` stands for.
    pub(crate) fn from_word(word: &str) -> Option<External> {
        match word {
            "true" => Some(External::True),
            "false" => Some(External::False),
            "free" => Some(External::Free),
            "release" => Some(External::Released),
            _ => None,
        }
    }
}

/// How many changes to the externals of a program have been seen. The default is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ExternalCursor(u64);

#[derive(Clone, Copy, Debug)]
struct Change {
    /// The cursor that has just seen this change.
    cursor: ExternalCursor,
    atom: Atom,
}

/// What lets others follow the externals of a program without visiting them all.
#[derive(Clone, Debug, Default)]
pub(super) struct ExternalLog {
    /// In order. A change may be dropped once its atom has a later one.
    changes: Vec<Change>,
    /// For each atom, whether it is external, not released, and in no head.
    is_open: BitVec,
    /// For each atom, whether it is in one of the first `noted_heads` heads.
    is_defined: BitVec,
    noted_heads: usize,
}

fn is_set(bits: &BitSlice, atom: Atom) -> bool {
    bits.get(atom.index()).is_some_and(|bit| *bit)
}

impl ExternalLog {
    fn end(&self) -> ExternalCursor {
        self.changes.last().map(|change| change.cursor).unwrap_or_default()
    }

    /// Notes a change to one of `externals` many. The log stays within twice their number.
    fn record(&mut self, atom: Atom, is_open: bool, externals: usize) {
        if self.is_open.len() <= atom.index() {
            self.is_open.resize(atom.index() + 1, false);
        }
        self.is_open.set(atom.index(), is_open);
        self.changes.push(Change { cursor: ExternalCursor(self.end().0 + 1), atom });
        if self.changes.len() > 2 * externals {
            let latest: HashMap<_, _> = self.changes.iter().map(|c| (c.atom, c.cursor)).collect();
            self.changes.retain(|change| latest[&change.atom] == change.cursor);
        }
    }
}

impl Program {
    pub(super) fn store_external(&mut self, atom: Atom, value: External) {
        let current = self.externals.get(&atom).copied();
        if current == Some(value) || current == Some(External::Released) {
            return;
        }
        self.externals.insert(atom, value);
        self.note_heads();
        let log = &mut self.external_log;
        let is_open = value != External::Released && !is_set(&log.is_defined, atom);
        log.record(atom, is_open, self.externals.len());
    }

    /// Closes the externals that the latest rules define. Those rules have to be there to stay.
    pub(super) fn note_heads(&mut self) {
        // A program without externals never pays for this.
        if !self.externals.is_empty() {
            self.mark_defined();
        }
    }

    /// As [`note_heads`](Self::note_heads), whether or not there are externals.
    pub(super) fn mark_defined(&mut self) {
        let (log, heads) = (&mut self.external_log, self.rules.heads());
        log.is_defined.resize(self.atom_count, false);
        for &atom in &heads[log.noted_heads..] {
            let was_defined = log.is_defined.replace(atom.index(), true);
            if !was_defined && is_set(&log.is_open, atom) {
                log.record(atom, false, self.externals.len());
            }
        }
        log.noted_heads = heads.len();
    }

    /// Whether an atom is in one of the heads that have been [marked](Self::mark_defined).
    pub(super) fn is_defined(&self, atom: Atom) -> bool {
        is_set(&self.external_log.is_defined, atom)
    }

    /// Whether an atom is external, not released, and in no head. The rules of a batch count once
    /// it is committed.
    pub(crate) fn is_open_external(&self, atom: Atom) -> bool {
        is_set(&self.external_log.is_open, atom)
    }

    /// The externals that no rule has made ordinary atoms.
    pub(crate) fn effective_externals(&self) -> impl Iterator<Item = (Atom, External)> {
        self.externals().filter(|&(atom, _)| !self.is_defined(atom))
    }

    /// Those of the [effective](Self::effective_externals) externals that need a statement.
    pub(crate) fn declared_externals(&self) -> impl Iterator<Item = (Atom, External)> {
        self.effective_externals().filter(|&(atom, value)| !self.is_implied_external(atom, value))
    }

    /// The cursor that has seen all changes to externals.
    pub(crate) fn external_cursor(&self) -> ExternalCursor {
        self.external_log.end()
    }

    /// The atoms that became external, changed their value, or were open and got a rule since the
    /// cursor, which then moves to the end. They are sorted, and each comes once.
    pub(crate) fn changed_externals(&self, seen: &mut ExternalCursor) -> Vec<Atom> {
        let changes = &self.external_log.changes;
        let unseen = &changes[changes.partition_point(|change| change.cursor <= *seen)..];
        *seen = self.external_cursor();
        let mut atoms: Vec<Atom> = unseen.iter().map(|change| change.atom).collect();
        atoms.sort_unstable();
        atoms.dedup();
        atoms
    }
}
