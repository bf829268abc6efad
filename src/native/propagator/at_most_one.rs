//! Groups of literals of which at most one is true.
//!
//! A group acts as the binary clauses of all its pairs, in linear space.

use super::contract::Propagator;
use crate::index::index_type;
use crate::native::lists::Lists;
use crate::native::literal::Lit;
use crate::native::trail::{Conflict, Reason, Trail};
use crate::table::Table;

index_type!(struct GroupId);

#[derive(Default)]
pub(in crate::native) struct AtMostOne {
    groups: Table<Lit, GroupId>,
    /// For each literal, the groups that it is in.
    member_of: Lists<Lit, GroupId>,
    head: usize,
}

impl AtMostOne {
    /// Adds a group of open literals on distinct variables.
    pub fn add(&mut self, group: &[Lit]) {
        group.iter().for_each(|&lit| self.member_of.push(lit, self.groups.next_key()));
        self.groups.push(group.iter().copied());
    }
}

impl Propagator for AtMostOne {
    fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        while let Some(&lit) = trail.literals().get(self.head) {
            self.head += 1;
            for &group in &self.member_of[lit] {
                let group = &self.groups[group];
                trail.ticks += 2 + group.len() as u64 / 4;
                for &rival in group.iter().filter(|&&rival| rival != lit) {
                    trail.imply(!rival, Reason::Binary(!lit))?;
                }
            }
        }
        Ok(())
    }

    /// The reasons of a group are binary, so no token is handed out.
    fn explain(&self, _: u32, _: &Trail, _: &mut Vec<Lit>) {}

    fn backtrack(&mut self, trail: &Trail) {
        self.head = self.head.min(trail.len());
    }
}
