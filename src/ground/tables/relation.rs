//! The derivable atoms of one predicate.
//!
//! A row that is false for good is *dead*. It keeps its position, so that indexes stay valid, but
//! no look-up finds it. Dead rows are dropped once they have cost as much as dropping them does.

use super::index::{Index, Shape};
use super::rows::{Row, Rows};
use crate::program::{Atom, Literal};
use crate::symbol::Symbol;
use crate::syntax::ast::Signature;
use std::cell::Cell;

/// Copying a row takes about as long as stepping over so many dead ones.
const SKIPS_PER_COPY: u32 = 4;

#[derive(Debug, Default)]
pub(in crate::ground) struct Relation {
    /// Absent for an auxiliary predicate, whose rows last for one call.
    pub signature: Option<Signature>,
    pub rows: Rows,
    /// For each row the literal that stands for it in the program, or else [`Literal::TRUE`] for a
    /// fact and [`Literal::FALSE`] for a dead row.
    values: Vec<Literal>,
    /// The numbers of open rows and of dead ones.
    pub open: Row,
    dead: Row,
    /// How often a join has stepped over a dead row.
    skipped: Cell<u32>,
    pub indexes: Vec<Index>,
    /// Atoms that a negative literal has used before it was known whether they are derivable.
    pub(super) promises: Option<Box<(Rows, Vec<Atom>)>>,
    /// Whether its atoms only get rules if a ground body has them.
    pub on_demand: bool,
    /// Whether a head or `#defined` has this predicate.
    pub declared: bool,
    /// The numbers of rows from before this call, from ended steps, and with names.
    pub kept: Row,
    pub sealed: Row,
    pub named: Row,
    /// The numbers of rows that the locations and the history know of.
    pub(super) located: Row,
    pub recorded: Row,
}

impl Relation {
    pub(super) fn new(arity: usize) -> Relation {
        Relation { rows: Rows::new(arity), ..Relation::default() }
    }

    /// If all rows are facts, this spares a miss of the cache.
    #[inline]
    pub fn value(&self, position: Row) -> Literal {
        if self.open | self.dead == 0 { Literal::TRUE } else { self.values[position as usize] }
    }

    #[inline]
    pub fn value_of(&self, row: &[Symbol]) -> Literal {
        self.rows.find(row).map_or(Literal::FALSE, |position| self.value(position))
    }

    #[inline]
    pub fn is_dead(&self, position: Row) -> bool {
        self.dead > 0 && self.values[position as usize] == Literal::FALSE
    }

    /// The number of rows that are not dead.
    pub fn atom_count(&self) -> usize {
        (self.rows.len() - self.dead) as usize
    }

    /// The rows from a position on that are not dead, with their values.
    pub fn alive(&self, first: Row) -> impl Iterator<Item = (Row, Literal)> {
        let rows = (first..self.rows.len()).map(|position| (position, self.value(position)));
        rows.filter(|&(_, value)| value != Literal::FALSE)
    }

    /// The atom of a row. The predicate must not be auxiliary.
    pub fn symbol(&self, position: Row) -> Symbol {
        let signature = self.signature.expect("an auxiliary atom has no symbol");
        signature.name.apply(self.rows.get(position))
    }

    #[cold]
    pub fn note_skip(&self) {
        self.skipped.set(self.skipped.get().saturating_add(1));
    }

    pub fn index(&mut self, shapes: Vec<Shape>) -> usize {
        self.indexes.iter().position(|index| index.shapes == shapes).unwrap_or_else(|| {
            self.indexes.push(Index::new(shapes));
            self.indexes.len() - 1
        })
    }

    /// Gives a value to the row that was just added to `rows`.
    #[inline]
    pub fn push_value(&mut self, value: Literal) {
        self.values.push(value);
        self.open += Row::from(value != Literal::TRUE);
    }

    /// Makes an open row a fact or dead, and returns its former value.
    pub(super) fn decide(&mut self, position: Row, is_true: bool) -> Literal {
        self.open -= 1;
        if !is_true {
            self.dead += 1;
            self.rows.remove(position);
        }
        let value = if is_true { Literal::TRUE } else { Literal::FALSE };
        std::mem::replace(&mut self.values[position as usize], value)
    }

    /// Undoes [`decide`](Self::decide). The rows of this call must be gone.
    pub(super) fn reopen(&mut self, position: Row, value: Literal) {
        self.open += 1;
        let former = std::mem::replace(&mut self.values[position as usize], value);
        if former == Literal::FALSE {
            self.dead -= 1;
            self.rows.restore(position);
        }
    }

    /// Adds a row with this value, unless it is there.
    pub(super) fn add(&mut self, row: &[Symbol], value: Literal) -> (Row, bool) {
        let (position, new) = self.rows.insert(row);
        if new {
            self.push_value(value);
        }
        (position, new)
    }

    #[inline]
    pub fn promised(&self, row: &[Symbol]) -> Option<Atom> {
        let (rows, atoms) = self.promises.as_deref()?;
        Some(atoms[rows.find(row)? as usize])
    }

    pub(super) fn promise(&mut self, row: &[Symbol], new_atom: impl FnOnce() -> Atom) -> Atom {
        let empty = || Box::new((Rows::new(row.len()), Vec::new()));
        let (rows, atoms) = &mut **self.promises.get_or_insert_with(empty);
        let (position, new) = rows.insert(row);
        atoms.extend(new.then(new_atom));
        atoms[position as usize]
    }

    /// Drops the rows of this call.
    pub(super) fn cut_off(&mut self) {
        let len = self.kept;
        if len < self.rows.len() {
            let dropped = self.values.drain(len as usize..);
            self.open -= dropped.filter(|&value| value != Literal::TRUE).count() as Row;
            self.values.shrink_to_fit();
            self.rows.truncate(len);
            self.indexes.clear();
        }
    }

    /// Whether it is time to [`compact`](Self::compact).
    pub(super) fn is_wasteful(&self) -> bool {
        let len = self.rows.len();
        self.dead > len / 2 || self.dead > 0 && self.skipped.get() / SKIPS_PER_COPY > len
    }

    /// Drops the dead rows, and keeps the order of the others. Only between calls.
    pub(super) fn compact(&mut self) {
        let (signature, declared) = (self.signature, self.declared);
        let empty = Relation { signature, declared, ..Relation::new(self.rows.width()) };
        let old = std::mem::replace(self, empty);
        for (position, value) in old.alive(0) {
            self.add(old.rows.get(position), value);
            self.sealed += Row::from(position < old.sealed);
            self.named += Row::from(position < old.named);
            self.recorded += Row::from(position < old.recorded);
        }
        self.kept = self.rows.len();
    }
}
