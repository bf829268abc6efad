//! What a propagator can do during the search.

use super::additions::Additions;
use super::assignment::{Assignment, Level};
use super::literal::SolverLiteral;
use super::watches::Watches;
use crate::error::Error;
use crate::native::Postponed;
use crate::search::Host;
use std::fmt;

/// How long a clause that is added during the search stays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Retention {
    /// It holds in all steps, but may be forgotten like a learnt one.
    #[default]
    Learnt,
    /// It holds in all steps, and is never forgotten.
    Locked,
    /// It holds in this step alone, and may be forgotten.
    Tagged,
    /// It holds in this step alone, and stays until that ends.
    TaggedAndLocked,
}

/// One thread's search, as [`propagate`](crate::Propagator::propagate) and
/// [`check`](crate::Propagator::check) have it.
///
/// Each method that takes a literal fails with [`Error::Invalid`] if the search lacks it.
pub struct PropagateControl<'a> {
    pub(super) host: Host<'a>,
    pub(super) levels: &'a [Level],
    pub(super) postponed: &'a mut Postponed,
    pub(super) additions: &'a mut Additions,
    pub(super) watches: &'a mut Watches,
}

impl PropagateControl<'_> {
    /// The assignment as it is now.
    #[inline]
    pub fn assignment(&self) -> Assignment<'_> {
        let has_conflict = self.postponed.has_conflict();
        Assignment { has_conflict, ..Assignment::new(self.host.search(), self.levels) }
    }

    /// Requires one of the literals. If only one can still hold, it becomes true at once.
    ///
    /// Returns false if the search has to backtrack first: because the clause is false, or because
    /// it implies a literal on a lower level. The clause is kept, and the propagator should return.
    ///
    /// # Errors
    /// The assignment [has a conflict](Assignment::has_conflict) already.
    pub fn add_clause(
        &mut self,
        clause: &[SolverLiteral],
        retention: Retention,
    ) -> Result<bool, Error> {
        if self.postponed.has_conflict() {
            let cause = "a clause cannot be added while the assignment has a conflict";
            return Err(Error::Invalid(cause.into()));
        }
        let (search, guard) = (self.host.search_mut(), self.additions.guard());
        let mut literals = Vec::with_capacity(clause.len() + 1);
        for literal in clause {
            literals.push(literal.within(search)?);
        }
        let is_locked = matches!(retention, Retention::Locked | Retention::TaggedAndLocked);
        let is_tagged = matches!(retention, Retention::Tagged | Retention::TaggedAndLocked);
        if is_tagged || literals.iter().any(|&lit| self.additions.is_volatile(lit)) {
            literals.push(!guard);
        } else if is_locked {
            self.additions.locked.push(literals[..].into());
        }
        let can_go_on = search.add_or_postpone(literals, is_locked, self.postponed);
        Ok(can_go_on && search.value(guard) != Some(false))
    }

    /// A new, free variable of this thread alone. It ends with the step, and so do the clauses that have it.
    pub fn add_literal(&mut self) -> SolverLiteral {
        let lit = self.host.add_variable();
        self.additions.volatile.push(lit);
        SolverLiteral(lit)
    }

    /// Has this propagator told whenever the literal becomes true, in later steps too.
    pub fn add_watch(&mut self, literal: SolverLiteral) -> Result<(), Error> {
        literal.within(self.host.search()).map(|lit| self.watches.set(lit, true))
    }

    /// Ends a watch, if there is one.
    pub fn remove_watch(&mut self, literal: SolverLiteral) -> Result<(), Error> {
        literal.within(self.host.search()).map(|lit| self.watches.set(lit, false))
    }

    /// Whether this propagator watches the literal.
    pub fn has_watch(&self, literal: SolverLiteral) -> bool {
        self.watches.has(literal.0)
    }

    /// Propagates the program and the clauses, but calls no propagator. Returns false if the search
    /// has to backtrack, and the propagator should then return.
    pub fn propagate(&mut self) -> bool {
        self.host.search_mut().propagate_or_postpone(self.postponed)
    }
}

impl fmt::Debug for PropagateControl<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PropagateControl").finish_non_exhaustive()
    }
}
