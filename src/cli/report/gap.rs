//! What lies between a lower bound and the best cost.

use std::fmt;

/// It displays as clasp writes it: the settled priorities, and then `[lower;upper]` of the next.
pub struct Gap {
    settled: Vec<i64>,
    lower: i64,
    upper: i64,
}

impl Gap {
    /// There is none if the two agree as far as the bound goes.
    pub fn between(lower: &[i64], cost: &[i64]) -> Option<Gap> {
        let open = lower.iter().zip(cost).position(|(lower, upper)| lower != upper)?;
        Some(Gap { settled: cost[..open].to_vec(), lower: lower[open], upper: cost[open] })
    }

    /// The width as a share of the lower bound, to six decimals.
    pub fn error(&self) -> f64 {
        let share = (self.upper - self.lower) as f64 / self.lower.abs() as f64;
        (share * 1e6).round() / 1e6
    }
}

impl fmt::Display for Gap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.settled.iter().try_for_each(|cost| write!(f, "{cost} "))?;
        write!(f, "[{};{}]", self.lower, self.upper)
    }
}
