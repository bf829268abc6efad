//! The `#theory` definitions, which hold for all texts and parts of a grounder.

use super::messages::Messages;
use crate::message::{Diagnostic, Fault, MessageKind, Span};
use crate::symbol::Symbol;
use crate::syntax::ast::Signature;
use crate::syntax::theory::{
    AtomDefinition, OperatorDefinition, TermDefinition, TheoryDefinition, TheoryOperatorType,
};
use crate::theory;
use hashbrown::HashMap;
use std::cell::OnceCell;
use std::hash::Hash;
use std::ops::Range;

#[derive(Default)]
pub(super) struct Theories {
    definitions: Vec<TheoryDefinition>,
    /// Made when an atom is first looked up in vain.
    built_in: OnceCell<TheoryDefinition>,
}

/// The definition of a theory atom, with the theory whose terms it names.
#[derive(Clone, Copy)]
pub(super) struct Declared<'a> {
    pub atom: &'a AtomDefinition,
    theory: &'a TheoryDefinition,
    pub is_built_in: bool,
}

fn signature(atom: &AtomDefinition) -> Signature {
    Signature { name: atom.name, arity: atom.arity }
}

fn declarations(
    theory: &TheoryDefinition,
    is_built_in: bool,
) -> impl Iterator<Item = Declared<'_>> {
    theory.atoms.iter().map(move |atom| Declared { atom, theory, is_built_in })
}

fn is_unary(operator: &OperatorDefinition) -> bool {
    operator.kind == TheoryOperatorType::Unary
}

/// Collects a fault for each definition whose key an earlier one has.
struct Repeats<'a> {
    messages: &'a Messages,
    faults: Vec<Fault>,
}

impl Repeats<'_> {
    fn find<K: Hash + Eq>(
        &mut self,
        heading: &str,
        definitions: impl Iterator<Item = (K, Span)>,
        name: impl Fn(&K) -> String,
    ) {
        let mut first = HashMap::new();
        for (key, span) in definitions {
            if let Err(clash) = first.try_insert(key, span) {
                let text = format!("{heading}:\n  {}", name(clash.entry.key()));
                let hint =
                    format!("it is also defined at {}", self.messages.place(*clash.entry.get()));
                self.faults
                    .push(Diagnostic::new(MessageKind::Theory, span, text).with_hint(Some(hint)));
            }
        }
    }
}

impl Theories {
    /// Adds the definitions of a text, and returns a fault for each name that it defines twice.
    pub fn define(&mut self, new: Vec<TheoryDefinition>, messages: &Messages) -> Vec<Fault> {
        if new.is_empty() {
            return Vec::new();
        }
        let mut repeats = Repeats { messages, faults: Vec::new() };
        let theories = self.definitions.iter().chain(&new).map(|theory| (theory.name, theory.span));
        repeats.find("redefinition of theory", theories, Symbol::to_string);
        for theory in &new {
            let terms = theory.terms.iter().map(|term| (term.name, term.span));
            repeats.find("redefinition of theory term", terms, Symbol::to_string);
            let atoms = theory.atoms.iter().map(|atom| (signature(atom), atom.span));
            repeats.find("redefinition of theory atom", atoms, Signature::to_string);
            for term in &theory.terms {
                let operators = term.operators.iter().map(|o| ((o.name, is_unary(o)), o.span));
                repeats.find("redefinition of theory operator", operators, |key| key.0.to_string());
            }
        }
        self.definitions.extend(new);
        repeats.faults
    }

    /// Drops the definitions of the texts at these offsets.
    pub fn forget(&mut self, extent: &Range<u32>) {
        self.definitions.retain(|theory| !extent.contains(&theory.span.start));
    }

    fn atoms(&self) -> impl Iterator<Item = Declared<'_>> {
        self.definitions.iter().flat_map(|theory| declarations(theory, false))
    }

    /// A fault for each atom that an earlier theory defines too.
    pub fn clashes(&self, messages: &Messages) -> Vec<Fault> {
        let mut repeats = Repeats { messages, faults: Vec::new() };
        let atoms = self.atoms().map(|declared| (signature(declared.atom), declared.atom.span));
        repeats.find("multiple definitions for theory atom", atoms, Signature::to_string);
        repeats.faults
    }

    /// The definition that a text has for an atom, or else the built-in one.
    pub fn find(&self, wanted: Signature) -> Option<Declared<'_>> {
        let is_wanted = |declared: &Declared<'_>| signature(declared.atom) == wanted;
        let built_in = || declarations(self.built_in.get_or_init(theory::definition), true);
        self.atoms().find(is_wanted).or_else(|| built_in().find(is_wanted))
    }
}

impl<'a> Declared<'a> {
    /// The operators of one of its sorts of terms.
    pub fn operators(self, term: Symbol) -> Option<Operators<'a>> {
        self.theory.terms.iter().find(|definition| definition.name == term).map(Operators)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Operators<'a>(&'a TermDefinition);

impl<'a> Operators<'a> {
    pub fn find(self, name: Symbol, unary: bool) -> Option<&'a OperatorDefinition> {
        self.0
            .operators
            .iter()
            .find(|operator| operator.name == name && is_unary(operator) == unary)
    }
}
