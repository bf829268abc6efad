//! Several workers on one request, until the first has the result.
//!
//! Only the search for one answer set runs in parallel. Blocking clauses and cost bounds belong to
//! the query above it, so all workers have the same ones and the results are those of one thread.

use super::monitor::Monitor;
use super::problem::Problem;
use super::proposers::Proposers;
use super::request::{Meter, Reply, Request};
use super::statistics::{Side, Statistics};
use super::strategy::Strategy;
use super::worker::Worker;
use crate::limits::Limits;
use crate::tuning::Tuning;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

/// Worker `number` of `count`, when the caller has asked for a strategy.
pub(super) fn worker(requested: Strategy, number: usize, count: usize, tuning: Tuning) -> Worker {
    use Strategy::{Auto, Blocks, Native, Nogoods};
    let (strategy, side, variant) = match (requested, number % 6, number / 6) {
        (Auto, ..) if count == 1 => (Auto, None, 0),
        (Auto, 0, round) => (Native, Some(Side::Native), 2 * round),
        (Auto, 3, round) => (Native, Some(Side::Native), 2 * round + 1),
        (Auto, 1, round) => (Auto, Some(Side::Sat), 4 * round),
        (Auto, 2, round) => (Nogoods, Some(Side::Sat), 4 * round + 1),
        (Auto, 4, round) => (Auto, Some(Side::Sat), 4 * round + 2),
        (Auto, _, round) => (Blocks, Some(Side::Sat), 4 * round + 3),
        (Native, ..) => (Native, Some(Side::Native), number),
        _ => (requested, Some(Side::Sat), number),
    };
    Worker::new(strategy, Proposers::new(side, variant, tuning), tuning)
}

/// The address space of a thread's stack.
const STACK_BYTES: usize = 2 << 20;

/// Ends the race when it is dropped, be it by a panic.
struct Finish<'a>(&'a AtomicBool);

impl Drop for Finish<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// A reply, and the number of the worker that has it.
pub(super) struct Winner {
    pub number: usize,
    pub reply: Reply,
}

/// The first worker leads: it reads the meter, and starts the others after its head start.
pub(super) fn race(
    workers: &mut [Worker],
    problem: &Problem,
    request: Request<'_>,
    head_start: Duration,
    meter: &mut Meter<'_>,
) -> Winner {
    // A stop that is already due must not lose the race against a quick worker.
    let has_run_out = meter.has_run_out();
    let (Some((leader, followers)), false) = (workers.split_first_mut(), has_run_out) else {
        return Winner { number: 0, reply: Reply::Paused };
    };
    let (start, finished) = (Instant::now(), &AtomicBool::new(false));
    let interrupt = &meter.monitor.limits.interrupt.clone();
    let follow = |worker: &mut Worker, limits: Limits| {
        let (finish, mut statistics) = (Finish(finished), Statistics::default());
        // The leader may be waiting for a lock of this thread's, and miss an interrupt.
        let is_over = &mut |_: &Limits| finished.load(Ordering::Relaxed) || interrupt.is_pending();
        let monitor = &mut Monitor::new(limits);
        let meter = &mut Meter {
            statistics: &mut statistics,
            limit: u64::MAX,
            monitor,
            is_race_over: Some(is_over),
        };
        let reply = worker.search(problem, request, meter);
        // A follower that is short of memory leaves the race to the others.
        if reply == Reply::Paused {
            std::mem::forget(finish);
        }
        (reply, statistics)
    };
    thread::scope(|scope| {
        let (mut waiting, mut running) = (Some(followers), Vec::new());
        let is_over = &mut |limits: &Limits| {
            if let Some(followers) = waiting.take_if(|_| start.elapsed() >= head_start) {
                let (count, limits) = affordable(limits, followers.len());
                for (worker, number) in followers[..count].iter_mut().zip(1..) {
                    let limits = limits.for_thread(count);
                    // If the system has no thread to give, the others carry on without it.
                    let thread =
                        thread::Builder::new().spawn_scoped(scope, || follow(worker, limits));
                    running.extend(thread.map(|thread| (number, thread)));
                }
            }
            finished.load(Ordering::Relaxed)
        };
        let mut winner = {
            let _finish = Finish(finished);
            let Meter { statistics, limit, monitor, .. } = meter;
            let meter =
                &mut Meter { statistics, limit: *limit, monitor, is_race_over: Some(is_over) };
            Winner { number: 0, reply: leader.search(problem, request, meter) }
        };
        for (number, thread) in running {
            let (reply, statistics) =
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            meter.statistics.absorb(statistics);
            if winner.reply == Reply::Paused {
                winner = Winner { number, reply };
            }
        }
        winner
    })
}

/// How many of the `wanted` followers the memory budget allows, and their limits.
fn affordable(leader: &Limits, wanted: usize) -> (usize, Limits) {
    let mut count = wanted;
    loop {
        let mut limits = leader.for_thread(count);
        if count == 0 || limits.has_room_for(STACK_BYTES) {
            return (count, limits);
        }
        count /= 2;
    }
}
