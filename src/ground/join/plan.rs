//! A join as a list of steps, and the loop that backtracks over them.
//!
//! A variable is *live* while a later step, the visitor or an open literal needs it. What follows
//! a step depends on the live variables alone. So the loop goes straight back to the last step that
//! chose one of them, and skips a combination of their values that it has been through.

use super::builder::Builder;
use super::order::Planner;
use super::question::{Question, Use, Visitor};
use super::step::Step;
use crate::error::Error;
use crate::ground::context::Context;
use crate::ground::rule::{Goal, slots_of};
use crate::ground::tables::rows::Row;
use crate::ground::tables::{Predicate, Tables};
use crate::ground::term::Slot;
use crate::program::Literal;
use crate::symbol::Symbol;
use crate::syntax::ast::Sign;
use std::ops::Range;

pub(super) struct Plan {
    steps: Vec<Step>,
    /// The step to go on with after a solution.
    resume: Option<usize>,
    /// The steps that may contribute a literal, and whether that has to be demanded.
    open: Vec<(usize, bool)>,
    preserves_facts: bool,
    /// For each recursive atom the size that the plan is good for, and whether it relies on all
    /// rows being facts.
    premises: Vec<(Predicate, Row, bool)>,
    literals: Vec<Literal>,
    row: Vec<Symbol>,
}

impl Plan {
    pub fn new(
        question: &Question<'_>,
        first: Option<usize>,
        tables: &mut Tables,
        values: &[Symbol],
    ) -> Plan {
        let goals = &question.goals;
        let mut slots: Vec<Vec<Slot>> = goals.iter().map(|goal| slots_of([goal], [])).collect();
        slots.iter_mut().for_each(|slots| slots.retain(|&slot| slot >= question.parameters));
        let preserves_facts = question.purpose == Use::BodyWithFacts;
        let is_open = |goal: usize| match &goals[goal] {
            Goal::Atom(sign, atom) if question.purpose != Use::Domain => {
                tables[atom.predicate].open > 0
                    || *sign == Sign::Plain && preserves_facts
                    || *sign != Sign::Plain && question.is_recursive(goal)
            }
            _ => false,
        };
        let is_open: Vec<bool> = (0..goals.len()).map(is_open).collect();
        let mut kept = vec![false; question.slots];
        let of_open = slots.iter().zip(&is_open).filter(|pair| *pair.1).flat_map(|pair| pair.0);
        of_open.chain(&question.outputs).for_each(|&slot| kept[slot] = true);
        let premise = |&goal: &usize| {
            let predicate = goals[goal].atom()?.1.predicate;
            let facts = !is_open[goal] && question.purpose != Use::Domain;
            Some((
                predicate,
                tables[predicate].rows.len().saturating_mul(2).saturating_add(16),
                facts,
            ))
        };
        let premises = question.recursive.iter().filter_map(premise).collect();

        let order = Planner::new(question, &slots, values).order(first, &kept, tables);
        let mut last_use = vec![0; question.slots];
        for (position, &goal) in order.iter().enumerate() {
            slots[goal].iter().for_each(|&slot| last_use[slot] = position);
        }
        let on_demand = |goal: &Goal| goal.atom().is_some_and(|a| tables[a.1.predicate].on_demand);
        let on_demand: Vec<bool> = goals.iter().map(on_demand).collect();
        let mut builder = Builder::new(question, tables);
        let (mut open, mut repeats) = (Vec::new(), false);
        for (position, &goal) in order.iter().enumerate() {
            let chooses = builder.chooses(&goals[goal], &slots[goal]);
            if chooses && std::mem::take(&mut repeats) {
                builder.remember();
            }
            open.extend(is_open[goal].then_some((builder.steps.len(), on_demand[goal])));
            builder.add(goal, &slots[goal], chooses);
            let is_live = |slot: Slot| kept[slot] || last_use[slot] > position;
            if !slots[goal].iter().all(|&slot| is_live(slot)) {
                repeats |= builder.project(is_live);
            }
        }
        let Builder { steps, retry, .. } = builder;
        Plan {
            steps,
            resume: retry,
            open,
            preserves_facts,
            premises,
            literals: Vec::new(),
            row: Vec::new(),
        }
    }

    pub fn is_outdated(&self, tables: &Tables) -> bool {
        self.premises.iter().any(|&(predicate, size, facts)| {
            tables[predicate].rows.len() > size || facts && tables[predicate].open > 0
        })
    }

    /// Unless `old` is empty, only the solutions with a [new](Step::is_new) row are visited.
    pub fn run<'c>(
        &mut self,
        windows: &[Range<Row>],
        old: &[Row],
        context: &mut Context<'c>,
        values: &mut [Symbol],
        visit: &mut Visitor<'_, 'c>,
    ) -> Result<(), Error> {
        context.host.work(1).map_err(Error::Stopped)?;
        self.steps.iter_mut().for_each(|step| step.reset(windows));
        let mut at = 0;
        loop {
            let mut back = loop {
                let Some(step) = self.steps.get_mut(at) else {
                    let is_new = old.is_empty() || self.steps.iter().any(|step| step.is_new(old));
                    if is_new
                        && self.gather(context, values)
                        && !visit(context, values, &self.literals)?
                    {
                        return Ok(());
                    }
                    break self.resume;
                };
                if !step.enter(context, values, &mut self.row)? {
                    break step.culprit;
                }
                at += 1;
            };
            at = loop {
                let Some(position) = back else { return Ok(()) };
                let step = &mut self.steps[position];
                if step.advance(context, values).map_err(Error::Stopped)? {
                    break position + 1;
                }
                back = step.previous;
            };
        }
    }

    /// Collects the open literals of a solution, and says whether none has become false.
    #[inline]
    fn gather(&mut self, context: &mut Context<'_>, values: &[Symbol]) -> bool {
        self.literals.clear();
        for &(position, on_demand) in &self.open {
            match self.steps[position].literal(context, values, &mut self.row) {
                Literal::FALSE => return false,
                Literal::TRUE => {}
                literal => {
                    self.literals.push(literal);
                    if on_demand {
                        context.demanded.insert(literal);
                    }
                }
            }
        }
        if self.preserves_facts {
            context.preserved.in_body = 0;
            for (predicate, row) in self.open.iter().filter_map(|open| self.steps[open.0].fact()) {
                context.preserve(predicate, row, &mut self.literals);
            }
        }
        true
    }
}
