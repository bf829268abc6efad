//! Equivalent literals: those on a cycle of binary clauses.

use crate::index::{Key, keys};
use crate::native::constraints::Constraints;
use crate::native::literal::{ByLit, Lit, Var};
use crate::structure::strongly_connected;
use crate::table::Table;

/// For each literal, the one that stands for all that are equivalent to it, which is frozen if any
/// of them is. Only open variables that are `is_decided` take part. There is no result if a literal
/// is equivalent to its negation.
pub(super) fn representatives(
    constraints: &mut Constraints,
    is_decided: impl Fn(Var) -> bool,
) -> Option<ByLit<Lit>> {
    let Constraints { trail, clauses, extension, .. } = constraints;
    let mut representatives: ByLit<Lit> = keys(0..2 * trail.variables()).collect();
    let mut implied = Table::<Lit, Lit>::default();
    for &lit in &representatives {
        let takes_part = |lit: &Lit| trail.is_open(*lit) && is_decided(lit.var());
        implied.push(clauses.implied_by(lit).filter(takes_part));
    }
    trail.ticks += 2 * (implied.len() + implied.items().len()) as u64;
    for class in strongly_connected(&implied).rows() {
        let rank = |lit: &&Lit| (extension.is_free(lit.var()), lit.var().position());
        if let Some(&best) = class.iter().min_by_key(rank) {
            if class.contains(&!best) {
                return None;
            }
            class.iter().for_each(|&lit| representatives[lit] = best);
        }
    }
    Some(representatives)
}
