//! The results of components, within a memory budget.
//!
//! When the table is full and may not grow, it keeps the half that is most likely to save time:
//! the recent entries, and those that took long.

use super::diagram::Models;
use super::fingerprint::Fingerprint;
use hashbrown::HashTable;

/// An entry stays as long as a free one that is younger by this many times its ticks.
const WORK_WEIGHT: u64 = 64;

/// The median of so many entries stands for that of all.
const SAMPLE: usize = 1 << 10;

struct Entry {
    component: Fingerprint,
    models: Models,
    priority: u64,
}

pub(super) struct Cache {
    table: HashTable<Entry>,
    /// The most bytes that the table may take.
    budget: usize,
    /// The entries that it has room for. Its own figure is lower by the marks that removals leave.
    capacity: usize,
}

impl Cache {
    pub fn new(budget: usize) -> Cache {
        Cache { table: HashTable::with_capacity(4), budget, capacity: 0 }
    }

    #[inline]
    pub fn get(&self, component: Fingerprint) -> Option<Models> {
        let entry = self.table.find(component.hash(), |entry| entry.component == component)?;
        Some(entry.models)
    }

    /// Adds a component that was searched during these ticks. Before the table grows, `has_room`
    /// is asked for the bytes.
    #[inline]
    pub fn insert(
        &mut self,
        component: Fingerprint,
        models: Models,
        ticks: std::ops::Range<u64>,
        has_room: impl FnOnce(usize) -> bool,
    ) {
        if self.table.len() == self.table.capacity() {
            let doubled = 2 * self.table.allocation_size();
            if doubled > self.budget || !has_room(doubled) {
                self.evict();
            }
        }
        let priority = ticks.end + WORK_WEIGHT * (ticks.end - ticks.start);
        let entry = Entry { component, models, priority };
        self.table.insert_unique(component.hash(), entry, |entry| entry.component.hash());
    }

    /// The table clears the marks of removed entries in place if it is asked for at most half of its
    /// capacity, and grows otherwise. So somewhat more than half of the entries go.
    #[cold]
    fn evict(&mut self) {
        let mut sample: Vec<u64> = self.table.iter().take(SAMPLE).map(|e| e.priority).collect();
        sample.sort_unstable();
        self.capacity = self.capacity.max(self.table.len());
        let least = sample[sample.len() * 3 / 5];
        self.table.retain(|entry| entry.priority > least);
        let room = (self.capacity / 2).saturating_sub(self.table.len());
        self.table.reserve(room, |entry| entry.component.hash());
    }
}
