//! The built-in atoms, and their names in text and in a ground program.

use crate::program::{Language, TheoryAtom, TheoryData, TheoryTerm};
use crate::syntax::theory::TheoryAtomType;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Difference,
    Sum,
    NonlinearSum,
    Domain,
    Distinct,
    Disjoint,
    Minimize,
    Maximize,
    Show,
}

/// What a theory atom with a reserved name means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BuiltIn {
    pub kind: Kind,
    /// Whether its atom is true exactly when the constraint holds, as in a body. Otherwise the
    /// atom only implies the constraint.
    pub is_strict: bool,
}

/// The first six are the names that clingo-dl and clingcon use in their ground programs.
pub(super) const RESERVED: [(&str, BuiltIn); 12] = [
    ("__diff_h", BuiltIn { kind: Kind::Difference, is_strict: false }),
    ("__diff_b", BuiltIn { kind: Kind::Difference, is_strict: true }),
    ("__sum_h", BuiltIn { kind: Kind::Sum, is_strict: false }),
    ("__sum_b", BuiltIn { kind: Kind::Sum, is_strict: true }),
    ("__nsum_h", BuiltIn { kind: Kind::NonlinearSum, is_strict: false }),
    ("__nsum_b", BuiltIn { kind: Kind::NonlinearSum, is_strict: true }),
    ("__dom", BuiltIn { kind: Kind::Domain, is_strict: false }),
    ("__distinct", BuiltIn { kind: Kind::Distinct, is_strict: false }),
    ("__disjoint", BuiltIn { kind: Kind::Disjoint, is_strict: false }),
    ("__minimize", BuiltIn { kind: Kind::Minimize, is_strict: false }),
    ("__maximize", BuiltIn { kind: Kind::Maximize, is_strict: false }),
    ("__show", BuiltIn { kind: Kind::Show, is_strict: false }),
];

impl Kind {
    /// What users write after the `&`.
    pub fn name(self) -> &'static str {
        match self {
            Kind::Difference => "diff",
            Kind::Sum => "sum",
            Kind::NonlinearSum => "nsum",
            Kind::Domain => "dom",
            Kind::Distinct => "distinct",
            Kind::Disjoint => "disjoint",
            Kind::Minimize => "minimize",
            Kind::Maximize => "maximize",
            Kind::Show => "show",
        }
    }

    pub fn with_name(name: &str) -> Option<Kind> {
        RESERVED.iter().map(|entry| entry.1.kind).find(|kind| kind.name() == name)
    }

    pub fn language(self) -> Language {
        if self == Kind::Difference { Language::Difference } else { Language::Linear }
    }

    /// Whether an element that is written or ground twice counts twice.
    pub fn is_multiset(self) -> bool {
        !matches!(self, Kind::Domain | Kind::Show)
    }

    /// The operators of its guard, if it has one.
    pub fn relations(self) -> Option<&'static str> {
        match self {
            Kind::Difference | Kind::Sum | Kind::NonlinearSum => Some("<=, <, >=, >, =, !="),
            Kind::Domain => Some("="),
            _ => None,
        }
    }

    pub(super) fn place(self) -> TheoryAtomType {
        match self {
            Kind::Difference | Kind::Sum | Kind::NonlinearSum => TheoryAtomType::Any,
            Kind::Domain | Kind::Distinct | Kind::Disjoint => TheoryAtomType::Head,
            Kind::Minimize | Kind::Maximize | Kind::Show => TheoryAtomType::Directive,
        }
    }
}

impl BuiltIn {
    /// The meaning of a reserved name.
    pub fn with_name(name: &str) -> Option<BuiltIn> {
        RESERVED.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    /// The meaning of a ground atom, if it has a reserved name.
    pub fn of(atom: TheoryAtom<'_>, data: &TheoryData) -> Option<BuiltIn> {
        match data.term(atom.name) {
            TheoryTerm::Symbol(name) => BuiltIn::with_name(name),
            _ => None,
        }
    }

    /// Its reserved name. In clingcon's language a difference is a sum like any other.
    pub fn name(mut self, language: Option<Language>) -> &'static str {
        if self.kind == Kind::Difference && language == Some(Language::Linear) {
            self.kind = Kind::Sum;
        }
        let entry = RESERVED.iter().find(|entry| entry.1 == self);
        entry.expect("only comparisons can stand in a body").0
    }
}

impl TheoryData {
    /// Whether an atom adds to the objective, and so counts again if another step repeats it.
    pub(crate) fn is_objective(&self, atom: TheoryAtom<'_>) -> bool {
        let kind = BuiltIn::of(atom, self).map(|built_in| built_in.kind);
        matches!(kind, Some(Kind::Minimize | Kind::Maximize))
    }

    /// Whether it has an atom that only a user's propagator can give a meaning.
    #[cfg(feature = "cli")]
    pub(crate) fn has_foreign_atoms(&self) -> bool {
        self.atoms().any(|atom| BuiltIn::of(atom, self).is_none())
    }
}
