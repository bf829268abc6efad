//! The one lexer and parser of ASP text: clingo 5.8's language, with DLV's `v`.
//!
//! The parser yields one statement at a time, and gives each part of it a span. For the grounder
//! it makes a symbol of each ground term, and for [trees](crate::ast) it is faithful to the text.

pub(crate) mod ast;
pub(crate) mod decode;
mod directive;
pub(crate) mod errors;
pub(crate) mod fold;
pub(crate) mod include;
pub(crate) mod lexer;
pub(crate) mod name;
pub(crate) mod parser;
mod rule;
mod stacks;
mod term;
pub(crate) mod theory;
mod theory_atom;
mod theory_definition;

/// Which code page a file uses cannot be told from its bytes.
pub(crate) const NOT_UTF8: &str =
    "is not valid UTF-8: if the file is in a legacy encoding, save it as UTF-8";

/// How an error starts that names the offending text itself.
pub(crate) const UNEXPECTED: &str = "unexpected";

/// The deepest nesting of a term that the parser cannot work out. No pass may recurse that deep.
pub(crate) const MAX_DEPTH: usize = 1000;
