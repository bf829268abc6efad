//! Theory terms, elements and atoms as values to match on, which refer to their parts by id.

use crate::program::atom::{Atom, Literal};
use crate::syntax::theory::TheorySequenceType;

/// A term of a [`TheoryData`](super::TheoryData). Equal terms have equal ids, and the parts of a
/// term have smaller ones. Ids start from 0 in each step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TheoryTermId(pub u32);

/// An element of a [`TheoryData`](super::TheoryData). Equal elements have equal ids, which start
/// from 0 in each step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TheoryElementId(pub u32);

/// The outermost level of a ground theory term. Nothing in it is computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TheoryTerm<'a> {
    /// A number. The grounder gives `-3` as the function `-` of 3.
    Number(i32),
    /// A constant, `#inf`, `#sup`, or a string with its quotes and escapes.
    Symbol(&'a str),
    /// A function or an operator, with its arguments. `f()` is not the symbol `f`.
    Function(&'a str, &'a [TheoryTermId]),
    /// Terms in brackets, in their order and with their repeats.
    Sequence(TheorySequenceType, &'a [TheoryTermId]),
}

impl<'a> TheoryTerm<'a> {
    /// The terms directly inside this one.
    pub fn arguments(self) -> &'a [TheoryTermId] {
        match self {
            TheoryTerm::Number(_) | TheoryTerm::Symbol(_) => &[],
            TheoryTerm::Function(_, terms) | TheoryTerm::Sequence(_, terms) => terms,
        }
    }
}

/// `terms : condition`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TheoryElement<'a> {
    /// The tuple.
    pub terms: &'a [TheoryTermId],
    /// What grounding has left open of the condition. The element counts if all of it holds.
    pub condition: &'a [Literal],
}

/// What follows the braces of a theory atom, such as `<= 3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TheoryGuard<'a> {
    /// The operator.
    pub operator: &'a str,
    /// The term on its right.
    pub term: TheoryTermId,
}

/// `&name { elements } guard`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TheoryAtom<'a> {
    /// The atom that stands for it in rules. A directive has none.
    pub atom: Option<Atom>,
    /// The term after the `&`.
    pub name: TheoryTermId,
    /// What is between the braces.
    pub elements: &'a [TheoryElementId],
    /// What follows them.
    pub guard: Option<TheoryGuard<'a>>,
}
