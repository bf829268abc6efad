//! The statements of aspif 1, one at a time.

use crate::error::Error;
use crate::program::{Literal, RuleRef};
use std::io::{self, Write};

/// Output is passed on when this many bytes wait.
const BUFFER_SIZE: usize = 1 << 16;

/// Takes rules and names as they are found.
pub(crate) trait Stream {
    fn rule(&mut self, rule: RuleRef<'_>) -> Result<(), Error>;
    fn output(&mut self, name: &str, condition: &[Literal]) -> io::Result<()>;
}

pub(super) struct Lines<W> {
    buffer: Vec<u8>,
    out: W,
}

pub(super) fn too_wide(number: i64, format: &str) -> Error {
    Error::TooLarge(format!("the weight or bound {number} does not fit the 32 bits of {format}"))
}

impl<W: Write> Lines<W> {
    pub fn new(header: &str, out: W) -> Self {
        Lines { buffer: header.into(), out }
    }

    /// Starts a line with a statement type.
    pub fn start(&mut self, kind: u8) -> &mut Self {
        self.buffer.push(b'0' + kind);
        self
    }

    #[inline]
    pub fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.buffer.push(b' ');
        self.buffer.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
        self
    }

    #[inline]
    pub fn literal(&mut self, literal: impl Into<Literal>) -> &mut Self {
        let literal: Literal = literal.into();
        let number = literal.atom().index() as i32 + 1;
        self.number(if literal.is_positive() { number } else { -number })
    }

    #[inline]
    pub fn literals(&mut self, list: &[impl Into<Literal> + Copy]) -> &mut Self {
        self.number(list.len());
        list.iter().fold(self, |lines, &literal| lines.literal(literal))
    }

    pub fn weighted(
        &mut self,
        count: usize,
        terms: impl Iterator<Item = (Literal, i64)>,
    ) -> &mut Self {
        terms.fold(self.number(count), |lines, (literal, weight)| {
            lines.literal(literal).number(weight)
        })
    }

    #[inline]
    pub fn end(&mut self) -> io::Result<()> {
        self.buffer.push(b'\n');
        if self.buffer.len() >= BUFFER_SIZE { self.pass_on() } else { Ok(()) }
    }

    fn pass_on(&mut self) -> io::Result<()> {
        let written = self.out.write_all(&self.buffer);
        self.buffer.clear();
        written
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.pass_on().and_then(|()| self.out.flush())
    }
}

impl<W: Write> Stream for Lines<W> {
    fn rule(&mut self, rule: RuleRef<'_>) -> Result<(), Error> {
        let mut numbers = rule.weights.iter().copied().chain(rule.bound);
        if let Some(number) = numbers.find(|&number| i32::try_from(number).is_err()) {
            return Err(too_wide(number, "aspif"));
        }
        self.buffer.extend_from_slice(if rule.choice { b"1 1" } else { b"1 0" });
        self.literals(rule.head);
        match rule.bound {
            Some(bound) => self.number(1u8).number(bound).weighted(rule.body.len(), rule.terms()),
            None => self.number(0u8).literals(rule.body),
        };
        Ok(self.end()?)
    }

    fn output(&mut self, name: &str, condition: &[Literal]) -> io::Result<()> {
        self.start(4).number(name.len()).buffer.push(b' ');
        self.buffer.extend_from_slice(name.as_bytes());
        self.literals(condition).end()
    }
}
