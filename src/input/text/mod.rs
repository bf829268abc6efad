//! Ground text: the part of gringo's language that needs no grounding.
//!
//! What is accepted means what it means to gringo. What gringo would accept and this parser does
//! not cover is reported as [`InputErrorKind::NeedsGrounder`], never as malformed.

mod aggregate;
mod builder;
mod directive;
mod formula;
mod lexer;
mod rule;
mod term;

pub(crate) use term::{Shape, normalise, predicate};

use crate::{Atom, Error, External, InputErrorKind, Program};
use builder::{Builder, Declarations};
use hashbrown::HashMap;
use lexer::{Kind, Lexer};
use std::str::FromStr;

struct Parser<'a> {
    lexer: Lexer<'a>,
    builder: Builder<'a>,
    /// The externals of this text, with the place of each declaration.
    externals: HashMap<Atom, (External, Lexer<'a>)>,
    /// Room for the name of the atom being read.
    name: String,
}

/// Adds all of the text to the program, or none of it.
pub(super) fn add(text: &[u8], program: &mut Program) -> Result<(), Error> {
    parse(text, program)?.apply(program);
    Ok(())
}

fn parse(text: &[u8], program: &mut Program) -> Result<Declarations, Error> {
    let (lexer, first_rule) = (Lexer::new(text)?, program.rules.len());
    let builder = Builder::new(program);
    let mut parser = Parser { lexer, builder, externals: HashMap::new(), name: String::new() };
    let locate = |error: Error, at: Lexer<'_>| match error {
        Error::Input(_) => error,
        _ => at.error_at(at.start, InputErrorKind::Unsupported, error.to_string()),
    };
    while parser.lexer.kind != Kind::End {
        let start = parser.lexer;
        parser.statement().map_err(|error| locate(error, start))?;
    }
    parser.check_externals(first_rule)?;
    let end = parser.lexer;
    parser.builder.finish().map_err(|error| locate(error, end))
}

impl Program {
    /// Adds the statements of a ground text, in time proportional to its length.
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
