//! Passes learnt clauses of one or two literals between all searches, of one worker and of several.
//!
//! They hold when each variable has the value of its gate, whatever their search has assumed, and so
//! in all answer sets. None is needed for a right result, so any may be dropped.

use super::statistics::Side;
use crate::encode::Lit;
use crate::tuning::Tuning;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A clause of two gates. A unit has its gate twice.
pub(super) type Lemma = [Lit; 2];

/// A list gets no more once it is this long, since its search may never have another turn.
const MAX_WAITING: usize = 100_000;

/// The time between two exchanges is at least this part of all ticks so far, since each costs a
/// search its trail.
const INTERVAL_DIVISOR: u64 = 8;

/// One worker's end of the exchange.
pub(super) struct Exchange {
    /// For each worker, what the others have sent.
    inboxes: Arc<[Mutex<Vec<Lemma>>]>,
    number: usize,
    /// What each of this worker's searches has yet to get.
    waiting: [Vec<Lemma>; 2],
    least_interval: u64,
    ticks: u64,
    /// The ticks at which it next turns to the other workers.
    due: u64,
}

impl Exchange {
    /// An end for each of so many workers.
    pub fn among(count: usize, tuning: &Tuning) -> impl Iterator<Item = Exchange> + use<> {
        let inboxes: Arc<[_]> = (0..count).map(|_| Mutex::default()).collect();
        let least_interval = if count == 1 { u64::MAX } else { tuning.sharing_interval };
        (0..count).map(move |number| Exchange {
            inboxes: Arc::clone(&inboxes),
            number,
            waiting: Default::default(),
            least_interval,
            ticks: 0,
            due: least_interval,
        })
    }

    pub fn has_other_workers(&self) -> bool {
        self.inboxes.len() > 1
    }

    #[inline]
    pub fn charge(&mut self, ticks: u64) {
        self.ticks += ticks;
    }

    /// The ticks until the next exchange with other workers.
    #[inline]
    pub fn ticks_left(&self) -> u64 {
        self.due.saturating_sub(self.ticks)
    }

    /// Passes on what one of this worker's searches has learnt. `is_loaded` tells which of them
    /// have any use for clauses.
    pub fn send(&mut self, source: Side, lemmas: &[Lemma], is_loaded: [bool; 2]) {
        let other = source.other() as usize;
        if is_loaded[other] {
            append(&mut self.waiting[other], lemmas);
        }
        for number in (0..self.inboxes.len()).filter(|&number| number != self.number) {
            append(&mut self.inbox(number), lemmas);
        }
    }

    /// Takes all that waits for one of this worker's searches.
    pub fn receive(&mut self, side: Side, is_loaded: [bool; 2]) -> Vec<Lemma> {
        let foreign = std::mem::take(&mut *self.inbox(self.number));
        for (waiting, is_loaded) in self.waiting.iter_mut().zip(is_loaded) {
            if is_loaded {
                append(waiting, &foreign);
            }
        }
        let interval = self.least_interval.max(self.ticks / INTERVAL_DIVISOR);
        self.due = self.ticks.saturating_add(interval);
        std::mem::take(&mut self.waiting[side as usize])
    }

    fn inbox(&self, number: usize) -> MutexGuard<'_, Vec<Lemma>> {
        self.inboxes[number].lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn append(list: &mut Vec<Lemma>, lemmas: &[Lemma]) {
    if list.len() < MAX_WAITING {
        list.extend(lemmas);
    }
}
