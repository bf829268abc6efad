//! A small backdoor, found in linear time.

use crate::index::{Key, keys};
use crate::table::Rows;
use index_vec::{Idx, IndexVec};

/// A set of atoms that leaves at most one atom of each head outside: a vertex cover of the head
/// graph. It holds every atom that is `given`.
///
/// The atoms outside are chosen greedily, those with the fewest neighbours first. Heads are never
/// expanded to cliques.
pub(crate) fn greedy_cover<A: Key + Idx, R: Key + Idx>(
    heads: Rows<'_, A, R>,
    deriving: Rows<'_, R, A>,
    given: impl Fn(A) -> bool,
) -> IndexVec<A, bool> {
    let degree = |atom: A| deriving[atom].iter().map(|&rule| heads[rule].len() - 1).sum();
    let atoms = keys(0..deriving.len());
    let mut covering: IndexVec<A, bool> = atoms.clone().map(given).collect();
    let mut order: Vec<(usize, A)> =
        atoms.map(|atom| (degree(atom), atom)).filter(|entry| entry.0 > 0).collect();
    order.sort_unstable();
    let mut taken: IndexVec<R, bool> = vec![false; heads.len()].into();
    for (_, atom) in order {
        covering[atom] |= deriving[atom].iter().any(|&rule| taken[rule]);
        if !covering[atom] {
            deriving[atom].iter().for_each(|&rule| taken[rule] = true);
        }
    }
    covering
}
