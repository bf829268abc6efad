//! What a program looks like as it was written: its shape, and its backdoors.
//!
//! The solver does not depend on this. It simplifies the program first, and is content with a
//! good backdoor for each component.

mod backdoor;
mod class;
mod conflicts;
mod cover;
mod dot;
mod shape;
mod tautology;

pub use class::{Backdoor, Class};
pub use shape::Shape;

/// Runs the code in the manual.
#[cfg(doctest)]
#[doc = include_str!("../../docs/backdoors.md")]
struct Manual;
