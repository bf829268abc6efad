//! What the methods of an optimisation ask of their thread: answer sets within its scope.

use crate::encode::{Cost, Lit};
use crate::search::{Lane, Purpose, Reply, Request};
use crate::solve::scope::Scope;

pub(super) struct Searcher<'a, 'm> {
    pub lane: Lane<'a, 'm>,
    pub scope: &'a mut Scope,
}

impl Searcher<'_, '_> {
    /// Looks for an answer set in scope with `all_of` and, if given, `one_of`, until the lane's
    /// ticks reach `limit` or it is stopped.
    pub fn search(
        &mut self,
        purpose: Purpose,
        all_of: &[Lit],
        one_of: Option<&[Lit]>,
        limit: u64,
    ) -> Reply {
        self.scope.search(all_of, |assumptions, unchanged| {
            self.lane.search(Request { assumptions, one_of, purpose }, unchanged, limit)
        })
    }

    /// See [`Cost::below`].
    pub fn below(&mut self, cost: &Cost, bound: i64) -> Lit {
        self.lane.build(|circuit| cost.below(circuit, bound))
    }
}
