//! Rewrites all clauses on level 0: substitution, subsumption, and then elimination.

use super::eliminate::Eliminator;
use super::equivalences::representatives;
use super::formula::Formula;
use crate::native::arena::{ClauseRef, Usage};
use crate::native::constraints::Constraints;
use crate::native::literal::{Lit, Var};

/// `is_decided` tells whether every model gives a variable a value. Eliminating one may add up to
/// `growth` clauses. The work stops early once the ticks reach `limit`.
pub(super) fn rewrite(
    constraints: &mut Constraints,
    is_decided: impl Fn(Var) -> bool,
    growth: usize,
    limit: u64,
) {
    let Some(representatives) = representatives(constraints, &is_decided) else {
        constraints.is_refuted = true;
        return;
    };
    let substitute = |lit: &Lit| representatives[*lit];
    let Constraints { trail, clauses, extension, is_refuted, .. } = constraints;
    let old = clauses.take();
    let mut formula = Formula::new(trail);
    for (lit, &representative) in representatives.iter_enumerated() {
        // The equivalence itself stays, for a frozen variable. Any other is eliminated with it.
        if lit != representative {
            formula.add([!lit, representative]);
        }
        for other in old.implied_by(!lit).filter(|&other| lit < other) {
            formula.add([lit, other].iter().map(substitute));
        }
    }
    let arena = old.into_arena();
    let long = || arena.iter_from(ClauseRef::default());
    for clause in long().filter(|&clause| !arena.usage(clause).is_learnt()) {
        formula.add(arena.literals(clause).iter().map(substitute));
    }
    // Subsumption must leave ticks for elimination, which gains more.
    formula.simplify(formula.trail.ticks.midpoint(limit));
    extension.compact();
    let mut eliminator = Eliminator::new(&formula, extension, is_decided);
    eliminator.run(&mut formula, 0, limit);
    if growth > 0 {
        eliminator.run(&mut formula, growth, limit);
    }
    *is_refuted = formula.is_refuted;
    formula.clauses().for_each(|clause| _ = clauses.add(clause, Usage::default()));
    for clause in long().filter(|&clause| arena.usage(clause).is_learnt()) {
        constraints.add_learnt(arena.literals(clause).iter().map(substitute), arena.usage(clause));
    }
    constraints.trail.ticks += constraints.clauses.size() as u64;
    constraints.propagate_facts();
}
