//! Finding a name by its text or by its symbol.
//!
//! Each of the two tables is built when it is first asked, and kept complete from then on. So a
//! program from aspif parses no name, and one from the grounder spells none.

use super::name_table::{NameId, NameTable};
use crate::symbol::{Held, Lease, Symbol};
use crate::syntax::name::read_symbol;
use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};
use std::hash::BuildHasher;
use std::sync::OnceLock;

#[derive(Clone, Debug, Default)]
pub(super) struct NameIndex {
    /// All names. Of symbols that print alike, it has the one that the text reads as, or else the
    /// first.
    by_text: OnceLock<HashTable<NameId>>,
    /// The names that came as symbols.
    by_symbol: OnceLock<HashTable<NameId>>,
    /// Whether any name came as text.
    has_texts: bool,
    hasher: DefaultHashBuilder,
}

fn insert_text(
    table: &mut HashTable<NameId>,
    hasher: &DefaultHashBuilder,
    names: &NameTable,
    name: NameId,
) {
    let (text, rehash) = (names.name(name), |&other: &NameId| hasher.hash_one(names.name(other)));
    match table.entry(hasher.hash_one(text), |&other| names.name(other) == text, rehash) {
        Entry::Vacant(place) => _ = place.insert(name),
        Entry::Occupied(mut place) => {
            let _lease = Lease::new().enter();
            if read_symbol(text) == Some(names.held(name).symbol()) {
                *place.get_mut() = name;
            }
        }
    }
}

fn insert_symbol(
    table: &mut HashTable<NameId>,
    hasher: &DefaultHashBuilder,
    names: &NameTable,
    name: NameId,
) {
    let hash = |&name: &NameId| hasher.hash_one(names.held(name).symbol());
    table.insert_unique(hash(&name), name, hash);
}

impl NameIndex {
    fn by_text(&self, names: &NameTable) -> &HashTable<NameId> {
        self.by_text.get_or_init(|| {
            let mut table = HashTable::with_capacity(names.len());
            for name in 0..names.len() as NameId {
                insert_text(&mut table, &self.hasher, names, name);
            }
            table
        })
    }

    fn by_symbol(&self, names: &NameTable) -> &HashTable<NameId> {
        self.by_symbol.get_or_init(|| {
            let mut table = HashTable::with_capacity(names.len());
            for name in (0..names.len() as NameId).filter(|&name| !names.entry(name).is_text) {
                insert_symbol(&mut table, &self.hasher, names, name);
            }
            table
        })
    }

    pub fn find_text(&self, names: &NameTable, text: &str) -> Option<NameId> {
        if names.len() == 0 {
            return None;
        }
        let hash = self.hasher.hash_one(text);
        self.by_text(names).find(hash, |&name| names.name(name) == text).copied()
    }

    pub fn find_symbol(&self, names: &NameTable, symbol: Symbol) -> Option<NameId> {
        if names.len() == 0 {
            return None;
        }
        let hash = self.hasher.hash_one(symbol);
        let found = self.by_symbol(names).find(hash, |&name| names.held(name).symbol() == symbol);
        found.copied().or_else(|| self.find_as_text(names, symbol))
    }

    /// As [`find_symbol`](Self::find_symbol). A term that was only just made needs no table.
    pub fn find_held(&self, names: &NameTable, held: &Held) -> Option<NameId> {
        if held.is_only_holder() {
            return self.find_as_text(names, held.symbol());
        }
        self.find_symbol(names, held.symbol())
    }

    /// The name that came as the text of a symbol, and reads as that symbol.
    fn find_as_text(&self, names: &NameTable, symbol: Symbol) -> Option<NameId> {
        if !self.has_texts {
            return None;
        }
        let mut text = String::new();
        symbol.spell_name(&[], &mut text).ok()?;
        self.find_text(names, &text).filter(|&name| names.held(name).symbol() == symbol)
    }

    /// Makes room for this many more names that come as text.
    pub fn reserve_texts(&mut self, names: &NameTable, count: usize) {
        self.by_text(names);
        if let Some(table) = self.by_text.get_mut() {
            table.reserve(count, |&name| self.hasher.hash_one(names.name(name)));
        }
    }

    /// The name with this text, which is added if there is none.
    #[inline]
    pub fn intern_text(&mut self, names: &mut NameTable, text: &str) -> NameId {
        self.by_text(names);
        let table = self.by_text.get_mut().expect("the table was just built");
        let rehash = |&name: &NameId| self.hasher.hash_one(names.name(name));
        match table.entry(self.hasher.hash_one(text), |&name| names.name(name) == text, rehash) {
            Entry::Occupied(place) => *place.get(),
            Entry::Vacant(place) => {
                self.has_texts = true;
                *place.insert(names.push_text(text)).get()
            }
        }
    }

    /// The name with this symbol, which is added if there is none.
    #[inline]
    pub fn intern_symbol(&mut self, names: &mut NameTable, symbol: Held) -> NameId {
        self.find_held(names, &symbol).unwrap_or_else(|| {
            let name = names.push_symbol(symbol);
            if let Some(table) = self.by_symbol.get_mut() {
                insert_symbol(table, &self.hasher, names, name);
            }
            if let Some(table) = self.by_text.get_mut() {
                insert_text(table, &self.hasher, names, name);
            }
            name
        })
    }
}
