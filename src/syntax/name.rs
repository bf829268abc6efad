//! Terms that are symbols just as they are written, such as the names of atoms.

use super::ast::{Binary, Term, TermKind, Unary};
use super::parser::Parser;
use crate::message::{Diagnostic, Fault, MessageKind};
use crate::symbol::Symbol;

/// What a term is at the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// A constant or function, perhaps with a minus sign. Only these can be atoms.
    Function {
        arity: usize,
    },
    Other,
}

/// The symbol for a text that is exactly one ground term.
pub(crate) fn read_symbol(text: &str) -> Option<Symbol> {
    // Positions take 32 bits.
    u32::try_from(text.len() + 1).ok()?;
    let term = Parser::new(text.as_bytes(), 0, 0).lone_term().ok()?;
    term.as_symbol().or_else(|| function_of(&term))
}

/// The spelling and shape of a text that is exactly one ground term, as gringo prints it.
pub(crate) fn normalise(text: &str) -> Option<(String, Shape)> {
    u32::try_from(text.len() + 1).ok()?;
    let symbol = symbol_of(&Parser::new(text.as_bytes(), 0, 0).lone_term().ok()?)?;
    let shape = match symbol.split() {
        Some((name, arguments)) if name.unsigned() != Symbol::EMPTY => {
            Shape::Function { arity: arguments.len() }
        }
        _ => Shape::Other,
    };
    Some((symbol.to_string(), shape))
}

/// The predicate of an atom, with its sign.
pub(crate) fn predicate(atom: &str) -> &str {
    atom.split_once('(').map_or(atom, |(name, _)| name)
}

fn function_of(term: &Term) -> Option<Symbol> {
    let (name, arguments) = term.as_atom()?;
    Some(name.apply(&arguments.iter().map(Term::as_symbol).collect::<Option<Vec<_>>>()?))
}

/// The symbol that a term is, unless it has an [unground part](unground_part).
#[inline]
pub(crate) fn symbol_of(term: &Term) -> Option<Symbol> {
    match term.as_symbol() {
        Some(symbol) => Some(symbol),
        None if unground_part(term).is_none() => function_of(term),
        None => None,
    }
}

/// The first part of a term that is a variable, or has yet to be evaluated.
#[inline]
pub(crate) fn unground_part(mut term: &Term) -> Option<&Term> {
    loop {
        let unsigned = match &term.kind {
            TermKind::Symbol(_) => return None,
            TermKind::Unary(Unary::Minus, operand) => operand,
            _ => term,
        };
        let TermKind::Function(_, arguments) = &unsigned.kind else { return Some(term) };
        // The parser makes a symbol of each argument that has no such part.
        term = arguments.iter().find(|argument| argument.as_symbol().is_none())?;
    }
}

/// Fails if a term would have to be ground before it could be a name.
pub(crate) fn require_ground(term: &Term) -> Result<(), Fault> {
    unground_part(term).map_or(Ok(()), |part| {
        let text = format!("{} needs a grounder", construct(part));
        Err(Diagnostic::new(MessageKind::Unsafe, part.span, text))
    })
}

/// How a message calls an [unground part](unground_part).
pub(crate) fn construct(term: &Term) -> String {
    let operator = match &term.kind {
        TermKind::Variable(name) => return format!("the variable `{name:.40}`"),
        TermKind::Anonymous => return "the variable `_`".into(),
        TermKind::Call(..) => return "the external function `@`".into(),
        TermKind::Pool(_) => return "the pool `;`".into(),
        TermKind::Interval(_) => return "the interval `..`".into(),
        TermKind::Unary(Unary::Complement, _) => '~',
        TermKind::Unary(Unary::Absolute, _) => '|',
        TermKind::Binary(Binary::Xor, _) => '^',
        TermKind::Binary(Binary::Or, _) => '?',
        TermKind::Binary(Binary::And, _) => '&',
        TermKind::Binary(Binary::Add, _) => '+',
        TermKind::Binary(Binary::Multiply | Binary::Power, _) => '*',
        TermKind::Binary(Binary::Divide, _) => '/',
        TermKind::Binary(Binary::Remainder, _) => '\\',
        _ => '-',
    };
    format!("arithmetic with `{operator}`")
}
