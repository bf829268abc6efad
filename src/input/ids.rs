//! From the atom numbers of a file to the atoms of a program.
//!
//! Memory follows the number of atoms, never the largest number: a table covers the numbers up to
//! a multiple of those seen so far, and a hash map takes the outliers.

use crate::program::{Atom, Batch};
use hashbrown::HashMap;

/// The table may have this many slots, plus [`SLOTS_PER_ATOM`] for each atom.
const FREE_SLOTS: usize = 1 << 16;
const SLOTS_PER_ATOM: usize = 8;

/// Marks an empty slot.
const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct AtomIds {
    table: Vec<u32>,
    outliers: HashMap<u32, Atom>,
    count: usize,
}

impl AtomIds {
    /// The atom with this number, which is created on first sight.
    #[inline]
    pub fn atom(&mut self, id: u32, batch: &mut Batch<'_>) -> Atom {
        match self.table.get(id as usize) {
            Some(&index) if index != NONE => Atom::new(index as usize),
            _ => self.outside_table(id, batch),
        }
    }

    fn outside_table(&mut self, id: u32, batch: &mut Batch<'_>) -> Atom {
        let known = self.outliers.get(&id).copied();
        let atom = known.unwrap_or_else(|| batch.hidden_atom());
        self.count += usize::from(known.is_none());
        let slot = id as usize;
        if slot < FREE_SLOTS + SLOTS_PER_ATOM * self.count {
            if self.table.len() <= slot {
                self.table.resize(slot + 1, NONE);
            }
            self.table[slot] = atom.index() as u32;
        } else if known.is_none() {
            self.outliers.insert(id, atom);
        }
        atom
    }
}
