//! Ground theory atoms, such as `&diff { x-y } <= 3`, with their elements and terms.
//!
//! They mean nothing to the rules. Each is tied to an ordinary atom of the program, which is free
//! unless a rule has it in its head, and a propagator reads what it stands for from here. A built-in
//! one also adds to the program's integers, in the same `batch`.

mod additions;
mod batch;
mod data;
mod interner;
mod notation;
mod statement;
mod values;

pub(super) use additions::TheorySteps;
pub(crate) use batch::OBJECTIVE_PRIORITY;
pub(super) use batch::PendingIntegers;
pub use data::TheoryData;
pub(crate) use data::{SymbolCache, TheoryMark};
pub(super) use notation::Notation;
pub(crate) use notation::{Language, Selector};
pub use statement::TheoryStatement;
pub use values::{
    TheoryAtom, TheoryElement, TheoryElementId, TheoryGuard, TheoryTerm, TheoryTermId,
};
