//! Turns a circuit into the native search's constraints.

mod cursor;
mod gates;
mod integers;
mod loops;
mod sums;

pub(super) use cursor::LoadCursor;
pub(super) use gates::Loader;
