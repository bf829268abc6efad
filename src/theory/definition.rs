//! The `#theory` that holds for the atoms which no text defines.

use super::vocabulary::{BuiltIn, RESERVED};
use crate::syntax::ast::Statement;
use crate::syntax::parser::Parser;
use crate::syntax::theory::{TheoryAtomType, TheoryDefinition};
use std::fmt::Write;

const OPERATORS: &str = r"
    .. : 0, binary, left;  @ : 0, binary, left;
    + : 1, binary, left;   - : 1, binary, left;
    * : 2, binary, left;   / : 2, binary, left;  \ : 2, binary, left;
    ** : 3, binary, right;
    + : 4, unary;          - : 4, unary";

/// Declares each atom under the name that users write and under its reserved ones, and
/// `&show_assignment`, which older programs have and which means nothing.
pub(crate) fn definition() -> TheoryDefinition {
    let mut text = format!("#theory integers {{ term {{ {OPERATORS} }}");
    for (reserved, BuiltIn { kind, is_strict }) in RESERVED {
        let guard = kind.relations().map(|list| format!("{{ {list} }}, term,")).unwrap_or_default();
        let place = match kind.place() {
            TheoryAtomType::Directive => "directive",
            TheoryAtomType::Head => "head",
            TheoryAtomType::Body | TheoryAtomType::Any => "any",
        };
        _ = write!(text, "; &{reserved}/0 : term, {guard} {place}");
        if !is_strict {
            _ = write!(text, "; &{}/0 : term, {guard} {place}", kind.name());
        }
    }
    text.push_str("; &show_assignment/0 : term, directive }.");
    match Parser::new(text.as_bytes(), 0, 0).next_statement() {
        Ok(Some((Statement::Theory(definition), _))) => definition,
        _ => unreachable!("the text is a definition"),
    }
}
