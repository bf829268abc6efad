//! A solver for disjunctive answer-set programs.

mod analysis;
mod check;
mod encode;
mod error;
mod input;
mod output;
mod program;
mod qbf;
mod sat;
mod simplify;
mod solve;
mod structure;
mod table;
mod verify;

pub use analysis::{Backdoor, Class, Shape};
pub use check::Stability;
pub use error::{Error, InputError, InputErrorKind, Stop};
pub use input::{Format, Reader};
pub use program::{Atom, Body, External, Formula, Literal, Program, Rule};
pub use qbf::{Qbf, QbfAnswer};
pub use solve::{
    AnswerSet, AnswerSets, Component, Consequences, Interrupt, Options, Outcome, Projection, Query,
    Reasoning, Solver, Statistics, Strategy, Verdict,
};

/// Runs the code in the manual.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

// The unit tests share the generators and the oracle of the integration tests.
#[cfg(test)]
extern crate self as lazyasp;
#[cfg(test)]
#[path = "../tests/common/mod.rs"]
mod common;
