//! Rules that say that the value of an aggregate is within some ranges.
//!
//! Inside a positive cycle, an aggregate has to hold of the smaller sets that test minimality too.
//! If it is convex in the atoms of the cycle, it is a monotone part, which becomes a weight rule,
//! and an antimonotone part, which goes under `not`. Any other needs [`Saturation`].

use super::saturation::Saturation;
use super::tally::{Open, Tally};
use crate::ground::context::Context;
use crate::program::Literal;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// What has been made of one [`Tally`].
pub(super) struct Translation {
    recursive: bool,
    cyclic: bool,
    /// For each open tuple, once they are needed.
    literals: Vec<Literal>,
    /// The literals for "`direction` times the value is at least `bound`", by those two.
    reached: BTreeMap<(i64, i64), Literal>,
}

impl Tally {
    fn conditions_of(&self, open: &Open) -> impl Iterator<Item = &[Literal]> {
        self.ways[open.ways.clone()].iter().map(|way| &self.conditions[way.condition as usize])
    }
}

impl Translation {
    pub fn new(recursive: bool, cyclic: bool) -> Translation {
        Translation { recursive, cyclic, literals: Vec::new(), reached: BTreeMap::new() }
    }

    /// Without recursion, `not not a` can do no more than `a`.
    pub fn not(&self, literal: Literal, context: &mut Context<'_>) -> Literal {
        if self.recursive { context.circuit.not(literal) } else { !literal }
    }

    /// The conjunctions of which one holds if the value is within the ranges.
    pub fn within(
        &mut self,
        ranges: &[RangeInclusive<i64>],
        tally: &Tally,
        context: &mut Context<'_>,
    ) -> Vec<[Literal; 2]> {
        if ranges.is_empty() {
            return Vec::new();
        } else if ranges == [tally.low..=tally.high] {
            return vec![[Literal::TRUE; 2]];
        } else if self.literals.is_empty() {
            self.literals.extend(
                tally.open.iter().map(|open| context.circuit.any(tally.conditions_of(open))),
            );
        }
        let in_cycle =
            |open: &&Open| tally.conditions_of(open).flatten().any(|&l| context.is_cyclic(l));
        let weights =
            tally.open.iter().filter(|_| self.cyclic).filter(in_cycle).map(|open| open.weight);
        let (rises, falls) =
            weights.fold((false, false), |(up, down), w| (up || w > 0, down || w < 0));
        if rises && falls || (rises || falls) && ranges.len() > 1 {
            return vec![[self.saturated(ranges, tally, context), Literal::TRUE]];
        }
        let parts = ranges.iter().map(|range| {
            let (direction, from, to) = if falls {
                (-1, range.end(), range.start())
            } else {
                (1, range.start(), range.end())
            };
            let passed = self.reaches(direction, direction * to + 1, tally, context);
            [self.reaches(direction, direction * from, tally, context), self.not(passed, context)]
        });
        parts.collect()
    }

    fn reaches(
        &mut self,
        direction: i64,
        bound: i64,
        tally: &Tally,
        context: &mut Context<'_>,
    ) -> Literal {
        if let Some(&known) = self.reached.get(&(direction, bound)) {
            return known;
        }
        let literal = if tally.ladder.is_empty() {
            self.sum(direction, bound, tally, context, |this, at, context| {
                this.not(this.literals[at], context)
            })
        } else {
            self.climbs(bound, context)
        };
        self.reached.insert((direction, bound), literal);
        literal
    }

    /// Tuple `i` is on rung `i + 1`. What is known of a higher rung is built upon.
    fn climbs(&self, rung: i64, context: &mut Context<'_>) -> Literal {
        let Ok(first) = usize::try_from(rung - 1) else { return Literal::TRUE };
        let higher = self.reached.range((1, rung)..).next();
        let (end, rest) = higher
            .map_or((self.literals.len(), Literal::FALSE), |(key, &l)| (key.1 as usize - 1, l));
        context.circuit.any(self.literals[first..end].chunks(1).chain([&[rest][..]]))
    }

    /// A weight rule. A tuple with a negative weight counts, with the opposite one, if `absent`.
    fn sum(
        &self,
        direction: i64,
        bound: i64,
        tally: &Tally,
        context: &mut Context<'_>,
        mut absent: impl FnMut(&Self, usize, &mut Context<'_>) -> Literal,
    ) -> Literal {
        let (least, most) =
            if direction > 0 { (tally.low, tally.high) } else { (-tally.high, -tally.low) };
        if bound <= least || bound > most {
            return if bound <= least { Literal::TRUE } else { Literal::FALSE };
        }
        let counted = |(at, open): (usize, &Open)| match direction * open.weight > 0 {
            true => self.literals[at],
            false => absent(self, at, context),
        };
        let literals: Vec<Literal> = tally.open.iter().enumerate().map(counted).collect();
        let weights: Vec<i64> = tally.open.iter().map(|open| open.weight.abs()).collect();
        context.circuit.at_least(bound - least, &literals, &weights)
    }

    fn saturated(
        &self,
        ranges: &[RangeInclusive<i64>],
        tally: &Tally,
        context: &mut Context<'_>,
    ) -> Literal {
        let mut saturation = Saturation::new(context);
        let mut absent = |_: &Self, at: usize, context: &mut Context<'_>| {
            saturation.fails(tally.conditions_of(&tally.open[at]), context)
        };
        let mut bodies = Vec::new();
        for range in ranges {
            let (&from, &to) = (range.start(), range.end());
            bodies.push(if tally.ladder.is_empty() {
                vec![
                    self.sum(1, from, tally, context, &mut absent),
                    self.sum(-1, -to, tally, context, &mut absent),
                ]
            } else {
                let reached = self.climbs(from, context);
                let above = (to as usize..tally.open.len()).map(|at| absent(self, at, context));
                above.chain([reached]).collect()
            });
        }
        saturation.define(bodies.iter().map(Vec::as_slice), context)
    }
}
