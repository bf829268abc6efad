//! Constraints other than clauses.

mod at_most_one;
mod contract;
mod edges;
mod loops;
mod sums;

pub(super) use at_most_one::AtMostOne;
pub(super) use contract::Propagator;
pub(super) use edges::Edges;
pub(super) use loops::Loops;
pub(crate) use loops::{LoopAtom, Term};
pub(crate) use sums::SumId;
pub(super) use sums::Sums;
