//! A set of rows of one width, numbered in the order of arrival and stored back to back.
//!
//! A row is in the grid if that has a cell for it, and otherwise in the hash table. Both are laid
//! out anew when the table is full. A removed row keeps its position, but is in neither.

use super::grid::Grid;
use crate::symbol::Symbol;
use bitvec::vec::BitVec;
use hashbrown::{HashTable, hash_table::Entry};
use std::hint::black_box;

/// A position in [`Rows`].
pub(in crate::ground) type Row = u32;

pub(in crate::ground) const ALL_ROWS: std::ops::Range<Row> = 0..Row::MAX;

/// Fewer rows than this stay in the cache, so their misses are not worth a thought.
pub(super) const CACHED_ROWS: usize = 1 << 14;

/// About so many loads can wait for memory side by side.
pub(in crate::ground) const PREFETCHED_ROWS: usize = 16;

#[derive(Clone, Debug, Default)]
pub(in crate::ground) struct Rows {
    width: usize,
    symbols: Vec<Symbol>,
    len: Row,
    grid: Option<Box<Grid>>,
    table: HashTable<Row>,
    removed: Option<Box<BitVec>>,
}

/// One wide multiplication for each symbol. Rows that differ only a little in their last symbol
/// often arrive together, and get neighbouring places, which spares most misses of the cache.
#[inline]
pub(super) fn hash(row: &[Symbol]) -> u64 {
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
        self.len
    }

    #[inline]
    pub fn get(&self, position: Row) -> &[Symbol] {
        &self.symbols[position as usize * self.width..][..self.width]
    }

    #[inline]
    pub fn find(&self, row: &[Symbol]) -> Option<Row> {
        if let Some(grid) = &self.grid
            && let Some(cell) = grid.cell(row)
        {
            return grid.cells[cell].checked_sub(1);
        }
        if row.is_empty() {
            return self.len.checked_sub(1).filter(|&last| !self.is_removed(last));
        }
        self.table.find(hash(row), |&position| is_at(&self.symbols, position, row)).copied()
    }

    /// Loads the first of these rows into the cache, all at once. A join would wait for each in turn.
    #[inline]
    pub fn prefetch(&self, positions: &[Row]) {
        if self.len as usize > CACHED_ROWS && positions.len() > 1 {
            let first = |&position: &Row| self.symbols[position as usize * self.width].bits();
            black_box(positions.iter().take(PREFETCHED_ROWS).map(first).fold(0, |a, b| a ^ b));
        }
    }

    /// Likewise loads the places in the hash table of rows that are about to come, back to back.
    pub fn prefetch_places(&self, coming: &[Symbol]) {
        if self.table.capacity() > CACHED_ROWS && self.grid.is_none() {
            let rows = coming.chunks_exact(self.width).take(PREFETCHED_ROWS);
            black_box(rows.filter(|row| self.table.find(hash(row), |_| true).is_some()).count());
        }
    }

    /// The position of the row, and whether it is new.
    #[inline]
    pub fn insert(&mut self, row: &[Symbol]) -> (Row, bool) {
        debug_assert_eq!(row.len(), self.width);
        if self.table.len() == self.table.capacity() {
            // A propositional atom is a relation of its own, which has to do without a table.
            if row.is_empty() {
                let is_new = self.find(row).is_none();
                self.len += Row::from(is_new);
                return (self.len - 1, is_new);
            }
            self.rebuild();
        }
        if let Some(grid) = &mut self.grid
            && let Some(cell) = grid.cell(row)
        {
            match grid.cells[cell].checked_sub(1) {
                Some(position) => return (position, false),
                None => grid.cells[cell] = self.len + 1,
            }
        } else {
            let same = |&position: &Row| is_at(&self.symbols, position, row);
            match self.table.entry(hash(row), same, |_| unreachable!("there is room")) {
                Entry::Occupied(entry) => return (*entry.get(), false),
                Entry::Vacant(entry) => _ = entry.insert(self.len),
            }
        }
        self.symbols.extend(row.iter().copied());
        self.len += 1;
        (self.len - 1, true)
    }

    fn is_removed(&self, position: Row) -> bool {
        self.removed.as_ref().is_some_and(|bits| bits.get(position as usize).is_some_and(|b| *b))
    }

    /// Hides a row from look-ups. If it is inserted again, it gets a new position.
    pub fn remove(&mut self, position: Row) {
        let removed = self.removed.get_or_insert_default();
        if removed.len() <= position as usize {
            removed.resize(position as usize + 1, false);
        }
        removed.set(position as usize, true);
        let row = &self.symbols[position as usize * self.width..][..self.width];
        if let Some(grid) = &mut self.grid
            && let Some(cell) = grid.cell(row)
        {
            grid.cells[cell] = 0;
        } else if let Ok(entry) = self.table.find_entry(hash(row), |&at| at == position) {
            entry.remove();
        }
    }

    /// Undoes [`remove`](Self::remove). The row must not have another position.
    pub fn restore(&mut self, position: Row) {
        self.removed.iter_mut().for_each(|removed| removed.set(position as usize, false));
        let row = |at: Row| &self.symbols[at as usize * self.width..][..self.width];
        if let Some(grid) = &mut self.grid
            && let Some(cell) = grid.cell(row(position))
        {
            grid.cells[cell] = position + 1;
        } else if self.width > 0 {
            self.table.insert_unique(hash(row(position)), position, |&at| hash(row(at)));
        }
    }

    /// Leaves room for a fixed share of further rows. Unlike the table's own growth, this reads
    /// the rows in order.
    #[inline(never)]
    fn rebuild(&mut self) {
        (self.table, self.grid) = Default::default();
        let len = self.len as usize;
        if self.width == 0 {
            return;
        } else if let Some(mut grid) = Grid::around(&self.symbols, self.width) {
            for position in (0..self.len).filter(|&at| !self.is_removed(at)) {
                let cell = grid.cell(self.get(position)).expect("the grid is around all rows");
                grid.cells[cell] = position + 1;
            }
            (self.table, self.grid) = (HashTable::with_capacity(len / 4), Some(grid.into()));
            return;
        }
        self.fill_table(2 * len + 1);
    }

    /// Makes room at once for many rows that are about to come, given back to back. Dense ones are
    /// left to find their grid.
    pub fn reserve(&mut self, coming: &[Symbol]) {
        let count = coming.len().checked_div(self.width).unwrap_or(0);
        if count > CACHED_ROWS.max(self.len as usize) && Grid::around(coming, self.width).is_none()
        {
            (self.table, self.grid) = Default::default();
            self.fill_table(self.len as usize + count + 1);
        }
    }

    fn fill_table(&mut self, capacity: usize) {
        let mut table = HashTable::with_capacity(capacity);
        for position in (0..self.len).filter(|&at| !self.is_removed(at)) {
            table.insert_unique(hash(self.get(position)), position, |&at| hash(self.get(at)));
        }
        self.table = table;
    }

    /// No row that is cut off may have been removed.
    pub fn truncate(&mut self, len: Row) {
        if len < self.len {
            self.len = len;
            self.symbols.truncate(len as usize * self.width);
            self.symbols.shrink_to_fit();
            self.rebuild();
        }
    }

    /// Takes time in proportion to the rows that are there, however many there once were.
    pub fn clear(&mut self) {
        let cells = self.grid.as_ref().map_or(0, |grid| grid.cells.len());
        if self.table.capacity().max(cells) > 64 + 16 * self.len as usize {
            (self.table, self.grid) = Default::default();
        }
        self.grid.iter_mut().for_each(|grid| grid.cells.fill(0));
        self.table.clear();
        self.symbols.clear();
        (self.len, self.removed) = (0, None);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashMap;

    #[test]
    fn a_reservation_keeps_the_rows_that_are_there() {
        let sparse: Vec<Symbol> = (0..40_000).map(|n| Symbol::from(n * n / 8 + n)).collect();
        let mut rows = Rows::new(2);
        (0..100).for_each(|n| _ = rows.insert(&[n.into(), n.into()]));
        rows.reserve(&sparse);
        let capacity = rows.table.capacity();
        assert!(sparse.chunks(2).zip(100..).all(|(row, at)| rows.insert(row) == (at, true)));
        assert_eq!((rows.find(&[7.into(), 7.into()]), rows.table.capacity()), (Some(7), capacity));
    }

    #[test]
    fn rows_keep_their_positions_inside_and_outside_a_grid() {
        let shapes: [fn(i32) -> [Symbol; 2]; 4] = [
            |n| [(n / 9).into(), (n % 9 - 4).into()],
            |n| [(n * 7 % 31).into(), (-4 * (n % 37)).into()],
            |n| [Symbol::INFIMUM, if n % 500 == 499 { Symbol::SUPREMUM } else { n.into() }],
            |n| [(n % 3).into(), if n < 300 { 2 * n } else { n - 300 }.into()],
        ];
        for shape in shapes {
            let (mut rows, mut known, mut had_grid) = (Rows::new(2), HashMap::new(), false);
            for round in 0..3 {
                for row in (0..2000).map(shape) {
                    let (before, next) = (known.get(&row).copied(), known.len() as Row);
                    assert_eq!(rows.find(&row), before);
                    assert_eq!(
                        rows.insert(&row),
                        (*known.entry(row).or_insert(next), before.is_none())
                    );
                    had_grid |= rows.grid.is_some();
                }
                assert!(had_grid && known.iter().all(|(row, &at)| rows.find(row) == Some(at)));
                if round == 0 {
                    rows.truncate(100)
                } else {
                    rows.clear()
                }
                known.retain(|_, position| *position < rows.len());
            }
        }
    }
}
