//! Programs as aspif 1, whole or step by step.

use super::lines::{Lines, Stream};
use crate::error::Error;
use crate::program::{OutputCursor, Program, TheoryMark};
use std::fmt;
use std::io::{self, Write};

/// Writes aspif step by step, and keeps nothing of a step once it is written.
///
/// ```
/// use lazyasp::{AspifWriter, Grounder};
///
/// let (mut grounder, mut aspif) = (Grounder::new(), Vec::new());
/// grounder.add_text("{ p(1..2) }.")?;
/// let mut writer = AspifWriter::new(&mut aspif, false);
/// grounder.ground_to(&mut writer, &[("base", &[])])?;
/// writer.end_step()?;
/// assert_eq!(aspif, b"asp 1 0 0\n1 1 2 1 2 0 0\n4 4 p(1) 1 1\n4 4 p(2) 1 2\n0\n");
/// # Ok::<(), lazyasp::Error>(())
/// ```
pub struct AspifWriter<W> {
    program: Program,
    /// The outputs that earlier steps have written.
    written: OutputCursor,
    lines: Lines<W>,
}

impl<W: Write> AspifWriter<W> {
    /// A writer for one step, or if `incremental` for any number.
    pub fn new(out: W, incremental: bool) -> Self {
        let lines = Lines::new(out, incremental);
        AspifWriter { program: Program::new(), written: OutputCursor::default(), lines }
    }

    /// What the current step has yet to write. It has the atoms and names of all steps.
    pub fn program_mut(&mut self) -> &mut Program {
        &mut self.program
    }

    pub(crate) fn parts(&mut self) -> (&mut Program, &mut dyn Stream) {
        (&mut self.program, &mut self.lines)
    }

    /// Writes what is left of the step, and flushes.
    ///
    /// # Errors
    /// As for [`Program::write_aspif`].
    pub fn end_step(&mut self) -> Result<(), Error> {
        self.program.write_step(self.written, &mut self.lines)?;
        self.written = self.program.symbols.output_cursor();
        self.program.forget_statements();
        Ok(())
    }
}

impl<W> fmt::Debug for AspifWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AspifWriter").finish_non_exhaustive()
    }
}

impl Program {
    /// Writes the program as aspif 1, in which the atom with [index](crate::Atom::index) `i` has
    /// the number `i + 1`. Names that are never shown are lost, since aspif has no place for them.
    ///
    /// # Errors
    /// Writing fails, or, before anything is written, a weight or bound does not fit 32 bits.
    pub fn write_aspif(&self, out: impl io::Write) -> Result<(), Error> {
        self.write_step(OutputCursor::default(), &mut Lines::new(out, false))
    }

    fn write_step(&self, written: OutputCursor, out: &mut Lines<impl Write>) -> Result<(), Error> {
        self.require_32_bits("aspif")?;
        self.require_written_integers("aspif")?;
        self.rules.iter().try_for_each(|rule| out.rule(rule))?;
        let (mut terms, mut elements) = (0, 0);
        for step in self.theory_steps() {
            for mut statement in step.statements(TheoryMark::default()) {
                statement.shift(terms, elements);
                out.theory(&statement)?;
            }
            (terms, elements) = (terms + step.mark().terms, elements + step.mark().elements);
        }
        for (&priority, level) in &self.levels {
            out.minimize(priority, &level.terms)?;
        }
        if let Some(atoms) = self.projection() {
            out.projection(atoms)?;
        }
        let symbols = &self.symbols;
        for change in symbols.changed_names(written) {
            let own = if change.is_revealed { symbols.own_condition(change.name) } else { None };
            let listed = symbols.listed_conditions(change.name, written.conditions);
            for condition in own.into_iter().chain(listed) {
                out.output(symbols.name(change.name), condition)?;
            }
        }
        self.declared_externals().try_for_each(|(atom, value)| out.external(atom, value))?;
        out.assumptions(self.assumptions())?;
        self.heuristics().iter().try_for_each(|heuristic| out.heuristic(heuristic))?;
        self.edges.iter().try_for_each(|edge| out.edge(edge.from, edge.to, &edge.condition))?;
        Ok(out.end_step()?)
    }
}
