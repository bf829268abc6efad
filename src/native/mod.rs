//! The native search: conflict-driven learning that propagates sums, loops and edges itself.
//!
//! It works on variables and constraints, and never sees a rule. Gebser, Kaufmann and Schaub,
//! "Conflict-Driven Answer Set Solving: From Theory to Practice", describe the basis.

mod analysis;
mod arena;
mod clauses;
mod conflicts;
mod constraints;
mod cores;
mod decisions;
mod domain;
mod extension;
mod final_analysis;
mod heap;
mod inprocessing;
mod integers;
mod lists;
mod literal;
mod lookahead;
mod partial_check;
mod propagator;
mod reduce;
mod rephase;
mod restarts;
mod schedule;
mod search;
mod stepwise;
#[cfg(test)]
mod tests;
mod trail;

pub(crate) use integers::Link;
pub(crate) use literal::{Lit, Var};
pub(crate) use propagator::{LoopAtom, SumId, Term};
pub(crate) use schedule::Schedule;
pub(crate) use search::{Search, Status};
pub(crate) use stepwise::Postponed;
