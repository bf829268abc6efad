//! Aggregates and conditional literals.
//!
//! A formula over complete predicates is translated when it is first asked for. One with recursive
//! atoms is only *probed*, whenever new atoms touch it: if it can hold, it gets an atom. Its rules
//! follow once the component is complete.

pub(super) mod disjunction;
mod implication;
mod saturation;
mod tally;
mod translation;

use super::context::Context;
use super::dependency::Recursion;
use super::join::{Query, Question, Use};
use super::rule::{Compound, Formula, Goal, Rule, slots_of};
use super::tables::rows::{Row, Rows};
use super::term::Term;
use crate::error::Error;
use crate::program::Literal;
use crate::symbol::Symbol;
use crate::syntax::ast::Sign;
use implication::Conjunction;
use std::borrow::Cow;
use tally::Tallier;

/// The value of an assignment, if it is one, and what is known about the formula for that value.
type Outcomes<T> = Vec<(Option<Symbol>, T)>;

enum Evaluator<'r> {
    Aggregate(Box<Tallier<'r>>),
    Conjunction(Conjunction<'r>),
}

pub(super) struct CompoundJob<'r> {
    compound: &'r Compound,
    evaluator: Evaluator<'r>,
    /// Whether positive atoms of the formula are recursive.
    deferred: bool,
    /// The rows of `asked` that wait for their rules.
    waiting: Vec<Row>,
    /// Their new solutions tell which of those rows a new atom touches.
    sensors: Vec<Query<'r>>,
    row: Vec<Symbol>,
}

/// The query for goals inside a formula, given the variables before `given`.
fn inner_query<'r>(
    goals: &'r [Goal],
    given: usize,
    outputs: Vec<usize>,
    rule: &Rule,
    recursion: &Recursion<'_>,
) -> Query<'r> {
    let (parameters, recursive) = (recursion.arguments.len(), recursion.among(goals));
    let (goals, slots) = (Cow::Borrowed(goals), rule.slots);
    Query::new(Question { goals, parameters, given, slots, outputs, recursive, purpose: Use::Body })
}

/// The conjunctions whose new solutions can make a formula true.
fn sensed(formula: &Formula) -> Vec<Vec<Goal>> {
    match formula {
        Formula::Aggregate(aggregate) if aggregate.sign != Sign::Plain => Vec::new(),
        Formula::Aggregate(aggregate) => {
            aggregate.elements.iter().map(|e| e.condition.clone()).collect()
        }
        Formula::Conjunction(conditionals) => {
            let cases = conditionals.iter().flat_map(|c| c.cases.iter().map(move |case| (c, case)));
            cases
                .map(|(conditional, case)| [&conditional.condition[..], &case.goals].concat())
                .collect()
        }
    }
}

impl<'r> CompoundJob<'r> {
    pub fn new(rule: &'r Rule, compound: &'r Compound, recursion: &Recursion<'_>) -> Self {
        let is_deferring =
            |goal: &Goal| matches!(goal, Goal::Atom(Sign::Plain, _)) && recursion.has(goal);
        let deferred = compound.formula.goals().any(is_deferring);
        let evaluator = match &compound.formula {
            Formula::Aggregate(aggregate) => Evaluator::Aggregate(
                Tallier::new(aggregate, &compound.inputs, rule, recursion).into(),
            ),
            Formula::Conjunction(parts) => {
                Evaluator::Conjunction(Conjunction::new(parts, rule, recursion))
            }
        };
        let mut sensed = if deferred { sensed(&compound.formula) } else { Vec::new() };
        sensed.retain(|goals| goals.iter().any(is_deferring));
        let sensor = |mut goals: Vec<Goal>| {
            let (recursive, given) = (recursion.among(&goals), recursion.arguments.len());
            goals.push(Goal::Domain(compound.asked.clone()));
            let (goals, outputs) = (Cow::Owned(goals), slots_of([], &compound.asked.arguments));
            let (parameters, slots, purpose) = (given, rule.slots, Use::Domain);
            Query::new(Question { goals, parameters, given, slots, outputs, recursive, purpose })
        };
        let sensors = sensed.into_iter().map(sensor).collect();
        CompoundJob { compound, evaluator, deferred, waiting: Vec::new(), sensors, row: Vec::new() }
    }

    fn read_key(&mut self, values: &[Symbol]) {
        self.row.clear();
        self.row
            .extend(self.compound.asked.arguments.iter().flat_map(|term| term.evaluate(values)));
    }

    fn write_key(&self, key: &[Symbol], values: &mut [Symbol]) {
        for (term, &value) in self.compound.asked.arguments.iter().zip(key) {
            if let Term::Variable(slot) = term {
                values[*slot] = value;
            }
        }
    }

    /// Takes a solution of the body.
    pub fn ask(&mut self, context: &mut Context<'_>, values: &mut [Symbol]) -> Result<(), Error> {
        self.read_key(values);
        let (position, new) =
            context.tables[self.compound.asked.predicate].add(&self.row, Literal::TRUE);
        if new && self.deferred {
            self.waiting.push(position);
            self.probe(context, values)?;
        } else if new {
            for (value, literal) in self.translate(context, values)? {
                self.row.truncate(self.compound.asked.arguments.len());
                self.row.extend(value);
                context.tables[self.compound.holds.predicate].add(&self.row, literal);
                context.growth += 1;
            }
        }
        context.circuit.check()
    }

    /// Probes again where new atoms may have made a difference.
    pub fn reconsider(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<(), Error> {
        let (mut touched, asked) =
            (Rows::new(self.compound.asked.arguments.len()), &self.compound.asked);
        for sensor in &mut self.sensors {
            sensor.run_new(context, values, &mut |_, values, _| {
                self.row.clear();
                self.row.extend(asked.arguments.iter().flat_map(|term| term.evaluate(values)));
                touched.insert(&self.row);
                Ok(true)
            })?;
        }
        let holds = self.compound.holds.predicate;
        let assigns = context.tables[holds].rows.width() > touched.width();
        for key in (0..touched.len()).map(|position| touched.get(position)) {
            if assigns || context.tables[holds].rows.find(key).is_none() {
                self.write_key(key, values);
                self.probe(context, values)?;
            }
        }
        Ok(())
    }

    fn probe(&mut self, context: &mut Context<'_>, values: &mut [Symbol]) -> Result<(), Error> {
        let outcomes = match &mut self.evaluator {
            Evaluator::Aggregate(tallier) => tallier.probe(context, values)?,
            Evaluator::Conjunction(conjunction) => conjunction.probe(context, values)?,
        };
        for (value, certain) in outcomes {
            self.read_key(values);
            self.row.extend(value);
            context.derive(self.compound.holds.predicate, &self.row, certain)?;
        }
        Ok(())
    }

    fn translate(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<Outcomes<Literal>, Error> {
        let mut outcomes = match &mut self.evaluator {
            Evaluator::Aggregate(tallier) => tallier.translate(context, values)?,
            Evaluator::Conjunction(conjunction) => {
                vec![(None, conjunction.translate(context, values)?)]
            }
        };
        outcomes.retain(|outcome| outcome.1 != Literal::FALSE);
        Ok(outcomes)
    }

    /// Gives rules to the atoms that probing has made.
    pub fn finish(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<(), Error> {
        let (asked, holds) = (self.compound.asked.predicate, self.compound.holds.predicate);
        for position in std::mem::take(&mut self.waiting) {
            let key = context.tables[asked].rows.get(position);
            let relation = &context.tables[holds];
            if relation.rows.width() == key.len() && !relation.value_of(key).is_open() {
                continue;
            }
            self.write_key(key, values);
            for (value, literal) in self.translate(context, values)? {
                self.read_key(values);
                self.row.extend(value);
                let head = context.tables[holds].value_of(&self.row);
                if head.is_open() {
                    context.circuit.simplified_rule(&[head.atom()], &[literal]);
                }
            }
        }
        context.circuit.check()
    }
}
