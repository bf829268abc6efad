//! Names: the atoms that they stand for, and when they are shown.
//!
//! A name is stored once however many output statements have it. It is shown when its atom is
//! visible and true, or when one of its conditions holds.

use super::atom::{Atom, Literal};
use super::names::Names;
use crate::symbol::Symbol as Term;
use crate::table::Table;
use std::sync::OnceLock;

/// A name, by its position in [`Symbols`].
pub(crate) type Symbol = u32;

#[derive(Clone, Debug, Default)]
struct Entry {
    /// The positive literal of the atom with this name.
    atom: Option<Literal>,
    /// For an atom from text, the predicate whose `#show` decides whether it is visible. Going
    /// through the predicate lets a later text hide earlier atoms without visiting them.
    predicate: Option<u32>,
    /// Whether a file showed the name unconditionally, which is how gringo writes a fact.
    fact: bool,
    last_condition: Option<u32>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Symbols {
    names: Names,
    entries: Vec<Entry>,
    /// The first name of each atom.
    by_atom: Vec<Option<Symbol>>,
    conditions: Table<Literal>,
    /// For each condition, the one before it with the same name.
    previous: Vec<Option<u32>>,
    /// Signatures such as `-p/2`.
    predicates: Names,
    /// Which predicates `#show` statements have selected, once there is such a statement.
    selected: Option<Vec<bool>>,
    /// The names as terms, once one has been asked for.
    terms: OnceLock<Vec<OnceLock<Term>>>,
}

impl Symbols {
    /// The number of names.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        self.names.get(symbol)
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.names.find(name)
    }

    pub fn intern(&mut self, name: &str) -> Symbol {
        let symbol = self.names.intern(name);
        if let Some(terms) = self.terms.get_mut() {
            terms.resize_with(self.names.len(), OnceLock::new);
        }
        self.entries.resize_with(self.names.len(), Entry::default);
        symbol
    }

    /// Makes room for this many more names.
    pub fn reserve(&mut self, count: usize) {
        self.names.reserve(count);
    }

    pub fn atom(&self, symbol: Symbol) -> Option<Atom> {
        self.entries[symbol as usize].atom.map(Literal::atom)
    }

    pub fn of_atom(&self, atom: Atom) -> Option<Symbol> {
        *self.by_atom.get(atom.index())?
    }

    /// Makes `symbol`, which has no atom yet, a name of `atom`. With a predicate, the atom is
    /// subject to [`select`](Self::select). Without one it is always visible.
    pub fn bind(&mut self, symbol: Symbol, atom: Atom, predicate: Option<u32>) {
        let entry = &mut self.entries[symbol as usize];
        entry.atom = Some(atom.into());
        entry.predicate = predicate;
        if self.by_atom.len() <= atom.index() {
            self.by_atom.resize(atom.index() + 1, None);
        }
        self.by_atom[atom.index()].get_or_insert(symbol);
    }

    /// Frees the name of an atom that is false for good, so that another can have it.
    pub fn unbind(&mut self, atom: Atom) {
        if let Some(symbol) = self.by_atom.get_mut(atom.index()).and_then(Option::take) {
            let entry = &mut self.entries[symbol as usize];
            (entry.atom, entry.predicate) = (None, None);
        }
    }

    /// Makes `symbol` a fact of a predicate, which is shown without needing an atom.
    pub fn bind_fact(&mut self, symbol: Symbol, predicate: u32) {
        let entry = &mut self.entries[symbol as usize];
        (entry.fact, entry.predicate) = (true, Some(predicate));
    }

    /// The number for a signature such as `-p/2`.
    pub fn predicate(&mut self, signature: &str) -> u32 {
        self.predicates.intern(signature)
    }

    /// Whether a signature is selected, if there is a selection.
    pub fn selection(&self, signature: &str) -> Option<bool> {
        let (selected, predicate) = (self.selected.as_ref()?, self.predicates.find(signature));
        Some(predicate.is_some_and(|predicate| selected.get(predicate as usize) == Some(&true)))
    }

    /// The atom with this name, or [`Literal::TRUE`] if it is a fact.
    pub fn meaning(&self, name: &str) -> Option<Literal> {
        let entry = &self.entries[self.find(name)? as usize];
        if entry.fact { Some(Literal::TRUE) } else { entry.atom }
    }

    /// A name as a term. It is read only once.
    #[inline]
    pub fn term(&self, symbol: Symbol, read: impl FnOnce(&str) -> Term) -> Term {
        let terms = self.terms.get_or_init(|| vec![OnceLock::new(); self.entries.len()]);
        *terms[symbol as usize].get_or_init(|| read(self.name(symbol)))
    }

    /// Hides the predicates that are never selected, and selects these.
    pub fn select<'a>(&mut self, signatures: impl Iterator<Item = &'a str>) {
        let selected = self.selected.get_or_insert_default();
        for signature in signatures {
            let predicate = self.predicates.intern(signature);
            selected.resize(self.predicates.len(), false);
            selected[predicate as usize] = true;
        }
    }

    /// Whether `symbol` has an atom or is a predicate's fact, and is shown whenever it is true.
    #[inline]
    pub fn is_visible(&self, symbol: Symbol) -> bool {
        let entry = &self.entries[symbol as usize];
        match (entry.predicate, &self.selected) {
            (Some(predicate), Some(selected)) => selected.get(predicate as usize) == Some(&true),
            (predicate, _) => predicate.is_some() || entry.atom.is_some(),
        }
    }

    /// Notes that an atom created for `symbol` later has to be a fact.
    pub fn mark_fact(&mut self, symbol: Symbol) {
        self.entries[symbol as usize].fact = true;
    }

    pub fn is_fact(&self, name: &str) -> bool {
        self.find(name).is_some_and(|symbol| self.entries[symbol as usize].fact)
    }

    /// See [`Program::add_output`](super::Program::add_output).
    pub fn add_output(&mut self, name: &str, condition: &[Literal]) -> Symbol {
        let symbol = self.intern(name);
        match condition {
            [only] if only.is_positive() && self.atom(symbol).is_none() => {
                self.bind(symbol, only.atom(), None);
            }
            _ => self.add_condition(symbol, condition),
        }
        symbol
    }

    pub fn add_condition(&mut self, symbol: Symbol, condition: &[Literal]) {
        let last = &mut self.entries[symbol as usize].last_condition;
        self.previous.push(last.replace(self.conditions.len() as u32));
        self.conditions.push(condition.iter().copied());
    }

    /// The conjunctions under which `symbol` is shown. Its own atom, if visible, comes first.
    pub fn conditions(&self, symbol: Symbol) -> impl Iterator<Item = &[Literal]> {
        self.own_condition(symbol).into_iter().chain(self.listed_conditions(symbol, 0))
    }

    #[inline]
    pub fn own_condition(&self, symbol: Symbol) -> Option<&[Literal]> {
        self.is_visible(symbol).then_some(self.entries[symbol as usize].atom.as_slice())
    }

    /// The other conditions of `symbol`, leaving out the first `skipped` of all names.
    #[inline]
    pub fn listed_conditions(
        &self,
        symbol: Symbol,
        skipped: usize,
    ) -> impl Iterator<Item = &[Literal]> {
        let last = self.entries[symbol as usize].last_condition;
        let listed = std::iter::successors(last, |&c| self.previous[c as usize]);
        listed.take_while(move |&c| c as usize >= skipped).map(|c| &self.conditions[c as usize])
    }

    pub fn condition_count(&self) -> usize {
        self.conditions.len()
    }

    /// Whether a file showed `symbol` unconditionally, and no text has it as a fact.
    pub fn is_bare_fact(&self, symbol: Symbol) -> bool {
        let entry = &self.entries[symbol as usize];
        entry.fact && entry.predicate.is_none()
    }

    /// The names that can be shown.
    pub fn shown(&self) -> impl Iterator<Item = Symbol> {
        (0..self.entries.len() as Symbol).filter(|&s| self.conditions(s).next().is_some())
    }
}
