//! A theory: constraints that only its own code knows, and that take part in the native search.
//!
//! Each worker of a portfolio with a theory searches natively, with its own part of that theory.
//! `host` is what such a part can do during the search, and `setup` what is done for all workers
//! between two calls.

mod host;
mod setup;

pub(super) use host::Link;
pub(crate) use host::{Host, Theory};
pub(super) use setup::Common;
pub(crate) use setup::Setup;
