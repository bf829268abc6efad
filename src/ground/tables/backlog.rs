//! The predicates that some task has yet to look at, so that it need not look at the others.

use super::Predicate;
use bitvec::vec::BitVec;

#[derive(Debug, Default)]
pub(in crate::ground) struct Backlog {
    predicates: Vec<Predicate>,
    is_listed: BitVec,
}

impl Backlog {
    pub fn insert(&mut self, predicate: Predicate) {
        if self.is_listed.len() <= predicate.index() {
            self.is_listed.resize(2 * predicate.index() + 1, false);
        }
        let was_listed = self.is_listed.replace(predicate.index(), true);
        if !was_listed {
            self.predicates.push(predicate);
        }
    }

    pub fn predicates(&self) -> &[Predicate] {
        &self.predicates
    }

    pub fn take(&mut self) -> Vec<Predicate> {
        self.predicates.iter().for_each(|predicate| self.is_listed.set(predicate.index(), false));
        std::mem::take(&mut self.predicates)
    }
}
