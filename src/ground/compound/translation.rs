//! Rules that say that the value of an aggregate is within some ranges.
//!
//! Inside a positive cycle, an aggregate has to hold of the smaller sets that test minimality too.
//! If it is convex in the atoms of the cycle, it is a monotone part, which becomes a weight rule,
//! and an antimonotone part, which goes under `not`. Any other needs [`Saturation`].

use super::saturation::Saturation;
use super::tally::{Open, Tally};
use crate::ground::context::Context;
use crate::ground::emit::circuit::{Circuit, Cycles};
use crate::program::{Atom, Literal};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

/// What has been made of one [`Tally`].
pub(super) struct Translation {
    recursive: bool,
    cyclic: bool,
    /// For each open tuple, once they are needed.
    literals: Vec<Literal>,
    /// The literals for "`direction` times the value is at least `bound`", by those two.
    reached: BTreeMap<(i64, i64), Literal>,
    /// The copy of the tally that postponed formulas share.
    kept: Option<Rc<Tally>>,
}

/// Which way the atoms of the cycle can move the value.
#[derive(Clone, Copy, Default)]
struct Slopes {
    rises: bool,
    falls: bool,
}

impl Slopes {
    fn of(tally: &Tally, is_cyclic: impl Fn(Literal) -> bool) -> Slopes {
        let mut slopes = Slopes::default();
        for open in &tally.open {
            if tally.conditions_of(open).flatten().any(|&literal| is_cyclic(literal)) {
                slopes.rises |= open.weight > 0;
                slopes.falls |= open.weight < 0;
            }
        }
        slopes
    }

    fn is_convex(self, ranges: &[RangeInclusive<i64>]) -> bool {
        if ranges.len() > 1 { !self.rises && !self.falls } else { !self.rises || !self.falls }
    }
}

/// The literals of the tuples that can help the value into the ranges. The aggregate depends
/// positively on no others.
pub(super) fn supporting_literals(ranges: &[RangeInclusive<i64>], tally: &Tally) -> Vec<Literal> {
    let has_lower_bound = ranges.iter().any(|range| *range.start() > tally.low);
    let has_upper_bound = ranges.iter().any(|range| *range.end() < tally.high);
    let helps = |open: &&Open| if open.weight > 0 { has_lower_bound } else { has_upper_bound };
    let helping = tally.open.iter().filter(helps);
    helping.flat_map(|open| tally.conditions_of(open)).flatten().copied().collect()
}

impl Translation {
    pub fn new(recursive: bool, cyclic: bool) -> Translation {
        Translation {
            recursive,
            cyclic,
            literals: Vec::new(),
            reached: BTreeMap::new(),
            kept: None,
        }
    }

    /// Without recursion, `not not a` can do no more than `a`.
    pub fn not(&self, literal: Literal, circuit: &mut Circuit<'_>) -> Literal {
        if self.recursive { circuit.not(literal) } else { !literal }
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
        }
        let slopes =
            if self.cyclic { Slopes::of(tally, Literal::is_positive) } else { Slopes::default() };
        if slopes.is_convex(ranges) {
            return self.convex(ranges, slopes, tally, &mut context.circuit);
        }
        let kept = self.kept.get_or_insert_with(|| Rc::new(tally.clone()));
        let goal = context.postponed.aggregate(kept, ranges, &mut context.circuit);
        vec![[goal.into(), Literal::TRUE]]
    }

    /// Gives rules to the atom of a postponed aggregate.
    pub fn define(
        &mut self,
        goal: Atom,
        ranges: &[RangeInclusive<i64>],
        tally: &Tally,
        cycles: &Cycles,
        circuit: &mut Circuit<'_>,
    ) {
        let slopes = Slopes::of(tally, |literal| cycles.joins(goal, literal));
        let ways = self.convex(ranges, slopes, tally, circuit);
        if slopes.is_convex(ranges) {
            return ways.iter().for_each(|way| circuit.simplified_rule(&[goal], way));
        }
        let holds = circuit.any(ways.iter().map(|way| &way[..]));
        let mut saturation = Saturation::new(goal, holds, cycles, circuit);
        for range in ranges {
            let body = self.saturated(range, tally, &mut saturation, circuit);
            circuit.simplified_rule(&[goal], &body);
        }
    }

    /// As [`within`](Self::within). Unless the aggregate is convex, this is right of the answer set
    /// alone, and not of smaller sets.
    fn convex(
        &mut self,
        ranges: &[RangeInclusive<i64>],
        slopes: Slopes,
        tally: &Tally,
        circuit: &mut Circuit<'_>,
    ) -> Vec<[Literal; 2]> {
        if self.literals.is_empty() {
            self.literals.extend(tally.open.iter().map(|o| circuit.any(tally.conditions_of(o))));
        }
        let parts = ranges.iter().map(|range| {
            let (direction, from, to) = if slopes.falls {
                (-1, range.end(), range.start())
            } else {
                (1, range.start(), range.end())
            };
            let passed = self.reaches(direction, direction * to + 1, tally, circuit);
            [self.reaches(direction, direction * from, tally, circuit), self.not(passed, circuit)]
        });
        parts.collect()
    }

    fn reaches(
        &mut self,
        direction: i64,
        bound: i64,
        tally: &Tally,
        circuit: &mut Circuit<'_>,
    ) -> Literal {
        if let Some(&known) = self.reached.get(&(direction, bound)) {
            return known;
        }
        let literal = if tally.ladder.is_empty() {
            self.sum(direction, bound, tally, circuit, |this, at, circuit| {
                this.not(this.literals[at], circuit)
            })
        } else {
            self.climbs(bound, circuit)
        };
        self.reached.insert((direction, bound), literal);
        literal
    }

    /// Tuple `i` is on rung `i + 1`. What is known of a higher rung is built upon.
    fn climbs(&self, rung: i64, circuit: &mut Circuit<'_>) -> Literal {
        let Ok(first) = usize::try_from(rung - 1) else { return Literal::TRUE };
        let higher = self.reached.range((1, rung)..).next();
        let (end, rest) = higher
            .map_or((self.literals.len(), Literal::FALSE), |(key, &l)| (key.1 as usize - 1, l));
        circuit.any(self.literals[first..end].chunks(1).chain([&[rest][..]]))
    }

    /// A weight rule. A tuple with a negative weight counts, with the opposite one, if `absent`.
    fn sum(
        &self,
        direction: i64,
        bound: i64,
        tally: &Tally,
        circuit: &mut Circuit<'_>,
        mut absent: impl FnMut(&Self, usize, &mut Circuit<'_>) -> Literal,
    ) -> Literal {
        let (least, most) =
            if direction > 0 { (tally.low, tally.high) } else { (-tally.high, -tally.low) };
        if bound <= least || bound > most {
            return if bound <= least { Literal::TRUE } else { Literal::FALSE };
        }
        let counted = |(at, open): (usize, &Open)| match direction * open.weight > 0 {
            true => self.literals[at],
            false => absent(self, at, circuit),
        };
        let literals: Vec<Literal> = tally.open.iter().enumerate().map(counted).collect();
        let weights: Vec<i64> = tally.open.iter().map(|open| open.weight.abs()).collect();
        circuit.at_least(bound - least, &literals, &weights)
    }

    /// A conjunction that says that the value is in the range, and is monotone in the atoms of the
    /// cycle and their duals.
    fn saturated(
        &self,
        range: &RangeInclusive<i64>,
        tally: &Tally,
        saturation: &mut Saturation<'_>,
        circuit: &mut Circuit<'_>,
    ) -> Vec<Literal> {
        let mut absent = |_: &Self, at: usize, circuit: &mut Circuit<'_>| {
            saturation.fails(tally.conditions_of(&tally.open[at]), circuit)
        };
        let (&from, &to) = (range.start(), range.end());
        if tally.ladder.is_empty() {
            return vec![
                self.sum(1, from, tally, circuit, &mut absent),
                self.sum(-1, -to, tally, circuit, &mut absent),
            ];
        }
        let reached = self.climbs(from, circuit);
        let above = (to as usize..tally.open.len()).map(|at| absent(self, at, circuit));
        above.chain([reached]).collect()
    }
}
