//! Aspif from the additions to a program that somebody else keeps.

use super::lines::{Lines, Stream};
use crate::error::Error;
use crate::program::{Addition, Literal};
use crate::symbol::Symbol;
use std::io::Write;

/// Writes statements as they come, after the header. What waits in its buffer is lost unless it
/// is flushed.
pub(crate) struct StepWriter<W> {
    lines: Lines<W>,
    /// Room to spell a name.
    text: String,
}

impl<W: Write> StepWriter<W> {
    /// A writer for one step, or if `incremental` for any number.
    pub fn new(out: W, incremental: bool) -> Self {
        StepWriter { lines: Lines::new(out, incremental), text: String::new() }
    }

    /// Writes a statement, unless it has a number that does not fit 32 bits.
    pub fn write(&mut self, addition: &Addition) -> Result<(), Error> {
        let lines = &mut self.lines;
        match addition {
            Addition::Rule(rule) => lines.rule(rule.as_ref())?,
            Addition::Edge(from, to, condition) => lines.edge(*from, *to, condition)?,
            Addition::Heuristic(heuristic) => lines.heuristic(heuristic)?,
            Addition::Projection(atoms) => lines.projection(atoms)?,
            Addition::External(atom, value) => lines.external(*atom, *value)?,
            Addition::Minimize(priority, terms) => lines.minimize(*priority, terms)?,
            Addition::ShownAtom(symbol, atom) => {
                self.output(*symbol, atom.map(Literal::from).as_slice())?;
            }
            Addition::ShownTerm(symbol, condition) => self.output(*symbol, condition)?,
            Addition::Theory(statement) => lines.theory(statement)?,
        }
        Ok(())
    }

    fn output(&mut self, symbol: Symbol, condition: &[Literal]) -> Result<(), Error> {
        self.text.clear();
        symbol.spell_name(&[], &mut self.text)?;
        Ok(self.lines.output(&self.text, condition)?)
    }

    /// Writes the assumptions of the step, if there are any.
    pub fn assume(&mut self, literals: &[Literal]) -> Result<(), Error> {
        Ok(self.lines.assumptions(literals)?)
    }

    /// Ends the step, and flushes.
    pub fn end_step(&mut self) -> Result<(), Error> {
        Ok(self.lines.end_step()?)
    }

    pub fn flush(&mut self) -> Result<(), Error> {
        Ok(self.lines.flush()?)
    }
}

#[cfg(test)]
mod tests {
    use super::StepWriter;
    use crate::program::{Atom, Bookmark, Program};

    #[test]
    fn additions_make_the_same_statements_as_the_whole_program() {
        let text = "{ a ; b }.  c.  d :- 1 { a ; b }.  #external e. [true]  #show t : a, e.
            #minimize { -2@3 : a }.  #project b.  #edge (x,7) : d.  #heuristic a : b. [1@2,true]";
        let mut program = Program::ground(text).unwrap();
        program.set_assumptions(&[!Atom::new(0)]).unwrap();
        let (mut whole, mut steps) = (Vec::new(), Vec::new());
        program.write_aspif(&mut whole).unwrap();
        let mut writer = StepWriter::new(&mut steps, false);
        for addition in program.additions(&mut Bookmark::default()) {
            writer.write(&addition).unwrap();
        }
        writer.assume(program.assumptions()).unwrap();
        writer.end_step().unwrap();
        let sorted = |aspif: Vec<u8>| {
            let text = String::from_utf8(aspif).unwrap();
            let mut lines: Vec<String> = text.lines().map(String::from).collect();
            lines[1..].sort_by(|a, b| b.cmp(a));
            lines
        };
        assert_eq!(sorted(steps), sorted(whole));
    }
}
