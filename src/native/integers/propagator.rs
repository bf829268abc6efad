//! All constraints on integers as one propagator, and the calls that add them.

use super::bounds::{Bounds, Cause, Failure, Time};
use super::branching::Branching;
use super::clauses::Clauses;
use super::distinct::Distinct;
use super::explanation::Premises;
use super::graph::{Arc, Graph};
use super::linear::{Inequalities, Inequality};
use super::order::{Link, Order};
use super::products::{Product, Products};
use crate::bound::{Aim, Bound, Multiple, Shifted, View};
use crate::native::constraints::Constraints;
use crate::native::literal::Lit;
use crate::native::propagator::Propagator;
use crate::native::trail::{Conflict, Origin, Reason, Trail};

/// The token of a conflict. All others are positions among the implications.
pub(super) const FAILURE: u32 = u32::MAX;

#[derive(Default)]
pub(in crate::native) struct Integers {
    pub(super) bounds: Bounds,
    pub(super) order: Order,
    pub(super) graph: Graph,
    pub(super) clauses: Clauses,
    pub(super) inequalities: Inequalities,
    pub(super) distinct: Distinct,
    pub(super) products: Products,
    pub(super) branching: Branching,
    pub(super) failure: Failure,
    /// The premises of the last failure, if elimination has found it.
    pub(super) derived: Premises,
    /// Elimination is not tried again before this time.
    next_elimination: Time,
    /// The level of the current run.
    level: u32,
}

impl Integers {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.bounds.views() == 0
    }

    /// Propagates until a literal is implied or all is at rest. The cheaper kinds come first.
    #[inline]
    fn run(&mut self, trail: &mut Trail) -> Result<(), Failure> {
        let len = trail.len();
        if self.level != trail.level() {
            self.level = trail.level();
            self.bounds.start_run();
        }
        self.order.raise_bounds(&mut self.bounds, trail)?;
        loop {
            let bounds = &mut self.bounds;
            self.graph.propagate(bounds, trail)?;
            let now = bounds.now();
            let is_at_rest =
                |bounds: &Bounds, trail: &Trail| bounds.now() == now && trail.len() == len;
            self.order.settle(bounds, trail)?;
            self.graph.settle(bounds, trail)?;
            if is_at_rest(bounds, trail) {
                self.inequalities.propagate(bounds, trail)?;
            }
            if is_at_rest(bounds, trail) {
                self.distinct.propagate(bounds, trail)?;
                self.products.propagate(bounds, trail)?;
            }
            if is_at_rest(bounds, trail) {
                self.clauses.propagate(bounds, trail)?;
            }
            if trail.len() > len || bounds.now() == now {
                return Ok(());
            }
            if let Some(suspect) = self.inequalities.suspect.take() {
                self.stop_creeping(suspect, trail)?;
            }
        }
    }

    /// Tries elimination each time that the run has doubled in length.
    #[cold]
    fn stop_creeping(&mut self, suspect: u32, trail: &mut Trail) -> Result<(), Failure> {
        let now = self.bounds.now();
        if now < self.next_elimination {
            return Ok(());
        }
        self.next_elimination = now.saturating_add(now - self.bounds.run_start());
        let Some(premises) = self.eliminate(suspect, trail) else { return Ok(()) };
        self.derived = premises;
        Err(Failure::Explained)
    }

    /// Adds the premises of the conflict or of the literal with this token.
    #[inline]
    pub(super) fn explain_token(&self, token: u32, out: &mut Premises) {
        if token == FAILURE {
            return self.explain_failure(out);
        }
        let implication = self.bounds.implications[token as usize];
        self.explain_literal(implication.cause, implication.time, out);
    }

    pub fn reduce(&mut self, trail: &mut Trail) {
        self.clauses.reduce(&self.bounds, trail);
    }
}

impl Propagator for Integers {
    fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        self.run(trail).map_err(|failure| {
            self.failure = failure;
            Conflict { lit: Lit::FALSE, reason: Reason::Propagator(Origin::Integers, FAILURE) }
        })
    }

    /// Only levels of literals may be open.
    fn explain(&self, token: u32, trail: &Trail, reason: &mut Vec<Lit>) {
        let mut premises = Premises::default();
        self.explain_token(token, &mut premises);
        self.expand(&mut premises, trail);
        reason.append(&mut premises.literals);
    }

    fn backtrack(&mut self, trail: &Trail) {
        self.bounds.backtrack(trail, |view| self.branching.undo(view));
        self.order.backtrack(&self.bounds, trail);
        self.graph.backtrack(&self.bounds, trail);
        self.clauses.backtrack(&self.bounds, trail);
        self.inequalities.backtrack(&self.bounds, trail);
        self.distinct.backtrack(&self.bounds, trail);
        self.products.backtrack(&self.bounds, trail);
        self.graph.cycle.clear();
        self.derived = Premises::default();
        self.next_elimination = 0;
    }
}

/// Adding to the constraints, on level 0.
impl Constraints {
    /// Adds the next variable. Its domain must not be empty.
    pub fn add_integer(&mut self, min: i64, max: i64) {
        self.activate(Origin::Integers);
        let integers = &mut self.propagators.integers;
        integers.bounds.add_variable(min, max);
        integers.order.add_variable();
        integers.graph.add_variable();
        integers.clauses.add_variable();
        integers.inequalities.add_variable();
        integers.distinct.add_variable();
        integers.branching.add_variable();
    }

    /// Freezes the condition of a new constraint, and returns whether it can hold.
    fn admit(&mut self, condition: Lit) -> bool {
        self.count += 1;
        self.freeze(condition.var());
        self.propagators.integers.bounds.start_run();
        !self.trail.is_false(condition)
    }

    /// Makes a literal imply a bound.
    pub fn add_integer_bound(&mut self, lit: Lit, bound: Bound, link: Link) {
        let can_hold = self.admit(lit);
        let Integers { bounds, order, .. } = &mut self.propagators.integers;
        if !can_hold || bounds.holds(bound) {
        } else if bounds.holds(!bound) {
            self.add_clause([!lit]);
        } else if self.trail.is_true(lit) {
            bounds.raise(bound, Cause::None, &self.trail).expect("the bound is not false");
        } else {
            order.add(lit, bound, link);
        }
    }

    /// Makes a condition imply `to ≥ from + weight`, for two different variables.
    pub fn add_difference(&mut self, condition: Lit, from: View, to: View, weight: i64) {
        let can_hold = self.admit(condition);
        let Integers { bounds, graph, .. } = &mut self.propagators.integers;
        if bounds.lower(from) + weight > bounds.upper(to) {
            self.add_clause([!condition]);
        } else if can_hold {
            graph.add(Arc { from, to, weight, condition }, &self.trail);
        }
    }

    /// Makes a condition imply that terms on distinct variables add up to at most a limit. Each
    /// negated view among them must be [branched on](Self::branch_on), or be in no other constraint.
    pub fn add_inequality(&mut self, condition: Lit, terms: &[Multiple], limit: i128) {
        let can_hold = self.admit(condition);
        if can_hold {
            let inequality = Inequality { condition, terms: terms.into(), limit };
            self.propagators.integers.inequalities.add(inequality);
        }
    }

    /// Makes a condition imply that the terms all differ. They must be [branched on](Self::branch_on).
    pub fn add_distinct(&mut self, condition: Lit, terms: &[Shifted]) {
        let can_hold = self.admit(condition);
        if can_hold {
            self.propagators.integers.distinct.add(condition, terms);
        }
    }

    /// Makes a variable the product of two others. All three must be [branched on](Self::branch_on).
    pub fn add_product(&mut self, factors: [View; 2], result: View) {
        self.admit(Lit::TRUE);
        self.propagators.integers.products.add(Product { factors, result });
    }

    /// Has each model fix a variable. Any other takes its lower bound.
    pub fn branch_on(&mut self, variable: View, aim: Aim) {
        self.propagators.integers.branching.include(variable, aim);
    }
}
