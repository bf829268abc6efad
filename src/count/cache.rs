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
}

impl Cache {
    pub fn new(budget: usize) -> Cache {
        Cache { table: HashTable::with_capacity(4), budget }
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

    /// The table makes its room anew in place if it is less than half full, and grows otherwise.
    /// So somewhat more than half of the entries go.
    #[cold]
    fn evict(&mut self) {
        let mut sample: Vec<u64> = self.table.iter().take(SAMPLE).map(|e| e.priority).collect();
        sample.sort_unstable();
        let least = sample[sample.len() * 3 / 5];
        self.table.retain(|entry| entry.priority > least);
    }
}
