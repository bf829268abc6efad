//! MinCheck as the paper states it, one subset at a time: the standard for the fast versions.

use super::reduct::Reduct;
use crate::table::Table;

/// A smaller model of the reduct, if MinCheck fails for some subset X_1 of the backdoor.
pub(crate) fn smaller_model(reduct: &Reduct) -> Option<Vec<bool>> {
    let uses = reduct.premises.rows().enumerate().flat_map(|(rule, premises)| {
        premises.iter().enumerate().map(move |(at, &atom)| (atom as usize, (rule, at)))
    });
    let using = Table::grouped(reduct.atoms, uses);
    (0..1u64 << reduct.k).find_map(|x1| min_check(reduct, &using, x1))
}

/// L ∪ X_1, unless one of the conditions holds. X_1 is given by the bits of `x1`.
///
/// The reduct has only atoms of M, so X_1 ⊆ M and (b) cannot hold. Condition (d) implies (a).
fn min_check(reduct: &Reduct, using: &Table<(usize, usize)>, x1: u64) -> Option<Vec<bool>> {
    let in_x = |atom: u32| (atom as usize) < reduct.k;
    let in_x1 = |atom: u32| in_x(atom) && x1 >> atom & 1 == 1;

    // The least model L of the restricted Horn program, after Dowling and Gallier.
    let threshold = |rule: usize| {
        reduct.sums[rule].first().copied().unwrap_or(reduct.premises[rule].len() as i64)
    };
    let mut missing: Vec<i64> = (0..reduct.heads.len()).map(threshold).collect();
    let mut fired: Vec<usize> = (0..missing.len()).filter(|&rule| missing[rule] <= 0).collect();
    let mut derived: Vec<u32> = (0..reduct.k as u32).filter(|&atom| in_x1(atom)).collect();
    let mut model = vec![false; reduct.atoms];
    let mut violated = false;
    while !(fired.is_empty() && derived.is_empty()) {
        for rule in fired.drain(..).filter(|&rule| !reduct.heads[rule].iter().any(|&a| in_x1(a))) {
            match reduct.heads[rule].iter().find(|&&atom| !in_x(atom)) {
                Some(&atom) => derived.push(atom),
                None => violated = true,
            }
        }
        for atom in derived.drain(..).filter(|&a| !std::mem::replace(&mut model[a as usize], true))
        {
            for &(rule, at) in &using[atom as usize] {
                let weight = reduct.sums[rule].get(at + 1).copied().unwrap_or(1);
                fired.extend((1..=weight).contains(&missing[rule]).then_some(rule));
                missing[rule] -= weight;
            }
        }
    }

    // (a) L violates a constraint, or (c) L ∪ X_1 is not a proper subset of M.
    (!violated && model.contains(&false)).then_some(model)
}
