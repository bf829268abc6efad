//! From an atom of the program to the rows that it stands for.

use super::Predicate;
use super::rows::Row;
use crate::program::Atom;
use hashbrown::HashTable;

/// An open row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ground) struct Location {
    pub atom: Atom,
    pub predicate: Predicate,
    pub position: Row,
}

/// An atom has several rows if a program from elsewhere gives it several names.
#[derive(Debug, Default)]
pub(super) struct Locations(HashTable<Location>);

fn hash(atom: Atom) -> u64 {
    (atom.index() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Locations {
    pub fn insert(&mut self, location: Location) {
        self.0.insert_unique(hash(location.atom), location, |known| hash(known.atom));
    }

    pub fn remove(&mut self, location: Location) {
        if let Ok(entry) = self.0.find_entry(hash(location.atom), |known| *known == location) {
            entry.remove();
        }
    }

    pub fn of(&self, atom: Atom) -> impl Iterator<Item = Location> {
        self.0.iter_hash(hash(atom)).copied().filter(move |known| known.atom == atom)
    }
}
