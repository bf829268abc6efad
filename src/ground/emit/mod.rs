//! What ground instances add to a program.

pub(super) mod circuit;
pub(super) mod costs;
pub(super) mod directives;
pub(super) mod heads;
pub(super) mod names;
