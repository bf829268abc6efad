//! What a program shows, with atoms and terms apart.

use super::atom::Literal;
use super::statements::Program;
use super::symbols::Symbols;
use crate::symbol::Symbol;
use crate::syntax::name::read_symbol;
use std::fmt;

/// A shown atom or a shown term. One name can be both, and is then two outputs.
#[derive(Clone, Copy)]
pub struct Output<'a> {
    symbols: &'a Symbols,
    pub(super) name: u32,
    pub(super) is_own: bool,
}

impl<'a> Output<'a> {
    /// Its text.
    pub fn name(self) -> &'a str {
        self.symbols.name(self.name)
    }

    /// Its term. A name that is no term, as aspif may have, is a string.
    #[inline]
    pub fn symbol(self) -> Symbol {
        self.symbols.symbol(self.name)
    }

    /// Whether this is a term that is shown under conditions, rather than an atom or a fact.
    #[inline]
    pub fn is_term(self) -> bool {
        !self.is_own && !self.symbols.is_bare_fact(self.name)
    }

    /// It is shown when all the literals of one of these hold. An atom has only itself.
    #[inline]
    pub fn conditions(self) -> impl Iterator<Item = &'a [Literal]> {
        let own = self.symbols.own_condition(self.name).filter(|_| self.is_own);
        let listed = self.symbols.listed_conditions(self.name, 0);
        own.into_iter().chain(listed.take_while(move |_| !self.is_own))
    }
}

impl fmt::Debug for Output<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Output").field("name", &self.name()).finish_non_exhaustive()
    }
}

impl Symbols {
    #[inline]
    pub fn symbol(&self, name: u32) -> Symbol {
        self.term(name, |text| read_symbol(text).unwrap_or_else(|| Symbol::string(text)))
    }

    pub fn outputs(&self) -> impl Iterator<Item = Output<'_>> {
        let all = move |is_own| {
            (0..self.len() as u32).map(move |name| Output { symbols: self, name, is_own })
        };
        let atoms = all(true).filter(|output| self.is_visible(output.name));
        atoms.chain(all(false).filter(|output| output.conditions().next().is_some()))
    }
}

impl Program {
    /// The shown atoms, and then the shown terms.
    pub fn outputs(&self) -> impl Iterator<Item = Output<'_>> {
        self.symbols.outputs()
    }
}
