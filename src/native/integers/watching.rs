//! How a propagator finds the changes that concern it.

use super::bounds::{Bounds, Event, Time};
use crate::bound::Bound;
use crate::index::Key;
use crate::native::literal::{ByLit, Lit};
use crate::native::trail::Trail;

/// How much of the two trails a propagator has read.
#[derive(Default)]
pub(super) struct Cursor {
    events: Time,
    literals: usize,
}

impl Cursor {
    /// The number of events that it has passed.
    #[inline]
    pub fn time(&self) -> Time {
        self.events
    }

    #[inline]
    pub fn next_event(&mut self, bounds: &Bounds) -> Option<Event> {
        let event = *bounds.events.get(self.events as usize)?;
        self.events += 1;
        Some(event)
    }

    /// The next event that no later one on its view has overtaken.
    #[inline]
    pub fn next_bound(&mut self, bounds: &Bounds) -> Option<Bound> {
        loop {
            let Event { view, value, .. } = self.next_event(bounds)?;
            if value == bounds.lower(view) {
                return Some(Bound { view, value });
            }
        }
    }

    #[inline]
    pub fn next_literal(&mut self, trail: &Trail) -> Option<Lit> {
        let lit = *trail.literals().get(self.literals)?;
        self.literals += 1;
        Some(lit)
    }

    #[inline]
    pub fn backtrack(&mut self, bounds: &Bounds, trail: &Trail) {
        self.events = self.events.min(bounds.now());
        self.literals = self.literals.min(trail.len());
    }
}

/// A list for each literal, with room only up to the last that has one.
pub(super) struct LiteralLists<T>(ByLit<Vec<T>>);

impl<T> Default for LiteralLists<T> {
    fn default() -> Self {
        LiteralLists(Default::default())
    }
}

impl<T> LiteralLists<T> {
    #[inline]
    pub fn get(&self, lit: Lit) -> &[T] {
        self.0.get(lit).map_or(&[], Vec::as_slice)
    }

    #[inline]
    pub fn get_mut(&mut self, lit: Lit) -> &mut Vec<T> {
        if self.0.next_idx() <= lit {
            self.0.resize_with(lit.position() + 1, Vec::new);
        }
        &mut self.0[lit]
    }

    pub fn lists(&mut self) -> impl Iterator<Item = &mut Vec<T>> {
        self.0.iter_mut()
    }
}
