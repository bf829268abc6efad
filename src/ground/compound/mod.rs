//! Aggregates and conditional literals.
//!
//! A formula over complete predicates is translated when it is first asked for. One with recursive
//! atoms is only *probed*, whenever new atoms touch it: if it can hold, it gets an atom. Its rules
//! follow once the component is complete. An assignment is probed too, since it may have very many
//! values. Its rules come last of all, and only for the values that a ground body has.

mod aggregate;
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
use aggregate::Tallier;
use implication::Conjunction;
use std::borrow::Cow;

/// The ways in which a formula can hold: the value if it is an assignment, and whether it is sure.
type Outcomes = Vec<(Option<Symbol>, bool)>;

enum Evaluator<'r> {
    Aggregate(Box<Tallier<'r>>),
    Conjunction(Conjunction<'r>),
}

pub(super) struct CompoundJob<'r> {
    compound: &'r Compound,
    evaluator: Evaluator<'r>,
    /// Whether positive atoms of the formula are recursive.
    deferred: bool,
    assigns: bool,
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
        CompoundJob {
            compound,
            evaluator,
            deferred,
            assigns: compound.holds.arguments.len() > compound.asked.arguments.len(),
            waiting: Vec::new(),
            sensors,
            row: Vec::new(),
        }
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
        if new && (self.deferred || self.assigns) {
            let settled = self.probe(context, values)? && !self.deferred;
            self.waiting.extend((!settled).then_some(position));
        } else if new {
            let literal = self.translate(context, values)?;
            if literal != Literal::FALSE {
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
        for key in (0..touched.len()).map(|position| touched.get(position)) {
            if self.assigns || context.tables[holds].rows.find(key).is_none() {
                self.write_key(key, values);
                self.probe(context, values)?;
            }
        }
        Ok(())
    }

    /// Says whether all outcomes are sure.
    fn probe(&mut self, context: &mut Context<'_>, values: &mut [Symbol]) -> Result<bool, Error> {
        let outcomes = match &mut self.evaluator {
            Evaluator::Aggregate(tallier) => tallier.probe(context, values)?,
            Evaluator::Conjunction(conjunction) => conjunction.probe(context, values)?,
        };
        for &(value, certain) in &outcomes {
            self.read_key(values);
            self.row.extend(value);
            context.host.work(1).map_err(Error::Stopped)?;
            context.derive(self.compound.holds.predicate, &self.row, certain)?;
        }
        Ok(outcomes.iter().all(|outcome| outcome.1))
    }

    fn translate(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<Literal, Error> {
        match &mut self.evaluator {
            Evaluator::Aggregate(tallier) => tallier.translate(context, values),
            Evaluator::Conjunction(conjunction) => conjunction.translate(context, values),
        }
    }

    /// Whether [`finish`](Self::finish) has to wait until all rules of the call are ground.
    pub fn awaits_demand(&self) -> bool {
        !self.deferred && !self.waiting.is_empty()
    }

    /// Gives rules to the atoms that probing has made.
    pub fn finish(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<(), Error> {
        let (asked, holds) = (self.compound.asked.predicate, self.compound.holds.predicate);
        for position in std::mem::take(&mut self.waiting) {
            self.write_key(context.tables[asked].rows.get(position), values);
            self.read_key(values);
            if let (Evaluator::Aggregate(tallier), true) = (&mut self.evaluator, self.assigns) {
                tallier.assign(context, values, |context, value| {
                    self.row.push(value);
                    let head = context.tables[holds].value_of(&self.row);
                    self.row.pop();
                    (head.is_open() && (self.deferred || context.demanded.contains(&head)))
                        .then(|| head.atom())
                })?;
            } else if let Some(head) =
                Some(context.tables[holds].value_of(&self.row)).filter(|h| h.is_open())
            {
                let literal = self.translate(context, values)?;
                context.circuit.simplified_rule(&[head.atom()], &[literal]);
            }
        }
        context.circuit.check()
    }
}
