//! A text that is being read, and its terms as names and atoms.

use super::builder::Builder;
use super::term::{Shape, construct, spell};
use crate::error::{Error, InputErrorKind};
use crate::input::errors::error_at;
use crate::message::Span;
use crate::program::{Atom, External};
use crate::syntax::ast::Term;
use hashbrown::HashMap;

pub(super) struct Plain<'a> {
    pub text: &'a [u8],
    pub builder: Builder<'a>,
    /// The externals of this text, with the place of each declaration.
    pub externals: HashMap<Atom, (External, Span)>,
    /// Room for the name of the atom being read.
    pub name: String,
}

impl Plain<'_> {
    pub fn needs_grounder(&self, span: Span, construct: &str) -> Error {
        let message = format!("{construct} needs a grounder: use `Program::ground`");
        error_at(self.text, span, InputErrorKind::NeedsGrounder, message)
    }

    pub fn source(&self, start: u32, end: u32) -> &[u8] {
        &self.text[start as usize..end as usize]
    }

    /// Appends a term to `out`.
    pub fn term(&self, term: &Term, out: &mut String) -> Result<Shape, Error> {
        spell(term, out).map_err(|part| self.needs_grounder(part.span, &construct(part)))
    }

    pub fn integer(&self, term: &Term, what: &str) -> Result<i32, Error> {
        match self.term(term, &mut String::new())? {
            Shape::Number(value) => Ok(value),
            _ => Err(self.needs_grounder(term.span, &format!("{what} that is not a number"))),
        }
    }

    /// Appends `,` and each term to `key`.
    pub fn tuple(&self, terms: &[Term], key: &mut String) -> Result<(), Error> {
        terms.iter().try_for_each(|term| {
            key.push(',');
            self.term(term, key).map(drop)
        })
    }

    pub fn atom(&mut self, term: &Term) -> Result<Atom, Error> {
        let mut name = std::mem::take(&mut self.name);
        name.clear();
        self.term(term, &mut name)?;
        let atom = self.builder.atom(&name, term.as_atom().map_or(0, |parts| parts.1.len()));
        self.name = name;
        atom
    }
}
