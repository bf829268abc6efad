//! Plain text: the statements that need no grounding, added to a program just as they stand.
//!
//! What is accepted means what it means to a grounder. What a grounder would accept and this
//! module does not cover is reported as [`InputErrorKind::NeedsGrounder`], never as malformed.

mod aggregate;
mod builder;
mod directive;
mod rule;
mod term;

pub(super) use term::require_plain;
pub(crate) use term::{Shape, normalise, predicate, read_symbol};

use crate::error::{Error, InputError, InputErrorKind};
use crate::message::{MessageKind, Remark, Span};
use crate::program::{Atom, External, Program};
use crate::syntax::parser::Parser;
use builder::{Builder, Declarations};
use hashbrown::HashMap;
use std::str::FromStr;

struct Plain<'a> {
    text: &'a [u8],
    builder: Builder<'a>,
    /// The externals of this text, with the place of each declaration.
    externals: HashMap<Atom, (External, Span)>,
    /// Room for the name of the atom being read.
    name: String,
}

/// Adds all of the text to the program, or none of it.
pub(super) fn add(text: &[u8], program: &mut Program) -> Result<(), Error> {
    read(text, program)?.apply(program);
    Ok(())
}

fn read(text: &[u8], program: &mut Program) -> Result<Declarations, Error> {
    require_short(text)?;
    let (mut parser, first_rule) = (Parser::new(text, 0, 0), program.rules.len());
    let builder = Builder::new(program);
    let mut plain = Plain { text, builder, externals: HashMap::new(), name: String::new() };
    let locate = |error: Error, span: Span| match error {
        Error::Input(_) => error,
        _ => error_at(text, span, InputErrorKind::Unsupported, error.to_string()),
    };
    while let Some((statement, span)) = parser.next_statement().map_err(|f| refusal(text, &f))? {
        plain.statement(&statement, span).map_err(|error| locate(error, span))?;
    }
    plain.check_externals(first_rule)?;
    plain.builder.finish().map_err(|error| locate(error, parser.lexer.span()))
}

/// Spans have 32 bits.
pub(super) fn require_short(text: &[u8]) -> Result<(), Error> {
    let fits = u32::try_from(text.len()).map(drop);
    fits.map_err(|_| Error::TooLarge("a text holds at most 4 GiB".into()))
}

fn error_at(text: &[u8], span: Span, kind: InputErrorKind, message: String) -> Error {
    let mut lines = text[..span.start as usize].rsplit(|&byte| byte == b'\n');
    let column = lines.next().map(|line| String::from_utf8_lossy(line).chars().count() + 1);
    InputError { line: lines.count() + 1, column, kind, message }.into()
}

/// A fault of the parser as an error in `text`.
pub(super) fn refusal(text: &[u8], fault: &Remark) -> Error {
    let kind = match fault.kind {
        MessageKind::Syntax => InputErrorKind::Malformed,
        _ => InputErrorKind::NeedsGrounder,
    };
    error_at(text, fault.span, kind, fault.text.clone())
}

/// As [`refusal`], where no grounder would help.
pub(crate) fn malformed_text(text: &[u8], fault: &Remark) -> Error {
    error_at(text, fault.span, InputErrorKind::Malformed, fault.text.clone())
}

impl Plain<'_> {
    fn needs_grounder(&self, span: Span, construct: &str) -> Error {
        let message = format!("{construct} needs a grounder: use `Program::ground`");
        error_at(self.text, span, InputErrorKind::NeedsGrounder, message)
    }

    fn source(&self, start: u32, end: u32) -> &[u8] {
        &self.text[start as usize..end as usize]
    }
}

impl Program {
    /// Adds the statements of a ground text, in time proportional to its length. For text with
    /// variables, use [`Program::ground`] or a [`Grounder`](crate::Grounder).
    ///
    /// Several texts mean what their concatenation means: they share their atoms, and a `#show`
    /// in one of them governs the atoms that any of them introduces.
    ///
    /// ```
    /// let mut program: lazyasp::Program = "tea ; coffee.".parse()?;
    /// program.add_text("awake :- coffee.  #show awake/0.")?;
    /// assert_eq!(program.shown().collect::<Vec<_>>(), ["awake"]);
    /// # Ok::<(), lazyasp::Error>(())
    /// ```
    ///
    /// # Errors
    /// The text is malformed, or [needs a grounder](InputErrorKind::NeedsGrounder). The program
    /// is then unchanged.
    pub fn add_text(&mut self, text: &str) -> Result<(), Error> {
        add(text.as_bytes(), self)
    }
}

impl FromStr for Program {
    type Err = Error;

    /// Reads ground text, as [`Program::add_text`] does.
    fn from_str(text: &str) -> Result<Program, Error> {
        let mut program = Program::new();
        program.add_text(text)?;
        Ok(program)
    }
}
