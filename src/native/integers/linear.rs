//! Linear inequalities, which propagate bounds.
//!
//! Inequalities can raise each other's bounds in tiny steps across a whole domain. Such a run is
//! first handed to [elimination](super::elimination), and at last cut off. An inequality then still
//! fails when its terms cannot keep it, so the search stays complete.

use super::bounds::{Bounds, Cause, Failure};
use super::watching::{Cursor, LiteralLists};
use crate::bound::{ByView, Multiple};
use crate::native::literal::Lit;
use crate::native::trail::Trail;
use std::collections::VecDeque;

/// A view that has risen so often in one run is suspected of creeping, and at last left alone.
const SUSPECT_REPEATS: u32 = 16;
pub(super) const MAX_REPEATS: u32 = 512;

/// Where the condition holds, the terms add up to at most the limit.
pub(super) struct Inequality {
    pub condition: Lit,
    /// On distinct variables, with the largest factor first.
    pub terms: Box<[Multiple]>,
    pub limit: i128,
}

#[derive(Default)]
pub(super) struct Inequalities {
    pub all: Vec<Inequality>,
    by_view: ByView<Vec<u32>>,
    by_literal: LiteralLists<u32>,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    cursor: Cursor,
    /// The inequality that has last raised a view that may be creeping.
    pub suspect: Option<u32>,
}

impl Inequalities {
    pub fn add_variable(&mut self) {
        self.by_view.extend([Vec::new(), Vec::new()]);
    }

    pub fn add(&mut self, mut inequality: Inequality) {
        let number = self.all.len() as u32;
        inequality.terms.sort_by_key(|term| -term.factor);
        inequality.terms.iter().for_each(|term| self.by_view[term.view].push(number));
        self.by_literal.get_mut(inequality.condition).push(number);
        self.all.push(inequality);
        self.is_queued.push(true);
        self.queue.push_back(number);
    }

    /// Propagates until an inequality has implied something, or all are at rest.
    #[inline]
    pub fn propagate(&mut self, bounds: &mut Bounds, trail: &mut Trail) -> Result<(), Failure> {
        if self.all.is_empty() {
            return Ok(());
        }
        self.wake(bounds, trail);
        let before = (bounds.now(), trail.len());
        while (bounds.now(), trail.len()) == before
            && let Some(number) = self.queue.pop_front()
        {
            self.is_queued[number as usize] = false;
            self.tighten(number, bounds, trail)?;
        }
        Ok(())
    }

    #[inline]
    fn wake(&mut self, bounds: &Bounds, trail: &mut Trail) {
        let Inequalities { by_view, by_literal, queue, is_queued, cursor, .. } = self;
        let mut ticks = 0;
        let mut enqueue = |numbers: &[u32]| {
            ticks += numbers.len() as u64 / 2;
            for &number in numbers {
                if !is_queued[number as usize] {
                    is_queued[number as usize] = true;
                    queue.push_back(number);
                }
            }
        };
        while let Some(lit) = cursor.next_literal(trail) {
            enqueue(by_literal.get(lit));
        }
        while let Some(bound) = cursor.next_bound(bounds) {
            enqueue(&by_view[bound.view]);
        }
        trail.ticks += ticks;
    }

    #[inline]
    fn tighten(
        &mut self,
        number: u32,
        bounds: &mut Bounds,
        trail: &mut Trail,
    ) -> Result<(), Failure> {
        let Inequality { condition, terms, limit } = &self.all[number as usize];
        if trail.is_false(*condition) {
            return Ok(());
        }
        trail.ticks += 2 + terms.len() as u64;
        let slack = limit - terms.iter().map(|term| term.at(bounds.lower(term.view))).sum::<i128>();
        if slack < 0 {
            return bounds.imply(!*condition, Cause::Linear(number), trail);
        }
        if !trail.is_true(*condition) {
            return Ok(());
        }
        for &term in terms {
            let (lower, upper) = (bounds.lower(term.view), bounds.upper(term.view));
            if term.at(upper) - term.at(lower) <= slack {
                continue;
            }
            let repeats = bounds.repeats(-term.view);
            if repeats >= SUSPECT_REPEATS {
                self.suspect = Some(number);
            }
            if repeats < MAX_REPEATS {
                let most = lower + quotient(slack, term.factor);
                bounds.raise(term.view.at_most(most), Cause::Linear(number), trail)?;
            }
        }
        Ok(())
    }

    pub fn backtrack(&mut self, bounds: &Bounds, trail: &Trail) {
        self.queue.drain(..).for_each(|number| self.is_queued[number as usize] = false);
        self.cursor.backtrack(bounds, trail);
        self.suspect = None;
    }
}

/// How often a factor goes into a slack, which must be less than 2^63 times.
#[inline]
pub(super) fn quotient(slack: i128, factor: i64) -> i64 {
    // A division of 128 bits takes several times as long.
    match i64::try_from(slack) {
        Ok(slack) if factor == 1 => slack,
        Ok(slack) => slack / factor,
        Err(_) => (slack / i128::from(factor)) as i64,
    }
}
