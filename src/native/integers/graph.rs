//! Difference constraints, as a graph whose arcs say `to ≥ from + weight`.
//!
//! Each constraint is an arc between its variables, for their lower bounds, and one between their
//! negations, for the upper ones. At rest the lower bounds are the least solution of the active
//! arcs. Those become active one at a time, so an arc closes a cycle of positive weight exactly if
//! what it raises comes back to its own start. That is found in one pass, however wide the domains.

use super::bounds::{Bounds, Cause, Failure};
use super::watching::{Cursor, LiteralLists};
use crate::bound::{Bound, ByView, UNBOUNDED, View};
use crate::index::Key;
use crate::native::literal::Lit;
use crate::native::trail::Trail;
use crate::structure::strongly_connected;
use crate::table::Table;

/// Fewer arcs than this are activated as they came.
const FEW_ARCS: usize = 16;

/// The most passes there and back over the arcs that always hold, before they become active.
const SWEEPS: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub from: View,
    pub to: View,
    pub weight: i64,
    pub condition: Lit,
}

/// What the scan of a view's arcs reads of each.
#[derive(Clone, Copy)]
pub(super) struct Successor {
    pub to: View,
    arc: u32,
    pub weight: i64,
}

struct Activation {
    from: View,
    level: u32,
}

#[derive(Default)]
pub(super) struct Graph {
    /// The two arcs of a constraint are side by side.
    pub arcs: Vec<Arc>,
    pub active: ByView<Vec<Successor>>,
    activations: Vec<Activation>,
    /// The arcs whose condition was open when they were added.
    conditional: ByView<Vec<Successor>>,
    /// The first arc of each constraint.
    by_literal: LiteralLists<u32>,
    /// The same for those that always hold, until they are active.
    waiting: Vec<u32>,
    cursor: Cursor,
    /// For the conditional arcs, which are scanned once the bounds are at rest.
    settled: Cursor,
    /// The negated conditions of the cycle that the last failure has found.
    pub cycle: Vec<Lit>,
}

impl Graph {
    pub fn add_variable(&mut self) {
        self.active.extend([Vec::new(), Vec::new()]);
        self.conditional.extend([Vec::new(), Vec::new()]);
    }

    /// On level 0: adds an arc between two variables, and its mirror image.
    pub fn add(&mut self, arc: Arc, trail: &Trail) {
        let first = self.arcs.len() as u32;
        let pair = [arc, Arc { from: -arc.to, to: -arc.from, ..arc }];
        self.arcs.extend(pair);
        if trail.is_true(arc.condition) {
            return self.waiting.push(first);
        }
        self.by_literal.get_mut(arc.condition).push(first);
        for (Arc { from, to, weight, .. }, arc) in pair.into_iter().zip(first..) {
            self.conditional[from].push(Successor { to, arc, weight });
        }
    }

    /// The least room that the bounds leave to one of the arcs of a literal, if it has any.
    pub fn slack(&self, lit: Lit, bounds: &Bounds) -> Option<i128> {
        let slack = |&arc: &u32| {
            let Arc { from, to, weight, .. } = self.arcs[arc as usize];
            i128::from(bounds.upper(to)) - i128::from(bounds.lower(from) + weight)
        };
        self.by_literal.get(lit).iter().map(slack).min()
    }

    /// Brings the bounds to rest under the arcs of all true literals.
    #[inline]
    pub fn propagate(&mut self, bounds: &mut Bounds, trail: &mut Trail) -> Result<(), Failure> {
        self.spread(None, bounds, trail)?;
        if !self.waiting.is_empty() {
            self.activate_waiting(bounds, trail)?;
        }
        while let Some(lit) = self.cursor.next_literal(trail) {
            for at in 0..self.by_literal.get(lit).len() {
                let first = self.by_literal.get(lit)[at];
                self.activate(first, bounds, trail)?;
                self.activate(first + 1, bounds, trail)?;
            }
        }
        Ok(())
    }

    /// One arc after the other, a chain would take quadratic time and memory. So the bounds are first
    /// raised in topological order and against it, which leaves little for the activations to do.
    #[cold]
    fn activate_waiting(&mut self, bounds: &mut Bounds, trail: &mut Trail) -> Result<(), Failure> {
        let mut waiting = std::mem::take(&mut self.waiting);
        if waiting.len() >= FEW_ARCS {
            let ends = waiting.iter().map(|&arc| self.arcs[arc as usize]);
            let pairs = ends.map(|arc| (arc.from.variable(), arc.to.variable()));
            let successors = Table::<usize>::grouped(bounds.views() / 2, pairs);
            let mut ranks = vec![0; successors.len()];
            for (rank, &variable) in strongly_connected(&successors).items().iter().enumerate() {
                ranks[variable.position()] = rank;
            }
            let rank = |arc: &u32| ranks[self.arcs[*arc as usize].from.variable()];
            waiting.sort_by_key(|arc| std::cmp::Reverse(rank(arc)));
        }
        let mirrors: Vec<u32> = waiting.iter().rev().map(|arc| arc + 1).collect();
        waiting.extend(mirrors);
        for _ in 0..SWEEPS {
            let before = bounds.now();
            for &arc in waiting.iter().chain(waiting.iter().rev()) {
                self.follow(arc, bounds, trail)?;
            }
            if bounds.now() == before {
                break;
            }
        }
        self.spread(None, bounds, trail)?;
        waiting.into_iter().try_for_each(|arc| self.activate(arc, bounds, trail))
    }

    /// Raises the bound at the end of one arc.
    #[inline]
    fn follow(&self, arc: u32, bounds: &mut Bounds, trail: &mut Trail) -> Result<(), Failure> {
        let Arc { from, to, weight, .. } = self.arcs[arc as usize];
        trail.ticks += 2;
        // The lower bounds alone find each cycle, so an upper one that is none need not move others.
        match bounds.lower(from) {
            start if from.is_negated() && start == -UNBOUNDED => Ok(()),
            start => bounds.raise(to.at_least(start + weight), Cause::Arc(arc), trail),
        }
    }

    #[inline]
    fn activate(
        &mut self,
        arc: u32,
        bounds: &mut Bounds,
        trail: &mut Trail,
    ) -> Result<(), Failure> {
        let Arc { from, to, weight, .. } = self.arcs[arc as usize];
        self.active[from].push(Successor { to, arc, weight });
        self.activations.push(Activation { from, level: trail.level() });
        self.follow(arc, bounds, trail)?;
        self.spread(Some(arc), bounds, trail)
    }

    /// Passes the new bounds along the active arcs. Only the `newest` arc can be on a cycle.
    #[inline]
    fn spread(
        &mut self,
        newest: Option<u32>,
        bounds: &mut Bounds,
        trail: &mut Trail,
    ) -> Result<(), Failure> {
        let start = newest.map(|arc| self.arcs[arc as usize].from);
        while let Some(Bound { view, value }) = self.cursor.next_bound(bounds) {
            trail.ticks += 3 + self.active[view].len() as u64 / 2;
            for &Successor { to, arc, weight } in &self.active[view] {
                if value + weight <= bounds.lower(to) {
                    continue;
                }
                if Some(to) == start {
                    self.trace_cycle(arc, bounds);
                    return Err(Failure::Explained);
                }
                bounds.raise(to.at_least(value + weight), Cause::Arc(arc), trail)?;
            }
        }
        Ok(())
    }

    /// Follows the causes back from the last arc of a cycle to where that arc leads.
    fn trace_cycle(&mut self, last: u32, bounds: &Bounds) {
        let mut arc = self.arcs[last as usize];
        let start = arc.to;
        self.cycle.clear();
        self.cycle.push(!arc.condition);
        while arc.from != start {
            let event = bounds.event_before(arc.from, bounds.now()).map(|at| bounds.event(at));
            let Some(Cause::Arc(before)) = event.map(|event| event.cause) else {
                unreachable!("only arcs have raised bounds since the newest became active");
            };
            arc = self.arcs[before as usize];
            self.cycle.push(!arc.condition);
        }
    }

    /// Makes the condition of each arc false that the bounds leave no room for.
    #[inline]
    pub fn settle(&mut self, bounds: &mut Bounds, trail: &mut Trail) -> Result<(), Failure> {
        while let Some(Bound { view, value }) = self.settled.next_bound(bounds) {
            trail.ticks += 1 + self.conditional[view].len() as u64 / 2;
            for &Successor { to, arc, weight } in &self.conditional[view] {
                if value + weight > bounds.upper(to) {
                    bounds.imply(!self.arcs[arc as usize].condition, Cause::Arc(arc), trail)?;
                }
            }
        }
        Ok(())
    }

    pub fn backtrack(&mut self, bounds: &Bounds, trail: &Trail) {
        while let Some(last) = self.activations.pop_if(|last| last.level > trail.level()) {
            self.active[last.from].pop();
        }
        self.cursor.backtrack(bounds, trail);
        self.settled.backtrack(bounds, trail);
    }
}
