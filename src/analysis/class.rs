//! The classes that backdoors lead to, and a backdoor as a result.

use crate::program::{Atom, External, Program, RuleRef};

/// The class of programs that a backdoor leads to. Tautological rules never count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// No head is a disjunction of two or more atoms.
    Normal,
    /// Normal, and without negation, choice rules or free externals.
    Horn,
}

/// A strong backdoor, and how far it can be from a smallest one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Backdoor {
    /// The smallest backdoor that was found, in ascending order.
    pub atoms: Vec<Atom>,
    /// No backdoor has fewer atoms than this.
    pub lower_bound: usize,
}

impl Backdoor {
    /// Whether it is proven that no backdoor is smaller.
    pub fn is_smallest(&self) -> bool {
        self.atoms.len() == self.lower_bound
    }

    /// Whether some backdoor has at most `size` atoms, if the bounds decide that.
    pub fn exists_within(&self, size: usize) -> Option<bool> {
        (self.atoms.len() <= size || self.lower_bound > size).then_some(self.atoms.len() <= size)
    }
}

impl Class {
    /// Whether `rule` is in the class once only the atoms that `stay` are left in it.
    pub(super) fn admits(self, rule: RuleRef<'_>, stay: impl Fn(Atom) -> bool) -> bool {
        let width = rule.head.iter().filter(|&&atom| stay(atom)).count();
        let negation = rule.body.iter().any(|l| !l.is_positive() && stay(l.atom()));
        match (self, rule.choice) {
            (Class::Normal, true) => true,
            (Class::Normal, false) => width <= 1,
            (Class::Horn, true) => width == 0,
            (Class::Horn, false) => width <= 1 && !negation,
        }
    }

    /// The externals that keep `program` out of the class.
    pub(super) fn barred_externals(self, program: &Program) -> impl Iterator<Item = Atom> {
        let barred = move |value| self == Class::Horn && value == External::Free;
        program.effective_externals().filter(move |&(_, value)| barred(value)).map(|(atom, _)| atom)
    }
}
