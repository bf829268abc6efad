//! Reading programs: aspif, smodels and ground text.
//!
//! Bytes pass from `decode` through `scanner` to the parser of their format, which fills a
//! [`Batch`](crate::program::Batch), so that a step with an error leaves no trace.

mod aspif;
mod decode;
mod formula;
mod ids;
mod plain;
mod qdimacs;
mod reader;
mod scanner;
mod smodels;
mod terms;

pub(crate) use plain::{Shape, malformed_text, normalise, predicate, read_symbol};
pub(crate) use qdimacs::Qdimacs;
pub(crate) use reader::decoded;
pub use reader::{Format, Reader};

use crate::syntax::NOT_UTF8;
use crate::{Error, InputError, InputErrorKind};

fn line_error(kind: InputErrorKind, line: usize, message: String) -> Error {
    InputError { line, column: None, kind, message }.into()
}

fn malformed(line: usize, message: impl Into<String>) -> Error {
    line_error(InputErrorKind::Malformed, line, message.into())
}

fn unsupported(line: usize, message: impl Into<String>) -> Error {
    line_error(InputErrorKind::Unsupported, line, message.into())
}

/// Gives a line to the program's refusal of a statement.
fn at_line(line: usize, error: Error) -> Error {
    unsupported(line, error.to_string())
}
