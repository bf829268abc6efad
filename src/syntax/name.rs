//! From a name back to its term.

use super::ast::Term;
use super::parser::Parser;
use crate::symbol::Symbol;

/// The symbol for a text that is exactly one ground term.
pub(crate) fn read_symbol(text: &str) -> Option<Symbol> {
    // Positions take 32 bits.
    u32::try_from(text.len() + 1).ok()?;
    let term = Parser::new(text.as_bytes(), 0, 0).lone_term().ok()?;
    term.as_symbol().or_else(|| {
        let (name, arguments) = term.as_atom()?;
        Some(name.apply(&arguments.iter().map(Term::as_symbol).collect::<Option<Vec<_>>>()?))
    })
}
