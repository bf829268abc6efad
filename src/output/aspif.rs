//! A program as one step of aspif 1.

use crate::{Error, External, Literal, Program};
use hashbrown::HashMap;
use std::io::{self, BufWriter, Write};

impl Program {
    /// Writes the program as aspif 1, in which the atom with [index](crate::Atom::index) `i` has
    /// the number `i + 1`. Names that are never shown are lost, since aspif has no place for them.
    ///
    /// # Errors
    /// Writing fails, or, before anything is written, a weight or bound does not fit 32 bits.
    pub fn write_aspif(&self, out: impl io::Write) -> Result<(), Error> {
        self.require_32_bits("aspif")?;
        let mut out = BufWriter::new(out);
        out.write_all(b"asp 1 0 0")?;
        for rule in self.rules.iter() {
            write!(out, "\n1 {}", u8::from(rule.choice))?;
            literals(&mut out, rule.head)?;
            if let Some(bound) = rule.bound {
                write!(out, " 1 {bound}")?;
                weighted(&mut out, rule.body.len(), rule.terms())?;
            } else {
                out.write_all(b" 0")?;
                literals(&mut out, rule.body)?;
            }
        }
        self.write_aspif_directives(&mut out)?;
        out.write_all(b"\n0\n")?;
        Ok(out.flush()?)
    }

    fn write_aspif_directives(&self, out: &mut impl Write) -> io::Result<()> {
        for (priority, level) in &self.levels {
            write!(out, "\n2 {priority}")?;
            weighted(out, level.terms.len(), level.terms.iter().copied())?;
        }
        if let Some(atoms) = self.projection() {
            out.write_all(b"\n3")?;
            literals(out, atoms)?;
        }
        for symbol in self.symbols.shown() {
            let name = self.symbols.name(symbol);
            for condition in self.symbols.conditions(symbol) {
                write!(out, "\n4 {} {name}", name.len())?;
                literals(out, condition)?;
            }
        }
        for (atom, value) in self.effective_externals() {
            let code = match value {
                External::Free => 0,
                External::True => 1,
                External::False => 2,
                External::Released => 3,
            };
            write!(out, "\n5 {} {code}", number(atom.into()))?;
        }
        if !self.assumptions().is_empty() {
            out.write_all(b"\n6")?;
            literals(out, self.assumptions())?;
        }
        // Nodes are numbered afresh, because clasp's memory grows with the largest.
        let mut nodes = HashMap::new();
        for edge in &self.edges {
            out.write_all(b"\n8")?;
            for node in [edge.from, edge.to] {
                let next = nodes.len();
                write!(out, " {}", nodes.entry(node).or_insert(next))?;
            }
            literals(out, &edge.condition)?;
        }
        Ok(())
    }
}

fn number(literal: Literal) -> i64 {
    let number = literal.atom().index() as i64 + 1;
    if literal.is_positive() { number } else { -number }
}

fn literals(out: &mut impl Write, list: &[impl Into<Literal> + Copy]) -> io::Result<()> {
    write!(out, " {}", list.len())?;
    list.iter().try_for_each(|&literal| write!(out, " {}", number(literal.into())))
}

fn weighted(
    out: &mut impl Write,
    count: usize,
    mut terms: impl Iterator<Item = (Literal, i64)>,
) -> io::Result<()> {
    write!(out, " {count}")?;
    terms.try_for_each(|(literal, weight)| write!(out, " {} {weight}", number(literal)))
}
