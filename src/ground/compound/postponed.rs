//! Formulas whose rules depend on which atoms are on a positive cycle with them.
//!
//! That is known only when the component has all its other rules. Until then such a formula is an
//! atom with its dependencies. Minimality splits over the components of the ground program, so an
//! atom outside a formula's own has the same value in every smaller set that matters to it.

use super::tally::Tally;
use super::translation::{Translation, supporting_literals};
use crate::error::Error;
use crate::ground::emit::circuit::{Circuit, Cycles};
use crate::ground::host::Host;
use crate::program::{Atom, Literal};
use crate::table::Table;
use hashbrown::HashMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

/// An aggregate that may not be convex.
struct Aggregate {
    goal: Atom,
    tally: Rc<Tally>,
    ranges: Vec<RangeInclusive<i64>>,
}

#[derive(Default)]
pub(in crate::ground) struct Postponed {
    aggregates: Vec<Aggregate>,
    /// The atom that each implication derives. Its parts are the rows with its position.
    implications: Vec<Atom>,
    conditions: Table<Literal>,
    /// What has to be true of the answer set for the disjunctive rules to apply.
    guards: Table<Literal>,
    /// The atoms for implications, by their condition, [`Literal::FALSE`] and their conclusion.
    known: HashMap<Box<[Literal]>, Atom>,
}

impl Postponed {
    /// An atom for "the value of the aggregate is within the ranges".
    pub(super) fn aggregate(
        &mut self,
        tally: &Rc<Tally>,
        ranges: &[RangeInclusive<i64>],
        circuit: &mut Circuit<'_>,
    ) -> Atom {
        let goal = circuit.atom();
        circuit.depend(goal, &supporting_literals(ranges, tally));
        self.aggregates.push(Aggregate { goal, tally: Rc::clone(tally), ranges: ranges.to_vec() });
        goal
    }

    /// An atom for "if all of the condition holds, then so does all of the conclusion". All these
    /// literals are open.
    ///
    /// The rule `h :- (c → a)` is strongly equivalent to `h :- a.`, `h :- not c.` and
    /// `h ; c :- not not a.` Unless `c` is on a positive cycle with `h`, the last can be shifted,
    /// and then adds nothing. So it alone has to wait.
    pub(super) fn implication(
        &mut self,
        condition: &[Literal],
        conclusion: &[Literal],
        circuit: &mut Circuit<'_>,
    ) -> Atom {
        let key = [condition, &[Literal::FALSE], conclusion].concat();
        *self.known.entry(key.into()).or_insert_with(|| {
            let holds = circuit.atom();
            circuit.rule(&[holds], conclusion);
            for &literal in condition {
                let fails = circuit.not(literal);
                circuit.rule(&[holds], &[fails]);
            }
            self.implications.push(holds);
            self.conditions.push(condition.iter().copied());
            self.guards.push(conclusion.iter().copied());
            holds
        })
    }

    /// Completes `own :- a, not not c.` to `own :- (c → a), not not c.` Of the three rules for an
    /// [implication](Self::implication), the one with `not c` never applies here.
    pub(super) fn disjunct(&mut self, own: Atom, condition: &[Literal], conclusion: &[Literal]) {
        self.implications.push(own);
        self.conditions.push(condition.iter().copied());
        self.guards.push(conclusion.iter().chain(condition).copied());
    }

    pub fn is_empty(&self) -> bool {
        self.aggregates.is_empty() && self.implications.is_empty()
    }

    /// Adds the rules that have waited.
    pub fn define(
        self,
        cycles: &Cycles,
        circuit: &mut Circuit<'_>,
        host: &mut Host,
    ) -> Result<(), Error> {
        for (position, &holds) in self.implications.iter().enumerate() {
            host.work(1).map_err(Error::Stopped)?;
            for literal in self.conditions[position].iter().filter(|&&l| cycles.joins(holds, l)) {
                let guard = self.guards[position].iter();
                let guard: Vec<Literal> = guard.map(|&l| circuit.not_not(l)).collect();
                circuit.rule(&[literal.atom(), holds], &guard);
            }
        }
        for values in self.aggregates.chunk_by(|a, b| Rc::ptr_eq(&a.tally, &b.tally)) {
            let mut translation = Translation::new(true, true);
            for Aggregate { goal, tally, ranges } in values {
                host.work(tally.open.len()).map_err(Error::Stopped)?;
                translation.define(*goal, ranges, tally, cycles, circuit);
            }
        }
        Ok(())
    }
}
