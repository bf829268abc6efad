//! A batch of rules, with what is known of its atoms.

use crate::program::{Atom, Literal, Rules};

/// What is known of an atom in every answer set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Unknown,
    False,
    /// True, but its derivation remains to be checked, like the atom that saturates a guess.
    Needed,
    /// True and derived, so that rules need not mention it.
    Fact,
}

/// Rules over densely numbered atoms of their own, in normal form:
///
/// - a choice head has one atom,
/// - a weight body has positive weights, and a plain head of at most one atom,
/// - a head or conjunction has no atom twice, and no rule with a conjunction is a tautology.
#[derive(Default)]
pub(crate) struct Layer {
    pub rules: Rules,
    pub values: Vec<Value>,
    /// Whether each atom gets its value from outside these rules.
    pub is_input: Vec<bool>,
    pub(super) scratch: Scratch,
}

#[derive(Default)]
pub(super) struct Scratch {
    pub head: Vec<Atom>,
    pub body: Vec<Literal>,
    pub weights: Vec<i64>,
}

impl Layer {
    /// The bytes of the largest table that a pass over the layer allocates at once.
    pub fn largest_table(&self) -> usize {
        24 * self.rules.len() + 8 * self.rules.size() + 16 * self.values.len()
    }

    /// A new atom, false unless a rule of this layer derives it.
    pub fn defined_atom(&mut self) -> Atom {
        self.values.push(Value::Unknown);
        self.is_input.push(false);
        Atom::new(self.values.len() - 1)
    }

    /// A new atom that is in no head, with its value if that is settled.
    pub fn input_atom(&mut self, value: Option<bool>) -> Atom {
        let known = |value| if value { Value::Fact } else { Value::False };
        self.values.push(value.map_or(Value::Unknown, known));
        self.is_input.push(true);
        Atom::new(self.values.len() - 1)
    }
}
