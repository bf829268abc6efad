//! Why a bound or a literal holds.
//!
//! An explanation asks for no more than it needs: the slack of a constraint goes into weaker
//! bounds, which held earlier and hold in more places.

use super::bounds::{Bounds, Cause, Failure, Time};
use super::clauses::Predicate;
use super::distinct::Member;
use super::linear::{Inequality, quotient};
use super::propagator::Integers;
use crate::bound::{Bound, Multiple, View};
use crate::native::literal::Lit;
use crate::native::trail::Trail;
use std::collections::BinaryHeap;

/// What implies something, or cannot hold together.
#[derive(Clone, Default)]
pub(super) struct Premises {
    /// These are false.
    pub literals: Vec<Lit>,
    /// These hold.
    pub bounds: Vec<Bound>,
}

impl Premises {
    /// Adds bounds at some time under which the terms add up to `least` or more.
    #[inline]
    pub fn add_sum(
        &mut self,
        terms: impl DoubleEndedIterator<Item = Multiple> + Clone,
        least: i128,
        time: Time,
        bounds: &Bounds,
    ) {
        let start = self.bounds.len();
        self.bounds.extend(terms.clone().map(|t| t.view.at_least(bounds.lower_at(t.view, time))));
        let added = &mut self.bounds[start..];
        let reached = terms.clone().zip(added.iter()).map(|(term, bound)| term.at(bound.value));
        let mut slack = reached.sum::<i128>() - least;
        debug_assert!(slack >= 0);
        // To drop a bound is worth more than to weaken it, and the small factors are cheapest.
        for (term, bound) in terms.clone().rev().zip(added.iter_mut().rev()) {
            let gain = term.at(bound.value) - term.at(bounds.root(term.view));
            if gain <= slack {
                (bound.value, slack) = (bounds.root(term.view), slack - gain);
            }
        }
        for (term, bound) in terms.zip(added) {
            if slack >= i128::from(term.factor) && bound.value > bounds.root(term.view) {
                let steps = quotient(slack, term.factor);
                (bound.value, slack) = (bound.value - steps, slack - term.at(steps));
            }
        }
    }

    /// Adds bounds at some time under which two views add up to `least` or more. The one that has
    /// risen first gets the slack.
    #[inline]
    fn add_pair(&mut self, views: [View; 2], least: i64, time: Time, bounds: &Bounds) {
        let [first, second] = views.map(|view| (bounds.event_before(view, time), view));
        let [early, late] = if first < second { [first.1, second.1] } else { [second.1, first.1] };
        let [early_value, late_value] = [early, late].map(|view| bounds.lower_at(view, time));
        // A view that needs no more than it has on level 0 drops out.
        let kept = match least - bounds.root(late) <= early_value {
            true => bounds.root(late),
            false => late_value.min(least - bounds.root(early)),
        };
        self.bounds.extend([early.at_least(least - kept), late.at_least(kept)]);
    }
}

impl Integers {
    /// Adds the premises of a bound that follows from what a cause has implied at some time.
    #[inline]
    pub(super) fn explain_bound(&self, bound: Bound, cause: Cause, time: Time, out: &mut Premises) {
        match cause {
            Cause::None => unreachable!("a decision has no premises"),
            Cause::Order(entry) => out.literals.push(!self.order.entries[entry as usize].lit),
            Cause::Arc(arc) => {
                let arc = self.graph.arcs[arc as usize];
                out.literals.push(!arc.condition);
                out.bounds.push(arc.from.at_least(bound.value - arc.weight));
            }
            Cause::Linear(number) => {
                let Inequality { condition, terms, limit } =
                    &self.inequalities.all[number as usize];
                let is_own = |term: &Multiple| term.view == -bound.view;
                let own = terms.iter().copied().find(is_own).expect("it bounds one of its terms");
                let others = terms.iter().copied().filter(|term| !is_own(term));
                out.literals.push(!*condition);
                out.add_sum(others, limit + 1 - own.at((!bound).value), time, &self.bounds);
            }
            Cause::Product(number) => {
                let sources = self.products.all[number as usize].sources(bound.view);
                let views = sources.into_iter().flat_map(|view| [view, -view]);
                out.bounds
                    .extend(views.map(|view| view.at_least(self.bounds.lower_at(view, time))));
            }
            Cause::Distinct(fixed) => {
                let Member { term, condition, .. } = self.distinct.members[fixed as usize];
                let value = self.bounds.lower(term.view);
                out.literals.push(!condition);
                out.bounds.extend([term.view.at_least(value), term.view.at_most(value)]);
                out.bounds.push(bound.view.at_least(bound.value - 1));
            }
            Cause::Clause(clause) => self.explain_by_clause(clause, out),
        }
    }

    /// Adds the premises of the literal that a cause has implied at some time.
    #[inline]
    pub(super) fn explain_literal(&self, cause: Cause, time: Time, out: &mut Premises) {
        match cause {
            Cause::None | Cause::Product(_) | Cause::Distinct(_) => {
                unreachable!("it implies no literal above level 0")
            }
            Cause::Order(entry) => out.bounds.push(!self.order.entries[entry as usize].bound),
            Cause::Arc(arc) => {
                let arc = self.graph.arcs[arc as usize];
                out.add_pair([arc.from, -arc.to], 1 - arc.weight, time, &self.bounds);
            }
            Cause::Linear(number) => {
                let Inequality { terms, limit, .. } = &self.inequalities.all[number as usize];
                out.add_sum(terms.iter().copied(), limit + 1, time, &self.bounds);
            }
            Cause::Clause(clause) => self.explain_by_clause(clause, out),
        }
    }

    #[inline]
    fn explain_by_clause(&self, clause: u32, out: &mut Premises) {
        for &predicate in &self.clauses.predicates(clause)[1..] {
            match predicate {
                Predicate::Literal(lit) => out.literals.push(lit),
                Predicate::AtLeast(view, value) => out.bounds.push(!view.at_least(value)),
            }
        }
    }

    /// Adds the premises of the last failure.
    pub(super) fn explain_failure(&self, out: &mut Premises) {
        let now = self.bounds.now();
        match self.failure {
            Failure::Bound(bound, cause) => {
                let too_high = match cause {
                    Cause::Arc(_) | Cause::Linear(_) => {
                        bound.view.at_least(self.bounds.upper(bound.view) + 1)
                    }
                    _ => bound,
                };
                out.bounds.push(!too_high);
                self.explain_bound(too_high, cause, now, out);
            }
            Failure::Literal(lit, cause) => {
                out.literals.push(lit);
                self.explain_literal(cause, now, out);
            }
            Failure::Explained => {
                out.literals.extend(&self.graph.cycle);
                out.literals.extend(&self.derived.literals);
                out.bounds.extend(&self.derived.bounds);
            }
        }
    }

    /// Replaces the bounds of some premises with the literals that they rest on. None of them may
    /// rest on a decided bound.
    pub(super) fn expand(&self, premises: &mut Premises, trail: &Trail) {
        let (mut pending, mut last) = (BinaryHeap::new(), None);
        loop {
            for bound in premises.bounds.drain(..) {
                pending.extend(self.bounds.first_event(bound).map(|time| (time, bound.value)));
            }
            // Of the demands on one event, the strongest comes first.
            let Some((time, value)) = pending.pop() else { break };
            if last != Some(time) {
                let event = self.bounds.event(time);
                self.explain_bound(event.view.at_least(value), event.cause, time, premises);
            }
            last = Some(time);
        }
        premises.literals.retain(|&lit| trail.level_of(lit) > 0);
    }
}
