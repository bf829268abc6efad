//! Formulas that are not convex in the atoms of their own positive cycle.
//!
//! Such a formula is made monotone by giving each atom `a` of the cycle a dual, which stands for
//! "`a` is not in the smaller set". Once the formula holds, all duals are true, and a smaller set
//! has to keep `a` or its dual. See Alviano, Faber and Gebser, "Rewriting recursive aggregates in
//! answer set programming: back to monotonicity".

use crate::ground::context::Context;
use crate::program::{Atom, Literal};
use hashbrown::HashMap;

pub(super) struct Saturation {
    /// The atom that stands for the formula.
    goal: Atom,
    duals: HashMap<Atom, Atom>,
}

impl Context<'_> {
    /// Whether a smaller set can lack a literal that the answer set has, for this component's sake.
    pub(super) fn is_cyclic(&self, literal: Literal) -> bool {
        let atoms = self.cyclic_atoms.as_ref();
        literal.is_positive() && atoms.is_some_and(|atoms| atoms.contains(&literal.atom()))
    }
}

impl Saturation {
    pub fn new(context: &mut Context<'_>) -> Saturation {
        Saturation { goal: context.circuit.atom(), duals: HashMap::new() }
    }

    fn dual(&mut self, literal: Literal, context: &mut Context<'_>) -> Literal {
        if !context.is_cyclic(literal) {
            return context.circuit.not(literal);
        }
        let (goal, circuit) = (self.goal, &mut context.circuit);
        let dual = self.duals.entry(literal.atom()).or_insert_with(|| {
            let (dual, assumed) = (circuit.atom(), circuit.not(!goal));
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
        context: &mut Context<'_>,
    ) -> Literal {
        let mut failures = Vec::new();
        for conjunction in conjunctions {
            let duals: Vec<Literal> = conjunction.iter().map(|&l| self.dual(l, context)).collect();
            failures.push(context.circuit.any_of(&duals));
        }
        context.circuit.all(&failures)
    }

    /// The literal for the formula, which holds when one of the bodies does.
    pub fn define<'l>(
        self,
        bodies: impl Iterator<Item = &'l [Literal]>,
        context: &mut Context<'_>,
    ) -> Literal {
        bodies.for_each(|body| context.circuit.simplified_rule(&[self.goal], body));
        self.goal.into()
    }
}
