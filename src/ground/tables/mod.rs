//! The derivable atoms, in one table for each predicate.
//!
//! A call only appends rows and decides open ones. So "new since" is an offset, and a failed call
//! is undone by cutting off and by a short log. Whatever follows the tables has a backlog of the
//! predicates that have grown, so a step never visits the others.

mod backlog;
mod grid;
pub(super) mod index;
mod locations;
mod relation;
pub(super) mod rows;
pub(super) mod tuples;

pub(super) use locations::Location;
pub(super) use relation::Relation;

use crate::program::{Atom, Literal};
use crate::symbol::Symbol;
use crate::syntax::ast::Signature;
use backlog::Backlog;
use hashbrown::HashMap;
use locations::Locations;
use rows::Row;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Predicate(u32);

impl Predicate {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An atom that was open when the history recorded it, and is no longer.
#[derive(Debug)]
pub(super) struct Revision {
    pub symbol: Symbol,
    pub is_fact: bool,
}

#[derive(Debug, Default)]
pub(super) struct Tables {
    relations: Vec<Relation>,
    predicates: HashMap<Signature, Predicate>,
    /// The rows of earlier calls that this call has decided, as they were.
    log: Vec<Location>,
    /// The predicates that this call has changed.
    pub changed: Backlog,
    /// The predicates that earlier calls have changed since each task last saw them.
    unsealed: Backlog,
    unlocated: Backlog,
    pub unnamed: Backlog,
    pub unrecorded: Backlog,
    locations: Locations,
    pub revisions: Vec<Revision>,
}

impl Tables {
    /// The number of predicates.
    pub fn len(&self) -> usize {
        self.relations.len()
    }

    pub fn find(&self, signature: Signature) -> Option<Predicate> {
        self.predicates.get(&signature).copied()
    }

    pub fn predicate(&mut self, signature: Signature) -> Predicate {
        self.find(signature).unwrap_or_else(|| {
            let predicate = self.auxiliary(signature.arity);
            self[predicate].signature = Some(signature);
            self.predicates.insert(signature, predicate);
            predicate
        })
    }

    pub fn declare(&mut self, signature: Signature) {
        let predicate = self.predicate(signature);
        self[predicate].declared = true;
    }

    pub fn auxiliary(&mut self, arity: usize) -> Predicate {
        self.relations.push(Relation::new(arity));
        Predicate(self.relations.len() as u32 - 1)
    }

    /// The predicates that are not auxiliary, in the order of their first mention.
    pub fn signatures(&self) -> impl Iterator<Item = (Predicate, Signature)> {
        let relations = (0..).map(Predicate).zip(&self.relations);
        relations.filter_map(|(predicate, relation)| Some((predicate, relation.signature?)))
    }

    /// The predicate with the opposite classical sign, if there is one.
    pub fn complement(&self, predicate: Predicate) -> Option<Predicate> {
        let signature = self[predicate].signature?;
        self.find(Signature { name: signature.name.negated()?, ..signature })
    }

    /// Adds a row with this value unless it is there. Returns its position, and whether it is new.
    #[inline]
    pub fn add(&mut self, predicate: Predicate, row: &[Symbol], value: Literal) -> (Row, bool) {
        let (position, is_new) = self[predicate].add(row, value);
        if is_new && position == self[predicate].kept {
            self.changed.insert(predicate);
        }
        (position, is_new)
    }

    /// The atom that a row will have if this call derives it.
    pub fn promise(
        &mut self,
        predicate: Predicate,
        row: &[Symbol],
        new_atom: impl FnOnce() -> Atom,
    ) -> Atom {
        self.changed.insert(predicate);
        self[predicate].promise(row, new_atom)
    }

    /// Makes an open row a fact, or false for good. Only a row of an earlier call can be false.
    pub fn decide(&mut self, predicate: Predicate, position: Row, is_true: bool) {
        let atom = self[predicate].decide(position, is_true).atom();
        if position < self[predicate].kept {
            self.changed.insert(predicate);
            self.log.push(Location { atom, predicate, position });
        }
    }

    /// Decides the rows that the atom of a literal stands for, so that the literal holds. Only
    /// before a call derives anything.
    pub fn decide_atom(&mut self, literal: Literal, mut decided: impl FnMut(&Tables, Location)) {
        self.complete_locations();
        let is_open = |at: &Location| self[at.predicate].value(at.position).is_open();
        let rows: Vec<_> = self.locations.of(literal.atom()).filter(is_open).collect();
        for location in rows {
            self.decide(location.predicate, location.position, literal.is_positive());
            decided(self, location);
        }
    }

    fn complete_locations(&mut self) {
        for predicate in self.unlocated.take() {
            let relation = &mut self.relations[predicate.index()];
            for (position, value) in relation.alive(relation.located).filter(|r| r.1.is_open()) {
                self.locations.insert(Location { atom: value.atom(), predicate, position });
            }
            relation.located = relation.rows.len();
        }
    }

    /// Ends a call, and keeps what it has done.
    pub fn commit(&mut self) {
        for location @ Location { predicate, position, .. } in self.log.drain(..) {
            self.locations.remove(location);
            let relation = &self.relations[predicate.index()];
            if position < relation.recorded {
                let is_fact = relation.value(position) == Literal::TRUE;
                self.revisions.push(Revision { symbol: relation.symbol(position), is_fact });
            }
        }
        for predicate in self.changed.take() {
            let relation = &mut self.relations[predicate.index()];
            // A promised atom that was not derived is false for good. A later call makes another.
            relation.promises = None;
            if relation.signature.is_none() {
                relation.cut_off();
                continue;
            }
            relation.kept = relation.rows.len();
            if relation.is_wasteful() {
                for (position, value) in relation.alive(0).filter(|row| row.1.is_open()) {
                    self.locations.remove(Location { atom: value.atom(), predicate, position });
                }
                relation.compact();
            }
            let Tables { unsealed, unlocated, unnamed, unrecorded, .. } = self;
            for backlog in [unsealed, unlocated, unnamed, unrecorded] {
                backlog.insert(predicate);
            }
        }
    }

    /// Ends a call, and undoes what it has done.
    pub fn roll_back(&mut self) {
        for predicate in self.changed.take() {
            self[predicate].promises = None;
            self[predicate].cut_off();
        }
        for Location { atom, predicate, position } in std::mem::take(&mut self.log) {
            self[predicate].reopen(position, atom.into());
        }
    }

    /// Makes all rows those of an ended step.
    pub fn seal(&mut self) {
        for predicate in self.unsealed.take() {
            self[predicate].sealed = self[predicate].rows.len();
        }
    }
}

impl std::ops::Index<Predicate> for Tables {
    type Output = Relation;

    #[inline]
    fn index(&self, predicate: Predicate) -> &Relation {
        &self.relations[predicate.index()]
    }
}

impl std::ops::IndexMut<Predicate> for Tables {
    #[inline]
    fn index_mut(&mut self, predicate: Predicate) -> &mut Relation {
        &mut self.relations[predicate.index()]
    }
}
