//! Theory atoms and `#theory` definitions, as they are written.
//!
//! Names and operators are kept as constants. Which operator binds tighter is only known once the
//! definitions are, so the parser leaves a term with operators flat.

use super::ast::{Literal, Term};
use crate::message::Span;
use crate::symbol::Symbol;

/// It nests at most [`MAX_DEPTH`](super::MAX_DEPTH) deep.
#[derive(Debug)]
pub(crate) struct TheoryTerm {
    pub kind: TheoryTermKind,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum TheoryTermKind {
    /// From text a number, a string, a constant or an infinity. A tree may bring any symbol.
    Symbol(Symbol),
    /// `_` is a name like any other.
    Variable(Symbol),
    /// `f()` is not `f`. In a tree the name may be an operator, which needs no definition.
    Function(Symbol, Vec<TheoryTerm>),
    Sequence(TheorySequenceType, Vec<TheoryTerm>),
    /// At least one operand, and the operators before each. All but the first have at least one,
    /// which is binary. The others are unary.
    Unparsed {
        operators: Vec<Vec<Symbol>>,
        operands: Vec<TheoryTerm>,
    },
}

impl TheoryTerm {
    pub fn children(&self) -> &[TheoryTerm] {
        match &self.kind {
            TheoryTermKind::Symbol(_) | TheoryTermKind::Variable(_) => &[],
            TheoryTermKind::Function(_, terms)
            | TheoryTermKind::Sequence(_, terms)
            | TheoryTermKind::Unparsed { operands: terms, .. } => terms,
        }
    }

    fn take_children(&mut self) -> Vec<TheoryTerm> {
        match &mut self.kind {
            TheoryTermKind::Symbol(_) | TheoryTermKind::Variable(_) => Vec::new(),
            TheoryTermKind::Function(_, terms)
            | TheoryTermKind::Sequence(_, terms)
            | TheoryTermKind::Unparsed { operands: terms, .. } => std::mem::take(terms),
        }
    }
}

/// Takes a deep term apart without recursion.
impl Drop for TheoryTerm {
    fn drop(&mut self) {
        let mut waiting = self.take_children();
        while let Some(mut term) = waiting.pop() {
            waiting.append(&mut term.take_children());
        }
    }
}

/// The brackets around a sequence of theory terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TheorySequenceType {
    /// `(a,b)`
    Tuple,
    /// `{a,b}`
    Set,
    /// `[a,b]`
    List,
}

/// `tuple : condition`
#[derive(Debug)]
pub(crate) struct TheoryElement {
    pub tuple: Vec<TheoryTerm>,
    pub condition: Vec<Literal>,
}

#[derive(Debug)]
pub(crate) struct TheoryGuard {
    pub operator: Symbol,
    pub term: TheoryTerm,
}

/// `&name { elements } guard`
#[derive(Debug)]
pub(crate) struct TheoryAtom {
    /// A name, a function or a pool of functions.
    pub name: Term,
    pub elements: Vec<TheoryElement>,
    pub guard: Option<TheoryGuard>,
    /// With any `not` before it.
    pub span: Span,
}

/// How an operator of a theory takes its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TheoryOperatorType {
    /// `unary`
    Unary,
    /// `binary, left`
    BinaryLeft,
    /// `binary, right`
    BinaryRight,
}

#[derive(Debug)]
pub(crate) struct OperatorDefinition {
    pub name: Symbol,
    pub priority: i32,
    pub kind: TheoryOperatorType,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct TermDefinition {
    pub name: Symbol,
    pub operators: Vec<OperatorDefinition>,
    pub span: Span,
}

/// Where a theory atom may stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TheoryAtomType {
    /// In heads.
    Head,
    /// In bodies.
    Body,
    /// In both.
    Any,
    /// In the head of a rule without a body.
    Directive,
}

#[derive(Debug)]
pub(crate) struct GuardDefinition {
    pub operators: Vec<Symbol>,
    /// The name of a [`TermDefinition`].
    pub term: Symbol,
}

#[derive(Debug)]
pub(crate) struct AtomDefinition {
    pub name: Symbol,
    pub arity: usize,
    /// The name of the [`TermDefinition`] for its elements.
    pub term: Symbol,
    pub guard: Option<GuardDefinition>,
    pub kind: TheoryAtomType,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct TheoryDefinition {
    pub name: Symbol,
    pub terms: Vec<TermDefinition>,
    pub atoms: Vec<AtomDefinition>,
    pub span: Span,
}
