//! Numbered entries that are found again by their content.

use crate::table::Table;
use hashbrown::{DefaultHashBuilder, HashTable};
use std::hash::{BuildHasher, Hash};

/// Each entry is a head and a list of items.
#[derive(Clone, Debug)]
pub(super) struct Interner<H, T> {
    heads: Vec<H>,
    items: Table<T, u32>,
    index: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl<H, T> Default for Interner<H, T> {
    fn default() -> Self {
        let (heads, items, index, hasher) = Default::default();
        Interner { heads, items, index, hasher }
    }
}

impl<H: Hash + Eq, T: Hash + Eq + Copy> Interner<H, T> {
    pub fn len(&self) -> u32 {
        self.heads.len() as u32
    }

    /// The number of entries and items together.
    pub fn size(&self) -> usize {
        self.heads.len() + self.items.items().len()
    }

    pub fn head(&self, id: u32) -> &H {
        &self.heads[id as usize]
    }

    pub fn items(&self, id: u32) -> &[T] {
        &self.items[id]
    }

    /// The first entry with this content.
    pub fn find(&self, head: &H, items: &[T]) -> Option<u32> {
        let is_equal = |&id: &u32| self.head(id) == head && self.items(id) == items;
        self.index.find(self.hasher.hash_one((head, items)), is_equal).copied()
    }

    /// The first entry with this content, which is added if there is none.
    pub fn intern(&mut self, head: H, items: &[T]) -> u32 {
        self.find(&head, items).unwrap_or_else(|| {
            let hash = self.hasher.hash_one((&head, items));
            let id = self.push_repeat(head, items);
            let Interner { heads, items, index, hasher } = self;
            index.insert_unique(hash, id, |&id| hasher.hash_one((&heads[id as usize], &items[id])));
            id
        })
    }

    /// Adds an entry that is never found, since an earlier one has its content.
    pub fn push_repeat(&mut self, head: H, items: &[T]) -> u32 {
        self.heads.push(head);
        self.items.push(items.iter().copied());
        self.len() - 1
    }

    pub fn truncate(&mut self, len: u32) {
        for id in len..self.len() {
            let hash = self.hasher.hash_one((self.head(id), self.items(id)));
            if let Ok(entry) = self.index.find_entry(hash, |&other| other == id) {
                entry.remove();
            }
        }
        self.heads.truncate(len as usize);
        self.items.truncate(len as usize);
    }
}
