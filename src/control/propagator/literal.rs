//! The literals that propagators speak of.

use crate::error::Error;
use crate::index::Key;
use crate::native::{Lit, Search, Var};
use std::fmt;
use std::ops::Not;

/// A variable of the search, or its negation. It keeps its meaning in all later steps of its
/// [`Control`](crate::Control).
///
/// Equivalent atoms may share one, or have opposite ones. It displays as its [number](Self::number).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SolverLiteral(pub(super) Lit);

impl SolverLiteral {
    /// The literal that always holds. Its number is 1.
    pub const TRUE: SolverLiteral = SolverLiteral(Lit::TRUE);

    /// The literal with this [number](Self::number), unless that is 0 or the least `i32`.
    #[inline]
    pub fn from_number(number: i32) -> Option<SolverLiteral> {
        let position = usize::try_from(number.checked_abs()? - 1).ok()?;
        Some(SolverLiteral(Var::from_position(position).is(number > 0)))
    }

    /// The number of its variable, counted from 1, with a minus sign for a negation.
    #[inline]
    pub fn number(self) -> i32 {
        let variable = self.0.var().position() as i32 + 1;
        if self.0.is_positive() { variable } else { -variable }
    }

    #[inline]
    pub(super) fn is_in(self, search: &Search) -> bool {
        self.0.var().position() < search.variables()
    }

    /// Fails unless the search has the literal.
    #[inline]
    pub(super) fn within(self, search: &Search) -> Result<Lit, Error> {
        let unknown = || Error::Invalid(format!("there is no solver literal {self}"));
        if self.is_in(search) { Ok(self.0) } else { Err(unknown()) }
    }
}

impl Not for SolverLiteral {
    type Output = SolverLiteral;

    #[inline]
    fn not(self) -> SolverLiteral {
        SolverLiteral(!self.0)
    }
}

impl fmt::Display for SolverLiteral {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number().fmt(f)
    }
}

impl fmt::Debug for SolverLiteral {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SolverLiteral({self})")
    }
}
