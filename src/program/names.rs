//! A set of strings, numbered in the order of arrival and stored back to back.

use hashbrown::{DefaultHashBuilder, HashTable};
use std::hash::BuildHasher;

#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    text: String,
    /// Where each name ends in `text`.
    ends: Vec<usize>,
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

fn slice<'a>(text: &'a str, ends: &[usize], index: u32) -> &'a str {
    let start = index.checked_sub(1).map_or(0, |before| ends[before as usize]);
    &text[start..ends[index as usize]]
}

impl Names {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, index: u32) -> &str {
        slice(&self.text, &self.ends, index)
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len() as u32).map(|index| self.get(index))
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        self.table.find(self.hasher.hash_one(name), |&index| self.get(index) == name).copied()
    }

    /// The number of `name`, which is the former [`len`](Self::len) if it is new.
    pub fn intern(&mut self, name: &str) -> u32 {
        let Names { text, ends, table, hasher } = self;
        let same = |&index: &u32| slice(text, ends, index) == name;
        let rehash = |&index: &u32| hasher.hash_one(slice(text, ends, index));
        let new = ends.len() as u32;
        let index = *table.entry(hasher.hash_one(name), same, rehash).or_insert(new).get();
        if index == new {
            text.push_str(name);
            ends.push(text.len());
        }
        index
    }
}
