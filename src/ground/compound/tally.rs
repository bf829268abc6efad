//! The tuples of one instance of an aggregate, and the values that they allow.

use super::translation::Translation;
use super::{Outcomes, inner_query};
use crate::error::Error;
use crate::ground::context::Context;
use crate::ground::dependency::Recursion;
use crate::ground::emit::heads::defined;
use crate::ground::host::Host;
use crate::ground::join::{Query, compare};
use crate::ground::rule::{Aggregate, Goal, Rule, slots_of};
use crate::ground::tables::rows::Rows;
use crate::ground::term::{Slot, Term};
use crate::message::MessageKind;
use crate::program::Literal;
use crate::symbol::Symbol;
use crate::syntax::ast::{Comparison, Function, Sign};
use crate::table::Table;
use std::ops::RangeInclusive;

/// A tuple that may or may not count.
pub(super) struct Open {
    /// For `#min` and `#max`, its position on the ladder.
    pub weight: i64,
    /// Its rows in [`Tally::conditions`], by way of [`Tally::order`].
    pub conditions: std::ops::Range<usize>,
}

/// An instance, with integers as its values. For `#min` and `#max` these are positions on a
/// ladder of terms, which starts at what the facts give, and the aggregate is their maximum.
#[derive(Default)]
pub(super) struct Tally {
    /// Empty for sums and counts.
    pub ladder: Vec<Symbol>,
    /// What the certain tuples add up to, and the least and greatest value.
    pub base: i64,
    pub low: i64,
    pub high: i64,
    pub open: Vec<Open>,
    pub conditions: Table<Literal>,
    /// For each condition the number of its tuple, its row and its weight, sorted by tuple.
    pub order: Vec<(u32, u32, Symbol)>,
}

pub(super) struct Tallier<'r> {
    aggregate: &'r Aggregate,
    inputs: &'r [Slot],
    queries: Vec<Query<'r>>,
    /// Whether an atom of the elements is recursive, and whether one is on a positive cycle.
    recursive: bool,
    cyclic: bool,
    /// The tuples so far, unless no two solutions can have the same.
    tuples: Option<Rows>,
    certain: Vec<bool>,
    tally: Tally,
    /// The values of the inputs for which the tally holds, with what has been made of it.
    latest: Option<(Vec<Symbol>, Translation)>,
    row: Vec<Symbol>,
}

fn has_plainly(term: &Term, slot: Slot) -> bool {
    match term {
        Term::Function(_, arguments) => arguments.iter().any(|term| has_plainly(term, slot)),
        _ => *term == Term::Variable(slot),
    }
}

impl<'r> Tallier<'r> {
    pub fn new(
        aggregate: &'r Aggregate,
        inputs: &'r [Slot],
        rule: &Rule,
        recursion: &Recursion<'_>,
    ) -> Self {
        let elements = &aggregate.elements;
        let queries = elements.iter().map(|element| {
            inner_query(
                &element.condition,
                rule.globals,
                slots_of([], &element.tuple),
                rule,
                recursion,
            )
        });
        let goals = || elements.iter().flat_map(|element| &element.condition);
        let distinct = matches!(&elements[..], [only] if slots_of(goals(), []).into_iter().all(|slot| {
            slot < rule.globals || only.tuple.iter().any(|term| has_plainly(term, slot))
        }));
        // Equal tuples do not change a minimum or a maximum.
        let extreme = matches!(aggregate.function, Function::Min | Function::Max);
        let width = elements.first().map_or(0, |element| element.tuple.len());
        Tallier {
            aggregate,
            inputs,
            queries: queries.collect(),
            recursive: goals().any(|goal| recursion.has(goal)),
            cyclic: aggregate.sign == Sign::Plain && goals().any(|goal| recursion.is_cyclic(goal)),
            tuples: (!distinct && !extreme).then(|| Rows::new(width)),
            certain: Vec::new(),
            tally: Tally::default(),
            latest: None,
            row: Vec::new(),
        }
    }

    /// Joins the elements.
    fn collect(&mut self, context: &mut Context<'_>, values: &mut [Symbol]) -> Result<(), Error> {
        let Tallier { aggregate, tuples, certain, tally, row, .. } = self;
        let function = aggregate.function;
        tuples.iter_mut().for_each(Rows::clear);
        certain.clear();
        tally.conditions.truncate(0);
        tally.order.clear();
        tally.base = 0;
        let mut best = if function == Function::Min { Symbol::SUPREMUM } else { Symbol::INFIMUM };
        for (query, element) in self.queries.iter_mut().zip(&aggregate.elements) {
            query.run(context, values, &mut |context, values, condition| {
                if !defined(&element.tuple, values, row, context) {
                    return Ok(true);
                }
                let Some(weight) = weight(function, row, context.host) else { return Ok(true) };
                let mut number = tally.order.len() as u32;
                if let Some(tuples) = tuples {
                    number = tuples.insert(row).0;
                    certain.resize(tuples.len() as usize, false);
                    if certain[number as usize] {
                        return Ok(true);
                    }
                    certain[number as usize] = condition.is_empty();
                }
                match function {
                    _ if !condition.is_empty() => {
                        tally.order.push((number, tally.conditions.len() as u32, weight));
                        tally.conditions.push(condition.iter().copied());
                    }
                    Function::Min => best = best.min(weight),
                    Function::Max => best = best.max(weight),
                    _ => tally.base += i64::from(weight.as_number().unwrap_or_default()),
                }
                Ok(true)
            })?;
        }
        if tuples.is_some() {
            tally.order.retain(|entry| !certain[entry.0 as usize]);
            tally.order.sort_unstable_by_key(|entry| (entry.0, entry.1));
        }
        tally.settle(function, best);
        Ok(())
    }

    /// The values that the aggregate can take, as far as it is known, and whether each is sure.
    pub fn probe(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<Outcomes<bool>, Error> {
        let Aggregate { sign, function, guards, target, .. } = self.aggregate;
        if *sign != Sign::Plain {
            return Ok(vec![(None, false)]);
        }
        self.collect(context, values)?;
        if target.is_some() {
            let possible = self.assignable(context.host, values)?;
            return Ok(possible.into_iter().map(|(value, _)| (Some(value), false)).collect());
        }
        // What holds of a monotone aggregate stays true, whatever tuples are still to come.
        let is_lower_bound = |comparison: Comparison| {
            let upward =
                if *function == Function::Min { comparison.mirrored() } else { comparison };
            matches!(upward, Comparison::Greater | Comparison::GreaterOrEqual)
        };
        let monotone =
            *function != Function::Sum && guards.iter().all(|guard| is_lower_bound(guard.0));
        let allowed = self.tally.allowed(guards, values);
        let certain = monotone && allowed == [self.tally.low..=self.tally.high];
        Ok(if allowed.is_empty() { Vec::new() } else { vec![(None, certain)] })
    }

    pub fn translate(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<Outcomes<Literal>, Error> {
        let inputs = self.inputs.iter().map(|&slot| values[slot]);
        let (key, mut translation) = match self.latest.take() {
            Some(latest) if inputs.clone().eq(latest.0.iter().copied()) => latest,
            _ => {
                let key = inputs.collect();
                self.collect(context, values)?;
                (key, Translation::new(self.recursive, self.cyclic))
            }
        };
        let Aggregate { sign, guards, target, .. } = self.aggregate;
        let mut outcomes = Vec::new();
        if target.is_some() {
            for (value, at) in self.assignable(context.host, values)? {
                context.host.work(self.tally.open.len()).map_err(Error::Stopped)?;
                let literal = translation.within(&[at..=at], &self.tally, context);
                match outcomes
                    .iter_mut()
                    .filter(|_| self.tally.wraps())
                    .find(|(v, _)| *v == Some(value))
                {
                    Some((_, other)) => *other = context.circuit.any_of(&[*other, literal]),
                    None => outcomes.push((Some(value), literal)),
                }
            }
        } else {
            let mut literal =
                translation.within(&self.tally.allowed(guards, values), &self.tally, context);
            for _ in 0..*sign as u8 {
                literal = translation.not(literal, context);
            }
            outcomes.push((None, literal));
        }
        self.latest = Some((key, translation));
        Ok(outcomes)
    }

    /// The possible values that pass the filter, as terms and as integers, greatest first.
    fn assignable(
        &self,
        host: &mut Host,
        values: &mut [Symbol],
    ) -> Result<Vec<(Symbol, i64)>, Error> {
        let (tally, target) = (&self.tally, self.aggregate.target.unwrap_or_default());
        let term =
            |at: i64| tally.ladder.get(at as usize).copied().unwrap_or_else(|| (at as i32).into());
        let mut possible: Vec<_> =
            tally.values(host)?.into_iter().rev().map(|at| (term(at), at)).collect();
        possible.retain(|&(value, _)| {
            values[target] = value;
            self.aggregate.filter.iter().all(|goal| match goal {
                Goal::Compare(comparison, sides) => {
                    compare(*comparison, sides, values) != Ok(false)
                }
                _ => true,
            })
        });
        Ok(possible)
    }
}

/// The weight of a tuple, unless the function ignores it.
#[inline]
fn weight(function: Function, tuple: &[Symbol], host: &mut Host) -> Option<Symbol> {
    let least = match function {
        Function::Count => return Some(1.into()),
        Function::Min | Function::Max => return Some(tuple[0]),
        Function::Sum => i32::MIN,
        Function::SumPlus => 0,
    };
    match tuple[0].as_number().filter(|&weight| weight >= least) {
        Some(weight) => (weight != 0).then_some(tuple[0]),
        None => {
            let heading = "tuple ignored, as the sum cannot take its weight";
            host.messages.info(
                MessageKind::OperationUndefined,
                host.statement.unwrap_or_default(),
                heading,
            );
            None
        }
    }
}

impl Tally {
    /// Works out the open tuples and the range of values.
    fn settle(&mut self, function: Function, best: Symbol) {
        self.ladder.clear();
        let upward =
            |a: &Symbol, b: &Symbol| if function == Function::Min { b.cmp(a) } else { a.cmp(b) };
        if matches!(function, Function::Min | Function::Max) {
            self.order.retain(|entry| upward(&entry.2, &best).is_gt());
            self.order.sort_by(|a, b| upward(&a.2, &b.2));
            self.ladder.push(best);
            for (number, _, weight) in &mut self.order {
                self.ladder
                    .extend(Some(*weight).filter(|weight| self.ladder.last() != Some(weight)));
                *number = self.ladder.len() as u32 - 1;
            }
        }
        self.open.clear();
        for tuple in self.order.chunk_by(|a, b| a.0 == b.0) {
            let (rung, _, weight) = tuple[0];
            let weight = if self.ladder.is_empty() {
                weight.as_number().unwrap_or_default().into()
            } else {
                rung.into()
            };
            let start = self.open.last().map_or(0, |open| open.conditions.end);
            self.open.push(Open { weight, conditions: start..start + tuple.len() });
        }
        let weights = self.open.iter().map(|open| open.weight);
        (self.low, self.high) = match self.ladder.len() {
            0 => weights
                .fold((self.base, self.base), |(low, high), w| (low + w.min(0), high + w.max(0))),
            rungs => (0, rungs as i64 - 1),
        };
    }

    /// Whether two values can be the same 32-bit number.
    fn wraps(&self) -> bool {
        self.high - self.low > i64::from(u32::MAX)
    }

    /// The values in range that meet the guards, as ranges with gaps between them.
    fn allowed(
        &self,
        guards: &[(Comparison, Term)],
        values: &[Symbol],
    ) -> Vec<RangeInclusive<i64>> {
        let guards = guards
            .iter()
            .flat_map(|(comparison, term)| Some((*comparison, term.evaluate(values).ok()?)));
        let meets = |at: i64| {
            guards.clone().all(|(comparison, bound)| {
                match (self.ladder.get(at as usize), bound.as_number()) {
                    (Some(&rung), _) => comparison.holds(rung, bound),
                    (None, Some(bound)) => comparison.holds(at, bound.into()),
                    (None, None) => comparison.holds(0.into(), bound),
                }
            })
        };
        // The verdict can only change at these values.
        let mut starts: Vec<i64> =
            (0..self.ladder.len() as i64).chain([self.low, self.high + 1]).collect();
        let bounds = guards.clone().flat_map(|guard| guard.1.as_number()).map(i64::from);
        starts.extend(
            bounds
                .flat_map(|bound| [bound, bound + 1])
                .filter(|at| (self.low..=self.high).contains(at)),
        );
        starts.sort_unstable();
        starts.dedup();
        let mut ranges: Vec<RangeInclusive<i64>> = Vec::new();
        for pair in starts.windows(2).filter(|pair| meets(pair[0])) {
            let joined = ranges.pop_if(|last| last.end() + 1 == pair[0]);
            ranges.push(joined.map_or(pair[0], |last| *last.start())..=pair[1] - 1);
        }
        ranges
    }

    /// All values that some choice of the open tuples gives, in order.
    fn values(&self, host: &mut Host) -> Result<Vec<i64>, Error> {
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
