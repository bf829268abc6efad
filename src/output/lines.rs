//! The statements of aspif 1, one at a time.

use crate::error::Error;
use crate::program::{
    Atom, External, Heuristic, Literal, Modifier, RuleRef, TheoryStatement, TheoryTermId,
};
use crate::syntax::theory::TheorySequenceType;
use hashbrown::HashMap;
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
    /// Nodes are numbered afresh, because clasp's memory grows with the largest.
    nodes: HashMap<u32, usize>,
}

/// Fails unless every number fits the 32 bits that `format` has for it.
pub(super) fn require_32_bits(
    mut numbers: impl Iterator<Item = i64>,
    format: &str,
) -> Result<(), Error> {
    let Some(number) = numbers.find(|&number| i32::try_from(number).is_err()) else {
        return Ok(());
    };
    let message = format!("the weight or bound {number} does not fit the 32 bits of {format}");
    Err(Error::TooLarge(message))
}

impl<W: Write> Lines<W> {
    /// Starts with the header.
    pub fn new(out: W, incremental: bool) -> Self {
        let header = if incremental { "asp 1 0 0 incremental\n" } else { "asp 1 0 0\n" };
        Lines { buffer: header.into(), out, nodes: HashMap::new() }
    }

    pub fn minimize(&mut self, priority: i32, terms: &[(Literal, i64)]) -> Result<(), Error> {
        require_32_bits(terms.iter().map(|&(_, weight)| weight), "aspif")?;
        Ok(self.start(2).number(priority).weighted(terms.len(), terms.iter().copied()).end()?)
    }

    pub fn projection(&mut self, atoms: &[Atom]) -> io::Result<()> {
        self.start(3).literals(atoms).end()
    }

    pub fn external(&mut self, atom: Atom, value: External) -> io::Result<()> {
        let code: u8 = match value {
            External::Free => 0,
            External::True => 1,
            External::False => 2,
            External::Released => 3,
        };
        self.start(5).literal(atom).number(code).end()
    }

    /// Writes nothing if there are none.
    pub fn assumptions(&mut self, literals: &[Literal]) -> io::Result<()> {
        if literals.is_empty() { Ok(()) } else { self.start(6).literals(literals).end() }
    }

    pub fn heuristic(&mut self, heuristic: &Heuristic) -> io::Result<()> {
        let code = Modifier::ALL.iter().position(|&(modifier, _)| modifier == heuristic.modifier);
        let priority = heuristic.priority.min(i32::MAX.cast_unsigned());
        self.start(7).number(code.unwrap_or_default()).literal(heuristic.atom);
        self.number(heuristic.value).number(priority).literals(&heuristic.condition).end()
    }

    pub fn edge(&mut self, from: u32, to: u32, condition: &[Literal]) -> io::Result<()> {
        self.start(8);
        for node in [from, to] {
            let next = self.nodes.len();
            let number = *self.nodes.entry(node).or_insert(next);
            self.number(number);
        }
        self.literals(condition).end()
    }

    pub fn theory(&mut self, statement: &TheoryStatement) -> io::Result<()> {
        self.start(9);
        match statement {
            TheoryStatement::Number(id, value) => self.number(0u8).number(id.0).number(*value),
            TheoryStatement::Symbol(id, text) => self.number(1u8).number(id.0).counted(text),
            TheoryStatement::Function { id, name, arguments } => {
                self.number(2u8).number(id.0).number(name.0).terms(arguments)
            }
            TheoryStatement::Sequence(id, kind, terms) => {
                let code: i8 = match kind {
                    TheorySequenceType::Tuple => -1,
                    TheorySequenceType::Set => -2,
                    TheorySequenceType::List => -3,
                };
                self.number(2u8).number(id.0).number(code).terms(terms)
            }
            TheoryStatement::Element(id, terms, condition) => {
                self.number(4u8).number(id.0).terms(terms).literals(condition)
            }
            TheoryStatement::Atom { atom, name, elements, guard } => {
                self.number(if guard.is_some() { 6u8 } else { 5 });
                self.number(atom.map_or(0, |atom| atom.index() + 1)).number(name.0);
                let ids =
                    elements.iter().map(|id| id.0).chain(guard.iter().flatten().map(|id| id.0));
                ids.fold(self.number(elements.len()), |lines, id| lines.number(id))
            }
        }
        .end()
    }

    /// Ends a step, and flushes.
    pub fn end_step(&mut self) -> io::Result<()> {
        self.start(0).end()?;
        self.flush()
    }

    /// Starts a line with a statement type.
    fn start(&mut self, kind: u8) -> &mut Self {
        self.buffer.push(b'0' + kind);
        self
    }

    #[inline]
    fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.buffer.push(b' ');
        self.buffer.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
        self
    }

    #[inline]
    fn literal(&mut self, literal: impl Into<Literal>) -> &mut Self {
        let literal: Literal = literal.into();
        let number = literal.atom().index() as i32 + 1;
        self.number(if literal.is_positive() { number } else { -number })
    }

    #[inline]
    fn literals(&mut self, list: &[impl Into<Literal> + Copy]) -> &mut Self {
        self.number(list.len());
        list.iter().fold(self, |lines, &literal| lines.literal(literal))
    }

    fn terms(&mut self, terms: &[TheoryTermId]) -> &mut Self {
        terms.iter().fold(self.number(terms.len()), |lines, id| lines.number(id.0))
    }

    /// A text after its length.
    #[inline]
    fn counted(&mut self, text: &str) -> &mut Self {
        self.number(text.len()).buffer.push(b' ');
        self.buffer.extend_from_slice(text.as_bytes());
        self
    }

    fn weighted(&mut self, count: usize, terms: impl Iterator<Item = (Literal, i64)>) -> &mut Self {
        terms.fold(self.number(count), |lines, (literal, weight)| {
            lines.literal(literal).number(weight)
        })
    }

    #[inline]
    fn end(&mut self) -> io::Result<()> {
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
        require_32_bits(rule.weights.iter().copied().chain(rule.bound), "aspif")?;
        self.buffer.extend_from_slice(if rule.choice { b"1 1" } else { b"1 0" });
        self.literals(rule.head);
        match rule.bound {
            Some(bound) => self.number(1u8).number(bound).weighted(rule.body.len(), rule.terms()),
            None => self.number(0u8).literals(rule.body),
        };
        Ok(self.end()?)
    }

    fn output(&mut self, name: &str, condition: &[Literal]) -> io::Result<()> {
        self.start(4).counted(name).literals(condition).end()
    }
}
