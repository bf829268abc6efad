//! Many short lists in one allocation.

use crate::index::Key;
use crate::limits::{Pace, STEPS_PER_PAUSE};
use std::marker::PhantomData;
use std::ops::{Index, Range};

/// A list of rows, stored back to back and numbered by `K`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Table<T, K = usize> {
    items: Vec<T>,
    /// Row `i` is `items[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    key: PhantomData<K>,
}

impl<T, K> Default for Table<T, K> {
    fn default() -> Self {
        Table { items: Vec::new(), starts: vec![0], key: PhantomData }
    }
}

impl<T, K: Key> Table<T, K> {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The items of all rows.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// The key of the row that is pushed next.
    pub fn next_key(&self) -> K {
        K::from_position(self.len())
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = T>) {
        self.items.extend(row);
        self.starts.push(Key::from_position(self.items.len()));
    }

    pub fn append(&mut self, other: &Self)
    where
        T: Copy,
    {
        other.rows().for_each(|row| self.push(row.iter().copied()));
    }

    pub fn truncate(&mut self, rows: usize) {
        self.starts.truncate(rows + 1);
        self.items.truncate(self.starts[self.len()] as usize);
    }

    /// Some rows, numbered anew from 0.
    #[inline]
    pub fn part<P>(&self, rows: Range<usize>) -> Rows<'_, T, P> {
        Rows { items: &self.items, starts: &self.starts[rows.start..=rows.end], key: PhantomData }
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        self.rows_in(0..self.len())
    }

    pub fn rows_in(&self, rows: Range<usize>) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        rows.map(|row| &self[K::from_position(row)])
    }
}

impl<T: Copy + Default, K: Key> Table<T, K> {
    /// Sorts `(row, item)` pairs into `rows` rows, keeping their order within a row.
    pub fn grouped(rows: usize, pairs: impl Iterator<Item = (K, T)> + Clone) -> Self {
        let mut table = Table::default();
        table.append_grouped(rows, pairs);
        table
    }

    /// Adds such rows after those that there are. They are numbered from 0, as in a part.
    pub fn append_grouped<P: Key>(
        &mut self,
        rows: usize,
        pairs: impl Iterator<Item = (P, T)> + Clone,
    ) {
        let mut grouping = Grouping::new(self, rows);
        grouping.count(pairs.clone());
        grouping.make_room();
        grouping.place(pairs);
        self.starts.pop();
    }

    /// The same with pauses. `pairs` gives those that come from some of so many `sources`.
    pub async fn append_grouped_pausing<P: Key, I: Iterator<Item = (P, T)>>(
        &mut self,
        rows: usize,
        sources: usize,
        pairs: impl Fn(Range<usize>) -> I,
    ) {
        let (mut grouping, mut pace) = (Grouping::new(self, rows), Pace::default());
        let batch = |start: usize| start..sources.min(start + STEPS_PER_PAUSE);
        for start in (0..sources).step_by(STEPS_PER_PAUSE) {
            grouping.count(pairs(batch(start)));
            pace.step(batch(start).len()).await;
        }
        grouping.make_room();
        for start in (0..sources).step_by(STEPS_PER_PAUSE) {
            grouping.place(pairs(batch(start)));
            pace.step(batch(start).len()).await;
        }
        self.starts.pop();
    }

    /// As [`grouped`](Self::grouped), with the pairs given as for
    /// [`append_grouped_pausing`](Self::append_grouped_pausing).
    pub async fn grouped_pausing<I: Iterator<Item = (K, T)>>(
        rows: usize,
        sources: usize,
        pairs: impl Fn(Range<usize>) -> I,
    ) -> Self {
        let mut table = Table::default();
        table.append_grouped_pausing(rows, sources, pairs).await;
        table
    }
}

/// A counting sort into the new rows of a table, which has one start too many meanwhile.
struct Grouping<'a, T> {
    items: &'a mut Vec<T>,
    starts: &'a mut [u32],
}

impl<'a, T: Copy + Default> Grouping<'a, T> {
    fn new<K: Key>(table: &'a mut Table<T, K>, rows: usize) -> Self {
        let first = table.len();
        table.starts.resize(first + rows + 2, 0);
        let starts = &mut table.starts[first..];
        starts[1] = starts[0];
        Grouping { items: &mut table.items, starts }
    }

    fn count<P: Key>(&mut self, pairs: impl Iterator<Item = (P, T)>) {
        let starts = &mut *self.starts;
        pairs.for_each(|(row, _)| starts[row.position() + 2] += 1);
    }

    fn make_room(&mut self) {
        for row in 2..self.starts.len() {
            self.starts[row] += self.starts[row - 1];
        }
        self.items.resize(self.starts[self.starts.len() - 1] as usize, T::default());
    }

    /// `starts[row + 1]` is the write position of `row`, and so ends as the start of the next.
    fn place<P: Key>(&mut self, pairs: impl Iterator<Item = (P, T)>) {
        let (starts, items) = (&mut *self.starts, &mut self.items[..]);
        pairs.for_each(|(row, item)| {
            let next = &mut starts[row.position() + 1];
            items[*next as usize] = item;
            *next += 1;
        });
    }
}

impl<T, K: Key> Index<K> for Table<T, K> {
    type Output = [T];

    #[inline]
    fn index(&self, row: K) -> &[T] {
        let row = row.position();
        &self.items[self.starts[row] as usize..self.starts[row + 1] as usize]
    }
}

/// Consecutive rows of a [`Table`].
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a, T, K> {
    items: &'a [T],
    starts: &'a [u32],
    key: PhantomData<K>,
}

impl<'a, T, K: Key> Rows<'a, T, K> {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn items(&self) -> &'a [T] {
        &self.items[self.starts[0] as usize..self.starts[self.len()] as usize]
    }

    #[inline]
    pub fn row(&self, row: K) -> &'a [T] {
        let row = row.position();
        &self.items[self.starts[row] as usize..self.starts[row + 1] as usize]
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &'a [T]> + Clone + use<'a, T, K> {
        let items = self.items;
        self.starts.windows(2).map(move |ends| &items[ends[0] as usize..ends[1] as usize])
    }
}

impl<T, K: Key> Index<K> for Rows<'_, T, K> {
    type Output = [T];

    #[inline]
    fn index(&self, row: K) -> &[T] {
        self.row(row)
    }
}
