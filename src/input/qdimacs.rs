//! QDIMACS: quantified Boolean formulas in prenex CNF, with at most two quantifier blocks.

use super::errors::unsupported;
use super::scanner::{MAX, Scanner};
use crate::error::Error;
use crate::table::Table;
use hashbrown::HashSet;
use std::io::Read;

/// The most variables, clauses and literals of one formula, so that its program fits.
const MAX_SIZE: usize = 1 << 26;

/// A formula in which every variable of a clause is in exactly one block.
#[derive(Clone, Debug, Default)]
pub(crate) struct Qdimacs {
    /// The highest variable that the header allows.
    pub variables: u32,
    pub outer_is_universal: bool,
    /// The outer and the inner block, which has the other quantifier.
    pub blocks: [Vec<i32>; 2],
    pub clauses: Table<i32>,
}

impl Qdimacs {
    pub fn read(input: impl Read) -> Result<Qdimacs, Error> {
        let scanner = Scanner::new(input)?;
        let mut parser = Parser { scanner, formula: Qdimacs::default(), bound: HashSet::new() };
        let declared = parser.header()?;
        while matches!(parser.next_start()?, Some(b'a' | b'e')) {
            parser.quantifiers()?;
        }
        parser.matrix(declared)?;
        Ok(parser.formula)
    }
}

struct Parser<R> {
    scanner: Scanner<R>,
    formula: Qdimacs,
    bound: HashSet<i32>,
}

impl<R: Read> Parser<R> {
    /// The first byte of the next token that is not in a comment.
    fn next_start(&mut self) -> Result<Option<u8>, Error> {
        while self.scanner.has_token()? && self.scanner.peek(0)? == Some(b'c') {
            self.scanner.rest_of_line()?;
        }
        self.scanner.peek(0)
    }

    /// Gives the declared number of clauses.
    fn header(&mut self) -> Result<usize, Error> {
        const HEADER: &str = "the QDIMACS header `p cnf VARIABLES CLAUSES`";
        self.next_start()?;
        for expected in ["p", "cnf"] {
            let word = self.scanner.word(HEADER)?;
            if word != expected {
                return Err(self.scanner.error(format!("expected {HEADER}, but found `{word}`")));
            }
        }
        self.formula.variables = self.scanner.natural("the number of variables")?;
        Ok(self.scanner.natural("the number of clauses")? as usize)
    }

    fn quantifiers(&mut self) -> Result<(), Error> {
        let universal = match self.scanner.word("a quantifier")?.as_str() {
            "a" => true,
            "e" => false,
            word => {
                return Err(self.scanner.error(format!("expected `a` or `e`, but found `{word}`")));
            }
        };
        while let Some(variable) = self.literal("a variable or the closing 0", 0)? {
            if !self.bound.insert(variable) {
                return Err(self.scanner.error(format!("variable {variable} is quantified twice")));
            }
            let Qdimacs { outer_is_universal, blocks: [outer, inner], .. } = &mut self.formula;
            if outer.is_empty() {
                *outer_is_universal = universal;
            }
            if universal != *outer_is_universal {
                inner.push(variable);
            } else if inner.is_empty() {
                outer.push(variable);
            } else {
                return Err(self.too_deep("a third quantifier block starts here"));
            }
            self.check_size(0)?;
        }
        Ok(())
    }

    fn matrix(&mut self, declared: usize) -> Result<(), Error> {
        let mut clause = Vec::new();
        while let Some(start) = self.next_start()? {
            if matches!(start, b'a' | b'e') {
                return Err(self.scanner.error("quantifiers must come before the clauses"));
            }
            if self.formula.clauses.len() == declared {
                let message = format!("the input goes on after the header's {declared} clauses");
                return Err(self.scanner.error(message));
            }
            match self.literal("a literal or the closing 0", -MAX)? {
                Some(literal) => {
                    self.bind_if_free(literal.abs())?;
                    clause.push(literal);
                }
                None => self.formula.clauses.push(clause.drain(..)),
            }
            self.check_size(clause.len())?;
        }
        match self.formula.clauses.len() {
            found if found < declared => Err(self.scanner.error(format!(
                "the input is cut off after {found} of the header's {declared} clauses"
            ))),
            _ => Ok(()),
        }
    }

    /// The next literal, or nothing at the 0 that ends a list.
    fn literal(&mut self, what: &str, lowest: i64) -> Result<Option<i32>, Error> {
        let literal = self.scanner.number(what, lowest..=MAX)? as i32;
        let (variable, highest) = (literal.unsigned_abs(), self.formula.variables);
        if variable > highest {
            let message = format!("variable {variable} is above the header's {highest}");
            return Err(self.scanner.error(message));
        }
        Ok((literal != 0).then_some(literal))
    }

    /// A variable without a quantifier is existential, outside all others.
    fn bind_if_free(&mut self, variable: i32) -> Result<(), Error> {
        if !self.bound.insert(variable) {
            return Ok(());
        }
        if self.formula.outer_is_universal {
            if !self.formula.blocks[1].is_empty() {
                return Err(self.too_deep(&format!(
                    "variable {variable} has no quantifier, which puts it in a third, outermost block"
                )));
            }
            self.formula.blocks.swap(0, 1);
            self.formula.outer_is_universal = false;
        }
        self.formula.blocks[0].push(variable);
        Ok(())
    }

    fn too_deep(&self, cause: &str) -> Error {
        unsupported(self.scanner.line, format!("{cause}, but at most two blocks are supported"))
    }

    fn check_size(&self, pending: usize) -> Result<(), Error> {
        let clauses = &self.formula.clauses;
        if self.bound.len() + clauses.len() + clauses.items().len() + pending > MAX_SIZE {
            let message = "a formula holds at most 2^26 variables, clauses and literals";
            return Err(unsupported(self.scanner.line, message));
        }
        Ok(())
    }
}
