//! The steps of the search that differ once there are integers.

use super::bounds::{Cause, Time};
use super::clauses::Predicate;
use super::order::Link;
use crate::bound::{Bound, View};
use crate::native::literal::Lit;
use crate::native::search::Search;
use crate::native::trail::{Conflict, Origin, Reason};

impl Search {
    #[inline]
    pub fn has_integers(&self) -> bool {
        !self.constraints.propagators.integers.is_empty()
    }

    /// Makes a new [switch](Self::add_switch) imply a bound. This keeps the trail.
    pub fn add_assumable_bound(&mut self, lit: Lit, bound: Bound) {
        self.constraints.propagators.integers.order.add(lit, bound, Link::Assumes);
    }

    /// The same for a bound on a cost. Each stronger bound makes the switch true, so that what was
    /// learnt under it stays in use.
    pub fn add_limit(&mut self, lit: Lit, bound: Bound) {
        self.constraints.propagators.integers.order.add(lit, bound, Link::Assumes);
        self.constraints.propagators.integers.order.add_consequence(bound, lit);
    }

    /// Replaces `values` with that of each integer variable in the model.
    pub fn read_values(&self, values: &mut Vec<i64>) {
        self.constraints.propagators.integers.read_values(values);
    }

    /// The lower bound that a view has on a level.
    pub fn lower_bound_on(&self, level: u32, view: View) -> i64 {
        let bounds = &self.constraints.propagators.integers.bounds;
        bounds.lower_at(view, bounds.events.partition_point(|event| event.level <= level) as Time)
    }

    /// The literal of a variable to try first: as in the last model, or else, until it has
    /// been in a conflict, the one whose differences have more room.
    #[inline]
    pub(in crate::native) fn integer_phase(&self, usual: Lit) -> Lit {
        let var = usual.var();
        if self.decisions.has_sign(var) {
            return usual;
        }
        if let Some(&value) = self.last_model.get(var) {
            return var.is(value);
        }
        let integers = &self.constraints.propagators.integers;
        let slack = |lit: Lit| integers.graph.slack(lit, &integers.bounds);
        let is_new = self.decisions.priority(usual).activity == 0.0;
        match (slack(usual), slack(!usual)) {
            (Some(own), Some(other)) if is_new && other > own => !usual,
            _ => usual,
        }
    }

    pub(in crate::native) fn remember_model(&mut self) {
        let trail = &self.constraints.trail;
        self.last_model.resize(trail.variables(), false);
        for lit in &trail.literals()[trail.end_of(0)..] {
            self.last_model[lit.var()] = lit.is_positive();
        }
    }

    /// Once all literals have values: opens a level with a bound. Returns false if there is a model.
    pub(in crate::native) fn decide_bound(&mut self) -> bool {
        let (trail, integers) =
            (&mut self.constraints.trail, &mut self.constraints.propagators.integers);
        let Some(bound) = integers.branching.next_bound(&integers.bounds) else { return false };
        self.choices += 1;
        trail.open_level();
        integers.bounds.raise(bound, Cause::None, trail).expect("a decision is not false");
        true
    }

    /// Learns a clause from a conflict, jumps back, and asserts it.
    pub(in crate::native) fn learn_with_integers(&mut self, conflict: Conflict) {
        let premises = &mut self.integer_analysis.premises;
        premises.literals.push(conflict.lit);
        match conflict.reason {
            Reason::Propagator(Origin::Integers, token) => {
                self.constraints.propagators.integers.explain_token(token, premises);
            }
            reason => self.constraints.explain(reason, &mut premises.literals),
        }
        self.analyse_premises(conflict.reason);
    }

    /// The same for the conflict that is spelt out.
    pub(in crate::native) fn analyse_with_integers(&mut self, source: Reason) {
        self.integer_analysis.premises.literals.extend(&self.conflict);
        self.analyse_premises(source);
    }

    fn analyse_premises(&mut self, source: Reason) {
        let level = self.integer_analysis.conflict_level(&self.constraints);
        self.enter_conflict(level, source);
        if level == 0 {
            return;
        }
        let order = &self.constraints.propagators.integers.order;
        let first =
            self.assumptions.first().copied().filter(|&lit| level > 1 && order.only_assumes(lit));
        let analysis = &mut self.integer_analysis;
        analysis.learn(&mut self.constraints, &mut self.analysis, first);
        self.propagator_conflicts += 1;
        analysis.involved.iter().for_each(|lit| self.decisions.bump(lit.var()));
        let (jump, glue) = (analysis.jump, analysis.glue);
        self.leave_conflict(level, jump, glue);
        self.assert_learnt(glue);
    }

    /// A clause without bounds joins the ordinary ones.
    fn assert_learnt(&mut self, glue: u32) {
        let clause = &self.integer_analysis.clause;
        self.analysis.clause.clear();
        self.analysis.clause.extend(clause.iter().filter_map(|predicate| match *predicate {
            Predicate::Literal(lit) => Some(lit),
            Predicate::AtLeast(..) => None,
        }));
        if self.analysis.clause.len() == clause.len() {
            return self.assert_clause(glue);
        }
        self.analysis.clause.iter().for_each(|lit| self.constraints.freeze(lit.var()));
        let (trail, integers) =
            (&mut self.constraints.trail, &mut self.constraints.propagators.integers);
        let cause = match clause.len() {
            1 => Cause::None,
            _ => Cause::Clause(integers.clauses.add(clause, glue.min(u8::MAX.into()) as u8)),
        };
        clause[0]
            .assert(cause, &mut integers.bounds, trail)
            .expect("the backjump has undone its negation");
    }
}
