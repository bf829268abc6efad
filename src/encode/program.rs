//! The encoding of a program that grows: one layer for each batch of additions.
//!
//! Layers combine as long as no atom is defined in two of them and no positive cycle spans two
//! (the module theorem). An open external stays a free input until a layer defines it.

use super::atom_set::{AtomSet, Layout};
use super::components::Components;
use super::integers::IntegerEncoding;
use super::literal::Lit;
use super::remainder::Remainder;
use crate::program::{Atom, External, ExternalCursor, Literal, Program};
use hashbrown::HashMap;
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    /// In no rule so far, and so false.
    Unused,
    /// An external without rules, with the value that calls assume.
    Open(Option<bool>),
    /// Its definition is complete.
    Closed,
    /// Closed, and a fact or false for good. Its gate is a constant, in each later circuit too.
    Settled,
}

/// An edge of the graph in which the true edges must form no cycle.
#[derive(Clone, Copy)]
pub(crate) struct Edge<L = Lit> {
    pub from: u32,
    pub to: u32,
    pub condition: L,
}

/// How much of a program is encoded.
#[derive(Default)]
pub(super) struct Cursor {
    pub rules: usize,
    pub edges: usize,
    pub externals: ExternalCursor,
}

/// What a circuit holds of a program.
#[derive(Default)]
pub(crate) struct Encoding {
    /// These three have an entry for each atom.
    pub(super) truth: Vec<Lit>,
    pub(super) status: Vec<Status>,
    pub(super) has_rules: Vec<bool>,
    /// The inputs that tell answer sets apart: every atom is a function of them.
    pub inputs: Vec<Lit>,
    /// The terms that a theory adds to the cost at each priority, which the program has.
    pub theory_costs: BTreeMap<i32, Vec<(Lit, i64)>>,
    /// The atoms that are open.
    pub(super) open: Vec<Atom>,
    pub(super) cursor: Cursor,
    pub components: Components,
    pub edges: Vec<Edge>,
    pub integers: IntegerEncoding,
    /// The dense number of each of the program's vertices.
    pub(super) vertices: HashMap<u32, u32>,
    /// The statements that a compaction has left, and those that came after it.
    pub(super) remainder: Remainder,
    /// Whether the circuit is new after a compaction, and lacks the remainder so far.
    pub(super) awaits_remainder: bool,
    /// Present after a compaction.
    pub(super) layout: Option<Arc<Layout>>,
    /// All zero. It is kept so that a small layer need not clear a number for each atom.
    pub(super) spare_numbers: Vec<u32>,
}

impl Encoding {
    #[inline]
    pub fn gate(&self, literal: Literal) -> Lit {
        self.truth[literal.atom().index()].is(literal.is_positive())
    }

    pub(super) fn status(&self, atom: Atom) -> Status {
        self.status.get(atom.index()).copied().unwrap_or(Status::Unused)
    }

    /// Gives a status to an atom, and a place in the answer sets if it had none.
    #[inline]
    pub(super) fn set_status(&mut self, atom: Atom, status: Status) {
        self.status[atom.index()] = status;
        if let Some(layout) = &mut self.layout
            && status != Status::Settled
            && layout.is_settled(atom)
        {
            Arc::make_mut(layout).reopen(atom);
        }
    }

    pub(super) fn is_settled(&self, atom: Atom) -> bool {
        self.status(atom) == Status::Settled
    }

    /// Whether settled atoms, and the statements on them, may have been left out.
    pub fn is_compacted(&self) -> bool {
        self.layout.is_some()
    }

    /// All atoms whose gate is no constant, and few of those that were settled long ago.
    pub fn live_atoms(&self) -> impl Iterator<Item = Atom> + Clone {
        Layout::open_words(self.layout.as_deref(), self.truth.len()).flatten().map(Atom::new)
    }

    /// Makes `atoms` the set of those whose gate `holds`.
    #[inline]
    pub fn read_atoms(&self, holds: impl Fn(Lit) -> bool, atoms: &mut AtomSet) {
        atoms.fill(self.layout.as_ref(), &self.truth, holds);
    }

    /// Takes in the new values of externals if that is all that the program has gained. Returns
    /// whether the encoding is current then.
    pub fn update_values(&mut self, program: &Program) -> bool {
        let encoded = (self.truth.len(), self.cursor.rules, self.cursor.edges);
        let given = (program.atoms().len(), program.rules.len(), program.edges.len());
        if encoded != given || self.awaits_remainder {
            return false;
        }
        let mut cursor = self.cursor.externals;
        for atom in program.changed_externals(&mut cursor) {
            match (self.status(atom), program.external(atom)) {
                (Status::Open(_), Some(value)) if value != External::Released => {
                    self.status[atom.index()] = Status::open(value);
                }
                _ if self.has_rules[atom.index()] => {}
                _ => return false,
            }
        }
        self.cursor.externals = cursor;
        true
    }

    /// What every call assumes: the values of the externals, and the program's own assumptions.
    pub fn assumptions(&self, program: &Program) -> impl Iterator<Item = Lit> {
        let externals = self.open.iter().filter_map(|&atom| match self.status(atom) {
            Status::Open(value) => Some(atom.is(value?)),
            _ => None,
        });
        externals.chain(program.assumptions().iter().copied()).map(|literal| self.gate(literal))
    }
}

impl Status {
    /// That of an external that is not released.
    pub fn open(value: External) -> Status {
        Status::Open((value != External::Free).then_some(value == External::True))
    }

    pub fn is_open(self) -> bool {
        matches!(self, Status::Open(_))
    }

    pub fn is_closed(self) -> bool {
        matches!(self, Status::Closed | Status::Settled)
    }
}
