//! The search's assignment, as propagators see it.

use super::literal::SolverLiteral;
use crate::native::{Lit, Search};
use std::fmt;
use std::ops::Range;

/// A decision level above 0. The search also opens one for an assumption that is true already, but
/// propagators do not see those.
#[derive(Clone, Copy)]
pub(super) struct Level {
    /// Its number in the search.
    pub number: u32,
    pub start: usize,
    pub decision: Lit,
}

/// The values of the [`SolverLiteral`]s, and the order in which they got them. A literal that the
/// search does not [have](Self::has_literal) has no value.
#[derive(Clone, Copy)]
pub struct Assignment<'a> {
    pub(super) search: &'a Search,
    pub(super) levels: &'a [Level],
    /// The part of the trail that counts. A backjump adds a literal before the propagators hear of it.
    pub(super) len: usize,
    pub(super) has_conflict: bool,
}

impl<'a> Assignment<'a> {
    #[inline]
    pub(super) fn new(search: &'a Search, levels: &'a [Level]) -> Assignment<'a> {
        Assignment { search, levels, len: search.trail().len(), has_conflict: search.is_refuted() }
    }

    /// The number of variables. Their literals have the numbers from 1 to this.
    pub fn variables(&self) -> usize {
        self.search.variables()
    }

    /// Whether the search has this literal.
    #[inline]
    pub fn has_literal(&self, literal: SolverLiteral) -> bool {
        literal.is_in(self.search)
    }

    /// The value of a literal, unless it is free.
    #[inline]
    pub fn value(&self, literal: SolverLiteral) -> Option<bool> {
        if !self.has_literal(literal) {
            return None;
        }
        self.search.value(literal.0).filter(|_| self.search.position(literal.0) < self.len)
    }

    /// Whether a literal is true.
    #[inline]
    pub fn is_true(&self, literal: SolverLiteral) -> bool {
        self.value(literal) == Some(true)
    }

    /// The decision level on which a literal got its value. On level 0, that is for good.
    pub fn level(&self, literal: SolverLiteral) -> Option<usize> {
        self.value(literal)?;
        let position = self.search.position(literal.0);
        Some(self.levels.partition_point(|level| level.start <= position))
    }

    /// The current decision level.
    pub fn decision_level(&self) -> usize {
        self.levels.len()
    }

    /// The last level whose decision is assumed: by the call, for an external, or by the solver.
    pub fn root_level(&self) -> usize {
        let assumptions = self.search.assumption_count();
        self.levels.partition_point(|level| level.number as usize <= assumptions)
    }

    /// The literal that opens a level, if there is such a level.
    pub fn decision(&self, level: usize) -> Option<SolverLiteral> {
        let Some(at) = level.checked_sub(1) else { return Some(SolverLiteral::TRUE) };
        self.levels.get(at).map(|level| SolverLiteral(level.decision))
    }

    /// Whether a clause is false.
    pub fn has_conflict(&self) -> bool {
        self.has_conflict
    }

    /// Whether every variable has a value.
    pub fn is_total(&self) -> bool {
        self.len == self.variables()
    }

    /// The true literals, in the order in which they became so.
    pub fn trail(&self) -> impl DoubleEndedIterator<Item = SolverLiteral> + ExactSizeIterator + 'a {
        self.trail_at(0..self.len)
    }

    /// The literals at these positions of the [trail](Self::trail), as far as it has them.
    pub fn trail_at(
        &self,
        positions: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = SolverLiteral> + ExactSizeIterator + use<'a> {
        let end = positions.end.min(self.len);
        self.search.trail()[positions.start.min(end)..end].iter().map(|&lit| SolverLiteral(lit))
    }

    /// The positions of a level on the trail, from its decision on, if there is such a level.
    pub fn positions(&self, level: usize) -> Option<Range<usize>> {
        let end_of =
            |level| self.levels.get(level).map_or(self.len, |l: &Level| l.start.min(self.len));
        (level <= self.levels.len()).then(|| level.checked_sub(1).map_or(0, end_of)..end_of(level))
    }
}

impl fmt::Debug for Assignment<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.trail().map(SolverLiteral::number)).finish()
    }
}
