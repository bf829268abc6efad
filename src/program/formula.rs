//! Boolean formulas over atoms: the paper's F^prop.

use super::atom::{Atom, Literal};
use std::ops::Not;

/// A Boolean formula over atoms, to ask about answer sets. `!` negates one, and atoms and
/// literals convert to one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    /// In postfix order, so that no depth of nesting needs recursion.
    pub(crate) postfix: Vec<Connective>,
}

/// One step of a formula, which takes its operands from a stack and leaves one result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Connective {
    Literal(Literal),
    Not,
    And(usize),
    Or(usize),
    Iff,
}

impl Formula {
    /// The conjunction of the parts, which is true if there are none.
    pub fn all(parts: impl IntoIterator<Item = impl Into<Formula>>) -> Formula {
        Formula::join(parts, Connective::And)
    }

    /// The disjunction of the parts, which is false if there are none.
    pub fn any(parts: impl IntoIterator<Item = impl Into<Formula>>) -> Formula {
        Formula::join(parts, Connective::Or)
    }

    fn join(
        parts: impl IntoIterator<Item = impl Into<Formula>>,
        connective: fn(usize) -> Connective,
    ) -> Formula {
        let (mut postfix, mut count) = (Vec::new(), 0);
        for part in parts {
            postfix.append(&mut part.into().postfix);
            count += 1;
        }
        postfix.push(connective(count));
        Formula { postfix }
    }

    pub(crate) fn literals(&self) -> impl Iterator<Item = Literal> {
        self.postfix.iter().filter_map(|step| match step {
            Connective::Literal(literal) => Some(*literal),
            _ => None,
        })
    }
}

impl From<Literal> for Formula {
    fn from(literal: Literal) -> Formula {
        Formula { postfix: vec![Connective::Literal(literal)] }
    }
}

impl From<Atom> for Formula {
    fn from(atom: Atom) -> Formula {
        Literal::from(atom).into()
    }
}

impl Not for Formula {
    type Output = Formula;

    fn not(mut self) -> Formula {
        self.postfix.push(Connective::Not);
        self
    }
}
