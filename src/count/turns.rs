//! Enumeration and compilation take turns, and the first to end has the result.
//!
//! The solver enumerates as it always does, and lets the compilation run whenever it polls its
//! limits. So neither can starve the other, and the solver's limits hold for both.

use super::compilation::Progress;
use crate::error::Error;
use crate::limits::{Pausable, resume};
use crate::search::{Companion, Statistics};
use crate::solve::{Run, Solver};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::time::Instant;

/// The compilation gets this much time for each unit that enumeration takes. With what the turns
/// cost in the processor's caches, that stays below twice the time of enumeration alone.
const SHARE: f64 = 0.55;

/// Once many answer sets are known to exist, enumeration is taken to need at least this part of the
/// time that they would take at its speed so far. The compilation gets its share of that in advance.
const CAUTION: f64 = 0.25;

/// That speed is taken over at least so many answer sets.
const LEAST_ANSWERS: u64 = 1_000;

/// Turns are at least and at most so many nanoseconds long.
const SHORTEST_TURN: f64 = 1e6;
const LONGEST_TURN: f64 = 2e7;

/// The clock is read after so many ticks of the solver, where a poll counts as some too.
const TICKS_PER_LOOK: u64 = 50_000;
const TICKS_PER_POLL: u64 = 200;

/// The nanoseconds that a [`Clock::Work`] takes a tick, and the way to the next pause, to last.
const TICK: f64 = 4.0;
const PAUSE: f64 = 4e5;

/// How turns are measured.
#[derive(Clone, Copy)]
pub(super) enum Clock {
    /// In time, which shares it most fairly.
    Time(Instant),
    /// In work, so that the same side wins in every run.
    Work,
}

/// A compilation that has not ended.
pub(super) struct Rival<T> {
    /// It has no result if it gives up.
    pub compilation: Pausable<Option<T>>,
    pub progress: Arc<Progress>,
    pub clock: Clock,
    /// The pauses up to which it runs before enumeration starts.
    pub head_start: u64,
}

struct Turns<T> {
    /// Present until it ends.
    compilation: Option<Pausable<Option<T>>>,
    progress: Arc<Progress>,
    clock: Clock,
    result: SyncSender<T>,
    /// The solver's counts at the start.
    first: Statistics,
    polls: u64,
    next_look: u64,
    pauses: u64,
    /// The nanoseconds that the compilation has had.
    spent: f64,
}

/// Runs `enumerate` in turns with a compilation. Returns the result of that, if it ends first.
pub(super) fn race<T: Send + 'static>(
    run: &mut Run<&mut Solver>,
    rival: Option<Rival<T>>,
    enumerate: impl FnOnce(&mut Run<&mut Solver>) -> Result<(), Error>,
) -> Result<Option<T>, Error> {
    let Some(Rival { compilation, progress, clock, head_start }) = rival else {
        return enumerate(run).map(|()| None);
    };
    let (result, receiver) = sync_channel(1);
    let mut turns = Turns {
        compilation: Some(compilation),
        progress,
        clock,
        result,
        first: run.statistics(),
        polls: 0,
        next_look: 0,
        pauses: 0,
        spent: 0.0,
    };
    let mut flow = ControlFlow::Continue(());
    if head_start > 0 {
        flow = turns.compile(|pauses| pauses >= head_start);
    }
    let outcome = run
        .accompanied(Box::new(turns), |run| if flow.is_break() { Ok(()) } else { enumerate(run) });
    match receiver.try_recv() {
        Ok(result) => Ok(Some(result)),
        Err(_) => outcome.map(|()| None),
    }
}

impl Clock {
    /// The nanoseconds of both sides, after so many ticks of one and pauses of the other.
    fn read(self, ticks: u64, pauses: u64) -> f64 {
        match self {
            Clock::Time(start) => start.elapsed().as_nanos() as f64,
            Clock::Work => TICK * ticks as f64 + PAUSE * pauses as f64,
        }
    }
}

impl<T> Turns<T> {
    /// Compiles until `is_over`, which is given all pauses so far. Breaks if there is a result.
    fn compile(&mut self, is_over: impl Fn(u64) -> bool) -> ControlFlow<()> {
        let Some(compilation) = &mut self.compilation else { return ControlFlow::Continue(()) };
        let outcome = resume(compilation.as_mut(), || {
            self.pauses += 1;
            if is_over(self.pauses) { Err(()) } else { Ok(()) }
        });
        let Ok(result) = outcome else { return ControlFlow::Continue(()) };
        self.compilation = None;
        let Some(result) = result else { return ControlFlow::Continue(()) };
        self.result.send(result).expect("the race is still on");
        ControlFlow::Break(())
    }
}

impl<T: Send> Companion for Turns<T> {
    fn take_turn(&mut self, statistics: &Statistics) -> ControlFlow<(), bool> {
        self.polls += 1;
        let ticks = statistics.ticks.saturating_sub(self.first.ticks) + TICKS_PER_POLL * self.polls;
        if ticks < self.next_look || self.compilation.is_none() {
            return ControlFlow::Continue(false);
        }
        self.next_look = ticks + TICKS_PER_LOOK;
        let clock = self.clock;
        let start = clock.read(ticks, self.pauses);
        let answers =
            statistics.candidates.saturating_sub(self.first.candidates).max(LEAST_ANSWERS);
        let expected = CAUTION * f64::from(self.progress.lower_bound()) / answers as f64;
        let allowed = SHARE * (start - self.spent) * expected.max(1.0) - self.spent;
        if allowed < SHORTEST_TURN {
            return ControlFlow::Continue(false);
        }
        let end = start + allowed.min(LONGEST_TURN);
        self.compile(|pauses| clock.read(ticks, pauses) >= end)?;
        self.spent += clock.read(ticks, self.pauses) - start;
        ControlFlow::Continue(true)
    }

    fn components(&self) -> u64 {
        self.progress.components()
    }
}
