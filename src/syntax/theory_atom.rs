//! Reading theory atoms, whose terms take no recursion.

use super::MAX_DEPTH;
use super::ast::Term;
use super::lexer::Kind;
use super::parser::Parser;
use super::stacks::too_deep;
use super::theory::{
    TheoryAtom, TheoryElement, TheoryGuard, TheorySequenceType, TheoryTerm, TheoryTermKind,
};
use crate::message::{Fault, Span};
use crate::symbol::Symbol;
use std::mem::take;

/// A level of brackets takes up to three levels of a tree: the bracket, a term with operators, and
/// one of its operands.
const MAX_BRACKETS: usize = MAX_DEPTH / 3;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bracket {
    Function(Symbol),
    Sequence(TheorySequenceType),
}

impl Bracket {
    fn closing(self) -> &'static str {
        match self {
            Bracket::Function(_) | Bracket::Sequence(TheorySequenceType::Tuple) => ")",
            Bracket::Sequence(TheorySequenceType::Set) => "}",
            Bracket::Sequence(TheorySequenceType::List) => "]",
        }
    }
}

/// The operators and operands of a term, as far as they have been read.
#[derive(Default)]
struct Chain {
    start: Span,
    operators: Vec<Vec<Symbol>>,
    operands: Vec<TheoryTerm>,
}

impl Chain {
    fn into_term(mut self, span: Span) -> TheoryTerm {
        if matches!(&self.operators[..], [only] if only.is_empty()) {
            return self.operands.swap_remove(0);
        }
        let Chain { operators, operands, .. } = self;
        TheoryTerm { kind: TheoryTermKind::Unparsed { operators, operands }, span }
    }
}

/// An open bracket.
struct Group {
    bracket: Bracket,
    start: Span,
    terms: Vec<TheoryTerm>,
    /// The term in which it is an operand.
    outer: Chain,
}

/// What an operand starts with.
enum Opening {
    Leaf(TheoryTermKind),
    Bracket(Bracket),
}

impl Parser<'_> {
    /// Reads an atom from its `&` on. Its span starts at `start`.
    pub(super) fn theory_atom(&mut self, start: Span) -> Result<TheoryAtom, Fault> {
        self.lexer.expect("&")?;
        let name = self.theory_atom_name()?;
        let (mut elements, mut guard) = (Vec::new(), None);
        if self.lexer.text == "{" {
            elements = self.braces(Self::theory_element)?;
            if let Some(operator) = self.theory_operator()? {
                guard = Some(TheoryGuard { operator, term: self.theory_term()? });
            }
        }
        Ok(TheoryAtom { name, elements, guard, span: self.lexer.since(start) })
    }

    fn theory_atom_name(&mut self) -> Result<Term, Fault> {
        if self.lexer.kind != Kind::Name {
            return Err(self.lexer.expected("the name of a theory atom"));
        }
        self.leading_term()
    }

    fn theory_element(&mut self) -> Result<TheoryElement, Fault> {
        self.lexer.widen_operator();
        let has_tuple = self.lexer.text != ":";
        let tuple = if has_tuple { self.list(",", Self::theory_term)? } else { Vec::new() };
        Ok(TheoryElement { tuple, condition: self.condition()? })
    }

    /// Reads an operator, if that is what follows.
    pub(super) fn theory_operator(&mut self) -> Result<Option<Symbol>, Fault> {
        let is_operator = self.lexer.widen_operator();
        if !is_operator {
            return Ok(None);
        }
        let operator = Symbol::constant(self.lexer.text);
        self.lexer.advance().map(|()| Some(operator))
    }

    fn theory_operators(&mut self) -> Result<Vec<Symbol>, Fault> {
        std::iter::from_fn(|| self.theory_operator().transpose()).collect()
    }

    fn theory_term(&mut self) -> Result<TheoryTerm, Fault> {
        let (mut groups, mut chain) = (Vec::<Group>::new(), Chain::default());
        loop {
            if chain.operands.is_empty() {
                chain.start = self.lexer.span();
            }
            chain.operators.push(self.theory_operators()?);
            let start = self.lexer.span();
            match self.theory_opening()? {
                Opening::Leaf(kind) => {
                    chain.operands.push(TheoryTerm { kind, span: self.lexer.since(start) });
                }
                Opening::Bracket(_) if groups.len() == MAX_BRACKETS => {
                    return Err(too_deep(start, MAX_BRACKETS));
                }
                Opening::Bracket(bracket) => {
                    let group =
                        Group { bracket, start, terms: Vec::new(), outer: take(&mut chain) };
                    if self.lexer.text != bracket.closing() {
                        groups.push(group);
                        continue;
                    }
                    chain = self.close_theory_group(group, false)?;
                }
            }
            // Each term that no operator continues is complete, and may complete its group.
            while !self.lexer.widen_operator() {
                let span = self.lexer.since(chain.start);
                let term = take(&mut chain).into_term(span);
                let Some(mut group) = groups.pop() else { return Ok(term) };
                group.terms.push(term);
                let has_comma = self.lexer.eat(",")?;
                let is_single = group.bracket == Bracket::Sequence(TheorySequenceType::Tuple)
                    && group.terms.len() == 1;
                if has_comma && !(is_single && self.lexer.text == ")") {
                    groups.push(group);
                    break;
                }
                chain = self.close_theory_group(group, is_single && !has_comma)?;
            }
        }
    }

    /// Reads a term without parts, or up to and with an opening bracket.
    fn theory_opening(&mut self) -> Result<Opening, Fault> {
        let symbol = |symbol| Opening::Leaf(TheoryTermKind::Symbol(symbol));
        let sequence = |brackets| Opening::Bracket(Bracket::Sequence(brackets));
        let opening = match (self.lexer.kind, self.lexer.text) {
            (Kind::Name, _) => {
                let name = self.name()?;
                let has_arguments = self.lexer.eat("(")?;
                let function = Opening::Bracket(Bracket::Function(name));
                return Ok(if has_arguments { function } else { symbol(name) });
            }
            (Kind::Number, _) => symbol(self.lexer.number(false)?.into()),
            (Kind::String, _) => symbol(Symbol::string(&self.lexer.string())),
            (Kind::Variable, name) if name != "_" => {
                Opening::Leaf(TheoryTermKind::Variable(Symbol::constant(name)))
            }
            (_, "#inf" | "#infimum") => symbol(Symbol::INFIMUM),
            (_, "#sup" | "#supremum") => symbol(Symbol::SUPREMUM),
            (_, "(") => sequence(TheorySequenceType::Tuple),
            (_, "{") => sequence(TheorySequenceType::Set),
            (_, "[") => sequence(TheorySequenceType::List),
            _ => return Err(self.lexer.expected("a theory term")),
        };
        self.lexer.advance().map(|()| opening)
    }

    /// Reads the closing bracket, and returns the outer term with the group as its last operand.
    fn close_theory_group(&mut self, group: Group, only_groups: bool) -> Result<Chain, Fault> {
        let Group { bracket, start, mut terms, mut outer } = group;
        let is_closed = self.lexer.eat(bracket.closing())?;
        if !is_closed {
            return Err(self.lexer.expected(&format!("`,` or `{}`", bracket.closing())));
        }
        let span = self.lexer.since(start);
        outer.operands.push(match bracket {
            _ if only_groups => {
                let mut inner = terms.swap_remove(0);
                if matches!(inner.kind, TheoryTermKind::Unparsed { .. }) {
                    inner.span = span;
                }
                inner
            }
            Bracket::Function(name) => {
                TheoryTerm { kind: TheoryTermKind::Function(name, terms), span }
            }
            Bracket::Sequence(brackets) => {
                TheoryTerm { kind: TheoryTermKind::Sequence(brackets, terms), span }
            }
        });
        Ok(outer)
    }
}
