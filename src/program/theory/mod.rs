//! Ground theory atoms, such as `&diff { x-y } <= 3`, with their elements and terms.
//!
//! They mean nothing to the rules. Each is tied to an ordinary atom of the program, which is free
//! unless a rule has it in its head, and a propagator reads what it stands for from here.

mod additions;
mod data;
mod interner;
mod statement;
mod values;

pub(super) use additions::TheorySteps;
pub use data::TheoryData;
pub(crate) use data::{SymbolCache, TheoryMark};
pub use statement::TheoryStatement;
pub use values::{
    TheoryAtom, TheoryElement, TheoryElementId, TheoryGuard, TheoryTerm, TheoryTermId,
};
