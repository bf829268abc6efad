//! Variables by their activity.

use super::literal::Var;

const ABSENT: u32 = u32::MAX;

/// A binary heap with the most active variable on top.
#[derive(Default)]
pub(super) struct Heap {
    entries: Vec<(f32, Var)>,
    positions: Vec<u32>,
}

impl Heap {
    pub fn add_variable(&mut self) {
        self.positions.push(ABSENT);
    }

    #[inline]
    pub fn top(&self) -> Option<Var> {
        self.entries.first().map(|entry| entry.1)
    }

    #[inline]
    pub fn insert(&mut self, var: Var, activity: f32) {
        if self.positions[var.index()] == ABSENT {
            self.entries.push((activity, var));
            self.sift_up(self.entries.len() - 1, (activity, var));
        }
    }

    /// Raises the activity of a variable, if it is in the heap.
    #[inline]
    pub fn raise(&mut self, var: Var, activity: f32) {
        if self.positions[var.index()] != ABSENT {
            self.sift_up(self.positions[var.index()] as usize, (activity, var));
        }
    }

    pub fn pop(&mut self) {
        let Some(top) = self.top() else { return };
        self.positions[top.index()] = ABSENT;
        let Some(last) = self.entries.pop().filter(|last| last.1 != top) else { return };
        // The last entry belongs near the bottom, so the gap goes all the way down first.
        let mut at = 0;
        while let Some(&[left, right]) = self.entries.get(2 * at + 1..2 * at + 3) {
            let child = 2 * at + 1 + usize::from(right.0 > left.0);
            self.place(at, self.entries[child]);
            at = child;
        }
        if let Some(&only) = self.entries.get(2 * at + 1) {
            self.place(at, only);
            at = 2 * at + 1;
        }
        self.sift_up(at, last);
    }

    pub fn scale(&mut self, factor: f32) {
        self.entries.iter_mut().for_each(|entry| entry.0 *= factor);
    }

    #[inline]
    fn sift_up(&mut self, mut at: usize, entry: (f32, Var)) {
        while at > 0 && self.entries[(at - 1) / 2].0 < entry.0 {
            self.place(at, self.entries[(at - 1) / 2]);
            at = (at - 1) / 2;
        }
        self.place(at, entry);
    }

    #[inline]
    fn place(&mut self, at: usize, entry: (f32, Var)) {
        self.entries[at] = entry;
        self.positions[entry.1.index()] = at as u32;
    }
}
