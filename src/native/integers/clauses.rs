//! Learnt clauses with bounds among their literals, by two watched predicates.
//!
//! A watch on a bound sits in the list of the opposite view, with the value that makes it false.

use super::bounds::{Bounds, Cause, Failure, Time};
use super::watching::{Cursor, LiteralLists};
use crate::bound::{Bound, ByView, View};
use crate::native::literal::Lit;
use crate::native::reduce::grace;
use crate::native::trail::Trail;
use std::cmp::Reverse;
use std::mem::take;
use std::ops::Range;

/// A literal or a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Predicate {
    Literal(Lit),
    AtLeast(View, i64),
}

impl From<Bound> for Predicate {
    #[inline]
    fn from(bound: Bound) -> Predicate {
        Predicate::AtLeast(bound.view, bound.value)
    }
}

impl Predicate {
    #[inline]
    fn is_true(self, bounds: &Bounds, trail: &Trail) -> bool {
        match self {
            Predicate::Literal(lit) => trail.is_true(lit),
            Predicate::AtLeast(view, value) => bounds.lower(view) >= value,
        }
    }

    #[inline]
    fn is_false(self, bounds: &Bounds, trail: &Trail) -> bool {
        match self {
            Predicate::Literal(lit) => trail.is_false(lit),
            Predicate::AtLeast(view, value) => bounds.upper(view) < value,
        }
    }

    /// Makes it true.
    #[inline]
    pub fn assert(
        self,
        cause: Cause,
        bounds: &mut Bounds,
        trail: &mut Trail,
    ) -> Result<(), Failure> {
        match self {
            Predicate::Literal(lit) => bounds.imply(lit, cause, trail),
            Predicate::AtLeast(view, value) => bounds.raise(view.at_least(value), cause, trail),
        }
    }
}

#[derive(Default)]
struct Clause {
    /// No view is there twice. The first is the one that the clause implies, if any.
    predicates: Box<[Predicate]>,
    glue: u8,
    /// The reductions that it will yet survive unused.
    used: u8,
}

#[derive(Clone, Copy)]
struct Watch {
    /// The watched bound is false once its list's view is above this.
    threshold: i64,
    /// While this predicate of the clause is true, the clause need not be read.
    blocker: Predicate,
    clause: u32,
}

#[derive(Default)]
pub(super) struct Clauses {
    /// Causes name a clause by its position, so one that is forgotten leaves an empty place.
    all: Vec<Clause>,
    free: Vec<u32>,
    /// For the view that rises, and for the literal that turns true.
    by_view: ByView<Vec<Watch>>,
    by_literal: LiteralLists<Watch>,
    cursor: Cursor,
    /// For each view, the backjumps and the time at the last visit, which has covered all its
    /// events until then.
    visited: ByView<(u64, Time)>,
    backjumps: u64,
}

impl Clauses {
    pub fn add_variable(&mut self) {
        self.by_view.extend([Vec::new(), Vec::new()]);
        self.visited.extend([(0, 0); 2]);
    }

    #[inline]
    pub fn predicates(&self, clause: u32) -> &[Predicate] {
        &self.all[clause as usize].predicates
    }

    /// Watches the first two predicates.
    pub fn add(&mut self, predicates: &[Predicate], glue: u8) -> u32 {
        let number = self.free.pop().unwrap_or_else(|| {
            self.all.push(Clause::default());
            self.all.len() as u32 - 1
        });
        self.all[number as usize] =
            Clause { predicates: predicates.into(), glue, used: grace(glue) };
        self.watch(predicates[0], predicates[1], number);
        self.watch(predicates[1], predicates[0], number);
        number
    }

    #[inline]
    fn watch(&mut self, watched: Predicate, blocker: Predicate, clause: u32) {
        let (list, threshold) = match watched {
            Predicate::Literal(lit) => (self.by_literal.get_mut(!lit), 0),
            Predicate::AtLeast(view, value) => (&mut self.by_view[-view], -value),
        };
        list.push(Watch { threshold, blocker, clause });
    }

    /// Takes note that a clause has taken part in a conflict.
    #[inline]
    pub fn note_use(&mut self, clause: u32) {
        let clause = &mut self.all[clause as usize];
        clause.used = grace(clause.glue);
    }

    /// Propagates until a clause has implied something, or all are at rest.
    #[inline]
    pub fn propagate(&mut self, bounds: &mut Bounds, trail: &mut Trail) -> Result<(), Failure> {
        while let Some(lit) = self.cursor.next_literal(trail) {
            if !self.by_literal.get(lit).is_empty() {
                let mut watches = take(self.by_literal.get_mut(lit));
                let is_watched = |predicate| predicate == Predicate::Literal(!lit);
                let result = self.visit(&mut watches, 0..1, is_watched, bounds, trail);
                *self.by_literal.get_mut(lit) = watches;
                result?;
            }
        }
        let now = bounds.now();
        while bounds.now() == now
            && let Some(event) = self.cursor.next_event(bounds)
        {
            let view = event.view;
            if self.visited[view] >= (self.backjumps, self.cursor.time()) {
                continue;
            }
            self.visited[view] = (self.backjumps, now);
            let left = event.old..bounds.lower(view);
            let mut watches = take(&mut self.by_view[view]);
            let is_watched = |other| matches!(other, Predicate::AtLeast(own, _) if own == -view);
            let result = self.visit(&mut watches, left, is_watched, bounds, trail);
            self.by_view[view] = watches;
            result?;
        }
        Ok(())
    }

    /// Reads the clauses of the watches whose threshold is among the values that were `left`.
    #[inline]
    fn visit(
        &mut self,
        watches: &mut Vec<Watch>,
        left: Range<i64>,
        is_watched: impl Fn(Predicate) -> bool,
        bounds: &mut Bounds,
        trail: &mut Trail,
    ) -> Result<(), Failure> {
        trail.ticks += 1 + watches.len() as u64 / 2;
        let (mut at, width) = (0, left.end.abs_diff(left.start));
        while let Some(watch) = watches.get_mut(at) {
            at += 1;
            // One comparison in place of two, since the branch is hard to predict.
            let is_crossed = (watch.threshold.wrapping_sub(left.start) as u64) < width;
            if !is_crossed || watch.blocker.is_true(bounds, trail) {
                continue;
            }
            let clause = watch.clause;
            let predicates = &mut self.all[clause as usize].predicates;
            trail.ticks += 3 + predicates.len() as u64 / 8;
            if is_watched(predicates[0]) {
                predicates.swap(0, 1);
            }
            let other = predicates[0];
            watch.blocker = other;
            if other.is_true(bounds, trail) {
                continue;
            }
            match predicates[2..].iter().position(|free| !free.is_false(bounds, trail)) {
                Some(found) if predicates[2 + found].is_true(bounds, trail) => {
                    watch.blocker = predicates[2 + found];
                }
                Some(found) => {
                    predicates.swap(1, 2 + found);
                    let free = predicates[1];
                    at -= 1;
                    watches.swap_remove(at);
                    self.watch(free, other, clause);
                }
                None => other.assert(Cause::Clause(clause), bounds, trail)?,
            }
        }
        Ok(())
    }

    /// Forgets clauses by the rule of [`Reductions`](crate::native::reduce::Reductions).
    pub fn reduce(&mut self, bounds: &Bounds, trail: &mut Trail) {
        let mut is_locked = vec![false; self.all.len()];
        let events = bounds.events.iter().rev().take_while(|event| event.level > 0);
        let implications = bounds.implications.iter().rev();
        let above_root =
            implications.take_while(|&&at| trail.level_of(bounds.implied(at, trail)) > 0);
        for cause in events.map(|event| event.cause).chain(above_root.map(|at| at.cause)) {
            if let Cause::Clause(clause) = cause {
                is_locked[clause as usize] = true;
            }
        }
        let mut idle = Vec::new();
        for (number, clause) in self.all.iter_mut().enumerate() {
            if clause.used > 0 {
                clause.used -= 1;
            } else if !clause.predicates.is_empty() && !is_locked[number] {
                idle.push((Reverse((clause.glue, clause.predicates.len())), number));
            }
        }
        idle.sort_unstable();
        for &(_, number) in &idle[..idle.len() * 3 / 4] {
            self.all[number] = Clause::default();
            self.free.push(number as u32);
        }
        for list in self.by_view.iter_mut().chain(self.by_literal.lists()) {
            list.retain(|watch| !self.all[watch.clause as usize].predicates.is_empty());
        }
        trail.ticks += 8 * self.all.len() as u64;
    }

    pub fn backtrack(&mut self, bounds: &Bounds, trail: &Trail) {
        self.cursor.backtrack(bounds, trail);
        self.backjumps += 1;
    }
}
