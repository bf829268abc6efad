//! Reading programs: aspif, smodels and ground text.
//!
//! Bytes pass from `decode` through `scanner` to the parser of their format, which fills a
//! [`Batch`](crate::program::Batch), so that a step with an error leaves no trace.

mod aspif;
mod decode;
mod ids;
mod qdimacs;
mod reader;
mod scanner;
mod smodels;
mod terms;
mod text;

pub(crate) use qdimacs::Qdimacs;
pub use reader::{Format, Reader};
pub(crate) use text::{Shape, normalise, predicate};

use crate::{Error, InputError, InputErrorKind};

/// Which code page a file uses cannot be told from its bytes.
const NOT_UTF8: &str = "is not valid UTF-8: if the file is in a legacy encoding, save it as UTF-8";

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
