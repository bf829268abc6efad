//! The grounder: from statements with variables to a [`Program`](crate::Program).
//!
//! Texts are read by `load`, and turned into simple rules by `lower`. A `call` sorts those by their
//! `dependency`, and `schedule` has each `join` its body against the `tables` of derivable atoms.
//! Aggregates and conditions are the business of `compound`, and `emit` writes the result.

mod atoms;
mod call;
mod compound;
mod context;
mod dependency;
mod emit;
mod grounder;
mod host;
mod join;
mod load;
mod lower;
mod messages;
mod nearest;
mod parts;
mod profile;
mod rule;
mod schedule;
mod settled;
mod tables;
mod term;

pub use atoms::GroundAtom;
pub use grounder::Grounder;
pub use host::{FunctionResult, GroundingInterrupt};
pub use profile::RuleCost;

/// Runs the code in the manual's page on the grounder.
#[cfg(doctest)]
#[doc = include_str!("../../docs/grounder.md")]
struct Manual;
