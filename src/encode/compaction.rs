//! Leaves out of an encoding what is false or satisfied for good.
//!
//! A program that is solved step by step retires its old parts by releasing externals, or by adding
//! constraints. Propagation over the remaining rules then settles their atoms, which become
//! constants, and kills their rules. What is left goes into a new circuit, as one layer. So a
//! compaction costs what remained before it, however long the program's history is.

use super::atom_set::Layout;
use super::literal::Lit;
use super::program::{Encoding, Status};
use super::reader::{LayerReader, Reserve};
use super::remainder::Positions;
use crate::error::Stop;
use crate::limits::resume;
use crate::program::{Atom, Literal, Program, RuleRef};
use crate::simplify::Value;
use hashbrown::HashSet;
use std::mem::take;
use std::pin::pin;
use std::sync::Arc;

/// What a compaction would settle and leave.
pub(crate) struct Settlement {
    /// The atoms that turn into facts or false, as the literal that holds.
    settled: Vec<Literal>,
    units: Vec<Literal>,
    rules: Positions,
    /// The atoms, rules and literals that would go, and those that would stay.
    pub dead: usize,
    pub live: usize,
}

impl Encoding {
    /// The number of encoded rules that no compaction has left out.
    pub fn remaining_rules(&self) -> usize {
        self.remainder.rules.count(self.cursor.rules)
    }

    /// Finds what the encoded rules settle, given the gates that a search knows to be `fixed` in
    /// all answer sets. There is no result if they have no answer set.
    pub fn settle(
        &mut self,
        program: &Program,
        fixed: impl Fn(Lit) -> Option<bool>,
        reserve: Reserve<'_>,
    ) -> Result<Option<Settlement>, Stop> {
        let mut reader = LayerReader::rereading(self, program);
        reader.read(self, program, self.remainder.rules.positions(self.cursor.rules), reserve)?;
        reader.require(self, &self.remainder.units);
        for (value, &atom) in reader.layer.values.iter_mut().zip(&reader.origin) {
            let (Value::Unknown, Some(atom)) = (*value, atom) else { continue };
            let gate = self.gate(atom.into());
            if let Some(is_true) = gate.constant().or_else(|| fixed(gate)) {
                *value = if is_true { Value::Needed } else { Value::False };
            }
        }
        let bytes = reader.layer.largest_table();
        let is_consistent = resume(pin!(reader.layer.settle()), || reserve(bytes))?;
        let settlement = is_consistent.then(|| self.settlement(program, &reader));
        reader.finish(self);
        Ok(settlement)
    }

    fn settlement(&self, program: &Program, reader: &LayerReader) -> Settlement {
        let value = |atom: Atom| match (reader.find(atom), self.status(atom)) {
            (Some(local), _) => reader.layer.values[local.index()],
            (None, Status::Open(_)) => Value::Unknown,
            (None, Status::Settled) if self.gate(atom.into()) == Lit::TRUE => Value::Fact,
            (None, _) => Value::False,
        };
        let (mut settled, mut units, mut dead, mut live) = (Vec::new(), Vec::new(), 0, 0);
        for atom in self.live_atoms() {
            match (self.status(atom), value(atom)) {
                (Status::Settled | Status::Unused, _) => {}
                (_, Value::Unknown) => {}
                (Status::Closed, Value::Fact) => settled.push(atom.is(true)),
                (Status::Closed, Value::False) => settled.push(atom.is(false)),
                (_, value) => units.push(atom.is(value != Value::False)),
            }
            let stays = self.status(atom).is_open()
                || matches!(value(atom), Value::Unknown | Value::Needed);
            *(if stays { &mut live } else { &mut dead }) += 1;
        }
        let rules = self.remainder.rules.filtered(self.cursor.rules, |at| {
            let rule = program.rules.get(at);
            let stays = !is_dead(rule, value);
            *(if stays { &mut live } else { &mut dead }) += 1 + rule.head.len() + rule.body.len();
            stays
        });
        Settlement { settled, units, rules, dead, live }
    }

    /// Makes the settled atoms constants, and forgets the statements that hang on them.
    pub fn apply(&mut self, program: &Program, settlement: Settlement) {
        for literal in settlement.settled {
            self.truth[literal.atom().index()] = Lit::TRUE.is(literal.is_positive());
            self.set_status(literal.atom(), Status::Settled);
        }
        let is_dead = |condition: &[Literal]| {
            condition.iter().any(|&l| self.is_settled(l.atom()) && self.gate(l) == Lit::FALSE)
        };
        let edges = self
            .remainder
            .edges
            .filtered(self.cursor.edges, |at| !is_dead(&program.edges[at].condition));
        // One statement stays for each subject, since it keeps the default from applying.
        let (statements, mut subjects) = (program.heuristics(), HashSet::new());
        let heuristics = self.remainder.heuristics.filtered(statements.len(), |at| {
            let is_first = subjects.insert(statements[at].atom);
            !self.is_settled(statements[at].atom)
                && (is_first || !is_dead(&statements[at].condition))
        });
        let remainder = &mut self.remainder;
        (remainder.rules, remainder.units) = (settlement.rules, settlement.units);
        (remainder.edges, remainder.heuristics) = (edges, heuristics);
        self.fold_costs(program);
        let is_constant = |status: &Status| matches!(status, Status::Settled | Status::Unused);
        let layout = Layout::new(self.layout.as_deref(), &self.truth, |atoms| {
            self.status[atoms].iter().all(is_constant)
        });
        self.layout = Some(Arc::new(layout));
    }

    /// Adds the terms of settled atoms to the constant of their priority.
    fn fold_costs(&mut self, program: &Program) {
        let mut all = take(&mut self.remainder.costs);
        if self.remainder.cleared_costs != program.cleared_costs {
            all.clear();
        }
        for (&priority, level) in &program.levels {
            let costs = all.entry(priority).or_default();
            costs.terms = costs.terms.filtered(level.terms.len(), |at| {
                let (literal, weight) = level.terms[at];
                let is_settled = self.is_settled(literal.atom());
                if is_settled && self.gate(literal) == Lit::TRUE {
                    costs.constant += weight;
                }
                !is_settled
            });
        }
        (self.remainder.costs, self.remainder.cleared_costs) = (all, program.cleared_costs);
    }

    /// The start of an encoding on a new circuit. Its first layer will have the remainder.
    pub fn without_circuit(mut self) -> Encoding {
        let words = Layout::open_words(self.layout.as_deref(), self.truth.len());
        for atom in words.flatten() {
            match self.status[atom] {
                Status::Settled => continue,
                Status::Closed => self.status[atom] = Status::Unused,
                Status::Unused | Status::Open(_) => {}
            }
            self.truth[atom] = Lit::FALSE;
        }
        let (inputs, components, edges, vertices, integers) = Default::default();
        Encoding { inputs, components, edges, vertices, integers, awaits_remainder: true, ..self }
    }
}

/// Whether a rule is satisfied, and can derive nothing that is not a fact already.
fn is_dead(rule: RuleRef<'_>, value: impl Fn(Atom) -> Value) -> bool {
    let may_hold = |literal: Literal| match value(literal.atom()) {
        Value::Unknown => true,
        Value::False => !literal.is_positive(),
        Value::Needed | Value::Fact => literal.is_positive(),
    };
    let possible: i64 = rule.terms().filter(|term| may_hold(term.0)).map(|term| term.1).sum();
    let mut head = rule.head.iter().map(|&atom| value(atom));
    if possible < rule.threshold() {
        true
    } else if rule.choice {
        head.all(|value| matches!(value, Value::Fact | Value::False))
    } else {
        head.any(|value| value == Value::Fact)
    }
}
