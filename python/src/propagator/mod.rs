//! Propagators that are written in Python, and the objects that their methods get.

mod adapter;
mod assignment;
mod context;
mod init;
mod loan;

pub use adapter::Adapter;
pub use assignment::{Assignment, Trail};
pub use context::PropagateControl;
pub use init::PropagateInit;
