//! The grounder: from statements with variables to a [`Program`](crate::Program).
//!
//! Texts are read by `load`, and turned into simple rules by `lower`. A `call` sorts those by their
//! `dependency`, and `schedule` has each `join` its body against the `tables` of derivable atoms.
//! Aggregates and conditions are the business of `compound`, and `emit` writes the result.
//! A statement that is `propositional` needs no join, and `verbatim` adds a text of those as it is.
//! Between calls, the atoms that are `settled` turn into facts or leave the tables.

mod atoms;
mod call;
mod compound;
mod context;
mod dependency;
mod emit;
mod grounder;
mod history;
mod host;
mod inputs;
mod join;
mod load;
mod lower;
mod messages;
mod nearest;
mod parts;
mod preserved;
mod profile;
mod propositional;
mod ready;
mod rule;
mod schedule;
mod settled;
mod tables;
mod term;
mod theories;
mod theory_atom;
mod verbatim;
#[cfg(feature = "cli")]
mod written;

pub use atoms::GroundAtom;
pub use grounder::Grounder;
pub(crate) use history::{AtomCursor, AtomSnapshot};
pub use host::{FunctionResult, GroundingInterrupt};
pub(crate) use preserved::PreserveFacts;
pub use profile::RuleCost;
pub(crate) use verbatim::add_verbatim;

/// Runs the code in the manual's page on the grounder.
#[cfg(doctest)]
#[doc = include_str!("../../docs/grounder.md")]
struct Manual;
