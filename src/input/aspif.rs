//! The aspif format, versions 1 and 2.
//!
//! A declared count only bounds a loop, and never sizes an allocation. The lists of one statement
//! are reused by the next.

use super::errors::{at_line, unsupported};
use super::ids::AtomIds;
use super::scanner::{MAX, Scanner};
use super::terms::Terms;
use super::theory::{TheoryStatements, read_ids};
use crate::error::Error;
use crate::program::{Atom, Batch, Edge, External, Heuristic, Literal, Modifier, RuleRef};
use std::io::Read;

/// What the header says, and what lasts from step to step.
#[derive(Default)]
pub(super) struct Aspif {
    pub incremental: bool,
    /// The terms declared so far, in version 2.
    terms: Option<Terms>,
    ids: AtomIds,
    theory: TheoryStatements,
}

impl Aspif {
    pub fn read_header(scanner: &mut Scanner<impl Read>) -> Result<Aspif, Error> {
        scanner.word("`asp`")?;
        let major = scanner.natural("a major version")?;
        let minor = scanner.natural("a minor version")?;
        scanner.natural("a revision")?;
        let line = scanner.line;
        if !matches!((major, minor), (1 | 2, 0)) {
            let message = format!("aspif {major}.{minor} is not supported, only 1.0 and 2.0");
            return Err(unsupported(line, message));
        }
        let (mut incremental, mut symbols) = (false, false);
        for tag in scanner.rest_of_line()?.split(u8::is_ascii_whitespace) {
            match tag {
                b"" => {}
                b"incremental" => incremental = true,
                b"symbols" if major == 2 => symbols = true,
                _ => {
                    let tag = tag[..tag.len().min(32)].escape_ascii();
                    return Err(unsupported(line, format!("unknown aspif tag `{tag}`")));
                }
            }
        }
        let terms = (major == 2).then(|| Terms::new(symbols));
        Ok(Aspif { incremental, terms, ..Aspif::default() })
    }

    /// Reads statements up to the `0` that ends a step.
    pub fn read_step(
        &mut self,
        scanner: &mut Scanner<impl Read>,
        batch: &mut Batch<'_>,
    ) -> Result<(), Error> {
        batch.assumptions = Some(Vec::new());
        let (head, body, weights, name) = Default::default();
        let mut step = Step { file: self, scanner, batch, head, body, weights, name };
        while step.statement()? {}
        self.theory.end_step(batch)
    }
}

struct Step<'a, 'b, R> {
    file: &'a mut Aspif,
    scanner: &'a mut Scanner<R>,
    batch: &'a mut Batch<'b>,
    head: Vec<Atom>,
    body: Vec<Literal>,
    weights: Vec<i64>,
    name: String,
}

impl<R: Read> Step<'_, '_, R> {
    /// Reads one statement, and says whether the step goes on.
    fn statement(&mut self) -> Result<bool, Error> {
        match self.scanner.natural("a statement, or the `0` that ends the step")? {
            0 => return Ok(false),
            1 => self.rule()?,
            2 => {
                let priority = self.scanner.integer("a priority")?;
                self.weighted_literals(-MAX - 1)?;
                let added = self.batch.minimize(priority, &self.body, &self.weights);
                added.map_err(|error| at_line(self.scanner.line, error))?;
            }
            3 => {
                self.atoms()?;
                self.batch.projection.get_or_insert_default().extend(&self.head);
            }
            4 => self.output()?,
            5 => {
                use External::{False, Free, Released, True};
                let atom = self.atom()?;
                let value = self.scanner.number("the value of an external", 0..=3)?;
                self.batch.externals.push((atom, [Free, True, False, Released][value as usize]));
            }
            6 => {
                self.literals()?;
                self.batch.assumptions.get_or_insert_default().extend(&self.body);
            }
            7 => self.heuristic()?,
            8 => {
                let (from, to) = (self.scanner.natural("a node")?, self.scanner.natural("a node")?);
                self.literals()?;
                self.batch.edges.push(Edge { from, to, condition: self.body.clone() });
            }
            9 => self.theory()?,
            10 => _ = self.scanner.rest_of_line()?,
            other => return Err(self.scanner.error(format!("unknown aspif statement {other}"))),
        }
        Ok(true)
    }

    fn rule(&mut self) -> Result<(), Error> {
        let choice = self.scanner.number("a head type", 0..=1)? == 1;
        self.atoms()?;
        // clasp reads type 2, a cardinality body, with weights too.
        let bound = if self.scanner.number("a body type", 0..=2)? == 0 {
            self.weights.clear();
            self.literals()?;
            None
        } else {
            let bound = self.scanner.integer("a bound")?;
            self.weighted_literals(0)?;
            Some(bound.into())
        };
        let rule =
            RuleRef { choice, head: &self.head, body: &self.body, weights: &self.weights, bound };
        self.batch.rule(rule).map_err(|error| at_line(self.scanner.line, error))
    }

    fn output(&mut self) -> Result<(), Error> {
        let Some(terms) = &mut self.file.terms else {
            self.scanner.counted_name(&mut self.name)?;
            self.literals()?;
            self.batch.output(&self.name, &self.body);
            return Ok(());
        };
        match terms.read_output_type(self.scanner)? {
            0 => {
                let id = terms.read_name(self.scanner, &mut self.name)?;
                let atom = self.file.ids.atom(id, self.batch);
                self.batch.output(&self.name, &[atom.into()]);
            }
            1 => terms.read_term(self.scanner)?,
            2 => {
                terms.read_reference(self.scanner, &mut self.name)?;
                self.literals()?;
                self.batch.output(&self.name, &self.body);
            }
            kind => terms.read_symbol(self.scanner, kind)?,
        }
        Ok(())
    }

    fn heuristic(&mut self) -> Result<(), Error> {
        let modifier =
            Modifier::ALL[self.scanner.number("a heuristic modifier", 0..=5)? as usize].0;
        let (atom, value) = (self.atom()?, self.scanner.integer("a heuristic value")?);
        let priority = self.scanner.natural("a priority")?;
        self.literals()?;
        let condition = self.body.clone();
        self.batch.heuristics.push(Heuristic { atom, modifier, value, priority, condition });
        Ok(())
    }

    fn theory(&mut self) -> Result<(), Error> {
        match self.scanner.natural("the type of a theory statement")? {
            kind @ 0..=2 => self.file.theory.read_term(self.scanner, kind),
            4 => {
                let id = self.scanner.natural("a theory element")?;
                let terms = read_ids(self.scanner, "a theory term")?;
                self.literals()?;
                self.file.theory.add_element(self.scanner.line, id, terms, self.body.clone())
            }
            kind @ (5 | 6) => {
                let id = self.scanner.natural("an atom, or 0 for a directive")?;
                let atom = (id > 0).then(|| self.file.ids.atom(id, self.batch));
                self.file.theory.read_atom(self.scanner, atom, kind == 6)
            }
            other => Err(self.scanner.error(format!("unknown theory statement {other}"))),
        }
    }

    #[inline(always)]
    fn atom(&mut self) -> Result<Atom, Error> {
        let id = self.scanner.number("an atom", 1..=MAX)?;
        Ok(self.file.ids.atom(id as u32, self.batch))
    }

    #[inline(always)]
    fn literal(&mut self) -> Result<Literal, Error> {
        let id = self.scanner.number("a literal", -MAX..=MAX)?;
        if id == 0 {
            return Err(self.scanner.error("expected a literal, but found 0"));
        }
        Ok(self.file.ids.atom(id.unsigned_abs() as u32, self.batch).is(id > 0))
    }

    fn atoms(&mut self) -> Result<(), Error> {
        self.head.clear();
        for _ in 0..self.scanner.natural("a number of atoms")? {
            let atom = self.atom()?;
            self.head.push(atom);
        }
        Ok(())
    }

    fn literals(&mut self) -> Result<(), Error> {
        self.body.clear();
        for _ in 0..self.scanner.natural("a number of literals")? {
            let literal = self.literal()?;
            self.body.push(literal);
        }
        Ok(())
    }

    fn weighted_literals(&mut self, least_weight: i64) -> Result<(), Error> {
        self.body.clear();
        self.weights.clear();
        for _ in 0..self.scanner.natural("a number of literals")? {
            let literal = self.literal()?;
            self.body.push(literal);
            self.weights.push(self.scanner.number("a weight", least_weight..=MAX)?);
        }
        Ok(())
    }
}
