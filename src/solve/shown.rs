//! An answer set's shown names as symbols.

use super::answer::{AnswerSet, Consequences};
use crate::program::{Literal, Output};
use crate::symbol::Symbol;

impl AnswerSet {
    /// The shown atoms and terms, each once. A name that is no term, as aspif may have, is a string.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.symbols_where(|_| true)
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
        let candidates = self.symbols_where(move |text| text.starts_with(name));
        candidates.filter(move |symbol| symbol.has_signature(name, arity))
    }

    fn symbols_where(&self, wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = Symbol> {
        let names = &self.symbols;
        let holds = |condition: &[Literal]| condition.iter().all(|&literal| self.contains(literal));
        let shown =
            names.shown().filter(move |&n| wanted(names.name(n)) && names.conditions(n).any(holds));
        shown.map(move |name| names.symbol(name))
    }

    /// The program's [outputs](crate::Program::outputs), each with whether this set shows it.
    #[inline]
    pub fn outputs(&self) -> impl Iterator<Item = (Output<'_>, bool)> {
        let holds = |condition: &[Literal]| condition.iter().all(|&literal| self.contains(literal));
        self.symbols.outputs().map(move |output| (output, output.conditions().any(holds)))
    }
}

impl Consequences {
    /// The [certain](Self::certain) names, as symbols.
    pub fn certain_symbols(&self) -> impl Iterator<Item = Symbol> {
        self.certain.iter().map(|&name| self.example.symbols.symbol(name))
    }

    /// The [open](Self::open) names, as symbols.
    pub fn open_symbols(&self) -> impl Iterator<Item = Symbol> {
        self.open.iter().map(|&name| self.example.symbols.symbol(name))
    }
}
