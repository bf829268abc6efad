//! Turns a circuit into the native search's constraints.

mod gates;
mod loops;
mod sums;

pub(super) use gates::Loader;
