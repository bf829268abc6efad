//! Aggregates that are not convex in the atoms of their own positive cycle.
//!
//! Such an aggregate is made monotone by giving each atom `a` of the cycle a dual, which stands for
//! "`a` is not in the smaller set". Once the aggregate holds, all duals are true, and a smaller set
//! has to keep `a` or its dual. See Alviano, Faber and Gebser, "Rewriting recursive aggregates in
//! answer set programming: back to monotonicity".
//!
//! With those rules alone, the atom for the aggregate can support itself through the duals, and
//! only the minimality check finds out that it is false. So it is also tied to the aggregate's
//! value in the answer set, which then propagates in both directions.

use crate::ground::emit::circuit::{Circuit, Cycles};
use crate::program::{Atom, Literal};
use hashbrown::HashMap;

pub(super) struct Saturation<'a> {
    /// The atom that stands for the aggregate.
    goal: Atom,
    cycles: &'a Cycles,
    duals: HashMap<Atom, Atom>,
}

impl<'a> Saturation<'a> {
    /// `holds` says that the aggregate is true of the answer set.
    pub fn new(goal: Atom, holds: Literal, cycles: &'a Cycles, circuit: &mut Circuit<'_>) -> Self {
        circuit.simplified_rule(&[], &[goal.into(), !holds]);
        circuit.simplified_rule(&[], &[!goal, holds]);
        Saturation { goal, cycles, duals: HashMap::new() }
    }

    fn dual(&mut self, literal: Literal, circuit: &mut Circuit<'_>) -> Literal {
        let goal = self.goal;
        if !self.cycles.joins(goal, literal) {
            return circuit.not(literal);
        }
        let dual = self.duals.entry(literal.atom()).or_insert_with(|| {
            let (dual, assumed) = (circuit.atom(), circuit.not_not(goal.into()));
            circuit.rule(&[dual], &[!literal]);
            circuit.rule(&[dual], &[goal.into()]);
            circuit.rule(&[literal.atom(), dual], &[assumed]);
            dual
        });
        (*dual).into()
    }

    /// A literal that is monotone in the duals, and says that none of the conjunctions holds.
    pub fn fails<'l>(
        &mut self,
        conjunctions: impl Iterator<Item = &'l [Literal]>,
        circuit: &mut Circuit<'_>,
    ) -> Literal {
        let mut failures = Vec::new();
        for conjunction in conjunctions {
            let duals: Vec<Literal> = conjunction.iter().map(|&l| self.dual(l, circuit)).collect();
            failures.push(circuit.any_of(&duals));
        }
        circuit.all(&failures)
    }
}
