//! Atoms and literals.

use std::{fmt, ops::Not};

/// An atom of a [`Program`](crate::Program).
///
/// It is a position in the program that made it, so it means the same in that program's clones
/// and solvers, and nothing in any other program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom(u32);

/// An atom `a` or its default negation `not a`, written `!a`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal(u32);

impl Atom {
    #[inline]
    pub(crate) fn new(index: usize) -> Atom {
        Atom(index as u32)
    }

    /// The atom with this [index](Self::index), if any program can have one.
    pub fn from_index(index: usize) -> Option<Atom> {
        (index < Literal::FALSE.atom().index()).then(|| Atom::new(index))
    }

    /// The atom's position in its program, counted from 0 in the order of creation.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal that holds when this atom has the given truth value.
    #[inline]
    pub fn is(self, value: bool) -> Literal {
        Literal(self.0 << 1 | u32::from(!value))
    }
}

impl Literal {
    /// While grounding, these two stand for what is decided. No program has their atom.
    pub(crate) const TRUE: Literal = Literal(u32::MAX);
    pub(crate) const FALSE: Literal = Literal(u32::MAX - 1);

    #[inline]
    pub(crate) fn is_open(self) -> bool {
        self < Literal::FALSE
    }

    /// The atom, without its sign.
    #[inline]
    pub fn atom(self) -> Atom {
        Atom(self.0 >> 1)
    }

    /// Whether this is `a` rather than `not a`.
    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// A dense index, with the two literals of an atom side by side.
    #[inline]
    pub(crate) fn code(self) -> usize {
        self.0 as usize
    }
}

impl From<Atom> for Literal {
    fn from(atom: Atom) -> Literal {
        atom.is(true)
    }
}

impl Not for Atom {
    type Output = Literal;

    fn not(self) -> Literal {
        self.is(false)
    }
}

impl Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        Literal(self.0 ^ 1)
    }
}

impl fmt::Debug for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{:?}", if self.is_positive() { "" } else { "!" }, self.atom())
    }
}
