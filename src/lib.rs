//! A grounder and solver for disjunctive answer-set programs.
//!
//! ```
//! let mut control = lazyasp::Control::new();
//! control.add_text("guest(ann; bob).  tea(G) ; coffee(G) :- guest(G).")?;
//! control.ground(&[("base", &[])])?;
//! for answer in control.query()?.answer_sets() {
//!     println!("{}", answer?);
//! }
//! # Ok::<(), lazyasp::Error>(())
//! ```
//!
//! - A [`Control`] takes text to [`Model`]s in any number of steps, under a [`Config`], as clingo's
//!   does. It is made of the next three, which also work on their own.
//! - A [`Program`] is read from text, aspif or smodels, or built [`Rule`] by rule.
//! - A [`Grounder`] makes one from text with variables, at once or part by part. [`Symbol`]s carry
//!   facts in and answers out.
//! - A [`Solver`] answers one [`Query`] after another: answer sets, consequences and optima, all
//!   under assumptions. It keeps what it has learnt, and its program may grow between calls.
//! - A query also [counts](Query::count) answer sets, or has them [`Compiled`] for marginals and
//!   uniform samples.
//! - A [`Run`] is a call that owns its solver, and a [`Cube`] is a share of the work.
//! - A [`Propagator`] takes part in the search of a `Control`, with constraints of its own.
//! - An [`Outcome`] tells a result from "no answer set" and from a [`Stop`].
//! - [`Backdoor`] and [`Shape`] show what makes a program hard, and [`Qbf`] solves quantified
//!   formulas by way of programs.
//!
//! A native search and one SAT instance take turns to propose candidates. When a candidate is not
//! minimal, they get a loop nogood, and the instance may get one of the minimality blocks of Fichte
//! and Szeider's "Backdoors to Normality for Disjunctive Logic Programs". The library never prints,
//! exits, or panics on input.

mod allocator;
mod analysis;
pub mod ast;
mod bound;
mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod config;
mod control;
mod count;
mod encode;
mod error;
mod ground;
mod index;
mod input;
mod limits;
mod location;
mod lock;
mod message;
mod native;
mod output;
mod program;
mod qbf;
mod random;
mod sat;
mod search;
mod simplify;
mod solve;
mod structure;
mod symbol;
mod syntax;
mod table;
mod theory;
mod truth;
mod tuning;
#[cfg(feature = "serde")]
mod typed;
mod verify;

#[doc(hidden)]
pub use allocator::release_free_pages;
pub use analysis::{Backdoor, Class, Shape};
#[doc(hidden)]
pub use check::BareMinCheck;
pub use check::Stability;
pub use config::Config;
pub use control::{
    Assignment, Backend, CheckMode, Control, ControlStatistics, Model, Observer, Progress,
    PropagateControl, PropagateInit, Propagator, PropagatorResult, Relation, Retention,
    SolveHandle, SolveResult, SolverLiteral, StepStatistics, TheoryAtoms, UndoMode,
};
#[doc(hidden)]
pub use control::{Found, Search};
pub use count::{Compiled, Marginals, Samples};
pub use error::{Error, InputError, InputErrorKind, Stop};
pub use ground::{FunctionResult, GroundAtom, Grounder, GroundingInterrupt, RuleCost};
pub use input::{Format, Reader};
pub use limits::Interrupt;
pub use message::{Message, MessageKind, Place};
pub use num_bigint::BigUint;
pub use output::{AspifWriter, ReifyOptions};
pub use program::{
    Addition, Atom, Body, Bookmark, Comparison, Condition, Constraint, External, Formula,
    Heuristic, IntegerOptions, IntegerVariable, Linear, Literal, Modifier, Output, Product,
    Program, Rule, Solutions, TheoryAtom, TheoryData, TheoryElement, TheoryElementId, TheoryGuard,
    TheoryStatement, TheoryTerm, TheoryTermId,
};
pub use qbf::{Qbf, QbfAnswer};
pub use search::{Domain, Pick, SearchStatistics, Sign, Statistics, Strategy};
pub use solve::{
    AnswerSet, AnswerSets, Component, Consequences, Cube, Event, Listing, Options, Outcome, Plan,
    Projection, Query, Reasoning, Run, Solver, Verdict,
};
#[doc(hidden)]
pub use symbol::{Held, Lease, TermStore};
pub use symbol::{Symbol, SymbolKind};
pub use syntax::theory::TheorySequenceType;

/// Runs the code in the manual and the README.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

#[cfg(doctest)]
#[doc = include_str!("../docs/heuristics.md")]
struct Heuristics;

#[cfg(doctest)]
#[doc = include_str!("../docs/optimisation.md")]
struct Optimisation;

#[cfg(doctest)]
#[doc = include_str!("../docs/tutorial.md")]
struct Tutorial;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

// The unit tests share the generators and the oracle of the integration tests.
#[cfg(test)]
extern crate self as lazyasp;
#[cfg(test)]
#[path = "../tests/common/mod.rs"]
mod common;
