//! Integer variables, and the constraints and costs over them.

mod constraint;
mod statements;

pub use constraint::{Comparison, Condition, Constraint, IntegerVariable, Linear, Product};
pub(crate) use statements::{CostSize, IntegerMark, Integers};
pub use statements::{IntegerOptions, Solutions};
