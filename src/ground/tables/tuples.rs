//! A set of tuples of any length, numbered in the order of arrival and stored back to back.

use super::rows::hash;
use crate::symbol::Symbol;
use crate::table::Table;
use hashbrown::{HashTable, hash_table::Entry};

/// The words of a [`Key`].
const WIDTH: usize = 4;

/// A short tuple with its length, or else the hash of a long one. Having it in the hash table
/// spares two misses of the cache.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key([u32; WIDTH]);

impl Key {
    #[inline]
    fn new(tuple: &[Symbol], hash: u64) -> Key {
        let mut words = [tuple.len() as u32; WIDTH];
        if tuple.len() < WIDTH {
            words[1..].iter_mut().zip(tuple).for_each(|(word, symbol)| *word = symbol.bits());
        } else {
            (words[1], words[2]) = (hash as u32, (hash >> 32) as u32);
        }
        Key(words)
    }
}

#[derive(Clone, Copy)]
struct Slot {
    key: Key,
    number: u32,
}

impl Slot {
    #[inline]
    fn holds(&self, key: Key, tuple: &[Symbol], tuples: &Table<Symbol, u32>) -> bool {
        self.key == key && (tuple.len() < WIDTH || tuples[self.number] == *tuple)
    }
}

#[derive(Default)]
pub(in crate::ground) struct Tuples {
    tuples: Table<Symbol, u32>,
    slots: HashTable<Slot>,
}

impl Tuples {
    pub fn len(&self) -> usize {
        self.tuples.len()
    }

    #[inline]
    pub fn get(&self, number: u32) -> &[Symbol] {
        &self.tuples[number]
    }

    pub fn find(&self, tuple: &[Symbol]) -> Option<u32> {
        let hash = hash(tuple);
        let key = Key::new(tuple, hash);
        self.slots.find(hash, |slot| slot.holds(key, tuple, &self.tuples)).map(|slot| slot.number)
    }

    /// The number of the tuple, which is the former [`len`](Self::len) if it is new.
    #[inline]
    pub fn insert(&mut self, tuple: &[Symbol]) -> u32 {
        if self.slots.len() == self.slots.capacity() {
            self.reserve(self.len() + 1);
        }
        let hash = hash(tuple);
        let key = Key::new(tuple, hash);
        let same = |slot: &Slot| slot.holds(key, tuple, &self.tuples);
        match self.slots.entry(hash, same, |_| unreachable!("there is room")) {
            Entry::Occupied(entry) => entry.get().number,
            Entry::Vacant(entry) => {
                let number = self.tuples.next_key();
                entry.insert(Slot { key, number });
                self.tuples.push(tuple.iter().copied());
                number
            }
        }
    }

    /// Makes room for so many more tuples. Unlike the hash table's own growth, this reads the
    /// tuples in order, and frees the old table first.
    #[inline(never)]
    pub fn reserve(&mut self, count: usize) {
        self.slots = HashTable::new();
        self.slots = HashTable::with_capacity(self.len() + count);
        for (number, tuple) in (0..).zip(self.tuples.rows()) {
            let hash = hash(tuple);
            let slot = Slot { key: Key::new(tuple, hash), number };
            self.slots.insert_unique(hash, slot, |_| unreachable!("there is room"));
        }
    }

    /// The tuples alone, for when none has to be found any more.
    pub fn into_table(self) -> Table<Symbol, u32> {
        self.tuples
    }
}
