//! How a solver goes about its work. No option changes which answer sets there are.

use crate::search::{Domain, Sign, Strategy};
use crate::tuning::Tuning;

/// The settings of a [`Solver`](crate::Solver). Start from the default and set fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// How to search.
    pub strategy: Strategy,
    /// How many searches run side by side, from 1 to 64; other numbers count as the nearest of
    /// these. Only with one is the order of answers the same in every run.
    pub threads: usize,
    /// Whether to check each answer set and its cost against the program as written, with code
    /// that shares nothing with the search. A mismatch is [`Error::Verification`](crate::Error).
    pub verify: bool,
    /// If set, heuristic statements count, and say which answer set comes first.
    pub domain: Option<Domain>,
    /// The value that guessed atoms are tried with first.
    pub sign: Sign,
    /// The share of the guessed atoms, from 0 to 1, that are decided at a random place in the order.
    pub random_frequency: f64,
    /// For [`Sign::Random`] and `random_frequency`. With one thread, a seed repeats its answers.
    pub seed: u64,
    pub(super) tuning: Tuning,
}

impl Options {
    /// Lowers the private thresholds, so that tiny programs take every path of the search. This
    /// is for the project's own tests, and no part of the stable interface.
    #[doc(hidden)]
    pub fn hurry(&mut self, variant: u8) {
        self.tuning = Tuning::hurried(variant);
    }
}

impl Default for Options {
    fn default() -> Self {
        Options {
            strategy: Strategy::Auto,
            threads: 1,
            verify: false,
            domain: None,
            sign: Sign::Auto,
            random_frequency: 0.0,
            seed: 1,
            tuning: Tuning::SHIPPED,
        }
    }
}
