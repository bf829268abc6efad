//! Loop nogoods: "this set is not unfounded".

use super::assignment::Assignment;
use super::circuit::Circuit;
use super::component::{ByAtom, Component, LocalAtom, LocalRule, Weights};
use super::literal::Lit;

/// A weight body of up to this many literals is encoded anew without the unfounded atoms. For a
/// longer one, the nogood only asks that one of its false literals becomes true. One of more than
/// `long_sum` would need too many of those, and gets a threshold.
const MAX_EXACT_SUM: usize = 12;

/// Requires an atom of `set`, which is sorted and unfounded in `candidate`, to be true only if a
/// rule supports the set from outside.
pub(crate) fn add_nogood(
    circuit: &mut Circuit,
    component: &Component,
    set: &[LocalAtom],
    candidate: &Assignment,
    long_sum: usize,
) {
    debug_assert!(set.is_sorted());
    // A table of the whole component pays only for a set that is a good part of it.
    let mut table =
        if 64 * set.len() > component.len() { component.by_atom(false) } else { ByAtom::new() };
    if !table.is_empty() {
        set.iter().for_each(|&atom| table[atom] = true);
    }
    let inside = |atom: &LocalAtom| match table.get(*atom) {
        Some(&is_inside) => is_inside,
        None => set.binary_search(atom).is_ok(),
    };
    let truth = |atom: &LocalAtom| component.truth[*atom];
    let is_external = |rule: &LocalRule| {
        component.has_weights(*rule) || !component.premises[*rule].iter().any(inside)
    };
    let deriving = set.iter().flat_map(|&atom| &component.deriving[atom]);
    let mut rules: Vec<LocalRule> = deriving.copied().filter(is_external).collect();
    rules.sort_unstable();
    rules.dedup();

    let (mut supports, mut premises, mut body) = (Vec::new(), Vec::new(), Vec::new());
    for rule in rules {
        premises.clear();
        premises.extend(
            component.premises[rule].iter().map(|a| if inside(a) { Lit::FALSE } else { truth(a) }),
        );
        let terms = |weights: Weights<'_>| premises.len() + weights.outside.len();
        match component.weights(rule) {
            Some(weights) if terms(weights) > long_sum => {
                supports.push(weights.sum(&premises).threshold(circuit, weights.bound));
            }
            Some(weights) if terms(weights) > MAX_EXACT_SUM => {
                let literals =
                    premises.iter().copied().chain(weights.outside.iter().map(|term| term.0));
                supports.extend(literals.filter(|&lit| !candidate.holds(lit)));
            }
            _ => {
                body.clear();
                component.gather_body(circuit, rule, &premises, &mut body);
                body.extend(component.heads[rule].iter().filter(|a| !inside(a)).map(|a| !truth(a)));
                supports.push(circuit.and(body.iter().copied()));
            }
        }
    }
    let all_false = circuit.and(set.iter().map(|atom| !truth(atom)));
    circuit.require(supports.into_iter().chain([all_false]));
}
