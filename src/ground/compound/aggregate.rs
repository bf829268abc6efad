//! An aggregate in a body: joining its elements, and what follows from their [`Tally`].

use super::formula::{Probe, inner_query};
use super::tally::{Tally, Way, bounds};
use super::translation::Translation;
use crate::error::Error;
use crate::ground::context::Context;
use crate::ground::dependency::Recursion;
use crate::ground::emit::heads::defined;
use crate::ground::host::Host;
use crate::ground::join::query::Query;
use crate::ground::rule::{Aggregate, Rule, slots_of};
use crate::ground::tables::rows::Rows;
use crate::ground::term::{Slot, Term};
use crate::message::MessageKind;
use crate::program::{Atom, Literal};
use crate::symbol::Symbol;
use crate::syntax::ast::{Comparison, Function, Sign};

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
        tally.ways.clear();
        tally.base = 0;
        let mut best = if function == Function::Min { Symbol::SUPREMUM } else { Symbol::INFIMUM };
        for (query, element) in self.queries.iter_mut().zip(&aggregate.elements) {
            query.run(context, values, &mut |context, values, condition| {
                if !defined(&element.tuple, values, row, context) {
                    return Ok(true);
                }
                let Some(weight) = weight(function, row, context.host) else { return Ok(true) };
                let mut number = tally.ways.len() as u32;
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
                        let row = tally.conditions.len() as u32;
                        tally.ways.push(Way { tuple: number, condition: row, weight });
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
            tally.ways.retain(|way| !certain[way.tuple as usize]);
            tally.ways.sort_unstable_by_key(|way| (way.tuple, way.condition));
        }
        tally.settle(function, best);
        Ok(())
    }

    /// The values that the aggregate can take, as far as it is known, and whether each is sure.
    pub fn probe(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<Probe, Error> {
        let Aggregate { sign, function, guards, target, .. } = self.aggregate;
        if *sign != Sign::Plain {
            return Ok(Probe::holds(false));
        }
        self.collect(context, values)?;
        if target.is_some() {
            let certain = self.tally.open.is_empty() && !self.recursive;
            let possible = self.tally.values(context.host)?.into_iter();
            let outcomes = possible.map(|at| (Some(self.tally.term(at)), certain)).collect();
            return Ok(Probe { outcomes, gap: 1 });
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
        if allowed.is_empty() {
            return Ok(Probe::fails(self.tally.gap(guards, values)));
        }
        Ok(Probe::holds(monotone && allowed == [self.tally.low..=self.tally.high]))
    }

    /// What has been made of the tally for these inputs, which is collected if need be.
    fn recall(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<(Vec<Symbol>, Translation), Error> {
        let inputs = self.inputs.iter().map(|&slot| values[slot]);
        match self.latest.take() {
            Some(latest) if inputs.clone().eq(latest.0.iter().copied()) => Ok(latest),
            _ => {
                let key = inputs.collect();
                self.collect(context, values)?;
                Ok((key, Translation::new(self.recursive, self.cyclic)))
            }
        }
    }

    /// The literal for an aggregate that is no assignment.
    pub fn translate(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<Literal, Error> {
        let (key, mut translation) = self.recall(context, values)?;
        let allowed = self.tally.allowed(&self.aggregate.guards, values);
        let ways = translation.within(&allowed, &self.tally, context);
        let mut literal = context.circuit.any(ways.iter().map(|way| &way[..]));
        for _ in 0..self.aggregate.sign as u8 {
            literal = translation.not(literal, &mut context.circuit);
        }
        self.latest = Some((key, translation));
        Ok(literal)
    }

    /// Gives rules to the atom that `head` has for each value of an assignment, if it has one.
    pub fn assign(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
        mut head: impl FnMut(&Context<'_>, Symbol) -> Option<Atom>,
    ) -> Result<(), Error> {
        let (_, mut translation) = self.recall(context, values)?;
        // From the top down, each rung of a ladder can build on the one before.
        for at in self.tally.values(context.host)?.into_iter().rev() {
            let Some(atom) = head(context, self.tally.term(at)) else { continue };
            context.host.work(self.tally.open.len()).map_err(Error::Stopped)?;
            for way in translation.within(&[at..=at], &self.tally, context) {
                context.circuit.simplified_rule(&[atom], &way);
            }
        }
        Ok(())
    }
}

/// The most that a new solution of an element can take off the [gap](Tally::gap).
pub(super) fn progress(aggregate: &Aggregate, tuple: &[Term], values: &[Symbol]) -> i64 {
    match aggregate.function {
        Function::Count => 1,
        Function::Sum | Function::SumPlus => i64::from(tuple[0].integer(values).unwrap_or(0)).abs(),
        // The only value that becomes possible is the tuple's own.
        Function::Min | Function::Max => {
            let meets = |weight: Symbol| {
                bounds(&aggregate.guards, values).all(|(order, bound)| order.holds(weight, bound))
            };
            tuple[0].evaluate(values).is_ok_and(meets).into()
        }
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
