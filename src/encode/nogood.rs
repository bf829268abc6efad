//! Loop nogoods: "this set is not unfounded".

use super::{Assignment, Circuit, Component, Lit};

/// A weight body of up to this many literals is encoded anew without the unfounded atoms. For a
/// longer one, the nogood only asks that one of its false literals becomes true.
const MAX_EXACT_SUM: usize = 12;

/// Requires an atom of `set`, which is sorted and unfounded in `candidate`, to be true only if a
/// rule supports the set from outside.
pub(crate) fn add_nogood(
    circuit: &mut Circuit,
    component: &Component,
    set: &[u32],
    candidate: &Assignment,
) {
    let inside = |atom: &u32| set.binary_search(atom).is_ok();
    let truth = |atom: &u32| component.truth[*atom as usize];
    let mut rules: Vec<u32> =
        set.iter().flat_map(|&atom| &component.deriving[atom as usize]).copied().collect();
    rules.sort_unstable();
    rules.dedup();

    let (mut supports, mut premises, mut body) = (Vec::new(), Vec::new(), Vec::new());
    for rule in rules.into_iter().map(|rule| rule as usize) {
        let weights = &component.weights[rule];
        if weights.is_none() && component.premises[rule].iter().any(inside) {
            continue;
        }
        premises.clear();
        premises.extend(
            component.premises[rule].iter().map(|a| if inside(a) { Lit::FALSE } else { truth(a) }),
        );
        match weights {
            Some(weights) if premises.len() + weights.outside.len() > MAX_EXACT_SUM => {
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
    log::trace!(
        "nogood: {} atoms, {} supports",
        set.len(),
        supports.iter().filter(|&&l| l != Lit::FALSE).count()
    );
    let all_false = circuit.and(set.iter().map(|atom| !truth(atom)));
    circuit.require(supports.into_iter().chain([all_false]));
}
