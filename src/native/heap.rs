//! Variables by their priority.

use super::literal::{ByVar, Var};
use crate::index::Key;

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Entry<K> {
    pub key: K,
    pub var: Var,
}

/// A binary heap with the highest key on top.
#[derive(Default)]
pub(super) struct Heap<K> {
    entries: Vec<Entry<K>>,
    /// The position of each variable that was ever in the heap.
    positions: ByVar<u32>,
}

impl<K: Copy + PartialOrd> Heap<K> {
    #[inline]
    pub fn top(&self) -> Option<Entry<K>> {
        self.entries.first().copied()
    }

    #[inline]
    fn position(&self, var: Var) -> Option<usize> {
        self.positions.get(var).filter(|&&at| at != ABSENT).map(|&at| at as usize)
    }

    /// Adds a variable, unless it is there.
    #[inline]
    pub fn insert(&mut self, var: Var, key: K) {
        if self.position(var).is_none() {
            if self.positions.next_idx() <= var {
                self.positions.resize(var.position() + 1, ABSENT);
            }
            self.entries.push(Entry { key, var });
            self.sift_up(self.entries.len() - 1, Entry { key, var });
        }
    }

    /// Raises the key of a variable, if it is there.
    #[inline]
    pub fn raise(&mut self, var: Var, key: K) {
        if let Some(at) = self.position(var) {
            self.sift_up(at, Entry { key, var });
        }
    }

    pub fn remove(&mut self, var: Var) {
        let Some(mut at) = self.position(var) else { return };
        self.positions[var] = ABSENT;
        let Some(last) = self.entries.pop() else { return };
        if last.var == var {
            return;
        }
        // The last entry belongs near the bottom, so the gap goes all the way down first.
        while let Some(&[left, right]) = self.entries.get(2 * at + 1..2 * at + 3) {
            let child = 2 * at + 1 + usize::from(right.key > left.key);
            self.place(at, self.entries[child]);
            at = child;
        }
        if let Some(&only) = self.entries.get(2 * at + 1) {
            self.place(at, only);
            at = 2 * at + 1;
        }
        self.sift_up(at, last);
    }

    /// Changes all keys in a way that keeps their order.
    pub fn rescale(&mut self, change: impl Fn(&mut K)) {
        self.entries.iter_mut().for_each(|entry| change(&mut entry.key));
    }

    #[inline]
    fn sift_up(&mut self, mut at: usize, entry: Entry<K>) {
        while at > 0 && self.entries[(at - 1) / 2].key < entry.key {
            self.place(at, self.entries[(at - 1) / 2]);
            at = (at - 1) / 2;
        }
        self.place(at, entry);
    }

    #[inline]
    fn place(&mut self, at: usize, entry: Entry<K>) {
        self.entries[at] = entry;
        self.positions[entry.var] = at as u32;
    }
}
