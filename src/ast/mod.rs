//! Programs as trees, to parse, print, visit, build and add to a [`Control`](crate::Control).
//!
//! The nodes are those of clingo's AST, and print as they do there. Nothing is worked out: `-1` is
//! a [`UnaryOperation`], and comments are statements. Equality and hashes ignore locations.
//!
//! ```
//! use lazyasp::ast::{self, Variable, VisitMut};
//!
//! struct Prime;
//!
//! impl VisitMut for Prime {
//!     fn visit_variable(&mut self, variable: &mut Variable) {
//!         variable.name.push('\'');
//!     }
//! }
//!
//! let mut statements = ast::parse("p(X+1) :- q(X), not r.")?;
//! statements.iter_mut().for_each(|statement| Prime.visit_statement(statement));
//! assert_eq!(statements[0].to_string(), "#program base.");
//! assert_eq!(statements[1].to_string(), "p((X'+1)) :- q(X'); not r.");
//! # Ok::<(), lazyasp::Error>(())
//! ```
//!
//! A tree may nest about 1000 deep. A deeper one is an error to parse, unpool or add, and displays
//! as `<too large>`. Visiting, cloning, comparing and dropping recurse on the caller's stack.

// `table` declares each sort of node once, and `typed` derives the public types from that. All
// work is done on the one untyped `node`, which the Python package shares. `from_syntax` makes
// nodes of what the parser has read, and `to_syntax` turns them into what the grounder takes.

mod field;
mod from_syntax;
#[doc(hidden)]
pub mod node;
mod reading;
mod table;
pub(crate) mod to_syntax;
mod typed;

pub use crate::location::{Location, Position};
pub use crate::syntax::ast::{
    Binary as BinaryOperator, Comparison as ComparisonOperator, Function as AggregateFunction,
    Sign, Unary as UnaryOperator,
};
pub use crate::syntax::theory::{TheoryAtomType, TheoryOperatorType, TheorySequenceType};
pub use field::CommentType;
pub(crate) use field::Tree;
pub use reading::{parse, parse_file};
pub use table::nodes::*;

/// Runs the code in the manual's page on extensions.
#[cfg(doctest)]
#[doc = include_str!("../../docs/extending.md")]
struct Manual;
