//! From the constraints of a program to primitives and clauses.

use super::encoding::{IntegerEncoding, Primitive};
use crate::bound::{Aim, BEYOND_PATHS, Bound, Multiple, View, common_factor};
use crate::encode::circuit::Circuit;
use crate::encode::literal::Lit;
use crate::encode::sum::Sum;
use crate::program::{Comparison, Constraint, IntegerOptions, IntegerVariable, Linear, Product};
use std::ops::RangeInclusive;

/// A variable of an inequality is unfolded if its bounds are at most this far apart.
const SMALL_WIDTH: u64 = 64;

/// Beyond this many gates for bounds, only variables with two values are unfolded.
const MAX_UNFOLDED: usize = 1 << 18;

/// Terms on distinct variables, and a constant.
#[derive(Clone, Default)]
pub(super) struct Expression {
    pub terms: Vec<Multiple>,
    pub constant: i128,
}

impl Expression {
    pub fn negated(&self) -> Expression {
        Expression {
            terms: self.terms.iter().map(|&term| -term).collect(),
            constant: -self.constant,
        }
    }

    pub fn plus(mut self, constant: i128) -> Expression {
        self.constant += constant;
        self
    }

    /// Whether it is a multiple of `x - y`, of `x` or of 1.
    pub fn is_difference(&self) -> bool {
        match self.terms[..] {
            [] | [_] => true,
            [a, b] => a.factor == b.factor && a.view.is_negated() != b.view.is_negated(),
            _ => false,
        }
    }
}

/// The first sum less the second.
pub(super) fn difference(first: &Linear, second: &Linear) -> Linear {
    let negated = second.terms.iter().map(|&(coefficient, variable)| (-coefficient, variable));
    Linear::new(first.terms.iter().copied().chain(negated), first.constant - second.constant)
}

pub(super) struct Lowering<'a> {
    pub integers: &'a mut IntegerEncoding,
    pub circuit: &'a mut Circuit,
    pub options: IntegerOptions,
}

impl Lowering<'_> {
    /// Makes a constraint hold where the condition does, and if it `is_strict` nowhere else.
    pub fn impose(&mut self, condition: Lit, is_strict: bool, constraint: &Constraint) {
        let is_difference = match constraint {
            Constraint::Linear(sum, _) => self.expression(sum).is_difference(),
            Constraint::Disjoint(_) => true,
            _ => false,
        };
        if !is_difference {
            constraint.variables().into_iter().for_each(|variable| self.hold_to_defaults(variable));
        }
        let (expression, comparison) = match constraint {
            _ if condition == Lit::FALSE && !is_strict => return,
            Constraint::Linear(sum, comparison) => (self.expression(sum), *comparison),
            Constraint::Nonlinear(products, sum, comparison) => {
                (self.with_products(products, sum), *comparison)
            }
            Constraint::Domain(variable, ranges) => {
                return self.domain(condition, self.view(*variable), ranges);
            }
            Constraint::Distinct(sums) => return self.distinct(condition, sums),
            Constraint::Disjoint(intervals) => return self.disjoint(condition, intervals),
        };
        self.compare(condition, &expression, comparison);
        if is_strict {
            self.compare(!condition, &expression, comparison.negated());
        }
    }

    fn view(&self, variable: IntegerVariable) -> View {
        self.integers.views[variable.index()]
    }

    pub fn expression(&self, sum: &Linear) -> Expression {
        let terms = sum.merged_terms().into_iter();
        let terms =
            terms.map(|(coefficient, variable)| Multiple::new(coefficient, self.view(variable)));
        Expression { terms: terms.collect(), constant: sum.constant.into() }
    }

    /// The least and the greatest value that the variables' bounds allow.
    pub fn range(&self, expression: &Expression) -> RangeInclusive<i128> {
        let least = |term: Multiple| term.at(self.integers.lower[term.view]);
        let terms = expression.terms.iter().copied();
        let (min, max) =
            (terms.clone().map(least).sum::<i128>(), terms.map(|t| -least(-t)).sum::<i128>());
        expression.constant + min..=expression.constant + max
    }

    pub fn hold_to_defaults(&mut self, variable: IntegerVariable) {
        let view = self.view(variable);
        self.bound(Lit::TRUE, view.at_least(self.options.min));
        self.bound(Lit::TRUE, view.at_most(self.options.max));
        // The program has no answer set then, but the arithmetic on its bounds has to stay exact.
        let range = self.integers.range(view);
        if *range.start() < self.options.min || *range.end() > self.options.max {
            (self.integers.lower[view], self.integers.lower[-view]) =
                (self.options.min, -self.options.max);
        }
    }

    /// The gate that holds exactly when a bound does.
    pub fn gate(&mut self, bound: Bound) -> Lit {
        match self.integers.range(bound.view) {
            range if bound.value <= *range.start() => Lit::TRUE,
            range if bound.value > *range.end() => Lit::FALSE,
            _ => self.circuit.order(bound),
        }
    }

    pub fn bound(&mut self, condition: Lit, bound: Bound) {
        let range = self.integers.range(bound.view);
        if bound.value <= *range.start() {
        } else if bound.value > *range.end() {
            self.circuit.require([!condition]);
        } else if condition == Lit::TRUE {
            self.integers.lower[bound.view] = bound.value;
            self.integers.primitives.push(Primitive::Bound { condition, bound });
        } else if self.integers.traits[bound.view.variable()].is_unfolded {
            let gate = self.gate(bound);
            self.circuit.require([!condition, gate]);
        } else {
            self.integers.primitives.push(Primitive::Bound { condition, bound });
        }
    }

    pub fn width(&self, view: View) -> u64 {
        let range = self.integers.range(view);
        range.end().abs_diff(*range.start())
    }

    /// Whether so many more gates for bounds are allowed.
    pub fn has_room_for(&self, gates: u64) -> bool {
        gates <= MAX_UNFOLDED.saturating_sub(self.integers.unfolded) as u64
    }

    /// Gives a variable a gate for each of its bounds, so that the search can decide and learn them
    /// as it does atoms.
    pub fn unfold(&mut self, view: View) {
        let traits = &mut self.integers.traits[view.variable()];
        if traits.is_unfolded {
            return;
        }
        traits.is_unfolded = true;
        let (variable, mut weaker) = (View::of(view.variable()), Lit::TRUE);
        for value in self.integers.range(variable).skip(1) {
            let gate = self.gate(variable.at_least(value));
            self.circuit.require([!gate, weaker]);
            (weaker, self.integers.unfolded) = (gate, self.integers.unfolded + 1);
        }
    }

    pub fn unfold_if_small(&mut self, view: View) {
        let width = self.width(view);
        if width <= SMALL_WIDTH && self.has_room_for(width) {
            self.unfold(view);
        }
    }

    pub fn branch_on(&mut self, view: View) {
        let traits = &mut self.integers.traits[view.variable()];
        if !traits.is_branched {
            traits.is_branched = true;
            let variable = View::of(view.variable());
            let aim = if traits.is_derived { Aim::Derived } else { Aim::Last };
            self.integers.primitives.push(Primitive::Branch { variable, aim });
        }
    }

    /// Makes an expression compare to 0 in some way.
    pub fn compare(&mut self, condition: Lit, expression: &Expression, comparison: Comparison) {
        match comparison {
            _ if condition == Lit::FALSE => {}
            Comparison::AtMost => self.at_most_zero(condition, expression.clone()),
            Comparison::Less => self.at_most_zero(condition, expression.clone().plus(1)),
            Comparison::AtLeast => self.at_most_zero(condition, expression.negated()),
            Comparison::Greater => self.at_most_zero(condition, expression.negated().plus(1)),
            Comparison::Equal if self.can_be_zero(expression) => {
                self.at_most_zero(condition, expression.clone());
                self.at_most_zero(condition, expression.negated());
            }
            Comparison::Equal => self.circuit.require([!condition]),
            Comparison::Unequal if self.can_be_zero(expression) => {
                self.unequal(condition, expression)
            }
            Comparison::Unequal => {}
        }
    }

    fn can_be_zero(&self, expression: &Expression) -> bool {
        expression.constant % i128::from(common_factor(&expression.terms)) == 0
            && self.range(expression).contains(&0)
    }

    /// Makes one of two expressions at most 0.
    pub fn either(&mut self, condition: Lit, sides: [Expression; 2]) {
        if sides.iter().any(|side| *self.range(side).end() <= 0) {
            return;
        }
        let is_second = self.circuit.input();
        for (side, choice) in sides.into_iter().zip([!is_second, is_second]) {
            let condition = self.circuit.and([condition, choice]);
            self.at_most_zero(condition, side);
        }
    }

    fn at_most_zero(&mut self, condition: Lit, expression: Expression) {
        let range = self.range(&expression);
        if *range.end() <= 0 {
            return;
        } else if *range.start() > 0 {
            return self.circuit.require([!condition]);
        }
        let Expression { mut terms, constant } = expression;
        let fixed = terms.extract_if(.., |term| self.width(term.view) == 0);
        let constant =
            constant + fixed.map(|term| term.at(self.integers.lower[term.view])).sum::<i128>();
        let divisor = common_factor(&terms);
        terms.iter_mut().for_each(|term| term.factor /= divisor);
        let limit = (-constant).div_euclid(divisor.into());
        let expression = Expression { terms, constant: -limit };
        match expression.terms[..] {
            [only] => self.bound(condition, only.view.at_most(limit as i64)),
            [a, b] if expression.is_difference() && limit.abs() <= BEYOND_PATHS.into() => {
                let (from, to) =
                    if b.view.is_negated() { (a.view, -b.view) } else { (b.view, -a.view) };
                let weight = -limit as i64;
                self.integers.primitives.push(Primitive::Difference {
                    condition,
                    from,
                    to,
                    weight,
                });
            }
            _ if expression.terms.iter().all(|term| self.width(term.view) == 1) => {
                self.boolean_sum(condition, &expression);
            }
            _ => self.inequality(condition, expression.terms, limit),
        }
    }

    /// Makes an expression at most 0 whose variables have two values each. It can be so, and need not.
    fn boolean_sum(&mut self, condition: Lit, expression: &Expression) {
        let slack = -*self.range(expression).start() as i64;
        let mut terms = Vec::new();
        for &Multiple { factor, view } in &expression.terms {
            self.unfold(view);
            terms.push((self.gate(view.at_least(self.integers.lower[view] + 1)), factor));
        }
        let is_exceeded = Sum::new(terms).threshold(self.circuit, slack + 1);
        self.circuit.require([!condition, !is_exceeded]);
    }

    fn inequality(&mut self, condition: Lit, terms: Vec<Multiple>, limit: i128) {
        terms.iter().for_each(|term| self.prepare_term(term.view));
        self.integers.primitives.push(Primitive::Inequality {
            condition,
            terms: terms.into(),
            limit,
        });
    }

    /// An inequality holds at the lower bounds of its views. For a negated one that is not the value
    /// that a variable takes by itself.
    pub fn prepare_term(&mut self, view: View) {
        self.unfold_if_small(view);
        if view.is_negated() {
            self.branch_on(view);
        }
    }

    fn with_products(&mut self, products: &[Product], sum: &Linear) -> Expression {
        let mut coefficients = std::collections::BTreeMap::<View, i64>::new();
        for product in products {
            let result = self.product(product.factors.map(|factor| self.view(factor)));
            *coefficients.entry(result).or_default() += product.coefficient;
        }
        let mut expression = self.expression(sum);
        let terms = coefficients.into_iter().filter(|entry| entry.1 != 0);
        expression.terms.extend(terms.map(|(view, coefficient)| Multiple::new(coefficient, view)));
        expression
    }

    fn product(&mut self, mut factors: [View; 2]) -> View {
        factors.sort_unstable();
        if let Some(&known) = self.integers.products.get(&factors) {
            return known;
        }
        let [(a, b), (c, d)] = factors.map(|factor| self.integers.range(factor).into_inner());
        let mut corners = [a * c, a * d, b * c, b * d];
        corners.sort_unstable();
        let result = self.integers.add_variable(corners[0]..=corners[3]);
        self.integers.traits[result.variable()].is_derived = true;
        self.integers.products.insert(factors, result);
        self.integers.primitives.push(Primitive::Product { factors, result });
        for view in factors {
            self.unfold_if_small(view);
            self.branch_on(view);
        }
        self.branch_on(result);
        result
    }

    fn domain(&mut self, condition: Lit, view: View, ranges: &[RangeInclusive<i64>]) {
        let (min, max) = self.integers.range(view).into_inner();
        let within = ranges.iter().map(|range| min.max(*range.start())..=max.min(*range.end()));
        let mut ranges: Vec<_> = within.filter(|range| !range.is_empty()).collect();
        ranges.sort_unstable_by_key(|range| *range.start());
        let Some(first) = ranges.first() else { return self.circuit.require([!condition]) };
        self.bound(condition, view.at_least(*first.start()));
        let mut reached = *first.end();
        for range in &ranges[1..] {
            if *range.start() > reached + 1 {
                let sides = [view.at_most(reached), view.at_least(*range.start())]
                    .map(|side| self.gate(side));
                self.circuit.require(sides.into_iter().chain([!condition]));
            }
            reached = reached.max(*range.end());
        }
        self.bound(condition, view.at_most(reached));
    }

    fn disjoint(&mut self, condition: Lit, intervals: &[(IntegerVariable, i64)]) {
        let intervals: Vec<_> = intervals.iter().filter(|interval| interval.1 > 0).collect();
        for (at, &&(later, its_length)) in intervals.iter().enumerate() {
            for &&(earlier, length) in &intervals[..at] {
                let overlap =
                    |first, length, second| Linear::new([(1, first), (-1, second)], length);
                let sides = [overlap(earlier, length, later), overlap(later, its_length, earlier)];
                let sides = sides.map(|side| self.expression(&side));
                self.either(condition, sides);
            }
        }
    }
}
