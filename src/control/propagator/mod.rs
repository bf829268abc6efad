//! Users' propagators: constraints that code enforces during the native search.
//!
//! A solver literal is a literal of that search. `ledger` keeps their meaning when the search is
//! built anew, `registry` starts and ends the propagators' steps, and `driver` is their main loop.
//! Each thread has a driver, with its own propagators, watches and `additions`.

mod additions;
mod assignment;
mod context;
mod contract;
mod driver;
mod init;
mod ledger;
mod literal;
mod registry;
mod watches;

pub use assignment::Assignment;
pub use context::{PropagateControl, Retention};
pub use contract::{Propagator, PropagatorResult};
pub use init::{PropagateInit, Relation};
pub use literal::SolverLiteral;
pub(super) use registry::Propagators;
pub use watches::{CheckMode, UndoMode};
