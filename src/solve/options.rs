//! How a solver goes about its work. No option changes the answers.

/// What is added to the SAT instance when a candidate is not minimal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Loop nogoods, and as many blocks as the rounds so far have paid for.
    #[default]
    Auto,
    /// The block that refutes the candidate: at most 2^k for a component.
    Blocks,
    /// Loop nogoods, which are short but rule out one unfounded set each.
    Nogoods,
    /// Nothing, because all blocks are there from the start. This is the paper's formula, kept as
    /// a baseline. Calls fail with [`Error::TooLarge`](crate::Error::TooLarge) if k is too large.
    Eager,
}

/// The settings of a [`Solver`](crate::Solver). Start from the default and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// How to refine.
    pub strategy: Strategy,
    /// How many searches run side by side, from 1 to 64; other numbers count as the nearest of
    /// these. Only with one is the order of answers the same in every run.
    pub threads: usize,
    /// Whether to check each answer set and its cost against the program as written, with code
    /// that shares nothing with the search. A mismatch is [`Error::Verification`](crate::Error).
    pub verify: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options { strategy: Strategy::Auto, threads: 1, verify: false }
    }
}
