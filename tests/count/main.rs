//! Counts, marginals and samples: against the oracle, against enumeration, and against formulas.

#[path = "../common/mod.rs"]
mod common;
#[path = "../large/mod.rs"]
mod large;

mod enumeration;
mod known;
mod limits;
mod oracle;
mod samples;

use lazyasp::{Options, Program, Solver};

/// A solver in which the counter ends before enumeration begins. With a variant that is a multiple
/// of 4, its cache holds a handful of components.
fn counter(program: &Program, variant: u8) -> Solver {
    let mut options = Options::default();
    options.hurry(variant);
    Solver::with_options(program.clone(), options)
}

/// A variant whose cache holds some thousands of components.
const ROOMY: u8 = 3;

fn ground(text: &str) -> Program {
    Program::ground(text).unwrap()
}
