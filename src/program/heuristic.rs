//! Heuristic statements: which atoms to decide first, and how.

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

impl Modifier {
    /// In the order of their codes in aspif, each with its word in text.
    pub(crate) const ALL: [(Modifier, &str); 6] = [
        (Modifier::Level, "level"),
        (Modifier::Sign, "sign"),
        (Modifier::Factor, "factor"),
        (Modifier::Init, "init"),
        (Modifier::True, "true"),
        (Modifier::False, "false"),
    ];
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

/// A heuristic statement as a search has it, with a literal of its own as the condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Statement<L> {
    /// Statements about the same thing have the same number here.
    pub subject: u32,
    pub modifier: Modifier,
    pub value: i32,
    pub priority: u32,
    pub condition: L,
}

/// A value, with the priority of the statement that set it.
#[derive(Clone, Copy, Debug, Default)]
struct Setting {
    value: i32,
    priority: u32,
}

/// What the statements whose conditions hold say about one subject.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Score {
    level: Setting,
    sign: Setting,
    factor: Setting,
    init: Setting,
}

impl Score {
    /// Of two statements with the same priority, the later one counts.
    pub fn apply<L>(&mut self, statement: &Statement<L>) {
        let set = |slot: &mut Setting, value: i32| {
            if statement.priority >= slot.priority {
                *slot = Setting { value, priority: statement.priority };
            }
        };
        match statement.modifier {
            Modifier::Level => set(&mut self.level, statement.value),
            Modifier::Sign => set(&mut self.sign, statement.value),
            Modifier::Factor => set(&mut self.factor, statement.value),
            Modifier::Init => set(&mut self.init, statement.value),
            Modifier::True | Modifier::False => {
                set(&mut self.level, statement.value);
                set(&mut self.sign, if statement.modifier == Modifier::True { 1 } else { -1 });
            }
        }
    }

    pub fn level(&self) -> i32 {
        self.level.value
    }

    pub fn sign(&self) -> Option<bool> {
        (self.sign.value != 0).then_some(self.sign.value > 0)
    }

    pub fn factor(&self) -> u8 {
        self.factor.value.clamp(1, u8::MAX.into()) as u8
    }

    pub fn init(&self) -> u16 {
        self.init.value.clamp(0, u16::MAX.into()) as u16
    }
}
