//! Gives the native search the rules of positive cycles.

use super::gates::Loader;
use crate::encode::{ByAtom, Circuit, Component, Lit, LocalRule};
use crate::native::Term;
use index_vec::IndexSlice;

impl Loader {
    /// Gives the search the rules of a component, with the `bodies` of those without weights.
    pub fn add_component(
        &mut self,
        circuit: &Circuit,
        component: &Component,
        bodies: &IndexSlice<LocalRule, [Lit]>,
    ) {
        let literals: ByAtom<_> = component.truth.iter().map(|&l| self.using(circuit, l)).collect();
        let constraints = self.search.constraints();
        let atoms: ByAtom<_> = literals.iter().map(|&l| constraints.add_loop_atom(l)).collect();
        let mut premises = Vec::new();
        for rule in component.rules() {
            let (heads, numbers) = (&component.heads[rule], &component.premises[rule]);
            if let Some(weights) = component.weights(rule) {
                let inside = numbers.iter().zip(weights.inside).map(|(&atom, &weight)| Term {
                    lit: literals[atom],
                    weight,
                    premise: Some(atoms[atom]),
                });
                let outside = weights.outside.iter().map(|&(lit, weight)| Term {
                    lit: self.using(circuit, lit),
                    weight,
                    premise: None,
                });
                let terms: Vec<Term> = inside.chain(outside).collect();
                let head = atoms[heads[0]];
                self.search.constraints().add_loop_sum(head, weights.bound, &terms);
                continue;
            }
            premises.clear();
            premises.extend(numbers.iter().map(|&atom| atoms[atom]));
            // Other head atoms in the component are left to the minimality check.
            let body = self.using(circuit, bodies[rule]);
            for &head in heads {
                self.search.constraints().add_loop_rule(atoms[head], body, &premises);
            }
        }
    }
}
