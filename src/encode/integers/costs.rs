//! Costs over atoms and integers.
//!
//! A priority with integers has one variable that is at least its cost, so that a bound on the cost
//! is a bound on that variable, and what is learnt under it holds under each lower one.

use super::encoding::{IntegerEncoding, Primitive};
use super::lowering::Lowering;
use crate::bound::{Aim, BEYOND_PATHS, Multiple, UNBOUNDED, View};
use crate::encode::assignment::Assignment;
use crate::encode::circuit::Circuit;
use crate::encode::literal::Lit;
use crate::encode::program::Encoding;
use crate::encode::sum::Sum;
use crate::program::{Linear, Program, Solutions};
use std::ops::RangeInclusive;

/// The integer terms at one priority.
#[derive(Clone)]
pub(super) struct IntegerCost {
    terms: Vec<Multiple>,
    /// The weighted gates that the variable counts too.
    gates: Vec<(Lit, i64)>,
    /// No less than all of those together, with the values that it can take.
    variable: View,
    range: RangeInclusive<i64>,
}

/// The cost at one priority.
#[derive(Clone)]
pub(crate) struct Cost {
    /// The terms on atoms, and all constants.
    pub sum: Sum,
    integer: Option<IntegerCost>,
}

impl Cost {
    pub fn has_integers(&self) -> bool {
        self.integer.is_some()
    }

    /// The value in an answer set.
    pub fn value(&self, assignment: &Assignment) -> i64 {
        let paid = self.sum.terms.iter().filter(|term| assignment.holds(term.0));
        let integers = self.integer.as_ref().map_or(0, |cost| cost.value(assignment));
        self.sum.constant + paid.map(|term| term.1).sum::<i64>() + integers
    }

    /// No answer set costs less, unless the cost can sink for ever.
    pub fn least(&self) -> i64 {
        let integers = self.integer.as_ref().map_or(0, |cost| *cost.range.start());
        self.sum.constant + if integers == -UNBOUNDED { -BEYOND_PATHS } else { integers }
    }

    /// Whether only a cost that can sink for ever gets down to the [least](Self::least).
    pub fn is_unbounded(&self) -> bool {
        self.integer.as_ref().is_some_and(|cost| *cost.range.start() == -UNBOUNDED)
    }

    /// A gate that keeps the cost below a bound, and can hold wherever the cost is.
    pub fn below(&self, circuit: &mut Circuit, bound: i64) -> Lit {
        let Some(IntegerCost { variable, range, .. }) = &self.integer else {
            return !self.sum.cost_bound(circuit, bound);
        };
        match bound.saturating_sub(self.sum.constant).saturating_sub(1) {
            most if most >= *range.end() => Lit::TRUE,
            most if most < *range.start() || most < -2 * BEYOND_PATHS => Lit::FALSE,
            most => circuit.limit(variable.at_most(most)),
        }
    }
}

impl IntegerCost {
    fn value(&self, assignment: &Assignment) -> i64 {
        self.terms.iter().map(|term| term.factor * assignment.value(term.view)).sum()
    }
}

impl IntegerEncoding {
    /// Adds the integer terms to the cost at each priority, highest first.
    #[inline]
    pub fn add_costs(&self, program: &Program, assignment: &Assignment, costs: &mut [i64]) {
        if program.integers.costs.is_empty() {
            return;
        }
        for (priority, cost) in program.priorities().zip(costs) {
            *cost += program.integer_minimize(priority).map_or(0, |sum| sum.constant);
            *cost += self.costs.get(&priority).map_or(0, |integer| integer.value(assignment));
        }
    }
}

impl Encoding {
    /// The cost at each priority, highest first.
    pub fn costs(&self, program: &Program) -> Vec<Cost> {
        let cost = |(priority, terms)| {
            let mut sum = Sum::new(terms);
            let own = program.integer_minimize(priority);
            sum.constant += own.map_or(0, |own| own.constant);
            Cost { sum, integer: own.and(self.integers.costs.get(&priority)).cloned() }
        };
        program.priorities().zip(self.cost_terms(program)).map(cost).collect()
    }

    /// Brings the variables for the costs up to date. All else must be encoded.
    pub fn add_integer_costs(&mut self, circuit: &mut Circuit, program: &Program) {
        let sums: Vec<Sum> = self.cost_terms(program).map(Sum::new).collect();
        let mut old = std::mem::take(&mut self.integers.costs);
        let options = program.integer_options();
        let mut lowering = Lowering { integers: &mut self.integers, circuit, options };
        for (priority, sum) in program.priorities().zip(sums) {
            let Some(own) = program.integer_minimize(priority) else { continue };
            let terms = lowering.expression(own).terms;
            let is_same = |old: &IntegerCost| old.terms == terms && old.gates == sum.terms;
            let cost = match old.remove(&priority).filter(is_same) {
                _ if terms.is_empty() => continue,
                Some(same) => IntegerCost { range: lowering.integers.range(same.variable), ..same },
                None => lowering.cost(own, sum.terms, program),
            };
            lowering.integers.costs.insert(priority, cost);
        }
    }
}

impl Lowering<'_> {
    fn cost(&mut self, own: &Linear, gates: Vec<(Lit, i64)>, program: &Program) -> IntegerCost {
        let mut expression = self.expression(&Linear { constant: 0, ..own.clone() });
        let terms = expression.terms.clone();
        if let ([Multiple { factor: 1, view }], []) = (&terms[..], &gates[..]) {
            let (variable, range) = (*view, self.integers.range(*view));
            return IntegerCost { terms, gates, variable, range };
        }
        own.merged_terms().into_iter().for_each(|term| self.hold_to_defaults(term.1));
        if self.options.solutions == Solutions::Least {
            self.integers.bounded_by_costs = Some(program.cleared_costs);
        }
        for term in &terms {
            self.prepare_term(term.view);
            let variable = View::of(term.view.variable());
            if self.integers.traits[variable.variable()].is_branched {
                let aim = if term.view.is_negated() { Aim::Highest } else { Aim::Lowest };
                self.integers.primitives.push(Primitive::Branch { variable, aim });
            }
        }
        for &(gate, weight) in &gates {
            let is_paid = self.integers.add_variable(0..=1);
            self.bound(gate, is_paid.at_least(1));
            expression.terms.push(Multiple::new(weight, is_paid));
        }
        let (min, max) = self.range(&expression).into_inner();
        let range = min as i64..=max as i64;
        let variable = self.integers.add_variable(range.clone());
        expression.terms.push(Multiple::new(-1, variable));
        let (condition, limit) = (Lit::TRUE, 0);
        self.integers.primitives.push(Primitive::Inequality {
            condition,
            terms: expression.terms.into(),
            limit,
        });
        IntegerCost { terms, gates, variable, range }
    }
}
