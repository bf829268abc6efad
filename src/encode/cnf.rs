//! Turns a circuit into clauses, on demand.
//!
//! A gate gets a variable when a clause or assumption first uses it, and only the direction of
//! its definition that this use needs (Plaisted and Greenbaum). So a model fixes the inputs, and
//! the true value of a gate comes from an [`Assignment`](super::Assignment), never from its
//! variable. Only atoms get both directions, since the search depends on their propagation. A
//! conjunction with a single use gets no variable where that takes no more clauses.

use super::circuit::{Circuit, Gate};
use super::guidance::Guidance;
use super::literal::{ByNode, Lit};
use crate::sat::{ClauseSink, SatLit};

/// The value that the SAT solver tries first for a gate without guidance. Inputs start false.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Phase {
    /// The one that the first clause with the gate asks for.
    #[default]
    Asked,
    Opposite,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    variable: Option<SatLit>,
    /// Whether the variable implies the gate, and whether its negation implies the gate's.
    defined: [bool; 2],
    phase: Option<bool>,
    is_atom: bool,
}

/// The clauses of one circuit, as given to one sink.
#[derive(Default)]
pub(crate) struct Cnf {
    nodes: ByNode<Entry>,
    phase: Phase,
    /// Literals in use whose definition is still to be written.
    undefined: Vec<Lit>,
    /// Literals of thresholds and cost bounds in use. Their variables are free until someone adds
    /// a [definition](super::add_definition), so a model may be wrong about them.
    pub deferred: Vec<Lit>,
    /// What each variable stands for.
    meanings: Vec<Lit>,
    conjuncts: Vec<Lit>,
    disjuncts: Vec<Lit>,
    clause: Vec<SatLit>,
    pub variables: usize,
    pub clauses: u64,
}

impl Cnf {
    pub fn new(phase: Phase) -> Cnf {
        Cnf { phase, ..Cnf::default() }
    }

    /// Takes over the order and the phases of nodes that are not in use yet.
    pub fn follow(&mut self, circuit: &Circuit, guidance: &Guidance) {
        self.prefer(circuit, guidance.phases());
        guidance.atoms.iter().for_each(|gate| self.nodes[gate.node()].is_atom = true);
        for &input in &guidance.order {
            self.using(circuit, input);
        }
    }

    /// Has these literals tried first, unless they are in use already.
    pub fn prefer(&mut self, circuit: &Circuit, literals: impl Iterator<Item = Lit>) {
        self.nodes.resize(circuit.len(), Entry::default());
        literals.for_each(|lit| self.nodes[lit.node()].phase = Some(!lit.is_negated()));
    }

    /// The literal of the circuit that a SAT literal stands for.
    pub fn meaning(&self, literal: SatLit) -> Lit {
        self.meanings[literal.dimacs().unsigned_abs() as usize - 1].is(literal.dimacs() > 0)
    }

    /// Gives an input that is not in use yet the next variable, with true as its first value.
    pub fn number(&mut self, circuit: &Circuit, input: Lit) -> SatLit {
        self.nodes.resize(circuit.len(), Entry::default());
        self.nodes[input.node()].phase = Some(true);
        self.using(circuit, input)
    }

    /// The literal's variable, if it has one.
    #[inline]
    pub fn existing(&self, lit: Lit) -> Option<SatLit> {
        let variable = self.nodes.get(lit.node())?.variable?;
        Some(if lit.is_negated() { !variable } else { variable })
    }

    /// A SAT literal that implies `lit`.
    #[cfg(test)]
    pub fn literal(&mut self, circuit: &Circuit, sink: &mut impl ClauseSink, lit: Lit) -> SatLit {
        let literal = self.using(circuit, lit);
        self.define(circuit, sink);
        literal
    }

    /// Writes clauses, with the gates that they use.
    pub fn add<'a>(
        &mut self,
        circuit: &Circuit,
        sink: &mut impl ClauseSink,
        clauses: impl Iterator<Item = &'a [Lit]>,
    ) {
        for clause in clauses {
            self.add_undefined(circuit, sink, clause);
            self.define(circuit, sink);
        }
    }

    /// Writes a clause, and leaves its gates to [`define_next`](Self::define_next).
    #[inline]
    pub fn add_undefined(&mut self, circuit: &Circuit, sink: &mut impl ClauseSink, clause: &[Lit]) {
        match *clause {
            [unit] => self.write_implied(circuit, sink, None, &[unit]),
            [other, last] if self.is_inlined(circuit, last) && !last.is_negated() => {
                let other = self.using(circuit, other);
                self.write_implied(circuit, sink, Some(!other), &[last]);
            }
            _ => self.write(circuit, sink, None, clause.iter().copied()),
        }
    }

    #[inline]
    fn is_inlined(&self, circuit: &Circuit, lit: Lit) -> bool {
        circuit.gate(lit.node()).0 == Gate::And
            && !circuit.is_shared(lit.node())
            && self.existing(lit).is_none()
    }

    /// The literal's variable, with its definition put in line.
    #[inline]
    pub fn using(&mut self, circuit: &Circuit, lit: Lit) -> SatLit {
        if self.nodes.next_idx() <= lit.node() {
            self.nodes.resize(circuit.len(), Entry::default());
        }
        let node = &mut self.nodes[lit.node()];
        let variable = *node.variable.get_or_insert_with(|| {
            let is_gate = circuit.gate(lit.node()).0 != Gate::Input;
            let asked = !lit.is_negated();
            let first = node.phase.unwrap_or(is_gate && asked == (self.phase == Phase::Asked));
            let variable = SatLit::after(self.variables);
            self.variables += 1;
            self.meanings.push(Lit::of_node(lit.node()).is(first));
            if first { variable } else { !variable }
        });
        for direction in [Some(lit), node.is_atom.then_some(!lit)].into_iter().flatten() {
            let is_defined = &mut node.defined[usize::from(direction.is_negated())];
            if !*is_defined {
                *is_defined = true;
                self.undefined.push(direction);
            }
        }
        if lit.is_negated() { !variable } else { variable }
    }

    fn define(&mut self, circuit: &Circuit, sink: &mut impl ClauseSink) {
        while !self.is_defined() {
            self.define_next(circuit, sink);
        }
    }

    /// Whether all gates in use have their definition.
    #[inline]
    pub fn is_defined(&self) -> bool {
        self.undefined.is_empty()
    }

    /// Writes one of the definitions that are missing.
    #[inline]
    pub fn define_next(&mut self, circuit: &Circuit, sink: &mut impl ClauseSink) {
        let Some(lit) = self.undefined.pop() else { return };
        let premise = self.existing(lit);
        match circuit.gate(lit.node()) {
            (Gate::And, operands) if !lit.is_negated() => {
                self.write_implied(circuit, sink, premise, operands)
            }
            (Gate::Threshold | Gate::CostBound, _) => self.deferred.push(lit),
            _ => circuit.define(lit, |clause| self.write(circuit, sink, premise, clause)),
        }
    }

    /// Writes that `premise` implies all the literals.
    fn write_implied(
        &mut self,
        circuit: &Circuit,
        sink: &mut impl ClauseSink,
        premise: Option<SatLit>,
        all: &[Lit],
    ) {
        self.conjuncts.extend(all);
        while let Some(lit) = self.conjuncts.pop() {
            if !lit.is_negated() && self.is_inlined(circuit, lit) {
                self.conjuncts.extend(circuit.gate(lit.node()).1);
            } else {
                self.write(circuit, sink, premise, [lit]);
            }
        }
    }

    /// Writes that `premise` implies one of the literals.
    fn write(
        &mut self,
        circuit: &Circuit,
        sink: &mut impl ClauseSink,
        premise: Option<SatLit>,
        any: impl IntoIterator<Item = Lit>,
    ) {
        self.clause.clear();
        self.clause.extend(premise.map(|premise| !premise));
        for first in any {
            let mut next = Some(first);
            while let Some(lit) = next {
                if lit.is_negated() && self.is_inlined(circuit, lit) {
                    self.disjuncts.extend(circuit.gate(lit.node()).1.iter().map(|&l| !l));
                } else {
                    let literal = self.using(circuit, lit);
                    self.clause.push(literal);
                }
                next = self.disjuncts.pop();
            }
        }
        self.clauses += 1;
        sink.add_clause(&self.clause);
    }
}
