//! What is left of a component's reduct once the atoms that every smaller model has are removed.

use crate::table::Table;

/// A positive program whose atoms together form a model. The question is whether it is minimal.
///
/// Atoms `0..k` are the backdoor X: each rule has at most one head atom outside it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reduct {
    pub atoms: usize,
    pub k: usize,
    pub heads: Table<u32>,
    pub premises: Table<u32>,
    /// For a weight body, the bound and then the weight of each premise. Otherwise empty.
    pub sums: Table<i64>,
    /// Rules that the candidate has disabled, and that a smaller model may thus violate. Each such
    /// violation lengthens its nogood, so the best witness has the fewest.
    pub disabled_heads: Table<u32>,
    pub disabled_premises: Table<u32>,
}

impl Reduct {
    pub fn clear(&mut self) {
        (self.atoms, self.k) = (0, 0);
        self.heads.truncate(0);
        self.premises.truncate(0);
        self.sums.truncate(0);
        self.disabled_heads.truncate(0);
        self.disabled_premises.truncate(0);
    }
}
