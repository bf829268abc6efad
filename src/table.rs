//! Many short lists in one allocation.

use std::ops::{Index, Range};

/// A list of rows, stored back to back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Table<T> {
    items: Vec<T>,
    /// Row `i` is `items[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table { items: Vec::new(), starts: vec![0] }
    }
}

impl<T> Table<T> {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The items of all rows.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = T>) {
        self.items.extend(row);
        self.starts.push(self.items.len() as u32);
    }

    pub fn truncate(&mut self, rows: usize) {
        self.starts.truncate(rows + 1);
        self.items.truncate(self.starts[self.len()] as usize);
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        self.rows_in(0..self.len())
    }

    pub fn rows_in(&self, rows: Range<usize>) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        rows.map(|row| &self[row])
    }
}

impl<T: Copy + Default> Table<T> {
    /// Sorts `(row, item)` pairs into `rows` rows, keeping their order within a row.
    pub fn grouped(rows: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0u32; rows + 2];
        pairs.clone().for_each(|(row, _)| starts[row + 2] += 1);
        for row in 2..starts.len() {
            starts[row] += starts[row - 1];
        }
        // `starts[row + 1]` is the write position of `row`, and so ends as the start of the next.
        let mut items = vec![T::default(); starts[rows + 1] as usize];
        pairs.for_each(|(row, item)| {
            items[starts[row + 1] as usize] = item;
            starts[row + 1] += 1;
        });
        starts.pop();
        Table { items, starts }
    }
}

impl<T> Index<usize> for Table<T> {
    type Output = [T];

    #[inline]
    fn index(&self, row: usize) -> &[T] {
        &self.items[self.starts[row] as usize..self.starts[row + 1] as usize]
    }
}
