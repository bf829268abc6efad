//! A question with its plans, and the rows that it has been through.
//!
//! A [`Query`] is planned when it is first run, from samples of the relations as they then are,
//! and again when they have doubled.

use super::plan::Plan;
use super::question::{Question, Visitor};
use crate::error::Error;
use crate::ground::context::Context;
use crate::ground::tables::rows::{ALL_ROWS, Row};
use crate::symbol::Symbol;
use crate::syntax::ast::Sign;
use std::ops::Range;

/// With more recursive atoms than this, one join over all rows is cheaper than one for each atom.
const MAX_PLANS: usize = 16;

/// A recursive atom, and how many rows it has been joined with.
struct Cursor {
    goal: usize,
    seen: Row,
}

pub(in crate::ground) struct Query<'r> {
    question: Question<'r>,
    cursors: Vec<Cursor>,
    /// Recursive atoms without variables that are not derivable yet. Nothing is joined until they
    /// all are, so a long ground body costs no plan for each of its atoms.
    gates: Vec<usize>,
    started: bool,
    /// One for all rows, then one that starts from the new rows of each cursor.
    plans: Vec<Option<Plan>>,
    /// The rows that each goal may match. Empty if there is no cursor.
    windows: Vec<Range<Row>>,
}

impl<'r> Query<'r> {
    pub fn new(question: Question<'r>) -> Query<'r> {
        let (mut cursors, mut gates) = (Vec::new(), Vec::new());
        for &goal in &question.recursive {
            if let Some((Sign::Plain, atom)) = question.goals[goal].atom() {
                match atom.arguments.iter().all(|t| t.is_known(&|slot| slot < question.parameters))
                {
                    true => gates.push(goal),
                    false => cursors.push(Cursor { goal, seen: 0 }),
                }
            }
        }
        let windows = vec![ALL_ROWS; if cursors.is_empty() { 0 } else { question.goals.len() }];
        Query { question, cursors, gates, started: false, plans: Vec::new(), windows }
    }

    /// Visits all solutions.
    pub fn run<'c>(
        &mut self,
        context: &mut Context<'c>,
        values: &mut [Symbol],
        visit: &mut Visitor<'_, 'c>,
    ) -> Result<(), Error> {
        self.run_plan(None, &[], context, values, visit)
    }

    /// Visits the solutions that no earlier call of this method has: semi-naive evaluation.
    pub fn run_new<'c>(
        &mut self,
        context: &mut Context<'c>,
        values: &mut [Symbol],
        visit: &mut Visitor<'_, 'c>,
    ) -> Result<(), Error> {
        if !self.open_gates(context, values) {
            return Ok(());
        }
        let first_run = !std::mem::replace(&mut self.started, true);
        if self.cursors.is_empty() {
            if first_run {
                self.run_plan(None, &[], context, values, visit)?;
                self.plans = Vec::new();
            }
            return Ok(());
        }
        for cursor in &self.cursors {
            let atom = self.question.goals[cursor.goal].atom().expect("a cursor is on an atom").1;
            self.windows[cursor.goal] = 0..context.tables[atom.predicate].rows.len();
        }
        if self.cursors.len() > MAX_PLANS {
            let mut old = vec![Row::MAX; self.windows.len()];
            for Cursor { goal, seen } in &mut self.cursors {
                old[*goal] = std::mem::replace(seen, self.windows[*goal].end);
            }
            return self.run_plan(None, &old, context, values, visit);
        }
        // A solution is found at its first atom that is new: those before it are old.
        let ends: Vec<Row> =
            self.cursors.iter().map(|cursor| self.windows[cursor.goal].end).collect();
        for (number, &end) in ends.iter().enumerate() {
            let Cursor { goal, seen } = self.cursors[number];
            if seen < end {
                self.windows[goal] = seen..end;
                self.run_plan((seen > 0).then_some(number), &[], context, values, visit)?;
            }
            if seen == 0 {
                break;
            }
            self.windows[goal] = 0..seen;
        }
        self.cursors.iter_mut().zip(ends).for_each(|(cursor, end)| cursor.seen = end);
        Ok(())
    }

    fn open_gates(&mut self, context: &Context<'_>, values: &[Symbol]) -> bool {
        let is_open = |goal: &mut usize| {
            let atom = self.question.goals[*goal].atom().expect("a gate is an atom").1;
            let row: Result<Vec<Symbol>, _> =
                atom.arguments.iter().map(|t| t.evaluate(values)).collect();
            // The join reports an undefined term.
            row.map_or(true, |row| context.tables[atom.predicate].rows.find(&row).is_some())
        };
        while self.gates.pop_if(is_open).is_some() {}
        self.gates.is_empty()
    }

    fn run_plan<'c>(
        &mut self,
        cursor: Option<usize>,
        old: &[Row],
        context: &mut Context<'c>,
        values: &mut [Symbol],
        visit: &mut Visitor<'_, 'c>,
    ) -> Result<(), Error> {
        let number = cursor.map_or(0, |cursor| cursor + 1);
        if self.plans.len() <= number {
            self.plans.resize_with(number + 1, || None);
        }
        let slot = &mut self.plans[number];
        if !self.question.recursive.is_empty() {
            slot.take_if(|plan| plan.is_outdated(context.tables));
        }
        let first = cursor.map(|cursor| self.cursors[cursor].goal);
        let plan =
            slot.get_or_insert_with(|| Plan::new(&self.question, first, context.tables, values));
        plan.run(&self.windows, old, context, values, visit)
    }
}
