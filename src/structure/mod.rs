//! The graphs of a program.

mod scc;

pub(crate) use scc::{membership, strongly_connected};
