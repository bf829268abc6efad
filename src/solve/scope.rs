//! What holds in every answer set that counts for a call: a stack of assumptions.

use crate::encode::Lit;

#[derive(Default)]
pub(super) struct Scope {
    assumptions: Vec<Lit>,
    /// How many of them are as in the last search.
    unchanged: usize,
    /// How many assumptions that search had, its own included.
    searched: usize,
    /// The guard of the caller's nogoods. It is the first assumption.
    floor: Option<Lit>,
}

impl Scope {
    /// Widens the scope to all answer sets.
    pub fn clear(&mut self) {
        self.assumptions.clear();
        (self.unchanged, self.searched, self.floor) = (0, 0, None);
    }

    /// The same scope, for a search that has seen none of it.
    pub fn fork(&self) -> Scope {
        Scope { assumptions: self.assumptions.clone(), floor: self.floor, ..Scope::default() }
    }

    pub fn assumptions(&self) -> &[Lit] {
        &self.assumptions
    }

    /// The number of assumptions.
    #[inline]
    pub fn depth(&self) -> usize {
        self.assumptions.len()
    }

    /// Narrows the scope.
    #[inline]
    pub fn assume(&mut self, gates: impl IntoIterator<Item = Lit>) {
        self.assumptions.extend(gates);
    }

    /// Widens the scope to what it was at an earlier [depth](Self::depth).
    #[inline]
    pub fn retract(&mut self, depth: usize) {
        debug_assert!(depth >= usize::from(self.floor.is_some()));
        self.assumptions.truncate(depth);
        self.unchanged = self.unchanged.min(depth);
    }

    pub fn floor(&self) -> Option<Lit> {
        self.floor
    }

    /// Assumes a guard for good, below all else.
    pub fn set_floor(&mut self, guard: Lit) {
        debug_assert!(self.floor.is_none());
        self.assumptions.insert(0, guard);
        (self.floor, self.unchanged) = (Some(guard), 0);
    }

    /// The depth, in a measure that a later floor does not shift.
    pub fn mark(&self) -> usize {
        self.depth() - usize::from(self.floor.is_some())
    }

    /// Widens the scope to what it was at a [mark](Self::mark), but for the floor.
    pub fn retract_to(&mut self, mark: usize) {
        self.retract(mark + usize::from(self.floor.is_some()));
    }

    /// Runs a search. It gets the assumptions with `extra` on top, and how many of them are as in
    /// the search before.
    #[inline]
    pub fn search<T>(&mut self, extra: &[Lit], search: impl FnOnce(&[Lit], usize) -> T) -> T {
        let depth = self.depth();
        self.assumptions.extend(extra);
        let result = search(&self.assumptions, self.unchanged);
        (self.unchanged, self.searched) = (depth, self.depth());
        self.assumptions.truncate(depth);
        result
    }

    /// Whether the last search assumed just what is in scope now.
    #[inline]
    pub fn is_as_searched(&self) -> bool {
        (self.unchanged, self.searched) == (self.depth(), self.depth())
    }
}
