//! The paper's whole formula as DIMACS.

use super::acyclic::add_acyclicity;
use super::circuit::Circuit;
use super::cnf::Cnf;
use super::eager::EagerBlocks;
use super::literal::Lit;
use super::program::Encoding;
use super::threshold::add_definition;
use crate::error::Error;
use crate::program::{Formula, Program};
use crate::sat::{ClauseSink, SatLit};
use std::io::{self, BufWriter, Write};

/// Writes clauses until the first error, which it keeps.
struct Lines<W> {
    out: W,
    result: io::Result<()>,
}

impl<W: Write> ClauseSink for Lines<W> {
    fn add_clause(&mut self, clause: &[SatLit]) {
        if self.result.is_ok() {
            let literals = clause.iter().try_for_each(|l| write!(self.out, "{} ", l.dimacs()));
            self.result = literals.and_then(|()| self.out.write_all(b"0\n"));
        }
    }
}

struct Discard;

impl ClauseSink for Discard {
    fn add_clause(&mut self, _: &[SatLit]) {}
}

impl Program {
    /// Writes F^mod ∧ F^min ∧ `query` as DIMACS, with all 2^k blocks of each component. It is
    /// satisfiable exactly when some answer set satisfies the query.
    ///
    /// The atom with index `i` is variable `i + 1`, and a line `c VARIABLE NAME` lists each atom
    /// that has a name. Minimize statements play no part.
    ///
    /// # Errors
    /// [`Error::TooLarge`], before anything is written, past the limit on eager formulas. Also an
    /// unknown atom, integer variables, or a failed write.
    pub fn write_dimacs(&self, query: &Formula, out: impl Write) -> Result<(), Error> {
        self.require(query.literals())?;
        if self.has_integers() {
            return Err(Error::Invalid("DIMACS has no form for constraints on integers".into()));
        }
        let mut circuit = Circuit::default();
        let encoding = Encoding::of(self, &mut circuit);
        EagerBlocks::default()
            .complete(&mut circuit, &encoding.components, &mut 0, &mut |_| Ok(()))?;
        add_acyclicity(&mut circuit, &encoding.edges);
        let query = encoding.formula(&mut circuit, query);
        encoding.assumptions(self).chain([query]).for_each(|lit| circuit.require([lit]));
        let variables: Vec<Lit> = self.atoms().map(|_| circuit.input()).collect();
        for (&variable, &truth) in variables.iter().zip(&encoding.truth) {
            circuit.require([variable, !truth]);
            circuit.require([!variable, truth]);
        }

        // The header needs the counts, so a dry run comes first and no clause is ever stored.
        let mut counted = translate(&circuit, &variables, &mut Discard);
        // A sum in use needs its definition, which may bring further sums into use.
        let mut defined = hashbrown::HashSet::new();
        while !counted.deferred.iter().all(|lit| defined.contains(lit)) {
            for &lit in &counted.deferred {
                let is_new = defined.insert(lit);
                if is_new {
                    add_definition(&mut circuit, lit);
                }
            }
            counted = translate(&circuit, &variables, &mut Discard);
        }
        let mut out = BufWriter::new(out);
        for (atom, name) in self.atoms().filter_map(|atom| Some((atom, self.name(atom)?))) {
            writeln!(out, "c {} {}", atom.index() + 1, name.replace(['\n', '\r'], " "))?;
        }
        writeln!(out, "p cnf {} {}", counted.variables, counted.clauses)?;
        let mut lines = Lines { out, result: Ok(()) };
        translate(&circuit, &variables, &mut lines);
        lines.result?;
        Ok(lines.out.flush()?)
    }
}

fn translate(circuit: &Circuit, first_variables: &[Lit], sink: &mut impl ClauseSink) -> Cnf {
    let mut cnf = Cnf::default();
    for &variable in first_variables {
        cnf.number(circuit, variable);
    }
    cnf.add(circuit, sink, circuit.clauses.rows());
    cnf
}
