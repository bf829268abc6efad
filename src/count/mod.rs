//! Counting and sampling answer sets without listing them.
//!
//! The `compiler` searches a program's `formula` exhaustively. It splits what is left after each
//! decision into independent components, and remembers each in a `cache`. Its trace is a
//! `diagram`, a decision-DNNF, over which every later question is one or two passes. Enumeration is
//! the better way where nothing splits, so the two take `turns`.

mod cache;
mod compilation;
mod compiled;
mod compiler;
mod diagram;
mod fingerprint;
mod formula;
mod number;
mod order;
mod projection;
mod query;
mod residual;
mod split;
mod turns;

pub use compiled::{Compiled, Marginals, Samples};

/// Runs the code in the manual's page on counting.
#[cfg(doctest)]
#[doc = include_str!("../../docs/counting.md")]
struct Manual;
