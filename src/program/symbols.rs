//! Names: the atoms that they stand for, and when they are shown.
//!
//! A name is stored once however many output statements have it. It is shown when its atom is
//! visible and true, or when one of its conditions holds.

use super::{Atom, Literal, Names};
use crate::table::Table;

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
}

impl Symbols {
    pub fn name(&self, symbol: Symbol) -> &str {
        self.names.get(symbol)
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.names.find(name)
    }

    pub fn intern(&mut self, name: &str) -> Symbol {
        let symbol = self.names.intern(name);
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

    /// Makes `symbol`, which has no atom yet, a name of `atom`. With a signature, the atom is
    /// subject to [`select`](Self::select). Without one it is always visible.
    pub fn bind(&mut self, symbol: Symbol, atom: Atom, signature: Option<&str>) {
        let entry = &mut self.entries[symbol as usize];
        entry.atom = Some(atom.into());
        entry.predicate = signature.map(|signature| self.predicates.intern(signature));
        if self.by_atom.len() <= atom.index() {
            self.by_atom.resize(atom.index() + 1, None);
        }
        self.by_atom[atom.index()].get_or_insert(symbol);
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

    /// Whether `symbol` has an atom, and is shown whenever that is true.
    pub fn is_visible(&self, symbol: Symbol) -> bool {
        let entry = &self.entries[symbol as usize];
        match (entry.predicate, &self.selected) {
            (Some(predicate), Some(selected)) => selected.get(predicate as usize) == Some(&true),
            _ => entry.atom.is_some(),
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
        let entry = &self.entries[symbol as usize];
        let own = entry.atom.as_ref().filter(|_| self.is_visible(symbol)).map(std::slice::from_ref);
        let listed = std::iter::successors(entry.last_condition, |&c| self.previous[c as usize]);
        own.into_iter().chain(listed.map(|c| &self.conditions[c as usize]))
    }

    /// The names that can be shown.
    pub fn shown(&self) -> impl Iterator<Item = Symbol> {
        (0..self.entries.len() as Symbol).filter(|&s| self.conditions(s).next().is_some())
    }
}
