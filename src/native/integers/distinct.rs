//! Variables that all differ, without a literal for each value: the value of one that is fixed is
//! taken off the ends of the others' domains.

use super::bounds::{Bounds, Cause, Failure};
use super::watching::{Cursor, LiteralLists};
use crate::bound::{ByView, Shifted};
use crate::native::literal::Lit;
use crate::native::trail::Trail;
use std::ops::Range;

/// One term of a constraint.
#[derive(Clone)]
pub(super) struct Member {
    pub term: Shifted,
    pub condition: Lit,
    /// The positions of all members of the constraint.
    pub group: Range<u32>,
}

#[derive(Default)]
pub(super) struct Distinct {
    pub members: Vec<Member>,
    by_view: ByView<Vec<u32>>,
    by_literal: LiteralLists<u32>,
    /// The members that have changed, or whose condition has.
    queue: Vec<u32>,
    cursor: Cursor,
}

impl Distinct {
    pub fn add_variable(&mut self) {
        self.by_view.extend([Vec::new(), Vec::new()]);
    }

    pub fn add(&mut self, condition: Lit, terms: &[Shifted]) {
        let group = self.members.len() as u32..(self.members.len() + terms.len()) as u32;
        for (&term, number) in terms.iter().zip(group.clone()) {
            self.members.push(Member { term, condition, group: group.clone() });
            self.by_view[term.view].push(number);
            self.by_view[-term.view].push(number);
        }
        self.by_literal.get_mut(condition).extend(group.clone());
        self.queue.extend(group);
    }

    #[inline]
    pub fn propagate(&mut self, bounds: &mut Bounds, trail: &mut Trail) -> Result<(), Failure> {
        if self.members.is_empty() {
            return Ok(());
        }
        while let Some(lit) = self.cursor.next_literal(trail) {
            self.queue.extend(self.by_literal.get(lit));
        }
        loop {
            while let Some(number) = self.queue.pop() {
                self.separate(number, bounds, trail)?;
            }
            let Some(bound) = self.cursor.next_bound(bounds) else { return Ok(()) };
            self.queue.extend(&self.by_view[bound.view]);
        }
    }

    /// Keeps a member apart from each of the others.
    #[inline]
    fn separate(&self, number: u32, bounds: &mut Bounds, trail: &mut Trail) -> Result<(), Failure> {
        let Member { term, condition, group } = self.members[number as usize].clone();
        if !trail.is_true(condition) {
            return Ok(());
        }
        trail.ticks += group.len() as u64;
        let ends = |bounds: &Bounds, Shifted { view, offset }| {
            [bounds.lower(view) + offset, bounds.upper(view) + offset]
        };
        let mut own = ends(bounds, term);
        for other in group.filter(|&other| other != number) {
            let its_term = self.members[other as usize].term;
            let its = ends(bounds, its_term);
            if own[0] != its[0] && own[1] != its[1] {
                continue;
            }
            let (fixed, value, pushed, lower) = match (own[0] == own[1], its[0] == its[1]) {
                (true, _) => (number, own[0], its_term, its[0]),
                (_, true) => (other, its[0], term, own[0]),
                _ => continue,
            };
            let Shifted { view, offset } = pushed;
            let bound = match lower == value {
                true => view.at_least(value - offset + 1),
                false => view.at_most(value - offset - 1),
            };
            bounds.raise(bound, Cause::Distinct(fixed), trail)?;
            own = ends(bounds, term);
        }
        Ok(())
    }

    pub fn backtrack(&mut self, bounds: &Bounds, trail: &Trail) {
        self.queue.clear();
        self.cursor.backtrack(bounds, trail);
    }
}
