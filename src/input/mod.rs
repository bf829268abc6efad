//! Reading programs: aspif, smodels and ground text.
//!
//! Bytes pass from `decode` through `scanner` to the parser of their format, which fills a
//! [`Batch`](crate::program::Batch), so that a step with an error leaves no trace.

mod aspif;
mod decode;
mod errors;
mod formula;
mod ids;
mod plain;
mod qdimacs;
mod reader;
mod scanner;
mod smodels;
mod terms;

pub(crate) use errors::malformed_text;
pub(crate) use plain::term::{Shape, normalise, predicate};
pub(crate) use qdimacs::Qdimacs;
pub(crate) use reader::decoded;
pub use reader::{Format, Reader};
