//! The smodels format, as lparse writes it, with clasp's externals and steps.

use super::errors::{at_line, malformed};
use super::ids::AtomIds;
use super::scanner::{MAX, Scanner};
use crate::error::Error;
use crate::program::{Atom, Batch, External, Literal, RuleRef};
use crate::syntax::NOT_UTF8;
use std::io::Read;

/// What lasts from step to step.
#[derive(Default)]
pub(super) struct Smodels {
    /// Whether there was a step marker, or the first statement was about an external.
    pub incremental: bool,
    started: bool,
    ids: AtomIds,
}

impl Smodels {
    /// Reads the rules, the symbol table and the compute statement.
    pub fn read_step(
        &mut self,
        scanner: &mut Scanner<impl Read>,
        batch: &mut Batch<'_>,
    ) -> Result<(), Error> {
        let (head, body, weights) = Default::default();
        let mut step = Step { file: self, scanner, batch, head, body, weights, priority: 0 };
        while step.statement()? {}
        step.symbol_table()?;
        step.compute("B+", true)?;
        step.compute("B-", false)?;
        if step.scanner.has_token()? && step.scanner.peek(0)? == Some(b'E') {
            step.keyword("E")?;
            while let Some(atom) = step.listed_atom()? {
                step.batch.externals.push((atom, External::Free));
            }
        }
        step.scanner.natural("the number of models")?;
        Ok(())
    }
}

/// The number of literals in a body, and how many of them are negative. Those come first.
#[derive(Clone, Copy)]
struct Sizes {
    size: i64,
    negative: i64,
}

struct Step<'a, 'b, R> {
    file: &'a mut Smodels,
    scanner: &'a mut Scanner<R>,
    batch: &'a mut Batch<'b>,
    head: Vec<Atom>,
    body: Vec<Literal>,
    weights: Vec<i64>,
    /// Of the next minimize statement: later ones count first.
    priority: i32,
}

impl<R: Read> Step<'_, '_, R> {
    /// Reads one statement, and says whether the rules go on.
    fn statement(&mut self) -> Result<bool, Error> {
        self.head.clear();
        self.body.clear();
        self.weights.clear();
        let kind = self.scanner.natural("a rule, or the `0` that ends the rules")?;
        let is_first = !std::mem::replace(&mut self.file.started, true);
        self.file.incremental |= is_first && matches!(kind, 91 | 92);
        match kind {
            0 => return Ok(false),
            1 | 2 | 3 | 5 | 8 => self.rule(kind)?,
            6 => {
                self.scanner.natural("the 0 of a minimize statement")?;
                let sizes = self.sizes()?;
                self.literals(sizes)?;
                self.weights()?;
                let added = self.batch.minimize(self.priority, &self.body, &self.weights);
                added.map_err(|error| at_line(self.scanner.line, error))?;
                self.priority = self.priority.saturating_add(1);
            }
            90 => {
                self.scanner.number("a step marker", 0..=0)?;
                self.file.incremental = true;
            }
            91 => {
                use External::{False, Free, True};
                let atom = self.atom()?;
                let value = self.scanner.number("the value of an external", 0..=2)?;
                self.batch.externals.push((atom, [False, True, Free][value as usize]));
            }
            92 => {
                let atom = self.atom()?;
                self.batch.externals.push((atom, External::Released));
            }
            other => return Err(self.scanner.error(format!("unknown smodels rule type {other}"))),
        }
        Ok(true)
    }

    fn rule(&mut self, kind: u32) -> Result<(), Error> {
        let (choice, disjunctive) = (kind == 3, kind == 8);
        let (cardinality, weighted) = (kind == 2, kind == 5);
        let heads =
            if choice || disjunctive { self.scanner.number("a head size", 1..=MAX)? } else { 1 };
        for _ in 0..heads {
            let atom = self.atom()?;
            self.head.push(atom);
        }
        let mut bound =
            if weighted { Some(self.scanner.number("a bound", 0..=MAX)?) } else { None };
        let sizes = self.sizes()?;
        if cardinality {
            bound = Some(self.scanner.number("a bound", 0..=MAX)?);
        }
        self.literals(sizes)?;
        if cardinality {
            self.weights.resize(self.body.len(), 1);
        } else if weighted {
            self.weights()?;
        }
        let rule =
            RuleRef { choice, head: &self.head, body: &self.body, weights: &self.weights, bound };
        self.batch.rule(rule).map_err(|error| at_line(self.scanner.line, error))
    }

    fn sizes(&mut self) -> Result<Sizes, Error> {
        let size = self.scanner.number("a body size", 0..=MAX)?;
        let negative = self.scanner.number("a number of negative literals", 0..=size)?;
        Ok(Sizes { size, negative })
    }

    fn literals(&mut self, Sizes { size, negative }: Sizes) -> Result<(), Error> {
        for index in 0..size {
            let atom = self.atom()?;
            self.body.push(atom.is(index >= negative));
        }
        Ok(())
    }

    fn weights(&mut self) -> Result<(), Error> {
        for _ in 0..self.body.len() {
            self.weights.push(self.scanner.number("a weight", 0..=MAX)?);
        }
        Ok(())
    }

    fn symbol_table(&mut self) -> Result<(), Error> {
        while let Some(atom) = self.listed_atom()? {
            let line = self.scanner.line;
            match str::from_utf8(self.scanner.rest_of_line()?) {
                Ok("") => return Err(malformed(line, "expected a name after the atom")),
                Ok(name) => self.batch.output(name, &[atom.into()]),
                Err(_) => return Err(malformed(line, format!("a name {NOT_UTF8}"))),
            }
        }
        Ok(())
    }

    /// Reads a list of atoms that must have the given value.
    fn compute(&mut self, keyword: &str, value: bool) -> Result<(), Error> {
        self.keyword(keyword)?;
        while let Some(atom) = self.listed_atom()? {
            let added = self.batch.rule(RuleRef::plain(&[], &[atom.is(!value)]));
            added.map_err(|error| at_line(self.scanner.line, error))?;
        }
        Ok(())
    }

    fn keyword(&mut self, keyword: &str) -> Result<(), Error> {
        let word = self.scanner.word(&format!("`{keyword}`"))?;
        if word != keyword {
            return Err(self.scanner.error(format!("expected `{keyword}`, but found `{word}`")));
        }
        Ok(())
    }

    fn atom(&mut self) -> Result<Atom, Error> {
        let id = self.scanner.number("an atom", 1..=MAX)?;
        Ok(self.file.ids.atom(id as u32, self.batch))
    }

    fn listed_atom(&mut self) -> Result<Option<Atom>, Error> {
        let id = self.scanner.natural("an atom, or the `0` that ends the list")?;
        Ok((id != 0).then(|| self.file.ids.atom(id, self.batch)))
    }
}
