//! Constraints on integer variables, by lazy clause generation without literals for bounds.
//!
//! The bounds have a trail of their own beside that of the literals, and each change is explained on
//! demand by literals and earlier bounds. A learnt clause may hold bounds as they are, so nothing
//! here grows with the width of a domain.

mod analysis;
mod bounds;
mod branching;
mod clauses;
mod distinct;
mod elimination;
mod explanation;
mod graph;
mod learning;
mod linear;
mod order;
mod products;
mod propagator;
#[cfg(test)]
mod tests;
mod values;
mod watching;

pub(super) use analysis::IntegerAnalysis;
pub(crate) use order::Link;
pub(super) use propagator::Integers;
