//! Sums that all differ.
//!
//! With few values each gets a gate for "this sum has that value", and at most one of those holds
//! for a value. Otherwise each pair of sums is unequal.

use super::lowering::{Expression, Lowering, difference};
use crate::bound::Multiple;
use crate::encode::literal::Lit;
use crate::encode::sum::Sum;
use crate::program::{Comparison, Linear};
use std::collections::BTreeMap;

/// A sum may have so many values, and so many more for each of the others.
const FEW_VALUES: u64 = 64;
const VALUES_PER_SUM: u64 = 12;

impl Lowering<'_> {
    pub fn distinct(&mut self, condition: Lit, sums: &[Linear]) {
        let expressions: Vec<Expression> = sums.iter().map(|sum| self.expression(sum)).collect();
        let most = FEW_VALUES + VALUES_PER_SUM * sums.len() as u64;
        let widths = expressions.iter().map(|expression| self.values_beyond_first(expression));
        let has_few = widths.clone().all(|width| width <= most);
        // An unfolded variable needs no new gates for its bounds.
        let is_new = |expression: &&Expression| match expression.terms[..] {
            [only] => !self.integers.traits[only.view.variable()].is_unfolded,
            _ => true,
        };
        let new = expressions.iter().filter(is_new).map(|new| self.values_beyond_first(new));
        if has_few && self.has_room_for(new.sum()) {
            return self.distinct_values(condition, expressions);
        }
        for (at, later) in sums.iter().enumerate() {
            for earlier in &sums[..at] {
                let gap = self.expression(&difference(earlier, later));
                self.compare(condition, &gap, Comparison::Unequal);
            }
        }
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

    fn distinct_values(&mut self, condition: Lit, expressions: Vec<Expression>) {
        let (count, mut takers) = (expressions.len(), BTreeMap::<i128, Vec<Lit>>::new());
        for expression in expressions {
            let (term, offset) = self.as_one_term(expression);
            self.unfold(term.view);
            for value in self.integers.range(term.view) {
                let sides = [term.view.at_least(value), term.view.at_most(value)]
                    .map(|side| self.gate(side));
                takers.entry(term.at(value) + offset).or_default().push(self.circuit.and(sides));
            }
        }
        if takers.len() < count {
            return self.circuit.require([!condition]);
        }
        let is_permutation = takers.len() == count;
        for gates in takers.into_values() {
            let is_shared =
                Sum::new(gates.iter().map(|&gate| (gate, 1))).threshold(self.circuit, 2);
            self.circuit.require([!condition, !is_shared]);
            if is_permutation {
                self.circuit.require(gates.into_iter().chain([!condition]));
            }
        }
    }

    /// A multiple of one variable, and a constant, that together equal a narrow expression.
    fn as_one_term(&mut self, expression: Expression) -> (Multiple, i128) {
        if let [only] = expression.terms[..] {
            return (only, expression.constant);
        }
        let (min, max) = self.range(&expression).into_inner();
        let excess = Multiple::new(1, self.integers.add_variable(0..=(max - min) as i64));
        let mut balance = expression.plus(-min);
        for &term in &balance.terms {
            if self.width(term.view) <= (max - min) as u64
                && self.has_room_for(self.width(term.view))
            {
                self.unfold(term.view);
            }
        }
        balance.terms.push(-excess);
        self.compare(Lit::TRUE, &balance, Comparison::Equal);
        (excess, min)
    }
}
