//! When to simplify, and for how long.
//!
//! Each technique earns a share of the ticks that the search has spent since the last round, so an
//! easy program pays for none of them.

use super::probe::Prober;
use super::rewrite::rewrite;
use super::vivify::Vivifier;
use crate::index::keys;
use crate::native::constraints::Constraints;
use crate::native::decisions::Decisions;
use crate::native::literal::Lit;
use crate::native::schedule::Schedule;
use std::ops::RangeInclusive;

/// The gaps between rounds grow to this many conflicts.
const LONGEST_GAP: u64 = 3_000;

/// The shares of probing and vivification, in percent. That of probing is halved after each round
/// in vain, up to a few times.
const PROBING_SHARE: u64 = 15;
const MAX_HALVINGS: u32 = 4;
const VIVIFICATION_SHARE: u64 = 7;

/// The glues of the clauses that get half of vivification's ticks, and of those that get the rest.
const TIERS: [RangeInclusive<u8>; 2] = [1..=3, 4..=8];

/// A rewriting may take this many ticks for each word. Those after the first find less, so each
/// waits longer than the one before by some more ticks for each word.
const REWRITING_TICKS: u64 = 40;
const REWRITING_DELAY: u64 = 120;

/// The clauses that eliminating a variable may add: in the first rewriting, the second, and later.
const GROWTH: [usize; 3] = [0, 4, 8];

/// A round cannot be paused. These bounds on one technique's ticks, and on the words that are
/// rewritten, keep it to about a second.
const MAX_TICKS: u64 = 40_000_000;
const MAX_WORDS: u64 = 4_000_000;

/// The eliminated variables come back once extending models takes this part of all ticks.
const EXTENSION_DIVISOR: u64 = 5;

/// What the rounds have achieved.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::native) struct Gains {
    pub failed_literals: u64,
    pub vivified_clauses: u64,
    pub eliminated_variables: u64,
}

pub(in crate::native) struct Rounds {
    schedule: Schedule,
    count: u64,
    /// The conflicts and the models since the last round, and the ticks at its end.
    conflicts: u64,
    models: u64,
    ended_at: u64,
    /// The conflicts before the next one.
    gap: u64,
    prober: Prober,
    halvings: u32,
    vivifier: Vivifier,
    rewritings: usize,
    /// The ticks at the end of the last rewriting, and those of extending models since.
    rewritten_at: u64,
    extension_ticks: u64,
    pub gains: Gains,
}

impl Rounds {
    pub fn new(schedule: Schedule) -> Rounds {
        Rounds {
            schedule,
            count: 0,
            conflicts: 0,
            models: 0,
            ended_at: 0,
            gap: schedule.first_round,
            prober: Prober::default(),
            halvings: 0,
            vivifier: Vivifier::default(),
            rewritings: 0,
            rewritten_at: 0,
            extension_ticks: 0,
            gains: Gains::default(),
        }
    }

    #[inline]
    pub fn count_conflict(&mut self) {
        self.conflicts += 1;
    }

    /// Takes note of a model, and of the ticks that its eliminated variables took. What is learnt
    /// between frequent models serves too briefly to be worth improving, so the wait starts anew.
    #[inline]
    pub fn count_model(&mut self, extension_ticks: u64, ticks: u64) {
        self.extension_ticks += extension_ticks;
        self.models += 1;
        if self.models * self.schedule.hard_model > self.conflicts + self.gap {
            (self.conflicts, self.models, self.ended_at) = (0, 0, ticks);
        }
    }

    #[inline]
    pub fn is_due(&self, constraints: &Constraints) -> bool {
        self.conflicts >= self.gap
            && constraints.trail.ticks - self.ended_at
                >= self.schedule.round_ticks * constraints.words()
    }

    /// On level 0 and after propagation: runs a round. New binary clauses are appended to `lemmas`.
    pub fn run(
        &mut self,
        constraints: &mut Constraints,
        decisions: &mut Decisions,
        lemmas: &mut Vec<[Lit; 2]>,
    ) {
        let (searched, allowance) =
            (constraints.trail.ticks - self.ended_at, self.schedule.allowance);
        let share = |percent: u64| allowance + MAX_TICKS.min(searched * percent / 100);
        self.probe(constraints, share(PROBING_SHARE) >> self.halvings);
        if !constraints.is_refuted && self.is_rewriting_due(constraints) {
            self.rewrite(constraints, decisions);
        }
        self.vivify(constraints, share(VIVIFICATION_SHARE), lemmas);
        constraints.clauses.defragment();
        log::trace!("after a round of inprocessing: {:?}", self.gains);
        self.count += 1;
        self.gap = LONGEST_GAP.min(self.schedule.first_round.max(1) * (self.count + 1));
        (self.conflicts, self.models, self.ended_at) = (0, 0, constraints.trail.ticks);
    }

    fn probe(&mut self, constraints: &mut Constraints, ticks: u64) {
        let failed = self.prober.run(constraints, constraints.trail.ticks + ticks);
        self.halvings = if failed > 0 { 0 } else { MAX_HALVINGS.min(self.halvings + 1) };
        self.gains.failed_literals += failed;
    }

    fn is_rewriting_due(&self, constraints: &Constraints) -> bool {
        let wait = self.schedule.elimination_ticks + REWRITING_DELAY * self.rewritings as u64;
        let words = constraints.words();
        words <= MAX_WORDS && constraints.trail.ticks - self.rewritten_at >= wait * words
    }

    fn rewrite(&mut self, constraints: &mut Constraints, decisions: &mut Decisions) {
        let ticks = self.schedule.allowance + MAX_TICKS.min(REWRITING_TICKS * constraints.words());
        let growth = GROWTH[self.rewritings.min(GROWTH.len() - 1)];
        let (before, limit) = (constraints.extension.eliminated(), constraints.trail.ticks + ticks);
        rewrite(constraints, |var| decisions.is_decided(var), growth, limit);
        decisions.suspend(|var| constraints.extension.is_eliminated(var));
        self.gains.eliminated_variables += (constraints.extension.eliminated() - before) as u64;
        self.rewritings += 1;
        (self.rewritten_at, self.extension_ticks) = (constraints.trail.ticks, 0);
    }

    fn vivify(&mut self, constraints: &mut Constraints, ticks: u64, lemmas: &mut Vec<[Lit; 2]>) {
        let start = constraints.trail.ticks;
        for (glues, limit) in TIERS.into_iter().zip([start + ticks / 2, start + ticks]) {
            if !constraints.is_refuted {
                self.gains.vivified_clauses += self.vivifier.run(constraints, glues, limit, lemmas);
            }
        }
    }

    /// Whether models are so frequent that the eliminated variables cost more than they save. In
    /// the search, only those take time that change from one model to the next.
    #[inline]
    pub fn is_restoration_due(&self, ticks: u64) -> bool {
        self.extension_ticks
            > self.schedule.allowance + (ticks - self.rewritten_at) / EXTENSION_DIVISOR
    }

    /// On level 0: brings all eliminated variables back.
    pub fn restore(&mut self, constraints: &mut Constraints) {
        for var in keys(0..constraints.trail.variables()) {
            if constraints.extension.is_eliminated(var) {
                constraints.restore(var);
            }
        }
        (self.rewritten_at, self.extension_ticks) = (constraints.trail.ticks, 0);
    }
}
