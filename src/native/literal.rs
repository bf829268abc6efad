//! Variables and literals.

use crate::index::index_type;
use index_vec::IndexVec;
use std::ops::Not;

index_type!(pub(crate) struct Var);

/// A variable or its negation. Variable 0 is always true. As an index, it has the two literals of
/// a variable side by side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(pub(super) u32);

index_type!(impl Lit);

pub(super) type ByVar<T> = IndexVec<Var, T>;
pub(super) type ByLit<T> = IndexVec<Lit, T>;

impl Var {
    /// The literal that holds when the variable has the given value.
    #[inline]
    pub fn is(self, value: bool) -> Lit {
        Lit(self.0 << 1 | u32::from(!value))
    }
}

impl Lit {
    pub const TRUE: Lit = Lit(0);
    pub const FALSE: Lit = Lit(1);
    /// No literal of any search. It marks a gap in half the room of an `Option`.
    pub const NONE: Lit = Lit(u32::MAX);

    #[inline]
    pub fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// The literal that holds when this one has the given value.
    #[inline]
    pub fn is(self, value: bool) -> Lit {
        Lit(self.0 ^ u32::from(!value))
    }
}

impl Not for Lit {
    type Output = Lit;

    #[inline]
    fn not(self) -> Lit {
        self.is(false)
    }
}
