//! What is minimised, and what an answer set costs.

use crate::encode::{Assignment, Sum};

pub(super) struct Objective {
    /// The cost at each priority, highest first.
    pub sums: Vec<Sum>,
    /// The first of them whose least value is not proven yet.
    pub level: usize,
}

/// An answer set as the searches see it. Only the gates of atoms are sure to have their values.
pub(super) struct Solution {
    pub values: Assignment,
    pub cost: Vec<i64>,
}

impl Objective {
    pub fn is_settled(&self) -> bool {
        self.level == self.sums.len()
    }

    pub fn evaluate(&self, values: &Assignment) -> Solution {
        let value = |sum: &Sum| {
            let paid = sum.terms.iter().filter(|term| values.holds(term.0));
            sum.constant + paid.map(|term| term.1).sum::<i64>()
        };
        Solution { values: values.clone(), cost: self.sums.iter().map(value).collect() }
    }
}
