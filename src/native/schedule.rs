//! When the search simplifies its clauses and varies its course. None of this changes an answer.

/// A word is a unit of the problem's size: about a literal of a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Schedule {
    /// The conflicts before the first round of inprocessing. Later gaps are multiples of it.
    pub first_round: u64,
    /// The ticks that the search spends for each word before a round, and before the first one that
    /// eliminates variables.
    pub round_ticks: u64,
    pub elimination_ticks: u64,
    /// A round is left out if models have come more often than once in this many conflicts.
    pub hard_model: u64,
    /// The ticks that each technique may take beyond its share.
    pub allowance: u64,
    /// The conflicts without progress before the first fresh start. Later gaps are multiples of it.
    pub first_rephase: u64,
    /// The conflicts before learnt clauses are shrunk. A shrunk clause is shorter but rules out
    /// less, which pays in a long search and can cost an easy one ten times the conflicts.
    pub first_shrinking: u64,
}

impl Schedule {
    pub const SHIPPED: Schedule = Schedule {
        first_round: 100,
        round_ticks: 3,
        elimination_ticks: 15,
        hard_model: 100,
        allowance: 10_000,
        first_rephase: 1_000,
        first_shrinking: 2_000,
    };

    /// Values under which tiny programs take every path. Each `variant` gives other ones.
    pub fn hurried(variant: u8) -> Schedule {
        Schedule {
            first_round: u64::from(variant % 3 / 2),
            round_ticks: 0,
            elimination_ticks: u64::from(variant % 5 / 4),
            hard_model: 0,
            allowance: if variant.is_multiple_of(7) { 20 } else { 20_000 },
            first_rephase: 1 + u64::from(variant % 2),
            first_shrinking: 3 * u64::from(variant % 4 / 3),
        }
    }
}
