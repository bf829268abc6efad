//! Names: the atoms that they stand for, and when they are shown.
//!
//! A name is stored once however many output statements have it. It is shown when its atom is
//! visible and true, or when one of its conditions holds.

use super::{Atom, Literal};
use crate::table::Table;
use hashbrown::{DefaultHashBuilder, HashTable};
use std::hash::BuildHasher;

/// A name, by its position in [`Symbols`].
pub(crate) type Symbol = u32;

#[derive(Clone, Debug)]
struct Entry {
    /// Where the name ends in the text of all names.
    end: usize,
    /// The positive literal of the atom with this name.
    atom: Option<Literal>,
    visible: bool,
    last_condition: Option<u32>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Symbols {
    text: String,
    entries: Vec<Entry>,
    by_name: HashTable<Symbol>,
    hasher: DefaultHashBuilder,
    /// The first name of each atom.
    by_atom: Vec<Option<Symbol>>,
    conditions: Table<Literal>,
    /// For each condition, the one before it with the same name.
    previous: Vec<Option<u32>>,
}

fn name_in<'a>(text: &'a str, entries: &[Entry], symbol: Symbol) -> &'a str {
    let start = symbol.checked_sub(1).map_or(0, |before| entries[before as usize].end);
    &text[start..entries[symbol as usize].end]
}

impl Symbols {
    pub fn name(&self, symbol: Symbol) -> &str {
        name_in(&self.text, &self.entries, symbol)
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.by_name.find(self.hasher.hash_one(name), |&s| self.name(s) == name).copied()
    }

    pub fn intern(&mut self, name: &str) -> Symbol {
        if let Some(symbol) = self.find(name) {
            return symbol;
        }
        let Symbols { text, entries, by_name, hasher, .. } = self;
        let symbol = entries.len() as Symbol;
        text.push_str(name);
        entries.push(Entry { end: text.len(), atom: None, visible: false, last_condition: None });
        let rehash = |&s: &Symbol| hasher.hash_one(name_in(text, entries, s));
        by_name.insert_unique(hasher.hash_one(name), symbol, rehash);
        symbol
    }

    /// Makes room for this many more names.
    pub fn reserve(&mut self, count: usize) {
        let Symbols { text, entries, by_name, hasher, .. } = self;
        by_name.reserve(count, |&s| hasher.hash_one(name_in(text, entries, s)));
    }

    pub fn atom(&self, symbol: Symbol) -> Option<Atom> {
        self.entries[symbol as usize].atom.map(Literal::atom)
    }

    pub fn of_atom(&self, atom: Atom) -> Option<Symbol> {
        *self.by_atom.get(atom.index())?
    }

    /// Makes `symbol`, which has no atom yet, a name of `atom`.
    pub fn bind(&mut self, symbol: Symbol, atom: Atom, visible: bool) {
        let entry = &mut self.entries[symbol as usize];
        (entry.atom, entry.visible) = (Some(atom.into()), visible);
        if self.by_atom.len() <= atom.index() {
            self.by_atom.resize(atom.index() + 1, None);
        }
        self.by_atom[atom.index()].get_or_insert(symbol);
    }

    /// See [`Program::add_output`](super::Program::add_output).
    pub fn add_output(&mut self, name: &str, condition: &[Literal]) {
        let symbol = self.intern(name);
        match condition {
            [only] if only.is_positive() && self.atom(symbol).is_none() => {
                self.bind(symbol, only.atom(), true);
            }
            _ => self.add_condition(symbol, condition),
        }
    }

    pub fn add_condition(&mut self, symbol: Symbol, condition: &[Literal]) {
        let last = &mut self.entries[symbol as usize].last_condition;
        self.previous.push(last.replace(self.conditions.len() as u32));
        self.conditions.push(condition.iter().copied());
    }

    /// The conjunctions under which `symbol` is shown.
    pub fn conditions(&self, symbol: Symbol) -> impl Iterator<Item = &[Literal]> {
        let entry = &self.entries[symbol as usize];
        let own = entry.atom.as_ref().filter(|_| entry.visible).map(std::slice::from_ref);
        let listed = std::iter::successors(entry.last_condition, |&c| self.previous[c as usize]);
        own.into_iter().chain(listed.map(|c| &self.conditions[c as usize]))
    }

    /// The names that can be shown.
    pub fn shown(&self) -> impl Iterator<Item = Symbol> {
        (0..self.entries.len() as Symbol).filter(|&s| self.conditions(s).next().is_some())
    }
}
