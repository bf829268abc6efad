//! Plain text: the statements that need no grounding, added to a program just as they stand.
//!
//! What is accepted means what it means to a grounder. What a grounder would accept and this
//! module does not cover is reported as [`InputErrorKind::NeedsGrounder`], never as malformed.

mod aggregate;
mod builder;
mod directive;
mod rule;
mod state;
pub(super) mod term;

use super::errors::{error_at, refusal, require_short};
use crate::error::{Error, InputErrorKind};
use crate::message::Span;
use crate::program::Program;
use crate::syntax::parser::Parser;
use builder::{Builder, Declarations};
use hashbrown::HashMap;
use state::Plain;
use std::str::FromStr;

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
