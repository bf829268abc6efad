//! Theory data as the statements of aspif, each part before its first use.

use super::data::{TermHead, TheoryData, TheoryMark};
use super::values::{TheoryElementId, TheoryTermId};
use crate::program::atom::{Atom, Literal};
use crate::syntax::theory::TheorySequenceType;

/// Defines one part of a step's [`TheoryData`], in terms of earlier ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TheoryStatement {
    /// A term that is a number.
    Number(TheoryTermId, i32),
    /// A term that is a [symbol](super::TheoryTerm::Symbol), or the name of a function or operator.
    Symbol(TheoryTermId, String),
    /// A term that is a function.
    Function {
        /// The term that is defined.
        id: TheoryTermId,
        /// A symbol.
        name: TheoryTermId,
        /// Its arguments.
        arguments: Vec<TheoryTermId>,
    },
    /// A term that is a tuple, a set or a list.
    Sequence(TheoryTermId, TheorySequenceType, Vec<TheoryTermId>),
    /// An element, with its tuple and its condition.
    Element(TheoryElementId, Vec<TheoryTermId>, Vec<Literal>),
    /// A theory atom.
    Atom {
        /// The atom that stands for it in rules. A directive has none.
        atom: Option<Atom>,
        /// The term after the `&`.
        name: TheoryTermId,
        /// What is between the braces.
        elements: Vec<TheoryElementId>,
        /// The operator, which is a symbol, and the term on its right.
        guard: Option<[TheoryTermId; 2]>,
    },
}

impl TheoryStatement {
    /// Raises its ids past so many terms and elements, to put several steps into one.
    pub(crate) fn shift(&mut self, earlier_terms: u32, earlier_elements: u32) {
        let term = |id: &mut TheoryTermId| id.0 += earlier_terms;
        let element = |id: &mut TheoryElementId| id.0 += earlier_elements;
        match self {
            TheoryStatement::Number(id, _) | TheoryStatement::Symbol(id, _) => term(id),
            TheoryStatement::Function { id, name, arguments } => {
                arguments.iter_mut().chain([id, name]).for_each(term);
            }
            TheoryStatement::Sequence(id, _, terms) => terms.iter_mut().chain([id]).for_each(term),
            TheoryStatement::Element(id, terms, _) => {
                element(id);
                terms.iter_mut().for_each(term);
            }
            TheoryStatement::Atom { name, elements, guard, .. } => {
                guard.iter_mut().flatten().chain([name]).for_each(term);
                elements.iter_mut().for_each(element);
            }
        }
    }
}

impl TheoryData {
    /// What was added after the mark: the terms, then the elements, then the atoms.
    pub(crate) fn statements(&self, since: TheoryMark) -> impl Iterator<Item = TheoryStatement> {
        let end = self.mark();
        let terms = (since.terms..end.terms).map(TheoryTermId).map(|id| {
            let arguments = self.terms.items(id.0).to_vec();
            match self.terms.head(id.0) {
                TermHead::Number(number) => TheoryStatement::Number(id, *number),
                TermHead::Symbol(text) => TheoryStatement::Symbol(id, text.to_string()),
                TermHead::Function(name) => {
                    TheoryStatement::Function { id, name: *name, arguments }
                }
                TermHead::Sequence(kind) => TheoryStatement::Sequence(id, *kind, arguments),
            }
        });
        let elements = (since.elements..end.elements).map(TheoryElementId).map(|id| {
            let element = self.element(id);
            TheoryStatement::Element(id, element.terms.to_vec(), element.condition.to_vec())
        });
        let atoms = (since.atoms..end.atoms).map(|id| {
            let (atom, guard) = (self.atom(id as usize), self.atoms.head(id).guard);
            let elements = atom.elements.to_vec();
            TheoryStatement::Atom { atom: atom.atom, name: atom.name, elements, guard }
        });
        terms.chain(elements).chain(atoms)
    }
}
