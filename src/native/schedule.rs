//! When the search simplifies its clauses and varies its course. None of this changes an answer.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Schedule {
    /// The conflicts without a model before the first round of inprocessing.
    pub first_round: u64,
}

impl Schedule {
    pub const SHIPPED: Schedule = Schedule { first_round: 2_000 };

    /// Values under which tiny programs take every path. Each `variant` gives other ones.
    pub fn hurried(variant: u8) -> Schedule {
        Schedule { first_round: u64::from(variant % 3) }
    }
}
