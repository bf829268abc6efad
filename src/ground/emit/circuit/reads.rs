//! Which of the new atoms of a call occur in the body of a ground statement.

use crate::program::{Atom, Literal};
use bitvec::vec::BitVec;

pub(super) struct Reads {
    /// The index of the atom that the first bit is for.
    first: usize,
    bits: BitVec,
}

impl Reads {
    pub fn new(first: usize) -> Reads {
        Reads { first, bits: BitVec::new() }
    }

    pub fn note(&mut self, body: &[Literal]) {
        for literal in body {
            let Some(position) = literal.atom().index().checked_sub(self.first) else { continue };
            if self.bits.len() <= position {
                self.bits.resize(position + 1, false);
            }
            self.bits.set(position, true);
        }
    }

    pub fn contains(&self, atom: Atom) -> bool {
        let position = atom.index().checked_sub(self.first);
        position.and_then(|position| self.bits.get(position)).is_some_and(|bit| *bit)
    }
}
