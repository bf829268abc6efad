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
    /// Variables of the search that has more.
    pub variables: usize,
    /// Clauses and other constraints given to the search that has more.
    pub clauses: u64,
    /// Components of the simplified program that have a positive cycle.
    pub components: usize,
    /// The largest backdoor of a component: k.
    pub backdoor: usize,
    /// The blocks that the eager formula has: the sum of 2^k over the components. May be infinite.
    pub possible_blocks: f64,
    /// Candidates that the searches have proposed.
    pub candidates: u64,
    /// Minimality blocks in the SAT instance. With several threads, in the one that has most.
    pub blocks: u64,
    /// Strong blocks, which all searches get. They compute backdoor atoms from the candidate.
    pub strong_blocks: u64,
    /// Loop nogoods added.
    pub nogoods: u64,
    /// Decisions of the native search. The SAT instance does not tell its own.
    pub choices: u64,
    /// Conflicts in the search for candidates.
    pub conflicts: u64,
    /// Restarts of the native search. The SAT instance does not tell its own.
    pub search_restarts: u64,
    /// How often the searches were built anew, compactions aside. See also `search_restarts`.
    pub restarts: u64,
    /// How often the searches have dropped the parts of the program that were settled for good.
    pub compactions: u64,
    /// The thread, counted from 0, that had the latest result.
    pub winner: usize,
    /// The best cost of the running or latest optimisation, highest priority first.
    pub best_cost: Option<Vec<i64>>,
    /// Neighbourhoods of a best answer set that optimisations have searched.
    pub neighbourhoods: u64,
    /// Those of them that held a better one.
    pub improving_neighbourhoods: u64,
    /// Learnt clauses that a search has got from another, on the same thread or not.
    pub shared_clauses: u64,
    /// Components whose answer sets were counted without listing them.
    pub counted_components: u64,
    /// Time spent simplifying and encoding the program.
    pub setup_time: Duration,
    /// Time spent searching for candidates.
    pub search_time: Duration,
    /// Time spent checking candidates.
    pub check_time: Duration,
    /// Time spent building blocks and nogoods.
    pub refine_time: Duration,
    /// The native search's share of the above.
    pub native: SearchStatistics,
    /// The SAT instance's share.
    pub sat: SearchStatistics,
    /// All steps taken, or an estimate of them. With one thread it is the same in every run.
    pub(crate) ticks: u64,
}

/// What one of the two searches has done.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SearchStatistics {
    /// How often it began a turn.
    pub turns: u64,
    /// Candidates that it proposed.
    pub candidates: u64,
    /// Its conflicts.
    pub conflicts: u64,
    /// Time that it spent searching. Very short calls of the native search are sampled.
    pub time: Duration,
}

/// One of the two searches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Native,
    Sat,
}

impl Side {
    pub fn other(self) -> Side {
        if self == Side::Native { Side::Sat } else { Side::Native }
    }
}

impl Statistics {
    #[inline]
    pub(super) fn of(&mut self, side: Side) -> &mut SearchStatistics {
        match side {
            Side::Native => &mut self.native,
            Side::Sat => &mut self.sat,
        }
    }

    #[inline]
    pub(super) fn count_candidates(&mut self, side: Side, count: u64) {
        self.candidates += count;
        self.of(side).candidates += count;
    }

    #[inline]
    pub(super) fn count_conflicts(&mut self, side: Side, count: u64) {
        self.conflicts += count;
        self.of(side).conflicts += count;
    }

    pub(super) fn count_time(&mut self, side: Side, time: Duration) {
        self.search_time += time;
        self.of(side).time += time;
    }

    /// Takes note of the size of one search.
    pub(super) fn count_size(&mut self, variables: usize, clauses: u64) {
        self.variables = self.variables.max(variables);
        self.clauses = self.clauses.max(clauses);
    }

    /// Adds what another thread has done. Totals of time and ticks stay those of the first.
    pub(super) fn absorb(&mut self, mut other: Statistics) {
        for side in [Side::Native, Side::Sat] {
            let SearchStatistics { turns, candidates, conflicts, time } = *other.of(side);
            self.count_candidates(side, candidates);
            self.count_conflicts(side, conflicts);
            self.of(side).turns += turns;
            self.of(side).time += time;
        }
        self.choices += other.choices;
        self.search_restarts += other.search_restarts;
        self.neighbourhoods += other.neighbourhoods;
        self.improving_neighbourhoods += other.improving_neighbourhoods;
        self.shared_clauses += other.shared_clauses;
        self.nogoods += other.nogoods;
        self.strong_blocks += other.strong_blocks;
        self.blocks = self.blocks.max(other.blocks);
        self.count_size(other.variables, other.clauses);
    }

    /// Forgets what describes the searches as they stand, since they are built anew.
    pub(crate) fn forget_searches(&mut self) {
        (self.variables, self.clauses, self.components, self.backdoor) = (0, 0, 0, 0);
        (self.blocks, self.strong_blocks, self.possible_blocks) = (0, 0, 0.0);
    }
}
