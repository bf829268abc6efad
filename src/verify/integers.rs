//! Whether the values of the integer variables meet the constraints of a model.

use super::model::{Model, fail};
use crate::error::Error;
use crate::program::{
    Comparison, Condition, Constraint, IntegerOptions, IntegerVariable, Linear, Product, Solutions,
};
use std::collections::HashSet;

fn compares(value: i128, comparison: Comparison) -> bool {
    match comparison {
        Comparison::Less => value < 0,
        Comparison::AtMost => value <= 0,
        Comparison::Equal => value == 0,
        Comparison::Unequal => value != 0,
        Comparison::AtLeast => value >= 0,
        Comparison::Greater => value > 0,
    }
}

/// Each of these gives `None` if a variable that matters has no value.
impl Model<'_> {
    fn value(&self, variable: IntegerVariable) -> Option<i128> {
        self.integers[variable.index()].map(i128::from)
    }

    pub fn evaluate(&self, sum: &Linear) -> Option<i128> {
        sum.terms.iter().try_fold(i128::from(sum.constant), |total, &(factor, variable)| {
            total.checked_add(i128::from(factor) * self.value(variable)?)
        })
    }

    fn multiply(&self, product: &Product) -> Option<i128> {
        let [left, right] = product.factors;
        (self.value(left)? * self.value(right)?).checked_mul(product.coefficient.into())
    }

    fn satisfies(&self, constraint: &Constraint) -> Option<bool> {
        match constraint {
            Constraint::Linear(sum, comparison) => Some(compares(self.evaluate(sum)?, *comparison)),
            Constraint::Nonlinear(products, sum, comparison) => {
                let add = |total: i128, product| total.checked_add(self.multiply(product)?);
                Some(compares(products.iter().try_fold(self.evaluate(sum)?, add)?, *comparison))
            }
            Constraint::Domain(variable, ranges) => {
                let value = self.integers[variable.index()]?;
                Some(ranges.iter().any(|range| range.contains(&value)))
            }
            Constraint::Distinct(sums) => {
                let values = sums.iter().map(|sum| self.evaluate(sum));
                Some(values.collect::<Option<HashSet<i128>>>()?.len() == sums.len())
            }
            Constraint::Disjoint(intervals) => {
                let mut spans = Vec::new();
                for &(start, length) in intervals.iter().filter(|interval| interval.1 > 0) {
                    let start = self.value(start)?;
                    spans.push(start..start + i128::from(length));
                }
                spans.sort_unstable_by_key(|span| span.start);
                Some(spans.windows(2).all(|pair| pair[0].end <= pair[1].start))
            }
        }
    }
}

impl Model<'_> {
    pub fn check_constraints(&self) -> Result<(), Error> {
        for (number, (condition, constraint)) in (1..).zip(self.program.constraints()) {
            let wanted = match condition {
                Condition::If(literal) if !self.holds(literal) => continue,
                Condition::Always | Condition::If(_) => true,
                Condition::Iff(literal) => self.holds(literal),
            };
            let cause = match self.satisfies(constraint) {
                Some(holds) if holds == wanted => continue,
                Some(true) => "holds, although its literal does not",
                Some(false) => "is violated",
                None => "has a variable without a value",
            };
            return fail(format!("constraint {number} on integers {cause}"));
        }
        Ok(())
    }

    /// Least solutions may leave variables out, and have no default bounds on differences.
    pub fn check_bounds(&self) -> Result<(), Error> {
        let IntegerOptions { solutions, min, max, .. } = self.program.integer_options();
        let is_outside = |variable: &IntegerVariable| {
            self.integers[variable.index()].is_none_or(|value| value < min || value > max)
        };
        let outside = self.program.integers().find(is_outside);
        match outside.and_then(|variable| self.program.integer_name(variable)) {
            Some(name) if solutions == Solutions::All => {
                fail(format!("{name} has no value between {min} and {max}"))
            }
            _ => Ok(()),
        }
    }
}
