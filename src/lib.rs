//! A solver for disjunctive answer-set programs.

mod error;
mod input;
mod program;
mod structure;
mod table;
mod verify;

pub use error::{Error, InputError, InputErrorKind, Stop};
pub use input::{Format, Reader};
pub use program::{Atom, Body, External, Formula, Literal, Program, Rule};
