//! The rule that evaluates one formula, for each value of its global variables.

use super::aggregate::{Tallier, progress};
use super::formula::Probe;
use super::implication::Conjunction;
use crate::error::Error;
use crate::ground::context::Context;
use crate::ground::dependency::Recursion;
use crate::ground::join::query::Query;
use crate::ground::join::question::{Question, Use};
use crate::ground::rule::{Compound, Conditional, Formula, Goal, Rule, slots_of};
use crate::ground::tables::rows::Row;
use crate::ground::term::{Slot, Term};
use crate::program::Literal;
use crate::symbol::Symbol;
use crate::syntax::ast::Sign;
use std::borrow::Cow;

enum Evaluator<'r> {
    Aggregate(Box<Tallier<'r>>),
    Conjunction(Conjunction<'r>),
}

pub(in crate::ground) struct CompoundJob<'r> {
    compound: &'r Compound,
    evaluator: Evaluator<'r>,
    /// Whether positive atoms of the formula are recursive.
    deferred: bool,
    assigns: bool,
    /// The rows of `asked` that wait for their rules.
    waiting: Vec<Row>,
    /// For each row of `asked`, what is left of its gap.
    gaps: Vec<i64>,
    /// Their new solutions tell which of those rows make progress. Each has the tuple that its
    /// solutions give, if it is for an aggregate.
    sensors: Vec<(Query<'r>, &'r [Term])>,
    row: Vec<Symbol>,
}

/// The conjunctions whose new solutions can make a formula true, each with its tuple and with the
/// variables that tell its instances apart.
fn sensed(formula: &Formula) -> Vec<(Vec<Goal>, &[Term], Vec<Slot>)> {
    match formula {
        Formula::Aggregate(aggregate) if aggregate.sign != Sign::Plain => Vec::new(),
        Formula::Aggregate(aggregate) => {
            let elements = aggregate.elements.iter();
            elements.map(|e| (e.condition.clone(), &e.tuple[..], slots_of([], &e.tuple))).collect()
        }
        Formula::Conjunction(conditionals) => {
            let cases = conditionals.iter().flat_map(|c| c.cases.iter().map(move |case| (c, case)));
            let sensed = cases.map(|(Conditional { condition, .. }, case)| {
                ([&condition[..], &case.goals].concat(), &[][..], slots_of(condition, []))
            });
            sensed.collect()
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
        sensed.retain(|(goals, ..)| goals.iter().any(is_deferring));
        let sensor = |(mut goals, tuple, mut outputs): (Vec<Goal>, _, Vec<Slot>)| {
            let (recursive, given) = (recursion.among(&goals), recursion.arguments.len());
            goals.push(Goal::Domain(compound.asked.clone()));
            outputs.extend(slots_of([], &compound.asked.arguments));
            let (goals, parameters, slots) = (Cow::Owned(goals), given, rule.slots);
            let purpose = Use::Domain;
            let question =
                Question { goals, parameters, given, slots, outputs, recursive, purpose };
            (Query::new(question), tuple)
        };
        let sensors = sensed.into_iter().map(sensor).collect();
        CompoundJob {
            compound,
            evaluator,
            deferred,
            assigns: compound.holds.arguments.len() > compound.asked.arguments.len(),
            waiting: Vec::new(),
            gaps: Vec::new(),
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
            context.tables.add(self.compound.asked.predicate, &self.row, Literal::TRUE);
        if new && (self.deferred || self.assigns) {
            let certain = self.probe(position, context, values)?;
            if self.deferred || !certain {
                self.waiting.push(position);
            }
        } else if new {
            let body = self.translate(context, values)?;
            let literal = context.circuit.all(&body);
            if literal != Literal::FALSE {
                context.tables.add(self.compound.holds.predicate, &self.row, literal);
                context.growth += 1;
            }
        }
        context.circuit.check()
    }

    /// Probes again where new atoms may have closed the gap.
    pub fn reconsider(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<(), Error> {
        let (mut due, asked) = (Vec::new(), &self.compound.asked);
        for (sensor, tuple) in &mut self.sensors {
            sensor.run_new(context, values, &mut |context, values, _| {
                self.row.clear();
                self.row.extend(asked.arguments.iter().flat_map(|term| term.evaluate(values)));
                let position = context.tables[asked.predicate].rows.find(&self.row);
                let position = position.expect("a sensor joins with the asked rows");
                let gap = &mut self.gaps[position as usize];
                if *gap > 0 {
                    *gap -= match &self.compound.formula {
                        Formula::Aggregate(aggregate) => progress(aggregate, tuple, values),
                        Formula::Conjunction(_) => 1,
                    };
                    if *gap <= 0 {
                        due.push(position);
                    }
                }
                Ok(true)
            })?;
        }
        due.into_iter().try_for_each(|position| {
            self.write_key(context.tables[asked.predicate].rows.get(position), values);
            self.probe(position, context, values).map(drop)
        })
    }

    /// Probes for a row of `asked`, and says whether all outcomes are sure.
    fn probe(
        &mut self,
        position: Row,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<bool, Error> {
        let Probe { outcomes, gap } = match &mut self.evaluator {
            Evaluator::Aggregate(tallier) => tallier.probe(context, values)?,
            Evaluator::Conjunction(conjunction) => conjunction.probe(context, values)?,
        };
        if self.deferred {
            self.gaps.resize(self.gaps.len().max(position as usize + 1), 0);
            self.gaps[position as usize] = gap;
        }
        for &(value, certain) in &outcomes {
            self.read_key(values);
            self.row.extend(value);
            context.host.work(1).map_err(Error::Stopped)?;
            context.derive(self.compound.holds.predicate, &self.row, certain)?;
        }
        Ok(outcomes.iter().all(|outcome| outcome.1))
    }

    /// A conjunction that stands for the formula. Its literals may be decided.
    fn translate(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<Vec<Literal>, Error> {
        match &mut self.evaluator {
            Evaluator::Aggregate(tallier) => Ok(vec![tallier.translate(context, values)?]),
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
            } else {
                let head = context.tables[holds].value_of(&self.row);
                if head.is_open() {
                    let body = self.translate(context, values)?;
                    context.circuit.simplified_rule(&[head.atom()], &body);
                }
            }
        }
        context.circuit.check()
    }
}
