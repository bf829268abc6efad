//! Integer variables: the language of clingo-dl and clingcon, and the search.

#[path = "../common/mod.rs"]
mod common;

mod language;
mod search;
