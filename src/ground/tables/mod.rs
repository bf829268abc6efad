//! The derivable atoms, in one table for each predicate.
//!
//! A call only appends rows and turns open atoms into facts. So "new since" is an offset, and a
//! failed call is undone by cutting off and by a short log.

mod grid;
pub(super) mod index;
pub(super) mod rows;
pub(super) mod tuples;

use crate::program::{Atom, Literal};
use crate::symbol::Symbol;
use crate::syntax::ast::Signature;
use hashbrown::HashMap;
use index::{Index, Shape};
use rows::{Row, Rows};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Predicate(u32);

impl Predicate {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Default)]
pub(super) struct Relation {
    /// Absent for an auxiliary predicate, whose rows last for one call.
    pub signature: Option<Signature>,
    pub rows: Rows,
    /// For each row [`Literal::TRUE`], or the literal that stands for it in the program.
    values: Vec<Literal>,
    /// The number of rows that are not facts.
    pub open: usize,
    pub indexes: Vec<Index>,
    /// Atoms that a negative literal has used before it was known whether they are derivable.
    promises: Option<Box<(Rows, Vec<Atom>)>>,
    /// Whether its atoms only get rules if a ground body has them.
    pub on_demand: bool,
    /// Whether a head or `#defined` has this predicate.
    pub declared: bool,
    /// The numbers of rows from before this call, from ended steps, and with names.
    pub kept: Row,
    pub sealed: Row,
    pub named: Row,
}

impl Relation {
    /// If all rows are facts, this spares a miss of the cache.
    #[inline]
    pub fn value(&self, position: Row) -> Literal {
        if self.open == 0 { Literal::TRUE } else { self.values[position as usize] }
    }

    #[inline]
    pub fn value_of(&self, row: &[Symbol]) -> Literal {
        self.rows.find(row).map_or(Literal::FALSE, |position| self.value(position))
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
        self.open += usize::from(value != Literal::TRUE);
    }

    /// Adds a row with this value, unless it is there.
    pub fn add(&mut self, row: &[Symbol], value: Literal) -> (Row, bool) {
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

    pub fn promise(&mut self, row: &[Symbol], new_atom: impl FnOnce() -> Atom) -> Atom {
        let empty = || Box::new((Rows::new(row.len()), Vec::new()));
        let (rows, atoms) = &mut **self.promises.get_or_insert_with(empty);
        let (position, new) = rows.insert(row);
        atoms.extend(new.then(new_atom));
        atoms[position as usize]
    }

    fn truncate(&mut self, len: Row) {
        if len < self.rows.len() {
            let dropped = self.values.drain(len as usize..);
            self.open -= dropped.filter(|&value| value != Literal::TRUE).count();
            self.values.shrink_to_fit();
            self.rows.truncate(len);
            self.indexes.clear();
        }
    }

    /// Replaces the open values of ended steps, and drops the rows that become false. Returns the
    /// relation as it was, if it had open values. Only between calls.
    pub fn simplify(&mut self, mut simplified: impl FnMut(Literal) -> Literal) -> Option<Relation> {
        if self.open == 0 {
            return None;
        }
        let (signature, declared) = (self.signature, self.declared);
        let rows = Rows::new(self.rows.width());
        let old =
            std::mem::replace(self, Relation { signature, declared, rows, ..Self::default() });
        for (position, &value) in (0..).zip(&old.values) {
            let value =
                if value.is_open() && position < old.sealed { simplified(value) } else { value };
            if value != Literal::FALSE {
                self.add(old.rows.get(position), value);
                self.kept += Row::from(position < old.kept);
                self.sealed += Row::from(position < old.sealed);
                self.named += Row::from(position < old.named);
            }
        }
        Some(old)
    }
}

#[derive(Debug, Default)]
pub(super) struct Tables {
    relations: Vec<Relation>,
    predicates: HashMap<Signature, Predicate>,
    /// The rows of earlier calls that this call has made facts, with their former values.
    log: Vec<(Predicate, Row, Literal)>,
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
        self.relations.push(Relation { rows: Rows::new(arity), ..Relation::default() });
        Predicate(self.relations.len() as u32 - 1)
    }

    /// The predicates that are not auxiliary, in the order of their first mention.
    pub fn signatures(&self) -> impl Iterator<Item = (Predicate, Signature)> {
        let relations = (0..).map(Predicate).zip(&self.relations);
        relations.filter_map(|(predicate, relation)| Some((predicate, relation.signature?)))
    }

    pub fn relations_mut(&mut self) -> &mut [Relation] {
        &mut self.relations
    }

    pub fn make_fact(&mut self, predicate: Predicate, position: Row) {
        let relation = &mut self.relations[predicate.index()];
        let former = std::mem::replace(&mut relation.values[position as usize], Literal::TRUE);
        relation.open -= usize::from(former != Literal::TRUE);
        if position < relation.kept {
            self.log.push((predicate, position, former));
        }
    }

    /// Ends a call, and keeps what it has derived or not.
    pub fn end_call(&mut self, keep: bool) {
        for (predicate, position, former) in self.log.drain(..).rev().filter(|_| !keep) {
            let relation = &mut self.relations[predicate.index()];
            relation.values[position as usize] = former;
            relation.open += usize::from(former != Literal::TRUE);
        }
        for relation in &mut self.relations {
            // A promised atom that was not derived is false for good. A later call makes another.
            relation.promises = None;
            if keep && relation.signature.is_some() {
                relation.kept = relation.rows.len();
            }
            relation.truncate(relation.kept);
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
