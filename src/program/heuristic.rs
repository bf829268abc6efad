//! Heuristic statements: advice on which atoms to decide first, and how.

use super::atom::{Atom, Literal};

/// What a [`Heuristic`] does with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Modifier {
    /// Atoms of a higher level are decided first. Those without a statement have level 0.
    Level,
    /// The atom is tried as true if the value is positive, and as false if it is negative.
    Sign,
    /// Within its level, the atom gains activity this many times as fast.
    Factor,
    /// Within its level, the atom starts with this activity.
    Init,
    /// The value is the level, and the atom is tried as true.
    True,
    /// The value is the level, and the atom is tried as false.
    False,
}

/// A `#heuristic` statement, to hand to [`Program::add_heuristic`](crate::Program::add_heuristic).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Heuristic {
    /// The atom that it is about.
    pub atom: Atom,
    /// What the value means.
    pub modifier: Modifier,
    /// The level, sign, factor or activity.
    pub value: i32,
    /// Of two statements on an atom's level, or on its sign, the higher priority counts.
    pub priority: u32,
    /// The statement counts while the search has made all these literals true.
    pub condition: Vec<Literal>,
}

impl Heuristic {
    /// A statement with priority 0 and no condition.
    pub fn new(atom: Atom, modifier: Modifier, value: i32) -> Heuristic {
        Heuristic { atom, modifier, value, priority: 0, condition: Vec::new() }
    }
}
