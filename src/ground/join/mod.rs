//! Finding the solutions of a conjunction of goals.
//!
//! A `query` puts its `question` in an `order`, by an `estimate` of each atom. The `builder` turns
//! that into a `plan`, which backtracks over each `step`.

mod builder;
mod estimate;
mod filter;
mod matcher;
mod order;
mod plan;
pub(super) mod query;
pub(super) mod question;
mod step;
