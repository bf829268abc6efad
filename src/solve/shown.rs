//! An answer set's shown names as symbols.

use super::answer::{AnswerSet, Consequences};
use crate::program::{Literal, Name, Output};
use crate::symbol::{Held, Symbol};

impl AnswerSet {
    /// The shown atoms and terms, each once. A name that is no term, as aspif may have, is a string.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.held_symbols().map(|held| held.symbol().pinned())
    }

    /// As [`symbols`](Self::symbols), but keeps nothing for good.
    #[doc(hidden)]
    pub fn held_symbols(&self) -> impl Iterator<Item = &Held> {
        self.shown_names().map(Name::held)
    }

    /// The shown symbols with this name and arity. A minus sign is part of the name.
    ///
    /// ```
    /// use lazyasp::{Program, Solver};
    ///
    /// let program = Program::ground("n(1..3).  square(X,X*X) :- n(X).")?;
    /// let answer = Solver::new(&program).solve()?.found()?.unwrap();
    /// let squares = answer.symbols_of("square", 2).filter_map(|s| s.argument(1)?.as_number());
    /// assert_eq!(squares.sum::<i32>(), 14);
    /// # Ok::<(), lazyasp::Error>(())
    /// ```
    pub fn symbols_of(&self, name: &str, arity: usize) -> impl Iterator<Item = Symbol> {
        let symbols = self.held_symbols().map(Held::symbol);
        symbols.filter(move |symbol| symbol.has_signature(name, arity)).map(Symbol::pinned)
    }

    /// The program's [outputs](crate::Program::outputs), each with whether this set shows it.
    #[inline]
    pub fn outputs(&self) -> impl Iterator<Item = (Output<'_>, bool)> {
        let holds = |condition: &[Literal]| condition.iter().all(|&literal| self.contains(literal));
        self.names.outputs().map(move |output| (output, output.conditions().any(holds)))
    }
}

impl Consequences {
    /// The [certain](Self::certain) names, as symbols.
    pub fn certain_symbols(&self) -> impl Iterator<Item = Symbol> {
        self.certain.iter().map(|&name| self.example.names.symbol(name))
    }

    /// The [open](Self::open) names, as symbols.
    pub fn open_symbols(&self) -> impl Iterator<Item = Symbol> {
        self.open.iter().map(|&name| self.example.names.symbol(name))
    }

    /// As [`certain_symbols`](Self::certain_symbols), but keeps nothing for good.
    #[doc(hidden)]
    pub fn certain_held(&self) -> impl Iterator<Item = &Held> {
        self.certain.iter().map(|&name| self.example.names.held(name))
    }

    /// As [`open_symbols`](Self::open_symbols), but keeps nothing for good.
    #[doc(hidden)]
    pub fn open_held(&self) -> impl Iterator<Item = &Held> {
        self.open.iter().map(|&name| self.example.names.held(name))
    }
}
