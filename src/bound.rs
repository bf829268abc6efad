//! Bounds on integer variables, in the one form that the encoding and the search use.
//!
//! An upper bound on `x` is a lower bound on `-x`, so nothing has to be written twice.

use crate::index::{Key, index_type};
use index_vec::IndexVec;
use std::ops::{Neg, Not};

/// A variable without bounds ranges from the negation of this to this. The paths through a
/// program's differences are far shorter, so that loses no solution.
pub(crate) const UNBOUNDED: i64 = 1 << 61;

/// No path from a number that a program states leads this far, so a variable that can get here can
/// go on for ever.
pub(crate) const BEYOND_PATHS: i64 = 1 << 59;

/// An integer variable or its negation. As an index, it has the two side by side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct View(u32);

index_type!(impl View);

pub(crate) type ByView<T> = IndexVec<View, T>;

impl View {
    /// The variable with this number.
    #[inline]
    pub fn of(variable: usize) -> View {
        View::from_position(2 * variable)
    }

    #[inline]
    pub fn variable(self) -> usize {
        self.position() / 2
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn at_least(self, value: i64) -> Bound {
        Bound { view: self, value }
    }

    #[inline]
    pub fn at_most(self, value: i64) -> Bound {
        Bound { view: -self, value: -value }
    }
}

impl Neg for View {
    type Output = View;

    #[inline]
    fn neg(self) -> View {
        View(self.0 ^ 1)
    }
}

/// The statement that a view is at least a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bound {
    pub view: View,
    pub value: i64,
}

impl Not for Bound {
    type Output = Bound;

    #[inline]
    fn not(self) -> Bound {
        self.view.at_most(self.value - 1)
    }
}

/// Which value of a variable a search tries first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// The one that it had last, and at first 0.
    Last,
    Lowest,
    Highest,
    /// Other variables come first, since they nearly always fix it.
    Derived,
}

/// A view plus a constant.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shifted {
    pub view: View,
    pub offset: i64,
}

/// A positive multiple of a view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Multiple {
    pub factor: i64,
    pub view: View,
}

impl Multiple {
    /// The coefficient must not be 0.
    pub fn new(coefficient: i64, view: View) -> Multiple {
        Multiple { factor: coefficient.abs(), view: if coefficient < 0 { -view } else { view } }
    }

    /// What it comes to when the view has a value.
    #[inline]
    pub fn at(self, value: i64) -> i128 {
        i128::from(self.factor) * i128::from(value)
    }
}

impl Neg for Multiple {
    type Output = Multiple;

    fn neg(self) -> Multiple {
        Multiple { view: -self.view, ..self }
    }
}

/// The greatest common divisor of the factors, or 1 if there are none.
pub(crate) fn common_factor(terms: &[Multiple]) -> i64 {
    fn gcd(a: i64, b: i64) -> i64 {
        if b == 0 { a } else { gcd(b, a % b) }
    }
    terms.iter().fold(0, |divisor, term| gcd(divisor, term.factor)).max(1)
}
