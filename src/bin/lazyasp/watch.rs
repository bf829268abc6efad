//! The threads beside the solver: they end the run on a time limit or signal, and show progress.
//!
//! Reading and encoding cannot be interrupted, so the main thread is never asked to end the
//! run. It records each result as it comes, and another thread prints the ending and exits.

use crate::{console, exit, grounding, lock, system};
use lazyasp::{Solver, Statistics};
use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

/// How often the clock and the signal flag are looked at.
const POLL: Duration = Duration::from_millis(20);
/// The longest that an answer waits in the output buffer.
const TICK: Duration = Duration::from_millis(50);
/// A shorter run shows no progress line.
const PROGRESS_DELAY: Duration = Duration::from_secs(1);
/// How long after a signal the ending may wait for a reader that takes no output.
const SIGNAL_PATIENCE: Duration = Duration::from_millis(900);

static STATISTICS: Mutex<Option<Statistics>> = Mutex::new(None);

/// What ended a run early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    TimeLimit,
    Signal,
}

impl Cause {
    /// With the rule that was being ground, if any.
    pub fn text(self) -> String {
        let cause = if self == Cause::TimeLimit { "the time limit" } else { "a signal" };
        let activity = grounding::activity().map(|activity| format!(" while {activity}"));
        format!("stopped by {cause}{}", activity.unwrap_or_default())
    }
}

/// What to watch a run for.
pub struct Watch {
    pub limit: Option<Duration>,
    /// Whether a terminal gets a progress line.
    pub progress: bool,
    /// The exit code if the ending cannot be printed.
    pub stalled_code: u8,
}

impl Watch {
    /// Calls `tick` many times a second, and `stop` once when the run has to end.
    pub fn start(
        self,
        tick: impl Fn() + Send + 'static,
        stop: impl FnOnce(Cause) + Send + 'static,
    ) {
        let start = Instant::now();
        let signalled = Arc::new(AtomicBool::new(false));
        for &signal in system::STOP_SIGNALS {
            if let Err(error) = signal_hook::flag::register(signal, Arc::clone(&signalled)) {
                log::warn!("signal {signal} cannot be caught: {error}");
            }
        }
        // This thread never writes, so that a full pipe cannot make it miss a signal.
        thread::spawn(move || {
            let signalled = || signalled.load(Ordering::Relaxed);
            let late = || self.limit.is_some_and(|limit| start.elapsed() >= limit);
            // A run that is over by then is spared a second thread.
            thread::sleep(POLL);
            thread::spawn(move || keep_ticking(start, self.progress, tick));
            wait_until(|| signalled() || late());
            let cause = if signalled() { Cause::Signal } else { Cause::TimeLimit };
            thread::spawn(move || {
                grounding::halt();
                stop(cause);
            });
            wait_until(signalled);
            thread::sleep(SIGNAL_PATIENCE);
            exit::with(self.stalled_code)
        });
    }
}

fn wait_until(condition: impl Fn() -> bool) {
    while !condition() {
        thread::sleep(POLL);
    }
}

fn keep_ticking(start: Instant, progress: bool, tick: impl Fn()) {
    // Log lines would be written over.
    let progress = progress && io::stderr().is_terminal() && !log::log_enabled!(log::Level::Info);
    loop {
        tick();
        if progress && start.elapsed() >= PROGRESS_DELAY {
            console::show_progress(start.elapsed(), grounding::activity(), statistics().as_ref());
        }
        thread::sleep(TICK);
    }
}

/// Keeps [`statistics`] up to date while this solver searches.
pub fn follow(solver: &mut Solver) {
    solver.set_progress(|statistics| {
        record(statistics.clone());
        ControlFlow::Continue(())
    });
}

pub fn record(statistics: Statistics) {
    *lock(&STATISTICS) = Some(statistics);
}

/// The latest statistics, once the search has begun.
pub fn statistics() -> Option<Statistics> {
    lock(&STATISTICS).clone()
}
