//! Simplification between the conflicts.
//!
//! All of it happens on level 0, and keeps the models but for the variables that it eliminates. So
//! it holds under any assumptions, and for any constraints that are added later.

mod eliminate;
mod equivalences;
mod formula;
mod probe;
mod rewrite;
mod rounds;
mod vivify;

pub(super) use rounds::Rounds;
