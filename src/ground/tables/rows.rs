//! A set of rows of one width, numbered in the order of arrival and stored back to back.

use crate::symbol::Symbol;
use hashbrown::{HashTable, hash_table::Entry};

/// A position in [`Rows`].
pub(in crate::ground) type Row = u32;

pub(in crate::ground) const ALL_ROWS: std::ops::Range<Row> = 0..Row::MAX;

#[derive(Clone, Debug, Default)]
pub(in crate::ground) struct Rows {
    width: usize,
    symbols: Vec<Symbol>,
    table: HashTable<Row>,
}

/// One wide multiplication for each symbol. Rows that differ only a little in their last symbol
/// often arrive together, and get neighbouring places, which spares most misses of the cache.
#[inline]
fn hash(row: &[Symbol]) -> u64 {
    let mix = |state: u64, word: u32| {
        let product = u128::from(state ^ u64::from(word)) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    };
    let Some((last, others)) = row.split_last() else { return 0 };
    let (block, offset) = last.neighbourhood();
    let state =
        others.iter().fold(0x243f_6a88_85a3_08d3, |state, symbol| mix(state, symbol.bits()));
    // The table takes the place from the low bits, and a tag from the high ones.
    mix(state, block).wrapping_add(u64::from(offset) * (1 << 57 | 1))
}

/// Rows are short, so a loop beats a call to compare memory.
#[inline]
fn is_at(symbols: &[Symbol], position: Row, row: &[Symbol]) -> bool {
    symbols[position as usize * row.len()..].iter().zip(row).all(|(a, b)| a == b)
}

impl Rows {
    pub fn new(width: usize) -> Rows {
        Rows { width, ..Rows::default() }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn len(&self) -> Row {
        self.table.len() as Row
    }

    #[inline]
    pub fn get(&self, position: Row) -> &[Symbol] {
        &self.symbols[position as usize * self.width..][..self.width]
    }

    #[inline]
    pub fn find(&self, row: &[Symbol]) -> Option<Row> {
        self.table.find(hash(row), |&position| is_at(&self.symbols, position, row)).copied()
    }

    /// The position of the row, and whether it is new.
    #[inline]
    pub fn insert(&mut self, row: &[Symbol]) -> (Row, bool) {
        debug_assert_eq!(row.len(), self.width);
        let next = self.len();
        if self.table.len() == self.table.capacity() {
            self.rebuild(next, 2 * self.table.len() + 1);
        }
        let same = |&position: &Row| is_at(&self.symbols, position, row);
        match self.table.entry(hash(row), same, |_| unreachable!("there is room")) {
            Entry::Occupied(entry) => (*entry.get(), false),
            Entry::Vacant(entry) => {
                entry.insert(next);
                self.symbols.extend(row.iter().copied());
                (next, true)
            }
        }
    }

    /// Hashes the first rows anew. Unlike the table's own growth, this reads them in order.
    #[inline(never)]
    fn rebuild(&mut self, len: Row, capacity: usize) {
        drop(std::mem::take(&mut self.table));
        let mut table = HashTable::with_capacity(capacity);
        for position in 0..len {
            table.insert_unique(hash(self.get(position)), position, |&at| hash(self.get(at)));
        }
        self.table = table;
    }

    pub fn truncate(&mut self, len: Row) {
        if len < self.len() {
            self.symbols.truncate(len as usize * self.width);
            self.symbols.shrink_to_fit();
            self.rebuild(len, len as usize);
        }
    }

    /// Takes time in proportion to the rows that are there, however many there once were.
    pub fn clear(&mut self) {
        if self.table.capacity() > 64 + 16 * self.table.len() {
            self.table = HashTable::new();
        }
        self.table.clear();
        self.symbols.clear();
    }
}
