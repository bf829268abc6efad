//! The parser's state, and how it finds the next statement after an error.

use super::ast::{Statement, Term};
use super::lexer::{Kind, Lexer};
use super::stacks::Stacks;
use crate::message::{Fault, Span};

pub(crate) struct Parser<'a> {
    pub lexer: Lexer<'a>,
    pub(super) stacks: Stacks,
}

impl<'a> Parser<'a> {
    /// A parser for the text from `offset` on, whose spans count from `base`.
    pub fn new(text: &'a [u8], base: u32, offset: usize) -> Self {
        Parser { lexer: Lexer::before(text, base, offset), stacks: Stacks::default() }
    }

    /// A parser that works out nothing. Its only symbols are numbers without a sign, strings,
    /// constants and infinities, and it keeps parentheses.
    pub fn faithful(text: &'a [u8], offset: usize) -> Self {
        let mut parser = Parser::new(text, 0, offset);
        parser.stacks.is_faithful = true;
        parser
    }

    /// Where another parser would go on after [`recover`](Self::recover).
    pub fn offset(&self) -> usize {
        if self.has_token() { self.lexer.previous_end } else { self.lexer.start }
    }

    fn has_token(&self) -> bool {
        !self.lexer.text.is_empty() || self.lexer.kind == Kind::End
    }

    /// Goes on at another offset of the same text.
    pub fn seek(&mut self, offset: usize) {
        (self.lexer.kind, self.lexer.start, self.lexer.text) = (Kind::Mark, offset, "");
    }

    /// Reads the first token, unless that has been done.
    pub fn start(&mut self) -> Result<(), Fault> {
        while !self.has_token() {
            self.lexer.advance()?;
        }
        Ok(())
    }

    /// The next statement and its span, if there is one.
    pub fn next_statement(&mut self) -> Result<Option<(Statement, Span)>, Fault> {
        self.start()?;
        if self.lexer.kind == Kind::End {
            return Ok(None);
        }
        let first = self.lexer.span();
        let statement = self.statement()?;
        Ok(Some((statement, self.lexer.since(first))))
    }

    /// After a fault, skips what is left of the statement.
    pub fn recover(&mut self) {
        for (end, sequel) in [(".", "["), ("]", "")] {
            while self.lexer.text != end && self.lexer.kind != Kind::End {
                // One fault is enough for a statement.
                _ = self.lexer.advance();
            }
            let mut ahead = self.lexer;
            if ahead.advance().is_err() {
                // The next statement reports it.
                return self.seek(self.lexer.start + end.len());
            }
            self.lexer = ahead;
            if self.lexer.text != sequel {
                return;
            }
        }
    }

    /// Reads a text that is one term.
    pub fn lone_term(&mut self) -> Result<Term, Fault> {
        self.start()?;
        let term = self.term()?;
        if self.lexer.kind == Kind::End { Ok(term) } else { Err(self.lexer.expected("the end")) }
    }

    /// Reads one item or more, with the separator between them.
    pub(super) fn list<T>(
        &mut self,
        separator: &str,
        mut item: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let mut items = vec![item(self)?];
        while self.lexer.eat(separator)? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Reads `{`, items with `;` between them, and `}`.
    pub(super) fn braces<T>(
        &mut self,
        item: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        self.lexer.expect("{")?;
        let items = if self.lexer.text == "}" { Vec::new() } else { self.list(";", item)? };
        if self.lexer.eat("}")? { Ok(items) } else { Err(self.lexer.expected("`;` or `}`")) }
    }
}
