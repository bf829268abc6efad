//! The memory budget.
//!
//! The library installs no allocator and a failed allocation aborts, so a call has to stop while
//! its next allocation still fits. Large ones are either reserved beforehand, or double a table
//! that the owner already holds. So the budget measures the process, learns how much of it the
//! owner holds, and keeps a share of that free under each of the system's limits.

use super::system::{self, Memory};
use std::time::{Duration, Instant};

/// Kept free for what is allocated between two measurements, and for the ending of a call.
const MARGIN: usize = 3 << 20;

/// A measurement takes some tens of microseconds, so a call shorter than this asks for none.
const FIRST_WAIT: Duration = Duration::from_micros(500);

/// The next measurement is due before the spare bytes can be used up at this rate.
const BYTES_PER_MICROSECOND: usize = 8 << 10;
const SHORTEST_WAIT: Duration = Duration::from_micros(200);
const LONGEST_WAIT: Duration = Duration::from_millis(10);

/// A smaller reservation is left to the margin while nothing is known of the process.
const SMALL_RESERVATION: usize = MARGIN / 4;

/// A doubled vector takes address space at once but pages only as it fills, so resident memory
/// jumps by a fraction as much.
const RESIDENT_JUMP_DIVISOR: usize = 3;

/// glibc gives each thread a heap of its own, which takes address space in steps of 64 MB, and
/// twice as much for a moment.
const THREAD_HEAP: usize = 130 << 20;

#[derive(Clone)]
pub(super) struct Budget {
    /// The caller's bound on the resident memory of the process.
    limit: Option<usize>,
    /// The percentage of `held` by which the owner may grow between two measurements.
    jump_percent: usize,
    /// An estimate of the address space that the owner holds: what the process has gained in the
    /// owner's calls.
    held: usize,
    /// What the owner says that it holds at least.
    pub least_held: usize,
    /// The threads that allocate under copies of this budget. The caller's own does not count.
    threads: usize,
    /// The address space of the process at the last measurement.
    last_size: Option<usize>,
    /// When the running call began, if that was after the last measurement.
    unmeasured_call: Option<Instant>,
    /// The bytes that may be reserved without a new measurement.
    spare: usize,
    /// When the next measurement is due. With none, at once.
    next_measurement: Option<Instant>,
}

impl Budget {
    pub fn new(jump_percent: usize) -> Budget {
        Budget {
            limit: None,
            jump_percent,
            held: 0,
            least_held: 0,
            threads: 0,
            last_size: None,
            unmeasured_call: None,
            spare: SMALL_RESERVATION,
            next_measurement: Some(Instant::now() + LONGEST_WAIT),
        }
    }

    pub fn for_thread(&self, threads: usize) -> Budget {
        let next_measurement = if threads == self.threads { self.next_measurement } else { None };
        Budget { threads, next_measurement, ..self.clone() }
    }

    pub fn set_limit(&mut self, limit: Option<usize>) {
        if limit != self.limit {
            (self.limit, self.next_measurement) = (limit, None);
        }
    }

    /// The host may have allocated, or lowered a limit, since the last call.
    pub fn start_call(&mut self, now: Instant) {
        self.unmeasured_call = Some(now);
        self.spare = self.spare.min(SMALL_RESERVATION);
    }

    /// Whether the call may go on, and allocate so many bytes at once.
    pub fn allows(&mut self, bytes: usize, now: Instant) -> bool {
        // The other threads may be about to allocate as much.
        let bytes = bytes.saturating_mul(1 + self.threads);
        let is_due = self.next_measurement.is_none_or(|next| now >= next)
            || self.unmeasured_call.is_some_and(|start| now >= start + FIRST_WAIT);
        if bytes <= self.spare && !is_due {
            self.spare -= bytes;
            return true;
        }
        let room = self.measure();
        self.unmeasured_call = None;
        let Some(spare) = room.and_then(|room| room.checked_sub(bytes)) else {
            self.next_measurement = None;
            return false;
        };
        let wait =
            Duration::from_micros((spare / BYTES_PER_MICROSECOND / (1 + self.threads)) as u64);
        self.spare = spare / 4;
        self.next_measurement = Some(now + wait.clamp(SHORTEST_WAIT, LONGEST_WAIT));
        true
    }

    /// The bytes that the budget has left, unless it is overdrawn.
    fn measure(&mut self) -> Option<usize> {
        let usage = if self.limit == Some(usize::MAX) { None } else { system::usage() };
        let Some(usage) = usage else { return Some(usize::MAX) };
        self.update_held(usage.address_space);
        self.room(usage, system::ceilings(usage))
    }

    fn update_held(&mut self, size: usize) {
        let last = self.last_size.replace(size).unwrap_or(size);
        let (gain, loss) = (size.saturating_sub(last), last.saturating_sub(size));
        self.held = if self.unmeasured_call.is_some() {
            // The host may have allocated too. The owner did little, and has at most doubled.
            (self.held + gain.min(self.held + MARGIN)).min(size)
        } else {
            (self.held + gain).saturating_sub(loss)
        };
    }

    fn room(&self, usage: Memory, ceilings: Memory) -> Option<usize> {
        let jump = (self.held.max(self.least_held) / 100).saturating_mul(self.jump_percent);
        let heaps = self.threads * THREAD_HEAP;
        let under = |ceiling: usize, used: usize, jump: usize| {
            ceiling
                .checked_sub(used.saturating_add(jump).saturating_add(MARGIN * (1 + self.threads)))
        };
        let rooms = [
            under(ceilings.address_space, usage.address_space, jump.saturating_add(heaps))?,
            under(ceilings.data, usage.data, jump)?,
            under(ceilings.resident, usage.resident, jump / RESIDENT_JUMP_DIVISOR)?,
            self.limit.unwrap_or(usize::MAX).checked_sub(usage.resident)?,
        ];
        rooms.into_iter().min()
    }
}
