//! Fresh starts for a search that makes no progress.
//!
//! Saved phases and activities keep a search close to its first guess, even where that leads into a
//! hard dead end and the program is easy from another. So a call that has stopped reaching longer
//! trails starts anew, from other phases and at times in another order. Every other time it returns to the
//! longest trail. The gaps grow, so that each attempt gets further than the last of its kind.

use super::decisions::Decisions;
use super::literal::{ByVar, Lit};
use crate::random::random;

#[derive(Clone, Copy)]
enum Phases {
    False,
    First,
    /// Those of the longest trail.
    Best,
}

#[derive(Clone, Copy)]
enum Order {
    /// As the conflicts have left it.
    Kept,
    Creation,
    Random,
}

/// New phases alone mostly do, and cost a refutation less than a new order.
const CYCLE: [(Phases, Order); 8] = [
    (Phases::False, Order::Kept),
    (Phases::Best, Order::Kept),
    (Phases::First, Order::Kept),
    (Phases::Best, Order::Kept),
    (Phases::False, Order::Creation),
    (Phases::Best, Order::Kept),
    (Phases::First, Order::Random),
    (Phases::Best, Order::Kept),
];

#[derive(Default)]
pub(super) struct Rephasing {
    /// The phases that the variables were created with.
    first: ByVar<bool>,
    /// The longest trail without a conflict in this call, and how much of it is still the trail.
    best: Vec<Lit>,
    on_best: usize,
    /// The fresh starts in this call, and the conflicts since it last made a start or progress.
    count: u64,
    stalled: u64,
    seed: u64,
}

impl Rephasing {
    pub fn new(seed: u64) -> Rephasing {
        Rephasing { seed, ..Rephasing::default() }
    }

    pub fn add_variable(&mut self, phase: bool) {
        self.first.push(phase);
    }

    /// Takes note of a model or of another question, either of which begins a new call.
    #[inline]
    pub fn reset(&mut self) {
        self.best.clear();
        (self.on_best, self.count, self.stalled) = (0, 0, 0);
    }

    /// Takes note of a conflict, and of the trail before its level.
    #[inline]
    pub fn count_conflict(&mut self, consistent: &[Lit]) {
        self.stalled += 1;
        if consistent.len() > self.best.len() {
            self.best.truncate(self.on_best);
            self.best.extend(&consistent[self.on_best..]);
            (self.on_best, self.stalled) = (consistent.len(), self.stalled / 2);
        }
    }

    /// Takes note that the trail was cut to this length.
    #[inline]
    pub fn backtrack(&mut self, len: usize) {
        self.on_best = self.on_best.min(len);
    }

    #[inline]
    pub fn is_due(&self, unit: u64) -> bool {
        // A start takes a pass over all variables, and another to decide them.
        self.stalled >= (unit * (self.count + 1)).max(self.first.len() as u64 / 200)
    }

    /// The search must have given up its decisions.
    pub fn rephase(&mut self, decisions: &mut Decisions) {
        let (phases, order) = CYCLE[self.count as usize % CYCLE.len()];
        (self.count, self.stalled) = (self.count + 1, 0);
        decisions.reset_target();
        let first = self.first.iter_enumerated();
        match phases {
            Phases::False => first.for_each(|(var, _)| decisions.prefer(var.is(false))),
            Phases::First => first.for_each(|(var, &phase)| decisions.prefer(var.is(phase))),
            Phases::Best => self.best.iter().for_each(|&lit| decisions.prefer(lit)),
        }
        match order {
            Order::Kept => {}
            Order::Creation => decisions.reorder(|| 0.0),
            Order::Random => decisions.reorder(|| random(&mut self.seed) as f32 / u64::MAX as f32),
        }
    }
}
