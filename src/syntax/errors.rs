//! Errors in input, with their line.

use super::UNEXPECTED;
use crate::error::{Error, InputError, InputErrorKind};
use crate::message::{Diagnostic, Message, MessageKind, Place, Span};

/// The most errors that one call reports.
pub(crate) const MAX_ERRORS: usize = 20;

fn line_error(kind: InputErrorKind, line: usize, message: String) -> Error {
    InputError { line, column: None, kind, message }.into()
}

pub(crate) fn malformed(line: usize, message: impl Into<String>) -> Error {
    line_error(InputErrorKind::Malformed, line, message.into())
}

pub(crate) fn unsupported(line: usize, message: impl Into<String>) -> Error {
    line_error(InputErrorKind::Unsupported, line, message.into())
}

/// Gives a line to the program's refusal of a statement.
pub(crate) fn at_line(line: usize, error: Error) -> Error {
    unsupported(line, error.to_string())
}

/// Spans have 32 bits.
pub(crate) fn require_short(text: &[u8]) -> Result<(), Error> {
    let fits = u32::try_from(text.len()).map(drop);
    fits.map_err(|_| Error::TooLarge("a text holds at most 4 GiB".into()))
}

pub(crate) fn error_at(text: &[u8], span: Span, kind: InputErrorKind, message: String) -> Error {
    let mut lines = text[..span.start as usize].rsplit(|&byte| byte == b'\n');
    let column = lines.next().map(|line| String::from_utf8_lossy(line).chars().count() + 1);
    InputError { line: lines.count() + 1, column, kind, message }.into()
}

/// A fault of the parser as an error in `text`.
pub(crate) fn refusal(text: &[u8], fault: &Diagnostic) -> Error {
    let kind = match fault.kind {
        MessageKind::Syntax => InputErrorKind::Malformed,
        _ => InputErrorKind::NeedsGrounder,
    };
    error_at(text, fault.span, kind, fault.text.clone())
}

/// As [`refusal`], where no grounder would help.
pub(crate) fn malformed_text(text: &[u8], fault: &Diagnostic) -> Error {
    error_at(text, fault.span, InputErrorKind::Malformed, fault.text.clone())
}

/// Wrappers of clingo know a syntax error by its first words.
fn syntax_error(place: &Place, text: String, expected: Option<String>) -> String {
    let found = match place.excerpt() {
        excerpt if excerpt.is_empty() => "end of input".into(),
        excerpt => format!("`{}`", excerpt.replace(char::is_control, "\u{fffd}")),
    };
    match expected {
        Some(what) => format!("syntax error, {UNEXPECTED} {found}, expecting {what}"),
        None if text.starts_with(UNEXPECTED) => format!("syntax error, {text}"),
        None => format!("syntax error, {UNEXPECTED} {found}: {text}"),
    }
}

/// The message for a diagnostic whose span lies at this place.
pub(crate) fn message(place: Place, diagnostic: Diagnostic) -> Message {
    let Diagnostic { kind, text, hint, expected, .. } = diagnostic;
    let text = match kind {
        MessageKind::Syntax => syntax_error(&place, text, expected),
        _ => text,
    };
    Message { kind, place, text, hint }
}
