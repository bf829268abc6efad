//! One instance of an aggregate: its tuples, and the values that they allow.

use crate::error::Error;
use crate::ground::host::Host;
use crate::ground::term::Term;
use crate::program::Literal;
use crate::symbol::Symbol;
use crate::syntax::ast::{Comparison, Function};
use crate::table::Table;
use std::ops::{Range, RangeInclusive};

/// A tuple that may or may not count.
#[derive(Clone)]
pub(super) struct Open {
    /// For `#min` and `#max`, its position on the ladder.
    pub weight: i64,
    /// Its part of [`Tally::ways`].
    pub ways: Range<usize>,
}

/// One way in which an open tuple can count.
#[derive(Clone, Copy)]
pub(super) struct Way {
    /// The number of the tuple. For `#min` and `#max` it becomes the position on the ladder.
    pub tuple: u32,
    /// The row of [`Tally::conditions`].
    pub condition: u32,
    pub weight: Symbol,
}

/// An instance, with integers as its values. For `#min` and `#max` these are positions on a
/// ladder of terms, which starts at what the facts give, and the aggregate is their maximum.
#[derive(Clone, Default)]
pub(super) struct Tally {
    /// Empty for sums and counts.
    pub ladder: Vec<Symbol>,
    /// What the certain tuples add up to, and the least and greatest value.
    pub base: i64,
    pub low: i64,
    pub high: i64,
    pub open: Vec<Open>,
    pub conditions: Table<Literal>,
    /// Sorted by tuple.
    pub ways: Vec<Way>,
}

/// The guards with their values. The body has made sure that each has one.
pub(super) fn bounds(
    guards: &[(Comparison, Term)],
    values: &[Symbol],
) -> impl Iterator<Item = (Comparison, Symbol)> + Clone {
    guards.iter().flat_map(|(comparison, term)| Some((*comparison, term.evaluate(values).ok()?)))
}

impl Tally {
    /// Works out the open tuples and the range of values.
    pub fn settle(&mut self, function: Function, best: Symbol) {
        self.ladder.clear();
        let upward =
            |a: &Symbol, b: &Symbol| if function == Function::Min { b.cmp(a) } else { a.cmp(b) };
        if matches!(function, Function::Min | Function::Max) {
            self.ways.retain(|way| upward(&way.weight, &best).is_gt());
            self.ways.sort_by(|a, b| upward(&a.weight, &b.weight));
            self.ladder.push(best);
            for way in &mut self.ways {
                if self.ladder.last() != Some(&way.weight) {
                    self.ladder.push(way.weight);
                }
                way.tuple = self.ladder.len() as u32 - 1;
            }
        }
        self.open.clear();
        for ways in self.ways.chunk_by(|a, b| a.tuple == b.tuple) {
            let weight = if self.ladder.is_empty() {
                ways[0].weight.as_number().unwrap_or_default().into()
            } else {
                ways[0].tuple.into()
            };
            let start = self.open.last().map_or(0, |open| open.ways.end);
            self.open.push(Open { weight, ways: start..start + ways.len() });
        }
        let weights = self.open.iter().map(|open| open.weight);
        (self.low, self.high) = match self.ladder.len() {
            0 => weights
                .fold((self.base, self.base), |(low, high), w| (low + w.min(0), high + w.max(0))),
            rungs => (0, rungs as i64 - 1),
        };
    }

    /// The conjunctions of which one has to hold for a tuple to count.
    pub fn conditions_of(&self, open: &Open) -> impl Iterator<Item = &[Literal]> {
        self.ways[open.ways.clone()].iter().map(|way| &self.conditions[way.condition as usize])
    }

    /// A value as an assignment gives it. A sum wraps around like all arithmetic.
    pub fn term(&self, at: i64) -> Symbol {
        self.ladder.get(at as usize).copied().unwrap_or_else(|| (at as i32).into())
    }

    fn meets(&self, at: i64, mut guards: impl Iterator<Item = (Comparison, Symbol)>) -> bool {
        guards.all(|(comparison, bound)| match (self.ladder.get(at as usize), bound.as_number()) {
            (Some(&rung), _) => comparison.holds(rung, bound),
            (None, Some(bound)) => comparison.holds(at, bound.into()),
            (None, None) => comparison.holds(0.into(), bound),
        })
    }

    /// Given that no value in range meets the guards, the weight that further tuples need before
    /// one can, or 0 if none ever will. On a ladder, one tuple can be enough.
    pub fn gap(&self, guards: &[(Comparison, Term)], values: &[Symbol]) -> i64 {
        if !self.ladder.is_empty() {
            return 1;
        }
        let guards = bounds(guards, values);
        let numbers = guards.clone().flat_map(|guard| guard.1.as_number()).map(i64::from);
        let ends = numbers.flat_map(|n| n - 1..=n + 1).filter(|&at| self.meets(at, guards.clone()));
        ends.map(|at| (self.low - at).max(at - self.high)).min().unwrap_or(0)
    }

    /// The values in range that meet the guards, as ranges that do not touch.
    pub fn allowed(
        &self,
        guards: &[(Comparison, Term)],
        values: &[Symbol],
    ) -> Vec<RangeInclusive<i64>> {
        let guards = bounds(guards, values);
        // The verdict can only change at these values.
        let mut starts: Vec<i64> =
            (0..self.ladder.len() as i64).chain([self.low, self.high + 1]).collect();
        let numbers = guards.clone().flat_map(|guard| guard.1.as_number()).map(i64::from);
        let ends = numbers.flat_map(|bound| [bound, bound + 1]);
        starts.extend(ends.filter(|at| (self.low..=self.high).contains(at)));
        starts.sort_unstable();
        starts.dedup();
        let mut ranges: Vec<RangeInclusive<i64>> = Vec::new();
        for pair in starts.windows(2).filter(|pair| self.meets(pair[0], guards.clone())) {
            let joined = ranges.pop_if(|last| last.end() + 1 == pair[0]);
            ranges.push(joined.map_or(pair[0], |last| *last.start())..=pair[1] - 1);
        }
        ranges
    }

    /// All values that some choice of the open tuples gives, in order.
    pub fn values(&self, host: &mut Host) -> Result<Vec<i64>, Error> {
        if !self.ladder.is_empty() || self.open.iter().all(|open| open.weight.abs() == 1) {
            return Ok((self.low..=self.high).collect());
        }
        let mut sums = vec![self.base];
        for open in &self.open {
            let count = sums.len();
            host.work(count).map_err(Error::Stopped)?;
            sums.extend_from_within(..);
            sums[count..].iter_mut().for_each(|sum| *sum += open.weight);
            // Two sorted runs, which a stable sort merges in linear time.
            sums.sort();
            sums.dedup();
        }
        Ok(sums)
    }
}
