//! A small backdoor, found in linear time.

use crate::table::Rows;

/// A set of atoms that leaves at most one atom of each head outside: a vertex cover of the head
/// graph. It holds every atom that is `given`.
///
/// The atoms outside are chosen greedily, those with the fewest neighbours first. Heads are never
/// expanded to cliques.
pub(crate) fn greedy_cover(
    heads: Rows<'_, u32>,
    deriving: Rows<'_, u32>,
    given: impl Fn(usize) -> bool,
) -> Vec<bool> {
    let degree = |atom: usize| -> usize {
        deriving[atom].iter().map(|&rule| heads[rule as usize].len() - 1).sum()
    };
    let mut covering: Vec<bool> = (0..deriving.len()).map(given).collect();
    let mut order: Vec<(usize, usize)> =
        (0..deriving.len()).map(|atom| (degree(atom), atom)).filter(|entry| entry.0 > 0).collect();
    order.sort_unstable();
    let mut taken = vec![false; heads.len()];
    for (_, atom) in order {
        covering[atom] |= deriving[atom].iter().any(|&rule| taken[rule as usize]);
        if !covering[atom] {
            deriving[atom].iter().for_each(|&rule| taken[rule as usize] = true);
        }
    }
    covering
}
