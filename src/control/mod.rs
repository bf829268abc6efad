//! clingo's `Control`: one grounder and one solver, taken through any number of steps.
//!
//! A *step* runs from the end of one solve call to the end of the next. `state` opens and ends
//! steps, `input` and `backend` add to them, and `search` is the solve call, which does the `task`
//! that the options ask for. The command and the Python package are layers on this module.

mod atoms;
mod backend;
mod handle;
mod incremental;
mod input;
mod integers;
mod model;
mod observer;
mod partial_check;
mod propagator;
mod search;
mod state;
mod statistics;
mod task;
mod theory;
mod trees;

pub use backend::Backend;
pub use handle::SolveHandle;
pub use model::Model;
pub use observer::Observer;
pub use propagator::{
    Assignment, CheckMode, PropagateControl, PropagateInit, Propagator, PropagatorResult, Relation,
    Retention, SolverLiteral, UndoMode,
};
pub use search::{Found, Search, SolveResult};
pub use state::{Control, Progress};
pub use statistics::{ControlStatistics, StepStatistics};
#[cfg(feature = "cli")]
pub(crate) use task::{Task, TaskKind, projection_for};
pub use theory::TheoryAtoms;

/// Runs the code in the manual's page on steps.
#[cfg(doctest)]
#[doc = include_str!("../../docs/control.md")]
struct Manual;
