//! Ends the creeping of bounds round a cycle of inequalities.
//!
//! Starting from one on the cycle, each step cancels the term that has risen last against the
//! inequality that has raised it (Fourier-Motzkin elimination, with rounding). If the cycle would go
//! on until a domain is empty, the sum of one round is false already. From `x + y < z` and `z < x`
//! this gets `y < -1`.

use super::bounds::{Bounds, Cause, Time};
use super::explanation::Premises;
use super::propagator::Integers;
use crate::bound::{Multiple, View, common_factor};
use crate::native::literal::Lit;
use crate::native::trail::Trail;
use std::collections::BTreeMap;

/// Within these limits, a step stays within 128 bits.
const MAX_FACTOR: i128 = 1 << 40;
const MAX_LIMIT: i128 = 1 << 80;

/// The most rounds of the cycle that are followed.
const ROUNDS: u32 = 4;

/// The terms add up to at most the limit.
struct Row {
    terms: Vec<Multiple>,
    limit: i128,
}

impl Row {
    fn is_small(&self) -> bool {
        self.limit.abs() <= MAX_LIMIT
            && self.terms.iter().all(|term| i128::from(term.factor) <= MAX_FACTOR)
    }

    fn factor(&self, view: View) -> Option<i128> {
        self.terms.iter().find(|term| term.view == view).map(|term| term.factor.into())
    }

    /// The sum of multiples of two rows in which a view cancels, unless its numbers are too large.
    fn cancel(&self, view: View, other: &Row) -> Option<Row> {
        if !self.is_small() || !other.is_small() {
            return None;
        }
        let scaled = [(self, other.factor(-view)?), (other, self.factor(view)?)];
        let (mut coefficients, mut limit) = (BTreeMap::<usize, i128>::new(), 0);
        for (row, scale) in scaled {
            limit += scale * row.limit;
            for term in &row.terms {
                let signed = term.at(if term.view.is_negated() { -1 } else { 1 });
                *coefficients.entry(term.view.variable()).or_default() += scale * signed;
            }
        }
        let mut terms = Vec::new();
        for (variable, coefficient) in coefficients.into_iter().filter(|entry| entry.1 != 0) {
            let coefficient = i64::try_from(coefficient).ok().filter(|&c| c != i64::MIN)?;
            terms.push(Multiple::new(coefficient, View::of(variable)));
        }
        let divisor = common_factor(&terms);
        terms.iter_mut().for_each(|term| term.factor /= divisor);
        Some(Row { terms, limit: limit.div_euclid(divisor.into()) }).filter(Row::is_small)
    }

    fn is_false(&self, bounds: &Bounds) -> bool {
        self.terms.iter().map(|term| term.at(bounds.lower(term.view))).sum::<i128>() > self.limit
    }
}

impl Integers {
    /// The row and the condition of a cause that is linear.
    fn row(&self, cause: Cause) -> Option<(Row, Lit)> {
        match cause {
            Cause::Arc(arc) => {
                let arc = self.graph.arcs[arc as usize];
                let terms = vec![Multiple::new(1, arc.from), Multiple::new(-1, arc.to)];
                Some((Row { terms, limit: (-arc.weight).into() }, arc.condition))
            }
            Cause::Linear(number) => {
                let inequality = &self.inequalities.all[number as usize];
                let row = Row { terms: inequality.terms.to_vec(), limit: inequality.limit };
                Some((row, inequality.condition))
            }
            _ => None,
        }
    }

    /// The premises of a conflict, if the bounds that an inequality raises would creep to one.
    pub(super) fn eliminate(&self, inequality: u32, trail: &mut Trail) -> Option<Premises> {
        let bounds = &self.bounds;
        let (mut row, condition) = self.row(Cause::Linear(inequality))?;
        let mut premises = Premises { literals: vec![!condition], bounds: Vec::new() };
        let (mut time, mut cancelled): (Time, _) = (bounds.now(), BTreeMap::new());
        while !row.is_false(bounds) {
            trail.ticks += 20 * row.terms.len() as u64;
            let events = row.terms.iter().filter_map(|term| bounds.event_before(term.view, time));
            time = events.max().filter(|&time| time >= bounds.run_start())?;
            let event = bounds.event(time);
            let rounds = cancelled.entry(event.view).or_insert(0);
            *rounds += 1;
            if *rounds > ROUNDS {
                return None;
            }
            if let Some((other, condition)) = self.row(event.cause) {
                row = row.cancel(event.view, &other)?;
                premises.literals.push(!condition);
            }
        }
        premises.add_sum(row.terms.into_iter(), row.limit + 1, bounds.now(), bounds);
        Some(premises)
    }
}
