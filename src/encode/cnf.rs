//! Turns a circuit into clauses, on demand.
//!
//! A gate gets a variable when a clause or assumption first uses it, and only the direction of
//! its definition that this use needs (Plaisted and Greenbaum). So a model fixes the inputs, and
//! the true value of a gate comes from an [`Assignment`](super::Assignment), never from its
//! variable.

use super::{Circuit, Gate, Lit};
use crate::sat::{ClauseSink, SatLit};
use crate::table::Table;

/// The value that the SAT solver tries first.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Phases {
    pub inputs: bool,
    pub gates: bool,
    pub full: bool,
}

#[derive(Clone, Copy, Default)]
struct Node {
    variable: Option<SatLit>,
    /// Whether the variable implies the gate, and whether its negation implies the gate's.
    defined: [bool; 2],
}

/// The clauses of one circuit, as given to one sink.
#[derive(Default)]
pub(crate) struct Cnf {
    nodes: Vec<Node>,
    phases: Phases,
    /// Literals in use whose definition is still to be written.
    undefined: Vec<Lit>,
    clause: Vec<SatLit>,
    pub variables: usize,
    pub clauses: u64,
}

impl Cnf {
    pub fn new(phases: Phases) -> Cnf {
        Cnf { phases, ..Cnf::default() }
    }

    /// The literal's variable, if any clause has used it.
    #[inline]
    pub fn existing(&self, lit: Lit) -> Option<SatLit> {
        let variable = self.nodes.get(lit.node())?.variable?;
        Some(if lit.is_negated() { !variable } else { variable })
    }

    /// A SAT literal that implies `lit`.
    #[inline]
    pub fn literal(&mut self, circuit: &Circuit, sink: &mut impl ClauseSink, lit: Lit) -> SatLit {
        let literal = self.using(circuit, lit);
        self.define(circuit, sink);
        literal
    }

    /// Writes `clauses` from row `start` on, with the gates that they use.
    pub fn add(
        &mut self,
        circuit: &Circuit,
        sink: &mut impl ClauseSink,
        clauses: &Table<Lit>,
        start: usize,
    ) {
        let mut units = Vec::new();
        for row in start..clauses.len() {
            match clauses[row] {
                [unit] => units.push(unit),
                ref clause => self.write(circuit, sink, None, clause.iter().copied()),
            }
            // A required conjunction or disjunction needs no variable of its own.
            let mut seen = hashbrown::HashSet::new();
            while let Some(unit) = units.pop() {
                match circuit.gate(unit.node()) {
                    (Gate::And, operands) if self.existing(unit).is_none() => {
                        if unit.is_negated() {
                            self.write(circuit, sink, None, operands.iter().map(|&l| !l));
                        } else {
                            units.extend(operands.iter().filter(|&&operand| seen.insert(operand)));
                        }
                    }
                    _ => self.write(circuit, sink, None, [unit]),
                }
            }
            self.define(circuit, sink);
        }
    }

    /// The literal's variable, with its definition put in line.
    #[inline]
    fn using(&mut self, circuit: &Circuit, lit: Lit) -> SatLit {
        if self.nodes.len() <= lit.node() {
            self.nodes.resize(circuit.len(), Node::default());
        }
        let node = &mut self.nodes[lit.node()];
        let variable = *node.variable.get_or_insert_with(|| {
            let is_input = circuit.gate(lit.node()).0 == Gate::Input;
            let first = if is_input { self.phases.inputs } else { self.phases.gates };
            let variable = SatLit::after(self.variables);
            self.variables += 1;
            if first { variable } else { !variable }
        });
        if !std::mem::replace(&mut node.defined[usize::from(lit.is_negated())], true) {
            self.undefined.push(lit);
        }
        if self.phases.full
            && !std::mem::replace(&mut node.defined[usize::from(!lit.is_negated())], true)
        {
            self.undefined.push(!lit);
        }
        if lit.is_negated() { !variable } else { variable }
    }

    fn define(&mut self, circuit: &Circuit, sink: &mut impl ClauseSink) {
        while let Some(lit) = self.undefined.pop() {
            let (premise, positive) = (self.existing(lit), !lit.is_negated());
            let mut implies = |clause: &[Lit]| {
                self.write(circuit, sink, premise, clause.iter().map(|l| l.is(positive)));
            };
            match circuit.gate(lit.node()) {
                (Gate::And, operands) if positive => operands.chunks(1).for_each(implies),
                (Gate::And, operands) => implies(operands),
                (Gate::Branch, &[x, high, low]) => {
                    let (certain, other) = if positive { (high, low) } else { (low, high) };
                    implies(&[certain]);
                    implies(&[x, other]);
                }
                (Gate::Majority, &[a, b, c]) => {
                    [[a, b], [a, c], [b, c]].iter().for_each(|c| implies(c))
                }
                (Gate::Parity, operands) => {
                    // One clause against each assignment of the wrong parity.
                    for bits in (0u32..1 << operands.len())
                        .filter(|b| (b.count_ones() % 2 == 1) != positive)
                    {
                        let clause =
                            operands.iter().enumerate().map(|(i, l)| l.is(bits >> i & 1 == 0));
                        self.write(circuit, sink, premise, clause);
                    }
                }
                _ => {}
            }
        }
    }

    fn write(
        &mut self,
        circuit: &Circuit,
        sink: &mut impl ClauseSink,
        premise: Option<SatLit>,
        clause: impl IntoIterator<Item = Lit>,
    ) {
        self.clause.clear();
        self.clause.extend(premise.map(|premise| !premise));
        for lit in clause {
            let literal = self.using(circuit, lit);
            self.clause.push(literal);
        }
        self.clauses += 1;
        sink.add_clause(&self.clause);
    }
}
