//! How the integers of a program were written, and which of them it shows.

use crate::program::integer::{IntegerVariable, Solutions};
use crate::program::statements::Program;

/// The tool whose atoms a program uses. With atoms of both, the later one here counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Language {
    /// clingo-dl's `&diff`.
    Difference,
    /// clingcon's `&sum` and the rest.
    Linear,
}

/// An element of `&show`.
#[derive(Clone, Debug)]
pub(crate) enum Selector {
    Variable(IntegerVariable),
    Signature(Box<str>, usize),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Notation {
    pub language: Option<Language>,
    /// Whether differences are over real numbers, which count in millionths.
    pub is_real: bool,
    /// Absent without a `&show`, which shows all.
    pub shown: Option<Vec<Selector>>,
    /// How many variables, constraints and terms of costs have come from theory atoms.
    pub(super) translated: usize,
}

impl Notation {
    pub fn without_statements(self) -> Notation {
        Notation { shown: None, translated: 0, ..self }
    }
}

impl Program {
    /// Takes on the solutions of a language that is new to the program. clingo-dl's would change
    /// what earlier variables mean, so they are only for a program that `is_fresh`.
    pub(crate) fn use_language(&mut self, language: Language, is_fresh: bool) {
        if self.notation.language >= Some(language) {
            return;
        }
        self.notation.language = Some(language);
        match language {
            Language::Linear => self.integers.options.solutions = Solutions::All,
            Language::Difference if is_fresh => self.integers.options.solutions = Solutions::Least,
            Language::Difference => {}
        }
    }

    /// Whether the program has variables, constraints or costs over integers.
    pub(crate) fn has_integers(&self) -> bool {
        !self.integers.is_empty()
    }

    /// Whether the theory atoms say all that there is about the integers.
    pub(crate) fn has_only_written_integers(&self) -> bool {
        let terms: usize = self.integers.costs.values().map(|cost| cost.terms.len()).sum();
        self.integers.mark().statements() + terms == self.notation.translated
    }
}
