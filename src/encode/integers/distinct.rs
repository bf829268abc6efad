//! Sums that differ from each other, or from 0.
//!
//! Where the sums have few values, each gets a gate for "this sum has that value", and at most one of
//! those holds for a value. With more, the search compares their bounds. That refutes one value at a
//! time, so wide sums get a choice between "less" and "greater" for each pair instead. Narrow ones
//! are better off without, since it makes the search decide what mostly does not matter.

use super::encoding::{NamedSum, Primitive};
use super::lowering::{Expression, Lowering, difference};
use crate::bound::{BEYOND_PATHS, Multiple, Shifted, View};
use crate::encode::literal::Lit;
use crate::encode::sum::Sum;
use crate::program::{Comparison, Linear, Solutions};
use std::collections::BTreeMap;

/// A sum has few values with so many, and so many more for each sum of its constraint.
const FEW_VALUES: u64 = 32;
const VALUES_PER_SUM: u64 = 2;

/// A sum is narrow with so many values beyond its first.
const NARROW_WIDTH: u64 = 1_024;

/// More sums than this have too many pairs, however wide they are.
const MAX_PAIRED: usize = 100;

impl Lowering<'_> {
    pub fn distinct(&mut self, condition: Lit, sums: &[Linear]) {
        let expressions: Vec<Expression> = sums.iter().map(|sum| self.expression(sum)).collect();
        let most = FEW_VALUES + VALUES_PER_SUM * sums.len() as u64;
        let has_few = expressions.iter().all(|sum| self.values_beyond_first(sum) <= most);
        // An unfolded variable needs no new gates for its bounds.
        let is_new = |expression: &&Expression| match expression.terms[..] {
            [only] => !self.integers.traits[only.view.variable()].is_unfolded,
            _ => true,
        };
        let new = expressions.iter().filter(is_new).map(|new| self.values_beyond_first(new));
        let is_comparable = |sum: &Expression| {
            self.fits_variable(sum) && (sums.len() > MAX_PAIRED || self.is_narrow(sum))
        };
        if has_few && self.has_room_for(new.sum()) {
            self.distinct_values(condition, &expressions);
        } else if expressions.iter().all(is_comparable) {
            self.distinct_bounds(condition, &expressions);
        } else {
            for (at, later) in sums.iter().enumerate() {
                for earlier in &sums[..at] {
                    let gap = self.expression(&difference(earlier, later));
                    self.compare(condition, &gap, Comparison::Unequal);
                }
            }
        }
    }

    /// Keeps an expression from 0, which is within its range and a multiple of its common factor.
    pub fn unequal(&mut self, condition: Lit, expression: &Expression) {
        // A search that fixes variables would pass over the least solution.
        let keeps_least = self.options.solutions == Solutions::Least && expression.is_difference();
        if keeps_least || !self.is_narrow(expression) || !self.fits_variable(expression) {
            return self
                .either(condition, [expression.clone().plus(1), expression.negated().plus(1)]);
        }
        let Expression { terms, constant } = expression;
        match terms[..] {
            [first @ Multiple { factor: 1, .. }, second @ Multiple { factor: 1, .. }]
                if self.named_sum(terms).is_none() =>
            {
                let left = Expression { terms: vec![first], constant: *constant };
                let right = Expression { terms: vec![-second], constant: 0 };
                self.distinct_bounds(condition, &[left, right]);
            }
            _ => {
                let (term, offset) = self.as_one_term(expression);
                let value = (-offset / i128::from(term.factor)) as i64;
                self.exclude(condition, term.view, value);
            }
        }
    }

    fn exclude(&mut self, condition: Lit, view: View, value: i64) {
        if self.integers.traits[view.variable()].is_unfolded {
            let sides =
                [view.at_most(value - 1), view.at_least(value + 1)].map(|side| self.gate(side));
            return self.circuit.require(sides.into_iter().chain([!condition]));
        }
        let gap = Expression { terms: vec![Multiple::new(1, view)], constant: -i128::from(value) };
        self.distinct_bounds(condition, &[gap, Expression::default()]);
    }

    fn values_beyond_first(&self, expression: &Expression) -> u64 {
        match expression.terms[..] {
            [only] => self.width(only.view),
            _ => {
                let (min, max) = self.range(expression).into_inner();
                u64::try_from(max - min).unwrap_or(u64::MAX)
            }
        }
    }

    fn is_narrow(&self, expression: &Expression) -> bool {
        self.values_beyond_first(expression) <= NARROW_WIDTH
    }

    /// Whether the values of an expression are small enough for a variable.
    fn fits_variable(&self, expression: &Expression) -> bool {
        let (min, max) = self.range(expression).into_inner();
        min.abs().max(max.abs()).max(expression.constant.abs()) <= (BEYOND_PATHS / 2).into()
    }

    fn distinct_values(&mut self, condition: Lit, expressions: &[Expression]) {
        let mut takers = BTreeMap::<i128, Vec<Lit>>::new();
        for expression in expressions {
            let (term, offset) = self.as_one_term(expression);
            self.unfold(term.view);
            for value in self.integers.range(term.view) {
                let sides = [term.view.at_least(value), term.view.at_most(value)]
                    .map(|side| self.gate(side));
                takers.entry(term.at(value) + offset).or_default().push(self.circuit.and(sides));
            }
        }
        if takers.len() < expressions.len() {
            return self.circuit.require([!condition]);
        }
        let is_permutation = takers.len() == expressions.len();
        for gates in takers.into_values() {
            let is_shared =
                Sum::new(gates.iter().map(|&gate| (gate, 1))).threshold(self.circuit, 2);
            self.circuit.require([!condition, !is_shared]);
            if is_permutation {
                self.circuit.require(gates.into_iter().chain([!condition]));
            }
        }
    }

    fn distinct_bounds(&mut self, condition: Lit, expressions: &[Expression]) {
        let mut terms = Vec::new();
        for expression in expressions {
            let (view, offset) = match expression.terms[..] {
                [Multiple { factor: 1, view }] => (view, expression.constant),
                _ => {
                    let NamedSum { excess, base } = self.name_sum(&expression.terms);
                    (excess, base + expression.constant)
                }
            };
            self.unfold_if_small(view);
            self.branch_on(view);
            terms.push(Shifted { view, offset: offset as i64 });
        }
        self.integers.primitives.push(Primitive::Distinct { condition, terms: terms.into() });
    }

    /// A multiple of one variable, and a constant, that together equal an expression.
    fn as_one_term(&mut self, expression: &Expression) -> (Multiple, i128) {
        if let [only] = expression.terms[..] {
            return (only, expression.constant);
        }
        let NamedSum { excess, base } = self.name_sum(&expression.terms);
        (Multiple::new(1, excess), base + expression.constant)
    }

    /// The variable that some terms have, perhaps through their negation.
    fn named_sum(&self, terms: &[Multiple]) -> Option<NamedSum> {
        let negated: Vec<Multiple> = terms.iter().map(|&term| -term).collect();
        let mirrored = self
            .integers
            .sums
            .get(&negated)
            .map(|sum| NamedSum { excess: -sum.excess, base: -sum.base });
        self.integers.sums.get(terms).copied().or(mirrored)
    }

    /// The terms must be at most 2^59 apart at their extremes.
    fn name_sum(&mut self, terms: &[Multiple]) -> NamedSum {
        if let Some(known) = self.named_sum(terms) {
            return known;
        }
        let sum = Expression { terms: terms.to_vec(), constant: 0 };
        let (base, max) = self.range(&sum).into_inner();
        let excess = self.integers.add_variable(0..=(max - base) as i64);
        self.integers.traits[excess.variable()].is_derived = true;
        terms.iter().for_each(|term| self.branch_on(term.view));
        let mut balance = sum.plus(-base);
        balance.terms.push(Multiple::new(-1, excess));
        self.compare(Lit::TRUE, &balance, Comparison::Equal);
        self.integers.sums.insert(terms.to_vec(), NamedSum { excess, base });
        NamedSum { excess, base }
    }
}
