//! Counts and times.

use std::time::Duration;

/// What a solver has done, in all its calls together.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// Atoms of the program.
    pub atoms: usize,
    /// Rules of the program.
    pub rules: usize,
    /// Variables of the SAT instance.
    pub variables: usize,
    /// Clauses given to the SAT instance.
    pub clauses: u64,
    /// Components of the simplified program that have a positive cycle.
    pub components: usize,
    /// The largest backdoor of a component: k.
    pub backdoor: usize,
    /// The blocks that the eager formula has: the sum of 2^k over the components. May be infinite.
    pub possible_blocks: f64,
    /// Models of the SAT instance that were checked for minimality.
    pub candidates: u64,
    /// Minimality blocks in the SAT instance. With several threads, in that of the first.
    pub blocks: u64,
    /// Loop nogoods added.
    pub nogoods: u64,
    /// Conflicts in the search for candidates.
    pub conflicts: u64,
    /// How often the SAT instance was built anew.
    pub restarts: u64,
    /// The best cost of the running or latest optimisation, highest priority first.
    pub best_cost: Option<Vec<i64>>,
    /// Time spent simplifying and encoding the program.
    pub setup_time: Duration,
    /// Time spent searching for candidates.
    pub search_time: Duration,
    /// Time spent checking candidates.
    pub check_time: Duration,
    /// Time spent building blocks and nogoods.
    pub refine_time: Duration,
}
