//! The minimality check of a component with head cycles, once its reduct is fixed.

use super::{Conflict, Residual};
use crate::check::{Checker, Minimality};
use crate::count::formula::ConstraintId;
use crate::encode::{Assignment, ComponentId, Components};
use crate::index::Key;
use crate::limits::Limits;
use crate::tuning::Tuning;
use hashbrown::HashMap;
use std::sync::{Mutex, PoisonError};

/// A component of up to so many literals gets a new checker each time, since there may be very
/// many of them.
const SMALL_COMPONENT: usize = 64;

/// The ticks of a check beside its own estimate.
const TICKS_PER_CHECK: u64 = 200;

pub(in crate::count) struct HeadCycles<'a> {
    components: &'a Components,
    tuning: &'a Tuning,
    limits: Limits,
    /// The lock is never taken. It lets a paused compilation, which refers to this, change threads.
    checkers: Mutex<HashMap<ComponentId, Checker>>,
    assignment: Assignment,
    was_stopped: bool,
}

impl<'a> HeadCycles<'a> {
    pub fn new(
        components: &'a Components,
        nodes: usize,
        tuning: &'a Tuning,
        limits: Limits,
    ) -> Self {
        let (checkers, mut assignment) = (Mutex::default(), Assignment::default());
        assignment.grow(nodes);
        HeadCycles { components, tuning, limits, checkers, assignment, was_stopped: false }
    }

    /// Whether the assignment is minimal in a component. The work is added to `ticks`.
    fn is_minimal(&mut self, id: ComponentId, ticks: &mut u64) -> bool {
        let (component, mut fresh) = (self.components.get(id), Checker::default());
        let is_small = component.size() <= SMALL_COMPONENT;
        let checkers = self.checkers.get_mut().unwrap_or_else(PoisonError::into_inner);
        let checker = if is_small { &mut fresh } else { checkers.entry(id).or_default() };
        let should_stop = &mut |bytes| self.limits.would_stop(bytes);
        let result = checker.check(&component, &self.assignment, self.tuning, should_stop);
        *ticks += TICKS_PER_CHECK + std::mem::take(&mut checker.work);
        self.was_stopped |= result == Minimality::Stopped;
        result == Minimality::Minimal
    }
}

impl Residual<'_> {
    pub(super) fn check(&mut self, head_cycle: ConstraintId) -> Result<(), Conflict> {
        let id = ComponentId::from_position(self.formula.constraints[head_cycle].bound as usize);
        for term in &self.formula.terms[head_cycle] {
            let holds = self.value(term.lit) == Some(true);
            self.head_cycles.assignment.set(term.lit.is(holds));
        }
        if self.head_cycles.is_minimal(id, &mut self.ticks) { Ok(()) } else { Err(Conflict) }
    }

    /// Whether a check was cut short. Its conflict proves nothing, so no count is valid any more.
    pub fn was_stopped(&self) -> bool {
        self.head_cycles.was_stopped
    }
}
