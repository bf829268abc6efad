//! Keeping facts in the ground program, for tools that read it.

use super::context::Context;
use super::tables::Predicate;
use super::tables::rows::Row;
use crate::program::{Atom, Literal, Program};
use crate::symbol::Symbol;
use hashbrown::HashMap;

/// Where facts stay, as with clingo's `--preserve-facts`. The answer sets are the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum PreserveFacts {
    #[default]
    None,
    /// In the positive bodies of rules.
    Body,
    /// In the conditions of shown atoms.
    Symtab,
    All,
}

#[derive(Default)]
pub(super) struct Preserved {
    pub places: PreserveFacts,
    /// The atoms that stand for facts in bodies.
    atoms: HashMap<Symbol, Atom>,
    /// How many literals of the body that is being written are such atoms.
    pub in_body: usize,
}

impl Preserved {
    pub fn in_bodies(&self) -> bool {
        matches!(self.places, PreserveFacts::Body | PreserveFacts::All)
    }

    pub fn in_names(&self) -> bool {
        matches!(self.places, PreserveFacts::Symtab | PreserveFacts::All)
    }

    /// Forgets the atoms that a failed call has taken out of the program again.
    pub fn roll_back(&mut self, program: &Program) {
        self.atoms.retain(|_, atom| atom.index() < program.atoms().len());
    }
}

impl Context<'_> {
    /// A true atom of the program for a row that is a fact.
    pub fn fact_atom(&mut self, predicate: Predicate, position: Row) -> Literal {
        let Context { circuit, preserved, tables, .. } = self;
        let mut new_atom = || {
            let atom = circuit.atom();
            circuit.rule(&[atom], &[]);
            atom
        };
        if !preserved.in_bodies() {
            return new_atom().into();
        }
        (*preserved.atoms.entry(tables[predicate].symbol(position)).or_insert_with(new_atom)).into()
    }

    /// Puts a fact into the body that is being written, unless it is auxiliary.
    #[cold]
    pub fn preserve(&mut self, predicate: Predicate, position: Row, body: &mut Vec<Literal>) {
        if self.tables[predicate].signature.is_some() {
            body.push(self.fact_atom(predicate, position));
            self.preserved.in_body += 1;
        }
    }
}
