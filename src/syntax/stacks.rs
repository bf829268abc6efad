//! The parts of a term that wait for their operands.
//!
//! Ground arguments become symbols as soon as they are closed, so a ground term of any depth takes
//! linear time and no recursion.

use super::MAX_DEPTH;
use super::ast::{Binary, Term, TermKind, Unary};
use super::fold::fold;
use crate::message::{Diagnostic, Fault, MessageKind, Span};
use crate::symbol::{Symbol, SymbolKind};

/// Ground arithmetic is worked out at this depth, so that it never reaches the limit.
const FOLDING_DEPTH: usize = MAX_DEPTH / 2;

/// A term and its depth.
type Operand = (Term, usize);

#[derive(Default)]
pub(super) struct Stacks {
    pub operands: Vec<Operand>,
    pub operators: Vec<Operator>,
    pub groups: Vec<Group>,
    /// Whether terms stay as they are written.
    pub is_faithful: bool,
    symbols: Vec<Symbol>,
}

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Prefix(Unary, Span),
    /// With its strength. Without an operation it is `..`.
    Infix(Option<Binary>, u8),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bracket {
    Function(Symbol),
    Call(Symbol),
    Parenthesis,
    Absolute,
}

/// An open bracket.
pub(super) struct Group {
    pub bracket: Bracket,
    pub start: Span,
    /// How many operators wait outside it.
    pub operators: usize,
    /// Where on the stack of operands its finished alternatives start, and its open arguments.
    pub alternatives: usize,
    pub arguments: usize,
    pub comma: bool,
}

/// The value of a term that has one whatever the constants are.
fn value(term: &Term) -> Option<Symbol> {
    let apply = |kind: &TermKind, operands: &[Symbol]| match (kind, operands) {
        (TermKind::Symbol(symbol), _) => Some(*symbol),
        (TermKind::Function(name, _), arguments) => Some(name.apply(arguments)),
        (TermKind::Unary(Unary::Minus, _), [operand]) => operand.negated(),
        (TermKind::Unary(operation, _), [operand]) => {
            Some(operation.apply(operand.as_number()?).into())
        }
        (TermKind::Binary(operation, _), [left, right]) => {
            operation.apply(left.as_number()?, right.as_number()?).map(Symbol::number)
        }
        _ => None,
    };
    let value = fold(
        &mut (),
        term,
        |_, term, position| term.children().get(position),
        |_, term, operands| apply(&term.kind, operands.as_slice()).ok_or(()),
    );
    value.ok()
}

pub(super) fn too_deep(span: Span, limit: usize) -> Fault {
    let text = format!("a term that has yet to be ground nests over {limit} deep");
    Diagnostic::new(MessageKind::Limit, span, text)
}

impl Stacks {
    pub fn push(&mut self, kind: TermKind, span: Span, depth: usize) -> Result<(), Fault> {
        if depth > MAX_DEPTH {
            return Err(too_deep(span, MAX_DEPTH));
        }
        let term = Term { kind, span };
        // What may be an atom has to keep its shape.
        let is_argument = |value: &Symbol| !self.groups.is_empty() || value.as_number().is_some();
        let folds = depth == FOLDING_DEPTH && !self.is_faithful;
        let value = if folds { value(&term).filter(is_argument) } else { None };
        self.operands.push(match value {
            Some(value) => (Term { kind: TermKind::Symbol(value), span }, 0),
            None => (term, depth),
        });
        Ok(())
    }

    pub fn pop(&mut self) -> Operand {
        self.operands.pop().expect("an operator has its operands")
    }

    /// Takes the operands from `first` on, and gives the depth of a term over them.
    pub fn take(&mut self, first: usize) -> (Vec<Term>, usize) {
        let depth = self.operands[first..].iter().map(|operand| operand.1).max().unwrap_or(0);
        (self.operands.drain(first..).map(|operand| operand.0).collect(), depth + 1)
    }

    /// Applies the operators of the innermost group that are at least this strong.
    pub fn reduce(&mut self, least: u8) -> Result<(), Fault> {
        let outside = self.groups.last().map_or(0, |group| group.operators);
        let due = |top: &mut Operator| !matches!(*top, Operator::Infix(_, own) if own < least);
        while self.operators.len() > outside
            && let Some(operator) = self.operators.pop_if(due)
        {
            let (right, depth) = self.pop();
            match operator {
                Operator::Prefix(operation, start) => {
                    let span = start.to(right.span);
                    let signable =
                        |s: &Symbol| s.kind() == SymbolKind::Function && !s.is_negative();
                    let folds = operation == Unary::Minus && !self.is_faithful;
                    let name = if folds { right.as_symbol().filter(signable) } else { None };
                    match name.and_then(Symbol::negated) {
                        Some(negated) => self.push(TermKind::Symbol(negated), span, 0)?,
                        None => {
                            self.push(TermKind::Unary(operation, right.into()), span, depth + 1)?
                        }
                    }
                }
                Operator::Infix(operation, _) => {
                    let (left, left_depth) = self.pop();
                    let (span, pair) = (left.span.to(right.span), Box::new([left, right]));
                    let kind = match operation {
                        Some(operation) => TermKind::Binary(operation, pair),
                        None => TermKind::Interval(pair),
                    };
                    self.push(kind, span, depth.max(left_depth) + 1)?;
                }
            }
        }
        Ok(())
    }

    pub fn open(&mut self, bracket: Bracket, start: Span) {
        let (operators, at) = (self.operators.len(), self.operands.len());
        let group =
            Group { bracket, start, operators, alternatives: at, arguments: at, comma: false };
        self.groups.push(group);
    }

    /// As [`close_alternative`](Self::close_alternative), for a faithful parser. `inner_end` is
    /// where the token before `end` stops. A tuple lies inside its parentheses.
    pub fn keep_alternative(
        &mut self,
        group: &Group,
        inner_end: u32,
        end: Span,
    ) -> Result<(), Fault> {
        let (span, arguments) = (group.start.to(end), &self.operands[group.arguments..]);
        match group.bracket {
            Bracket::Call(_) | Bracket::Absolute => return self.close_alternative(group, end),
            Bracket::Function(name) => {
                let (arguments, depth) = self.take(group.arguments);
                return self.push(TermKind::Function(name, arguments), span, depth);
            }
            Bracket::Parenthesis if arguments.len() == 1 && !group.comma => {}
            Bracket::Parenthesis => {
                let empty_start = inner_end - u32::from(group.comma);
                let start = arguments.first().map_or(empty_start, |first| first.0.span.start);
                let (arguments, depth) = self.take(group.arguments);
                let inner = Span { start, end: inner_end };
                self.push(TermKind::Function(Symbol::EMPTY, arguments), inner, depth)?;
            }
        }
        let (mut term, depth) = self.pop();
        if term.in_parentheses().is_none() {
            term = Term { kind: TermKind::Pool(vec![term]), span };
        }
        term.span = span;
        self.operands.push((term, depth));
        Ok(())
    }

    /// Makes one term of the arguments of a group that was just taken off the stack.
    pub fn close_alternative(&mut self, group: &Group, end: Span) -> Result<(), Fault> {
        let (span, arguments) = (group.start.to(end), &self.operands[group.arguments..]);
        let name = match group.bracket {
            Bracket::Parenthesis if arguments.len() == 1 && !group.comma => {
                // A message about `(A+B)*C` has to quote the parenthesis too.
                self.operands[group.arguments].0.span = span;
                return Ok(());
            }
            Bracket::Parenthesis => Symbol::EMPTY,
            Bracket::Function(name) => name,
            Bracket::Call(name) => {
                let (arguments, depth) = self.take(group.arguments);
                return self.push(TermKind::Call(name, arguments), span, depth);
            }
            Bracket::Absolute => {
                let (operand, depth) = self.pop();
                return self.push(
                    TermKind::Unary(Unary::Absolute, operand.into()),
                    span,
                    depth + 1,
                );
            }
        };
        if name == Symbol::EMPTY || arguments.is_empty() || !self.groups.is_empty() {
            self.symbols.clear();
            self.symbols.extend(arguments.iter().map_while(|operand| operand.0.as_symbol()));
            if self.symbols.len() == arguments.len() {
                self.operands.truncate(group.arguments);
                return self.push(TermKind::Symbol(name.apply(&self.symbols)), span, 0);
            }
        }
        let (arguments, depth) = self.take(group.arguments);
        self.push(TermKind::Function(name, arguments), span, depth)
    }
}
