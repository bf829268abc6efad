//! What is minimised, and what an answer set costs.

use crate::encode::{Assignment, Cost};
use crate::error::Error;
use crate::program::{Linear, Program};

pub(super) struct Objective {
    /// The cost at each priority, highest first.
    pub costs: Vec<Cost>,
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
        self.level == self.costs.len()
    }

    /// Fails if an answer set in scope shows that the cost at the open priority can sink for ever.
    pub fn require_floor(&self, costs: &[i64], program: &Program) -> Result<(), Error> {
        let cost = &self.costs[self.level];
        if !cost.is_unbounded() || costs[self.level] > cost.least() {
            return Ok(());
        }
        let priority = program.priorities().nth(self.level);
        let terms = priority
            .and_then(|priority| program.integer_minimize(priority))
            .map(Linear::merged_terms);
        let name = terms.iter().flatten().find_map(|term| program.integer_name(term.1));
        let name = name.map_or_else(String::new, |name| name.to_string());
        Err(Error::Invalid(format!(
            "the objective has no floor: nothing bounds the variable `{name}`"
        )))
    }

    pub fn evaluate(&self, values: &Assignment) -> Solution {
        let cost = self.costs.iter().map(|cost| cost.value(values)).collect();
        Solution { values: values.clone(), cost }
    }
}
