//! Literals that imply a bound, and are false once it is.

use super::bounds::{Bounds, Cause, Failure};
use super::watching::{Cursor, LiteralLists};
use crate::bound::{Bound, ByView};
use crate::native::literal::Lit;
use crate::native::trail::Trail;

/// What a literal is to the bound that it implies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    /// The bound may hold without it.
    Implies,
    /// It holds exactly when the bound does. Its negation gets a link of its own.
    Equivalent,
    /// It is only there to assume the bound, so the bounds never give it a value.
    Assumes,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub lit: Lit,
    pub bound: Bound,
    link: Link,
}

/// An entry whose bound is false once a view reaches a value.
#[derive(Clone, Copy)]
struct Threshold {
    value: i64,
    /// The negation of the entry's literal.
    implied: Lit,
    entry: u32,
}

#[derive(Default)]
pub(super) struct Order {
    pub entries: Vec<Entry>,
    by_literal: LiteralLists<u32>,
    /// Sorted by value.
    thresholds: ByView<Vec<Threshold>>,
    cursor: Cursor,
}

impl Order {
    pub fn add_variable(&mut self) {
        self.thresholds.extend([Vec::new(), Vec::new()]);
    }

    /// The literal is open, and the bound is not false unless the literal merely assumes it.
    pub fn add(&mut self, lit: Lit, bound: Bound, link: Link) {
        self.by_literal.get_mut(lit).push(self.entries.len() as u32);
        self.add_entry(Entry { lit, bound, link });
    }

    /// Has a bound make a literal true from now on.
    pub fn add_consequence(&mut self, bound: Bound, lit: Lit) {
        self.add_entry(Entry { lit: !lit, bound: !bound, link: Link::Implies });
    }

    fn add_entry(&mut self, entry: Entry) {
        if entry.link != Link::Assumes {
            let Bound { view, value } = !entry.bound;
            let list = &mut self.thresholds[view];
            let at = list.partition_point(|other| other.value <= value);
            list.insert(
                at,
                Threshold { value, implied: !entry.lit, entry: self.entries.len() as u32 },
            );
        }
        self.entries.push(entry);
    }

    /// The literal that holds exactly when a bound does.
    #[inline]
    pub fn literal_of(&self, bound: Bound) -> Option<Lit> {
        let list = &self.thresholds[bound.view];
        let from = &list[list.partition_point(|other| other.value < bound.value)..];
        let mut same = from.iter().take_while(|other| other.value == bound.value);
        let found = same.find(|other| self.entries[other.entry as usize].link == Link::Equivalent);
        found.map(|threshold| threshold.implied)
    }

    /// Whether a literal is only there to assume a bound.
    pub fn only_assumes(&self, lit: Lit) -> bool {
        let first = self.by_literal.get(lit).first();
        first.is_some_and(|&entry| self.entries[entry as usize].link == Link::Assumes)
    }

    /// Raises the bounds of the new literals.
    #[inline]
    pub fn raise_bounds(&mut self, bounds: &mut Bounds, trail: &Trail) -> Result<(), Failure> {
        while let Some(lit) = self.cursor.next_literal(trail) {
            for &entry in self.by_literal.get(lit) {
                bounds.raise(self.entries[entry as usize].bound, Cause::Order(entry), trail)?;
            }
        }
        Ok(())
    }

    /// Gives values to the literals that the new bounds settle.
    #[inline]
    pub fn settle(&mut self, bounds: &mut Bounds, trail: &mut Trail) -> Result<(), Failure> {
        while let Some(event) = self.cursor.next_event(bounds) {
            let list = &self.thresholds[event.view];
            let reached = &list[..list.partition_point(|other| other.value <= event.value)];
            for threshold in reached.iter().rev().take_while(|other| other.value > event.old) {
                trail.ticks += 1;
                bounds.imply(threshold.implied, Cause::Order(threshold.entry), trail)?;
            }
        }
        Ok(())
    }

    pub fn backtrack(&mut self, bounds: &Bounds, trail: &Trail) {
        self.cursor.backtrack(bounds, trail);
    }
}
