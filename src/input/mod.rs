//! Reading programs: aspif, smodels and ground text.
//!
//! Decoded bytes pass through `scanner` to the parser of their format, which fills a
//! [`Batch`](crate::program::Batch), so that a step with an error leaves no trace. Text goes to the
//! grounder's translator.

mod aspif;
mod formula;
mod ids;
mod qdimacs;
mod reader;
mod scanner;
mod smodels;
mod terms;
mod theory;

use crate::syntax::errors;
pub(crate) use qdimacs::Qdimacs;
pub use reader::{Format, Reader};
