//! Ground programs.
//!
//! Atoms, rules, edges and minimize terms are only ever appended, which is how a solver finds
//! what is new since its last call. Costs and the projection may be cleared, since each call reads
//! them anew.

mod additions;
mod atom;
mod batch;
mod conditions;
mod external;
mod formula;
mod heuristic;
mod integer;
mod labels;
mod name_index;
mod name_table;
mod output;
mod pages;
mod reduct;
mod rule;
mod selection;
mod statements;
mod symbols;
#[cfg(test)]
mod tests;
mod theory;

pub use additions::{Addition, Bookmark};
pub use atom::{Atom, Literal};
pub(crate) use batch::Batch;
pub use external::External;
pub(crate) use external::ExternalCursor;
pub use formula::Formula;
pub use heuristic::{Heuristic, Modifier};
pub(crate) use heuristic::{Score, Statement};
pub use integer::{
    Comparison, Condition, Constraint, IntegerOptions, IntegerVariable, Linear, Product, Solutions,
};
pub(crate) use name_table::{Name, NameId, NameTable};
pub use output::Output;
pub(crate) use reduct::Reducer;
pub use rule::{Body, Rule};
pub(crate) use statements::Edge;
pub use statements::Program;
pub(crate) use theory::{Language, OBJECTIVE_PRIORITY, Selector, SymbolCache, TheoryMark};
pub use theory::{
    TheoryAtom, TheoryData, TheoryElement, TheoryElementId, TheoryGuard, TheoryStatement,
    TheoryTerm, TheoryTermId,
};
pub(crate) use {formula::Connective, rule::RuleRef, rule::Rules, symbols::OutputCursor};
