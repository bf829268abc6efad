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

/// A setting under measurement, from the environment.
pub(crate) fn tune(name: &str, default: i64) -> i64 {
    static SETTINGS: std::sync::OnceLock<Vec<(String, i64)>> = std::sync::OnceLock::new();
    let read = || {
        let all = std::env::var("LAZYASP_TUNE").unwrap_or_default();
        let pairs = all.split(',').filter_map(|pair| pair.split_once('='));
        pairs.filter_map(|(name, value)| Some((name.to_owned(), value.parse().ok()?))).collect()
    };
    SETTINGS.get_or_init(read).iter().find(|pair| pair.0 == name).map_or(default, |pair| pair.1)
}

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
