//! A program as ground text, which lazyasp and gringo read alike.

use super::rule::Spell;
use super::spelling::Spelling;
use super::theory_text::TheoryText;
use crate::error::Error;
use crate::program::{Atom, External, Heuristic, Modifier, Program};
use crate::symbol::Lease;
use crate::syntax::name::normalise;
use bitvec::bitvec;
use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

impl Program {
    /// Writes the program as ground text with the same answer sets, shown names and costs, for
    /// lazyasp and for gringo. Atoms that have no name in gringo's syntax get a hidden one, and
    /// [assumptions](Self::assumptions) become constraints. Heuristic statements are left out,
    /// since only a grounder reads them. Theory atoms come with a `#theory` that declares them.
    ///
    /// ```
    /// let program: lazyasp::Program = "tea|coffee. awake:-coffee.".parse()?;
    /// let mut text = Vec::new();
    /// program.write_text(&mut text)?;
    /// assert_eq!(text, b"tea ; coffee.\nawake :- coffee.\n");
    /// # Ok::<(), lazyasp::Error>(())
    /// ```
    ///
    /// # Errors
    /// Writing fails. Or, before anything is written, a shown name is not a term as gringo prints
    /// it, text has no way to say a theory atom, or a weight or bound does not fit 32 bits.
    pub fn write_text(&self, out: impl io::Write) -> Result<(), Error> {
        self.write_statements(&[], out)
    }

    /// As [`write_text`](Self::write_text), with the [heuristic statements](Self::heuristics) too.
    ///
    /// # Errors
    /// As for [`write_text`](Self::write_text).
    pub fn write_text_with_heuristics(&self, out: impl io::Write) -> Result<(), Error> {
        self.write_statements(self.heuristics(), out)
    }

    fn write_statements(&self, heuristics: &[Heuristic], out: impl io::Write) -> Result<(), Error> {
        self.require_32_bits("ground text")?;
        self.require_written_integers("ground text")?;
        // Checking a name reads it as a term. The lease ends before the caller's writer runs.
        let lease = Lease::new().enter();
        let is_term = |name| normalise(name).is_some_and(|(normal, _)| normal == name);
        if let Some(name) = self.shown().find(|name| !is_term(name)) {
            let message = format!("text cannot show `{name}`: it is no term as gringo prints them");
            return Err(Error::Invalid(message));
        }
        let mut names = Spelling::new(self);
        let theory = TheoryText::new(self, heuristics, &names)?;
        names.theory_atoms = theory.in_place;
        drop(lease);
        let mut text = Text { program: self, names, out: BufWriter::new(out) };
        text.out.write_all(theory.statements.as_bytes())?;
        text.rules()?;
        text.externals()?;
        text.costs()?;
        text.edges()?;
        text.heuristics(heuristics)?;
        text.projection()?;
        text.outputs()?;
        Ok(text.out.flush()?)
    }
}

struct Text<'a, W> {
    program: &'a Program,
    names: Spelling<'a>,
    out: W,
}

impl<W: Write> Text<'_, W> {
    fn rules(&mut self) -> io::Result<()> {
        let Text { program, names, out } = self;
        for rule in program.rules.iter().filter(|&rule| names.excluded(rule).is_none()) {
            writeln!(out, "{}", names.rule(rule))?;
        }
        let mut assumptions = program.assumptions().iter();
        assumptions.try_for_each(|&literal| writeln!(out, ":- {}.", names.literal(!literal)))
    }

    fn externals(&mut self) -> io::Result<()> {
        let Text { program, names, out } = self;
        let mut written = bitvec![0; program.atoms().len()];
        for (atom, value) in program.effective_externals() {
            if program.is_implied_external(atom, value) {
                written.set(atom.index(), true);
                continue;
            }
            let value = match value {
                External::Free => " [free]",
                External::True => " [true]",
                External::False => "",
                External::Released => " [release]",
            };
            writeln!(out, "#external {}.{value}", names.literal(atom))?;
            written.set(atom.index(), true);
        }
        // A false external keeps the name of an atom that no rule mentions.
        for rule in program.rules.iter().filter(|&rule| names.excluded(rule).is_none()) {
            let atoms = rule.head.iter().copied().chain(rule.body.iter().map(|l| l.atom()));
            atoms.for_each(|atom| written.set(atom.index(), true));
        }
        let mut unused = written.iter_zeros().filter_map(|index| names.name(Atom::new(index)));
        unused.try_for_each(|name| writeln!(out, "#external {name}."))
    }

    fn costs(&mut self) -> io::Result<()> {
        let Text { program, names, out } = self;
        for (priority, level) in program.levels.iter().rev() {
            if level.terms.is_empty() && program.integer_minimize(*priority).is_some() {
                continue;
            }
            // Without the 0, gringo drops a level whose literals it finds to be false.
            write!(out, "#minimize {{ 0@{priority}")?;
            for (index, &(literal, weight)) in level.terms.iter().enumerate() {
                write!(out, " ; {weight}@{priority},{index} : {}", names.literal(literal))?;
            }
            writeln!(out, " }}.")?;
        }
        Ok(())
    }

    fn edges(&mut self) -> io::Result<()> {
        let Text { program, names, out } = self;
        program.edges.iter().try_for_each(|edge| {
            // Numbers in text are signed, and any one-to-one renaming of nodes will do.
            let (from, to) = (edge.from.cast_signed(), edge.to.cast_signed());
            writeln!(out, "#edge ({from},{to}){}.", names.list(" : ", &edge.condition, ", "))
        })
    }

    fn heuristics(&mut self, heuristics: &[Heuristic]) -> io::Result<()> {
        let Text { names, out, .. } = self;
        heuristics.iter().try_for_each(|heuristic| {
            let word = Modifier::ALL.iter().find(|&&(modifier, _)| modifier == heuristic.modifier);
            let (atom, condition) =
                (names.literal(heuristic.atom), names.list(" : ", &heuristic.condition, ", "));
            let (value, priority) =
                (heuristic.value, heuristic.priority.min(i32::MAX.cast_unsigned()));
            writeln!(
                out,
                "#heuristic {atom}{condition}. [{value}@{priority},{}]",
                word.map_or("", |&(_, word)| word)
            )
        })
    }

    fn projection(&mut self) -> io::Result<()> {
        let Text { program, names, out } = self;
        let Some(atoms) = program.projection() else { return Ok(()) };
        atoms.iter().try_for_each(|&atom| writeln!(out, "#project {}.", names.literal(atom)))?;
        // Text cannot project on nothing, and gringo drops the atoms that it finds to be false.
        // An extra atom that is always false keeps the projection alive.
        writeln!(
            out,
            "#external {0}.\n#project {0}.",
            names.literal(Atom::new(program.atoms().len()))
        )
    }

    fn outputs(&mut self) -> io::Result<()> {
        let Text { program, names, out } = self;
        let symbols = &program.symbols;
        // Whether `#show` can take each predicate as a whole.
        let mut whole = BTreeMap::new();
        let mut hides = program.projection().is_some();
        for atom in program.atoms() {
            let visible = symbols.of_atom(atom).is_some_and(|symbol| symbols.is_visible(symbol));
            let signature = names.signature(atom);
            hides |= !visible || signature.is_none();
            if let Some(signature) = signature {
                *whole.entry(signature).or_insert(true) &= visible;
            }
        }
        if hides {
            writeln!(out, "#show.")?;
            for ((name, arity), _) in whole.iter().filter(|(_, whole)| **whole) {
                writeln!(out, "#show {name}/{arity}.")?;
            }
        }
        for symbol in symbols.shown() {
            let name = symbols.name(symbol);
            let own = symbols.atom(symbol).filter(|&atom| names.name(atom) == Some(name));
            let covered = own.and_then(|atom| names.signature(atom)).is_some_and(|s| whole[&s]);
            for condition in symbols.conditions(symbol).skip(usize::from(covered)) {
                writeln!(out, "#show {name}{}.", names.list(" : ", condition, ", "))?;
            }
        }
        Ok(())
    }
}
