//! The ways to search that callers choose from.

/// Which searches propose candidates, and what is added when a candidate is not minimal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// The native search and the SAT instance in turns. Both get loop nogoods and the strong blocks
    /// that pay, and the SAT instance gets as many plain blocks as the rounds so far have paid for.
    #[default]
    Auto,
    /// The SAT instance alone, with the block that refutes the candidate: at most 2^k for a
    /// component. It gets the strong blocks that pay too.
    Blocks,
    /// The SAT instance alone, with loop nogoods, which are short but rule out one unfounded set
    /// each.
    Nogoods,
    /// The SAT instance alone, with all blocks from the start. This is the paper's formula, kept as
    /// a baseline. Calls fail with [`Error::TooLarge`](crate::Error::TooLarge) if k is too large.
    Eager,
    /// The native search alone, with loop nogoods and strong blocks for head cycles.
    Native,
}
