//! The rows of a relation, grouped by the parts that a join knows.

use super::rows::{CACHED_ROWS, Row, Rows};
use crate::symbol::Symbol;
use std::ops::Range;

/// What an index asks of an argument.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::ground) enum Shape {
    Any,
    /// It is part of the key.
    Key,
    /// It is a function with this name, or the row is left out.
    Function(Symbol, Vec<Shape>),
}

impl Shape {
    fn width(&self) -> usize {
        match self {
            Shape::Any => 0,
            Shape::Key => 1,
            Shape::Function(_, shapes) => shapes.iter().map(Shape::width).sum(),
        }
    }

    #[inline]
    fn extract(&self, symbol: Symbol, key: &mut Vec<Symbol>) -> bool {
        match self {
            Shape::Any => {}
            Shape::Key => key.push(symbol),
            Shape::Function(name, shapes) => {
                return symbol.split().is_some_and(|(found, arguments)| {
                    (found, arguments.len()) == (*name, shapes.len())
                        && shapes.iter().zip(arguments.iter()).all(|(s, a)| s.extract(a, key))
                });
            }
        }
        true
    }
}

#[derive(Debug)]
pub(in crate::ground) struct Index {
    pub shapes: Vec<Shape>,
    keys: Rows,
    /// For each key, where its rows are in `members`, in ascending order.
    buckets: Vec<Range<usize>>,
    /// A bucket has room for a power of two. A full one moves to the end. Its old place stays as it
    /// is, for the joins that read it.
    pub members: Vec<Row>,
    /// The number of rows that have been sorted in.
    covered: Row,
}

impl Index {
    pub fn new(shapes: Vec<Shape>) -> Index {
        let keys = Rows::new(shapes.iter().map(Shape::width).sum());
        Index { shapes, keys, buckets: Vec::new(), members: Vec::new(), covered: 0 }
    }

    /// The number of a row's key, and whether that is new, unless the row is left out.
    #[inline]
    fn key_of(&mut self, row: &[Symbol], key: &mut Vec<Symbol>) -> Option<(Row, bool)> {
        key.clear();
        let fits = self.shapes.iter().zip(row).all(|(shape, &part)| shape.extract(part, key));
        fits.then(|| self.keys.insert(key))
    }

    /// Fills an empty index by a counting sort, which moves no bucket and keeps them in order.
    fn sort_all(&mut self, rows: &Rows) {
        let (mut key, mut sizes) = (Vec::new(), Vec::<Row>::new());
        let mut numbers = vec![Row::MAX; rows.len() as usize];
        for (position, number) in (0..).zip(&mut numbers) {
            let Some((found, new)) = self.key_of(rows.get(position), &mut key) else { continue };
            sizes.extend(new.then_some(0));
            sizes[found as usize] += 1;
            *number = found;
        }
        let mut end = 0;
        for size in sizes {
            self.buckets.push(end..end);
            end += (size as usize).next_power_of_two();
        }
        self.members = vec![0; end];
        for (position, number) in (0..).zip(numbers).filter(|&(_, number)| number != Row::MAX) {
            let bucket = &mut self.buckets[number as usize];
            self.members[bucket.end] = position;
            bucket.end += 1;
        }
        self.covered = rows.len();
    }

    #[inline(never)]
    fn catch_up(&mut self, rows: &Rows) {
        if self.covered == 0 && rows.len() as usize > CACHED_ROWS {
            return self.sort_all(rows);
        }
        let mut key = Vec::new();
        for position in std::mem::replace(&mut self.covered, rows.len())..rows.len() {
            let Some((number, new)) = self.key_of(rows.get(position), &mut key) else { continue };
            let end = self.members.len();
            if new {
                self.buckets.push(end..end + 1);
                self.members.push(position);
                continue;
            }
            let bucket = &mut self.buckets[number as usize];
            let len = bucket.len();
            if len.is_power_of_two() {
                if bucket.end != end {
                    self.members.extend_from_within(bucket.clone());
                    *bucket = end..end + len;
                }
                self.members.resize(bucket.end + len, 0);
            }
            self.members[bucket.end] = position;
            bucket.end += 1;
        }
    }

    /// Where in `members` the rows of the window are that have this key.
    #[inline]
    pub fn find(&mut self, rows: &Rows, key: &[Symbol], window: &Range<Row>) -> Range<usize> {
        if self.covered < window.end.min(rows.len()) {
            self.catch_up(rows);
        }
        let Some(number) = self.keys.find(key) else { return 0..0 };
        let Range { start, end } = self.buckets[number as usize];
        let first_from = |row: Row| match row {
            0 => start,
            _ if row >= self.covered => end,
            _ => start + self.members[start..end].partition_point(|&member| member < row),
        };
        first_from(window.start)..first_from(window.end)
    }
}

#[cfg(test)]
mod tests {
    use super::super::rows::ALL_ROWS;
    use super::*;

    #[test]
    fn an_index_that_was_sorted_at_once_takes_further_rows() {
        const KEYS: i32 = 3_001;
        let key = |position: i32| Symbol::from((position % KEYS).pow(2) % KEYS);
        let (mut rows, mut index) = (Rows::new(2), Index::new(vec![Shape::Key, Shape::Any]));
        for count in [CACHED_ROWS as i32 + 1, 3 * CACHED_ROWS as i32] {
            (0..count).for_each(|position| _ = rows.insert(&[key(position), position.into()]));
            for wanted in (0..KEYS).step_by(7).map(Symbol::from) {
                let found = index.find(&rows, &[wanted], &ALL_ROWS);
                let expected = (0..rows.len()).filter(|&position| key(position as i32) == wanted);
                assert!(index.members[found].iter().copied().eq(expected));
            }
        }
    }
}
