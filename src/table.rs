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

    /// Some rows, numbered from 0.
    #[inline]
    pub fn part(&self, rows: Range<usize>) -> Rows<'_, T> {
        Rows { items: &self.items, starts: &self.starts[rows.start..=rows.end] }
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
        let mut table = Table::default();
        table.append_grouped(rows, pairs);
        table
    }

    /// Adds such rows after those that there are.
    pub fn append_grouped(&mut self, rows: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) {
        let first = self.len();
        self.starts.resize(first + rows + 2, 0);
        let starts = &mut self.starts[first..];
        starts[1] = starts[0];
        pairs.clone().for_each(|(row, _)| starts[row + 2] += 1);
        for row in 2..starts.len() {
            starts[row] += starts[row - 1];
        }
        // `starts[row + 1]` is the write position of `row`, and so ends as the start of the next.
        self.items.resize(starts[rows + 1] as usize, T::default());
        pairs.for_each(|(row, item)| {
            self.items[starts[row + 1] as usize] = item;
            starts[row + 1] += 1;
        });
        self.starts.pop();
    }
}

impl<T> Index<usize> for Table<T> {
    type Output = [T];

    #[inline]
    fn index(&self, row: usize) -> &[T] {
        &self.items[self.starts[row] as usize..self.starts[row + 1] as usize]
    }
}

/// Consecutive rows of a [`Table`].
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a, T> {
    items: &'a [T],
    starts: &'a [u32],
}

impl<'a, T> Rows<'a, T> {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn items(&self) -> &'a [T] {
        &self.items[self.starts[0] as usize..self.starts[self.len()] as usize]
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &'a [T]> + Clone + use<'a, T> {
        let items = self.items;
        self.starts.windows(2).map(move |ends| &items[ends[0] as usize..ends[1] as usize])
    }
}

impl<T> Index<usize> for Rows<'_, T> {
    type Output = [T];

    #[inline]
    fn index(&self, row: usize) -> &[T] {
        &self.items[self.starts[row] as usize..self.starts[row + 1] as usize]
    }
}
