//! The constant bounds that linear inequalities put on integer variables.

use crate::ground::rule::Goal;
use crate::ground::term::{Slot, Term};
use crate::message::Span;
use crate::syntax::ast::{Binary, Comparison, Unary};
use hashbrown::HashMap;
use std::collections::BTreeMap;

/// How many rounds go into tightening, beyond those that carry a bound along every inequality.
/// Any round leaves valid bounds, and `X < Y < X` would go on for as long as the range is.
const EXTRA_ROUNDS: usize = 16;

/// The sum of the variables times their factors, and of the constant, is at least 0.
#[derive(Default)]
struct Inequality {
    factors: BTreeMap<Slot, i128>,
    constant: i128,
}

impl Inequality {
    /// `low + gap <= high`, if both are linear.
    fn between(low: &Term, gap: i128, high: &Term) -> Option<Inequality> {
        let mut inequality = Inequality { constant: -gap, ..Inequality::default() };
        inequality.add(high, 1)?;
        inequality.add(low, -1)?;
        inequality.factors.retain(|_, factor| *factor != 0);
        Some(inequality)
    }

    fn add(&mut self, term: &Term, factor: i32) -> Option<()> {
        match term {
            Term::Value(value) => {
                self.constant += i128::from(value.as_number()?) * i128::from(factor)
            }
            Term::Variable(slot) => *self.factors.entry(*slot).or_default() += i128::from(factor),
            Term::Unary(Unary::Minus, operand, _) => self.add(operand, factor.checked_neg()?)?,
            Term::Binary(operation, operands, _) => match (operation, &**operands) {
                (Binary::Add | Binary::Subtract, [left, right]) => {
                    self.add(left, factor)?;
                    self.add(
                        right,
                        if *operation == Binary::Add { factor } else { factor.checked_neg()? },
                    )?;
                }
                (Binary::Multiply, [Term::Value(scale), other] | [other, Term::Value(scale)]) => {
                    self.add(other, factor.checked_mul(scale.as_number()?)?)?;
                }
                _ => return None,
            },
            _ => return None,
        }
        Some(())
    }

    /// Tightens the bounds, and says whether any changed. `most[(x, up)]` is the greatest value of
    /// `x`, or of `-x` if not `up`.
    fn propagate(&self, most: &mut HashMap<(Slot, bool), i128>) -> bool {
        let reach = |most: &HashMap<_, i128>, slot: Slot, factor: i128| {
            most.get(&(slot, factor > 0)).map(|value| value * factor.abs())
        };
        let reaches = self.factors.iter().map(|(&slot, &factor)| reach(most, slot, factor));
        let unbounded = reaches.clone().filter(Option::is_none).count();
        let total = self.constant + reaches.flatten().sum::<i128>();
        let mut changed = false;
        for (&slot, &factor) in &self.factors {
            let others = match (reach(most, slot, factor), unbounded) {
                (Some(own), 0) => total - own,
                (None, 1) => total,
                _ => continue,
            };
            let limit = others.div_euclid(factor.abs()).clamp(-1 << 32, 1 << 32);
            let known = most.entry((slot, factor < 0)).or_insert(i128::MAX);
            changed |= limit < *known;
            *known = limit.min(*known);
        }
        changed
    }
}

fn inequalities(goal: &Goal) -> [Option<Inequality>; 2] {
    let between = Inequality::between;
    match goal {
        Goal::Compare(comparison, [left, right]) => match comparison {
            Comparison::Less => [between(left, 1, right), None],
            Comparison::LessOrEqual => [between(left, 0, right), None],
            Comparison::Greater => [between(right, 1, left), None],
            Comparison::GreaterOrEqual => [between(right, 0, left), None],
            Comparison::Equal => [between(left, 0, right), between(right, 0, left)],
            Comparison::Unequal => [None, None],
        },
        Goal::Range(slot, bounds, _) => {
            let variable = Term::Variable(*slot);
            [between(&bounds[0], 0, &variable), between(&variable, 0, &bounds[1])]
        }
        _ => [None, None],
    }
}

/// A range for each of the `wanted` variables that the goals bound from both sides.
pub(super) fn implied_ranges<'a>(
    goals: impl Iterator<Item = &'a Goal>,
    wanted: &[Slot],
    span: Span,
) -> Vec<Goal> {
    let mut inequalities: Vec<_> = goals.flat_map(inequalities).flatten().collect();
    let (mut most, mut idle) = (HashMap::new(), 0);
    while idle < EXTRA_ROUNDS {
        let known = most.len();
        if inequalities.iter().filter(|inequality| inequality.propagate(&mut most)).count() == 0 {
            break;
        }
        idle += usize::from(most.len() == known);
        inequalities.reverse();
    }
    let number = |value: i128| Term::number(value.clamp(i32::MIN.into(), i32::MAX.into()) as i32);
    let range = |&slot: &Slot| {
        let (low, high) = (-most.get(&(slot, false))?, *most.get(&(slot, true))?);
        Some(Goal::Range(slot, Box::new([number(low), number(high)]), span))
    };
    wanted.iter().filter_map(range).collect()
}
