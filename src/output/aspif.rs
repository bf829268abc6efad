//! Programs as aspif 1, whole or step by step.

use super::lines::{Lines, Stream};
use crate::error::Error;
use crate::program::{External, Modifier, Program};
use hashbrown::HashMap;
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
    nodes: Nodes,
    /// The number of names that earlier steps have written.
    names: usize,
    lines: Lines<W>,
}

/// Nodes are numbered afresh, because clasp's memory grows with the largest.
type Nodes = HashMap<u32, usize>;

impl<W: Write> AspifWriter<W> {
    /// A writer for one step, or if `incremental` for any number.
    pub fn new(out: W, incremental: bool) -> Self {
        let header = if incremental { "asp 1 0 0 incremental\n" } else { "asp 1 0 0\n" };
        AspifWriter {
            program: Program::new(),
            nodes: Nodes::new(),
            names: 0,
            lines: Lines::new(header, out),
        }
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
        self.program.write_step(self.names, &mut self.nodes, &mut self.lines)?;
        self.names = self.program.symbols.len();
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
        self.write_step(0, &mut Nodes::new(), &mut Lines::new("asp 1 0 0\n", out))
    }

    fn write_step(
        &self,
        old_names: usize,
        nodes: &mut Nodes,
        out: &mut Lines<impl Write>,
    ) -> Result<(), Error> {
        self.require_32_bits("aspif")?;
        self.rules.iter().try_for_each(|rule| out.rule(rule))?;
        for (&priority, level) in &self.levels {
            out.start(2)
                .number(priority)
                .weighted(level.terms.len(), level.terms.iter().copied())
                .end()?;
        }
        if let Some(atoms) = self.projection() {
            out.start(3).literals(atoms).end()?;
        }
        for symbol in self.symbols.shown().filter(|&symbol| symbol as usize >= old_names) {
            let name = self.symbols.name(symbol);
            self.symbols
                .conditions(symbol)
                .try_for_each(|condition| out.output(name, condition))?;
        }
        for (atom, value) in self.effective_externals() {
            let code: u8 = match value {
                External::Free => 0,
                External::True => 1,
                External::False => 2,
                External::Released => 3,
            };
            out.start(5).literal(atom).number(code).end()?;
        }
        if !self.assumptions().is_empty() {
            out.start(6).literals(self.assumptions()).end()?;
        }
        for heuristic in self.heuristics() {
            let code = Modifier::ALL.iter().position(|entry| entry.0 == heuristic.modifier);
            out.start(7)
                .number(code.unwrap_or_default())
                .literal(heuristic.atom)
                .number(heuristic.value);
            out.number(heuristic.priority.min(i32::MAX.cast_unsigned()))
                .literals(&heuristic.condition)
                .end()?;
        }
        for edge in &self.edges {
            out.start(8);
            for node in [edge.from, edge.to] {
                let next = nodes.len();
                out.number(*nodes.entry(node).or_insert(next));
            }
            out.literals(&edge.condition).end()?;
        }
        out.start(0).end()?;
        Ok(out.flush()?)
    }
}
