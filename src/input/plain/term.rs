//! Ground terms, spelled as gringo prints them. Two are equal exactly when their spellings are.

use crate::input::errors::require_short;
use crate::message::{Fault, MessageKind, Remark};
use crate::symbol::Symbol;
use crate::syntax::ast::{Binary, Term, TermKind, Unary};
use crate::syntax::parser::Parser;

/// What a term is at the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Number(i32),
    /// A constant or function, perhaps with a minus sign. Only these can be atoms.
    Function {
        arity: usize,
    },
    Other,
}

/// The spelling and shape of a text that is exactly one ground term.
pub(crate) fn normalise(text: &str) -> Option<(String, Shape)> {
    require_short(text.as_bytes()).ok()?;
    let (term, mut name) = (Parser::new(text.as_bytes(), 0, 0).lone_term().ok()?, String::new());
    let shape = spell(&term, &mut name).ok()?;
    Some((name, shape))
}

/// The predicate of an atom, with its sign.
pub(crate) fn predicate(atom: &str) -> &str {
    atom.split_once('(').map_or(atom, |(name, _)| name)
}

/// Appends a term to `out`, or gives the part of it that would have to be ground first.
pub(super) fn spell<'a>(term: &'a Term, out: &mut String) -> Result<Shape, &'a Term> {
    if let Some(symbol) = term.as_symbol() {
        _ = symbol.spell(out);
        return Ok(match (symbol.as_number(), symbol.name()) {
            (Some(value), _) => Shape::Number(value),
            (_, None | Some("")) => Shape::Other,
            _ => Shape::Function { arity: symbol.arguments().len() },
        });
    }
    let function = match &term.kind {
        TermKind::Unary(Unary::Minus, operand) => {
            out.push('-');
            operand
        }
        _ => term,
    };
    let TermKind::Function(name, arguments) = &function.kind else { return Err(term) };
    _ = name.spell(out);
    for (position, argument) in arguments.iter().enumerate() {
        out.push(if position == 0 { '(' } else { ',' });
        spell(argument, out)?;
    }
    out.push(')');
    debug_assert_ne!(*name, Symbol::EMPTY, "the parser makes a symbol of a ground tuple");
    Ok(Shape::Function { arity: arguments.len() })
}

/// Fails if a term would have to be ground before it could be a name.
pub(in crate::input) fn require_plain(term: &Term) -> Result<(), Fault> {
    spell(term, &mut String::new()).map(drop).map_err(|part| {
        Remark::new(MessageKind::Unsafe, part.span, format!("{} needs a grounder", construct(part)))
    })
}

pub(super) fn construct(term: &Term) -> String {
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
