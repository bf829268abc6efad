//! The graphs of a program, as far as solving needs them.

mod cover;
mod dependency;
mod scc;

pub(crate) use cover::greedy_cover;
pub(crate) use dependency::{cyclic_components, deriving_rules};
pub(crate) use scc::{membership, strongly_connected, try_strongly_connected};
