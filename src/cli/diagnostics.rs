//! The grounder's messages: in the form that editors parse, and on a terminal with the line marked.

use crate::cli::console;
use crate::{Message, Place};
use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::files::{self, Files, SimpleFile};
use codespan_reporting::term::{self, termcolor::Buffer};
use std::io::{self, IsTerminal};
use std::ops::Range;

/// The most errors, and the most other messages, that a run prints.
const LIMIT: usize = 20;

/// The most characters that are shown of a place, and on each side of it.
const WIDTH: usize = 160;

/// Prints the first messages that are no errors.
pub fn listener() -> impl FnMut(&Message) + Send + 'static {
    let mut printed = 0;
    move |message| {
        if printed < LIMIT {
            printed += 1;
            print(message);
        }
    }
}

pub fn print_errors(errors: &[Message]) {
    errors.iter().take(LIMIT).for_each(print);
}

fn print(message: &Message) {
    let marked = io::stderr().is_terminal().then(|| marked(message)).flatten();
    console::print_to_stderr(&marked.unwrap_or_else(|| format!("{message}\n\n").into()));
}

/// The first line of a message, and then its place in the text.
fn marked(message: &Message) -> Option<Vec<u8>> {
    let (excerpt, range) = Excerpt::around(&message.place);
    let diagnostic = if message.kind.is_error() { Diagnostic::error() } else { Diagnostic::note() };
    let diagnostic =
        diagnostic.with_label(Label::primary((), range)).with_notes_iter(message.hint.clone());
    let plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let mut buffer = if plain { Buffer::no_color() } else { Buffer::ansi() };
    term::emit_to_write_style(&mut buffer, &term::Config::default(), &excerpt, &diagnostic).ok()?;
    // The crate's own two lines of heading make way for the one that editors know.
    let body = buffer.as_slice().splitn(3, |&byte| byte == b'\n').nth(2)?;
    let text = message.to_string();
    Some(
        [
            text.lines().next()?.trim_end_matches(':').trim_end_matches(" in").as_bytes(),
            b"\n",
            body,
        ]
        .concat(),
    )
}

/// Some lines of a file, which keep their numbers.
struct Excerpt {
    lines: SimpleFile<&'static str, String>,
    first_line: usize,
}

impl Excerpt {
    /// The lines of a place, and where in them it is.
    fn around(place: &Place) -> (Excerpt, Range<usize>) {
        let (before, after) = place.surroundings();
        let mut text: String =
            before.chars().skip(before.chars().count().saturating_sub(WIDTH)).collect();
        let start = text.len();
        text.extend(place.text().chars().take(WIDTH));
        let range = start..text.len();
        if range.len() == place.text().len() {
            text.extend(after.chars().take(WIDTH));
        }
        (Excerpt { lines: SimpleFile::new("", text), first_line: place.start().0 }, range)
    }
}

impl<'a> Files<'a> for Excerpt {
    type FileId = ();
    type Name = &'static str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'static str, files::Error> {
        Ok("")
    }

    fn source(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(self.lines.source())
    }

    fn line_index(&'a self, (): (), byte: usize) -> Result<usize, files::Error> {
        self.lines.line_index((), byte)
    }

    fn line_number(&'a self, (): (), line: usize) -> Result<usize, files::Error> {
        Ok(self.first_line + line)
    }

    fn line_range(&'a self, (): (), line: usize) -> Result<Range<usize>, files::Error> {
        self.lines.line_range((), line)
    }
}
