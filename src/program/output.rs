//! What a program shows, with atoms and terms apart.

use super::atom::Literal;
use super::name_table::{NameId, NameTable};
use super::statements::Program;
use crate::symbol::{Held, Symbol};
use std::fmt;

/// A shown atom or a shown term. One name can be both, and is then two outputs.
#[derive(Clone, Copy)]
pub struct Output<'a> {
    names: &'a NameTable,
    name: NameId,
    /// Whether this is the name's own atom, rather than its other conditions.
    is_own: bool,
}

impl<'a> Output<'a> {
    /// Its text.
    pub fn name(self) -> &'a str {
        self.names.name(self.name)
    }

    /// Its term. A name that is no term, as aspif may have, is a string.
    #[inline]
    pub fn symbol(self) -> Symbol {
        self.names.symbol(self.name)
    }

    /// As [`symbol`](Self::symbol), but keeps nothing for good.
    #[doc(hidden)]
    #[inline]
    pub fn held(self) -> &'a Held {
        self.names.held(self.name)
    }

    /// Whether this is a term that is shown under conditions, rather than an atom or a fact.
    #[inline]
    pub fn is_term(self) -> bool {
        !self.is_own && !self.names.is_bare_fact(self.name)
    }

    /// It is shown when all the literals of one of these hold. An atom has only itself.
    #[inline]
    pub fn conditions(self) -> impl Iterator<Item = &'a [Literal]> {
        let own = if self.is_own { self.names.own_condition(self.name) } else { None };
        let listed = self.names.listed_conditions(self.name, 0);
        own.into_iter().chain(listed.take_while(move |_| !self.is_own))
    }
}

impl fmt::Debug for Output<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Output").field("name", &self.name()).finish_non_exhaustive()
    }
}

impl NameTable {
    pub fn outputs(&self) -> impl Iterator<Item = Output<'_>> {
        let output = move |name, is_own| Output { names: self, name, is_own };
        let atoms = self.shown().filter(|&name| self.is_visible(name));
        let terms = self.shown().filter(|&name| self.entry(name).last_condition.is_some());
        atoms.map(move |name| output(name, true)).chain(terms.map(move |name| output(name, false)))
    }
}

impl Program {
    /// The shown atoms, and then the shown terms.
    pub fn outputs(&self) -> impl Iterator<Item = Output<'_>> {
        self.symbols.outputs()
    }
}
