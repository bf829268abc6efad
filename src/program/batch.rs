//! Additions to a program that take effect together or not at all.
//!
//! Atoms, rules, theory data and constraints, the bulk of any input, go straight into the program
//! and are cut off again on failure. Everything else is checked on arrival and waits for
//! [`Batch::commit`], which cannot fail. Either way the cost is that of the additions, whatever the
//! program's size.

use super::atom::{Atom, Literal};
use super::external::External;
use super::heuristic::Heuristic;
use super::rule::RuleRef;
use super::statements::{Edge, Level, Program, add_weights};
use super::theory::{PendingIntegers, TheoryData, TheoryMark};
use crate::error::Error;
use crate::symbol::{Held, Symbol};
use crate::table::Table;
use std::{collections::BTreeMap, mem::take, sync::Arc};

/// Additions in progress, which are undone on drop. All atoms given must be the program's.
pub(crate) struct Batch<'a> {
    pub(super) program: &'a mut Program,
    /// The numbers of atoms and rules to go back to.
    atom_count: usize,
    rule_count: usize,
    theory_mark: TheoryMark,
    pub(super) integers: PendingIntegers,
    /// New terms, with totals that include the program's own.
    levels: BTreeMap<i32, Level>,
    tuples: Vec<(Held, Literal)>,
    /// The names of all outputs, back to back, and where each ends.
    names: String,
    name_ends: Vec<usize>,
    conditions: Table<Literal>,
    pub externals: Vec<(Atom, External)>,
    pub edges: Vec<Edge>,
    pub heuristics: Vec<Heuristic>,
    pub projection: Option<Vec<Atom>>,
    /// Replaces the program's assumptions, if present.
    pub assumptions: Option<Vec<Literal>>,
}

impl<'a> Batch<'a> {
    pub fn new(program: &'a mut Program) -> Self {
        Batch {
            atom_count: program.atom_count,
            rule_count: program.rules.len(),
            theory_mark: program.theory().mark(),
            integers: PendingIntegers::new(program),
            program,
            levels: BTreeMap::new(),
            tuples: Vec::new(),
            names: String::new(),
            name_ends: Vec::new(),
            conditions: Table::default(),
            externals: Vec::new(),
            edges: Vec::new(),
            heuristics: Vec::new(),
            projection: None,
            assumptions: None,
        }
    }

    /// The program, with the atoms and rules added so far.
    pub fn program(&self) -> &Program {
        self.program
    }

    pub fn hidden_atom(&mut self) -> Atom {
        self.program.hidden_atom()
    }

    pub fn rule(&mut self, rule: RuleRef<'_>) -> Result<(), Error> {
        self.program.push_rule(rule)
    }

    /// The theory data of the current step. Its atoms and literals must be the program's.
    pub fn theory(&mut self) -> &mut TheoryData {
        self.program.theory_mut()
    }

    /// The node for a term. A natural number is the node that [`Program::add_edge`] means by it.
    /// The number of any other term is taken for good, which no caller can tell.
    pub fn node(&mut self, term: Symbol) -> u32 {
        self.program.labels.node(term)
    }

    /// The literal under which a cost tuple has counted in earlier batches.
    pub fn counted(&self, tuple: Symbol) -> Option<Literal> {
        self.program.labels.costs.get(&tuple).copied()
    }

    /// Records the literal under which a cost tuple counts, earlier batches included.
    pub fn count(&mut self, tuple: Symbol, literal: Literal) {
        self.tuples.push((tuple.into(), literal));
    }

    /// As [`Program::add_minimize`].
    pub fn minimize(
        &mut self,
        priority: i32,
        body: &[Literal],
        weights: &[i64],
    ) -> Result<(), Error> {
        let level = self.levels.entry(priority).or_insert_with(|| Level {
            terms: Vec::new(),
            total: self.program.levels.get(&priority).map_or(0, |level| level.total),
        });
        level.total = add_weights(level.total, weights.iter().copied())?;
        level.terms.extend(body.iter().copied().zip(weights.iter().copied()));
        Ok(())
    }

    /// As [`Program::add_output`].
    pub fn output(&mut self, name: &str, condition: &[Literal]) {
        self.names.push_str(name);
        self.name_ends.push(self.names.len());
        self.conditions.push(condition.iter().copied());
    }

    pub fn commit(mut self) {
        let program = &mut *self.program;
        (self.atom_count, self.rule_count) = (program.atom_count, program.rules.len());
        for (priority, mut new) in take(&mut self.levels) {
            let level = program.levels.entry(priority).or_default();
            level.terms.append(&mut new.terms);
            level.total = new.total;
        }
        program.labels.costs.extend(take(&mut self.tuples));
        if !self.name_ends.is_empty() {
            let symbols = Arc::make_mut(&mut program.symbols);
            symbols.reserve(self.name_ends.len());
            let mut start = 0;
            for (&end, condition) in self.name_ends.iter().zip(self.conditions.rows()) {
                let symbol = symbols.add_output(&self.names[start..end], condition);
                if condition.is_empty() {
                    symbols.mark_fact(symbol);
                }
                start = end;
            }
        }
        program.note_heads();
        for &(atom, value) in &self.externals {
            program.store_external(atom, value);
        }
        program.free_theory_atoms(self.theory_mark);
        self.theory_mark = program.theory().mark();
        self.integers.commit(program);
        program.edges.append(&mut self.edges);
        program.heuristics.append(&mut self.heuristics);
        if let Some(atoms) = &self.projection {
            program.projection.get_or_insert_default().extend(atoms);
        }
        if let Some(assumptions) = self.assumptions.take() {
            program.assumptions = assumptions;
        }
    }
}

impl Drop for Batch<'_> {
    fn drop(&mut self) {
        self.program.atom_count = self.atom_count;
        self.program.rules.truncate(self.rule_count);
        self.integers.roll_back(self.program);
        if self.program.theory().mark() != self.theory_mark {
            self.program.theory_mut().truncate(self.theory_mark);
        }
    }
}
