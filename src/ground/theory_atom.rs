//! Theory atoms as they are instantiated.

use super::rule::Goal;
use super::term::Term;
use crate::message::Span;
use crate::symbol::Symbol;
use crate::syntax::theory::TheorySequenceType;
use crate::theory::BuiltIn;

/// Makes a theory term of the latest so many, and puts it in their place.
#[derive(Debug)]
pub(super) enum Operation {
    /// A value or a variable, which takes none.
    Value(Term),
    /// With a name or an operator.
    Function(Symbol, usize),
    Sequence(TheorySequenceType, usize),
}

/// Theory terms, each after its parts. A long sum nests deep, and this form needs no recursion.
pub(super) type Postfix = Vec<Operation>;

#[derive(Debug)]
pub(super) struct Element {
    pub tuple: Postfix,
    pub condition: Vec<Goal>,
}

#[derive(Debug)]
pub(super) struct Guard {
    pub operator: Symbol,
    pub term: Postfix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Head,
    Body,
    Directive,
}

#[derive(Debug)]
pub(super) struct TheoryAtom {
    pub place: Place,
    /// A value or a variable.
    pub name: Term,
    pub elements: Vec<Element>,
    pub guard: Option<Guard>,
    /// Present if it is ground under a reserved name instead.
    pub built_in: Option<BuiltIn>,
    pub span: Span,
}

/// The values and variables in theory terms.
pub(super) fn leaves(terms: &[Operation]) -> impl Iterator<Item = &Term> {
    terms.iter().filter_map(|operation| match operation {
        Operation::Value(term) => Some(term),
        _ => None,
    })
}

impl TheoryAtom {
    /// The goals of all conditions.
    pub fn goals(&self) -> impl Iterator<Item = &Goal> {
        self.elements.iter().flat_map(|element| &element.condition)
    }

    /// The values and variables outside the conditions.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let tuples = self.elements.iter().map(|element| &element.tuple[..]);
        let guard = self.guard.iter().map(|guard| &guard.term[..]);
        tuples.chain(guard).flat_map(leaves).chain([&self.name])
    }
}
