//! The threads beside the solver: they end a run that is cut short, and show progress.
//!
//! The main thread may be waiting for input or for a script, so it is never asked to end the
//! run. It records each result as it comes, and another thread prints the ending and exits.

use crate::cli::shared::lock;
use crate::cli::{console, exit, grounding, memory, system};
use crate::{Control, Progress, Statistics};
use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

/// How often causes are looked for, and the longest that an answer waits in the output buffer.
const POLL: Duration = Duration::from_millis(20);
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
    Memory,
}

impl Cause {
    /// With the rule that was being ground, if any.
    pub fn text(self) -> String {
        let cause = match self {
            Cause::TimeLimit => "stopped by the time limit",
            Cause::Signal => "stopped by a signal",
            Cause::Memory => "out of memory",
        };
        let activity = grounding::activity().map(|activity| format!(" while {activity}"));
        format!("{cause}{}", activity.unwrap_or_default())
    }

    pub fn print(self) {
        console::message(if self == Cause::Memory { "ERROR" } else { "Info" }, &self.text());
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
    /// Calls `tick` many times a second, and `stop` once when the run has to end. What `tick`
    /// returns is added to the progress line.
    pub fn start<S>(self, tick: impl Fn() -> Option<String> + Send + 'static, stop: S)
    where
        S: FnOnce(Cause) + Send + 'static,
    {
        let start = Instant::now();
        let signalled = Arc::new(AtomicBool::new(false));
        for signal in system::stop_signals() {
            if let Err(error) = signal_hook::flag::register(signal, Arc::clone(&signalled)) {
                log::warn!("signal {signal} cannot be caught: {error}");
            }
        }
        let is_signalled = move || signalled.load(Ordering::Relaxed);
        let cause = {
            let is_signalled = is_signalled.clone();
            move || match self.limit {
                _ if memory::is_exhausted() => Some(Cause::Memory),
                _ if is_signalled() => Some(Cause::Signal),
                limit => limit.filter(|&limit| start.elapsed() >= limit).map(|_| Cause::TimeLimit),
            }
        };
        let ender = move |stop: S| {
            let cause = tick_until(cause, start, self.progress, tick);
            // A grounder that waits for memory cannot stop.
            if cause != Cause::Memory {
                grounding::halt();
            }
            stop(cause);
        };
        // This thread never writes, so that a full pipe cannot make it miss a signal.
        let sentry = move |()| {
            while !is_signalled() {
                thread::sleep(POLL);
            }
            thread::sleep(SIGNAL_PATIENCE);
            exit::with(self.stalled_code)
        };
        match (standby(ender), standby(sentry)) {
            // Both threads run before the work begins, which might leave them no memory to start.
            (Ok(ender), Ok(sentry)) => drop((ender.send(stop), sentry.send(()))),
            // A run that nobody watches could not be stopped.
            (Err(error), _) | (_, Err(error)) => {
                console::message("ERROR", &format!("cannot start a thread: {error}"));
                memory::declare_exhausted();
                stop(Cause::Memory);
                exit::with(memory::EXIT_CODE)
            }
        }
    }
}

/// Starts a thread that waits for the argument of its work. Sending that waits for the thread.
fn standby<T: Send + 'static>(work: impl FnOnce(T) + Send + 'static) -> io::Result<SyncSender<T>> {
    let (sender, receiver) = mpsc::sync_channel(0);
    thread::Builder::new().spawn(move || receiver.recv().map(work))?;
    Ok(sender)
}

fn tick_until(
    cause: impl Fn() -> Option<Cause>,
    start: Instant,
    progress: bool,
    tick: impl Fn() -> Option<String>,
) -> Cause {
    // Log lines would be written over.
    let progress = progress && io::stderr().is_terminal() && !log::log_enabled!(log::Level::Info);
    loop {
        thread::sleep(POLL);
        if let Some(cause) = cause() {
            return cause;
        }
        let note = tick();
        if progress && start.elapsed() >= PROGRESS_DELAY {
            console::show_progress(
                start.elapsed(),
                grounding::activity(),
                statistics().as_ref(),
                note,
            );
        }
    }
}

/// Keeps [`statistics`], and the rule that is being ground, up to date.
pub fn follow(control: &mut Control) {
    control.set_progress(|progress| {
        match progress {
            Progress::Grounding(rule) => grounding::record(rule),
            Progress::Solving(statistics) => record(statistics.clone()),
        }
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
