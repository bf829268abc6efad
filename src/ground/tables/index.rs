//! The rows of a relation, grouped by the parts that a join knows.

use super::rows::{Row, Rows};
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
    /// A full bucket moves to the end. Its old place stays as it is, for the joins that read it.
    pub members: Vec<Row>,
    /// The number of rows that have been sorted in.
    covered: Row,
}

impl Index {
    pub fn new(shapes: Vec<Shape>) -> Index {
        let keys = Rows::new(shapes.iter().map(Shape::width).sum());
        Index { shapes, keys, buckets: Vec::new(), members: Vec::new(), covered: 0 }
    }

    #[inline(never)]
    fn catch_up(&mut self, rows: &Rows) {
        let mut key = Vec::new();
        for position in std::mem::replace(&mut self.covered, rows.len())..rows.len() {
            key.clear();
            let mut arguments = self.shapes.iter().zip(rows.get(position));
            if !arguments.all(|(shape, &argument)| shape.extract(argument, &mut key)) {
                continue;
            }
            let (number, new) = self.keys.insert(&key);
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
