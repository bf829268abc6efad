//! What ends a call early: an interrupt, a deadline or the memory budget.
//!
//! Parsing, grounding, encoding and search all count their steps on a [`Limits`], which reads the
//! clock once in many steps and measures the process more rarely still.

mod memory;
mod pausable;
mod system;

pub(crate) use pausable::{Pace, Pausable, STEPS_PER_PAUSE, resume, without_pauses};

use crate::error::Stop;
use memory::Budget;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A step is a piece of work of some nanoseconds, which allocates a few dozen bytes at most.
const STEPS_PER_POLL: usize = 1 << 13;
const BYTES_PER_STEP: usize = 32;

/// Stops a solver or a grounder from any thread.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Stops the call that is running or, if there is none, the next one. Later calls run as usual.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub(crate) fn withdraw(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    #[inline]
    pub(crate) fn is_pending(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The limits of one solver or grounder, and how near its running call is to them.
pub(crate) struct Limits {
    pub interrupt: Interrupt,
    pub time_limit: Option<Duration>,
    memory: Budget,
    deadline: Option<Instant>,
    last_report: Option<Instant>,
    /// The steps until the next poll.
    steps_left: usize,
    /// Why the call ends. Once set, it stays until the next call starts.
    stop: Option<Stop>,
}

impl Default for Limits {
    /// For an owner whose tables may all double at once.
    fn default() -> Limits {
        Limits::with_largest_jump(125)
    }
}

impl Limits {
    /// For an owner that may grow by this percentage between two polls, beyond what it
    /// [reserves](Self::reserve). The default memory budget keeps that much free.
    pub fn with_largest_jump(percent: usize) -> Limits {
        Limits {
            interrupt: Interrupt::default(),
            time_limit: None,
            memory: Budget::new(percent),
            deadline: None,
            last_report: None,
            steps_left: 0,
            stop: None,
        }
    }

    /// Bounds the bytes that the process has resident. The system's own limits are kept as well,
    /// unless the bound is `usize::MAX`.
    pub fn set_memory_limit(&mut self, bytes: Option<usize>) {
        self.memory.set_limit(bytes);
    }

    /// Says that the owner holds at least so many bytes. The process need not have grown for
    /// them, since they may lie where others have freed memory.
    #[inline]
    pub fn set_least_held(&mut self, bytes: usize) {
        self.memory.least_held = bytes;
    }

    /// Limits for one of so many further threads of the running call. They leave the interrupt to
    /// this thread, and their memory budget runs out first.
    pub fn for_thread(&self, threads: usize) -> Limits {
        Limits {
            deadline: self.deadline,
            memory: self.memory.for_thread(threads),
            ..Limits::default()
        }
    }

    /// Limits for work that runs between the polls of the running call, on the same thread.
    pub fn for_bystander(&self) -> Limits {
        Limits { interrupt: self.interrupt.clone(), ..self.for_thread(0) }
    }

    /// Whether the call has to stop, or cannot afford so many bytes. An interrupt stays pending.
    pub fn would_stop(&mut self, bytes: usize) -> bool {
        let now = Instant::now();
        let is_late = self.deadline.is_some_and(|deadline| now >= deadline);
        self.interrupt.is_pending() || is_late || !self.memory.allows(bytes, now)
    }

    /// Starts the clock of a call, whose first step is polled.
    pub fn start_call(&mut self) {
        let now = Instant::now();
        self.deadline = self.time_limit.and_then(|limit| now.checked_add(limit));
        self.last_report.get_or_insert(now);
        self.memory.start_call(now);
        (self.steps_left, self.stop) = (0, None);
    }

    /// Counts steps, and returns whether it is time to [poll](Self::poll).
    #[inline]
    pub fn count(&mut self, steps: usize) -> bool {
        self.steps_left = self.steps_left.saturating_sub(steps);
        self.steps_left == 0
    }

    /// The same for an allocation, which counts as the steps that would fill it.
    #[inline]
    pub fn count_bytes(&mut self, bytes: usize) -> bool {
        self.count(bytes / BYTES_PER_STEP)
    }

    /// Fails if the call has to stop.
    pub fn poll(&mut self) -> Result<(), Stop> {
        self.poll_before_allocating(0)
    }

    /// Fails if the call has to stop, or cannot afford to allocate so many bytes at once. A small
    /// amount only counts as steps.
    #[inline]
    pub fn reserve(&mut self, bytes: usize) -> Result<(), Stop> {
        let is_due = self.count_bytes(bytes);
        if is_due { self.poll_before_allocating(bytes) } else { Ok(()) }
    }

    /// Whether the budget has so many bytes to spare, for something that the call can do without.
    pub fn has_room_for(&mut self, bytes: usize) -> bool {
        self.memory.allows(bytes, Instant::now())
    }

    #[cold]
    fn poll_before_allocating(&mut self, bytes: usize) -> Result<(), Stop> {
        if self.stop.is_none() {
            self.stop = self.reason_to_stop(bytes);
        }
        self.steps_left = if self.stop.is_none() { STEPS_PER_POLL } else { 0 };
        self.stop.map_or(Ok(()), Err)
    }

    fn reason_to_stop(&mut self, bytes: usize) -> Option<Stop> {
        if self.interrupt.is_pending() {
            self.interrupt.withdraw();
            return Some(Stop::Interrupted);
        }
        let now = Instant::now();
        if self.deadline.is_some_and(|deadline| now >= deadline) {
            return Some(Stop::TimeLimit);
        }
        let has_room = self.memory.allows(bytes, now);
        (!has_room).then_some(Stop::MemoryLimit)
    }

    /// Ends the call for a reason of the owner's, unless it has ended already.
    pub fn stop_for(&mut self, reason: Stop) {
        self.stop.get_or_insert(reason);
        self.steps_left = 0;
    }

    /// Why the call has ended, if it has.
    #[inline]
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }

    /// Whether `interval` has passed since the last progress report, in this call or an earlier one.
    pub fn is_report_due(&self, interval: Duration) -> bool {
        self.last_report.is_none_or(|last| last.elapsed() >= interval)
    }

    /// Sets the time of the last progress report. With none, the next is due at once.
    pub fn set_last_report(&mut self, time: Option<Instant>) {
        self.last_report = time;
    }
}
