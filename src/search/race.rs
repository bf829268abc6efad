//! Several workers on a thread each, until the first has a result.
//!
//! Outside an optimisation, they all search for the same answer set. Blocking clauses belong to the
//! query above that, so all workers have the same ones and the results are those of one thread.

use super::exchange::Exchange;
use super::monitor::Monitor;
use super::problem::Problem;
use super::proposers::{Proposers, Sides};
use super::request::{Meter, Reply, Request};
use super::statistics::{Side, Statistics};
use super::strategy::Strategy;
use super::worker::Worker;
use crate::error::Error;
use crate::limits::Limits;
use crate::tuning::Tuning;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

/// So many workers, when the caller has asked for a strategy.
pub(super) fn workers(requested: Strategy, count: usize, tuning: Tuning) -> Vec<Worker> {
    let worker = |(number, exchange)| worker(requested, number, exchange, tuning);
    Exchange::among(count, &tuning).enumerate().map(worker).collect()
}

fn worker(requested: Strategy, number: usize, exchange: Exchange, tuning: Tuning) -> Worker {
    use Strategy::{Auto, Blocks, Native, Nogoods};
    let (native, sat) = (Sides::Racing(Side::Native), Sides::Racing(Side::Sat));
    let (strategy, sides, variant) = match (requested, number % 6, number / 6) {
        (Auto, ..) if !exchange.has_other_workers() => (Auto, Sides::Both, 0),
        (Auto, 0, round) => (Native, native, 2 * round),
        (Auto, 3, round) => (Native, native, 2 * round + 1),
        (Auto, 1, round) => (Auto, sat, 4 * round),
        (Auto, 2, round) => (Nogoods, sat, 4 * round + 1),
        (Auto, 4, round) => (Auto, sat, 4 * round + 2),
        // Without nogoods, nothing would keep a failed candidate from the native search.
        (Auto, _, round) => (Blocks, Sides::Only(Side::Sat), 4 * round + 3),
        (Native, ..) => (Native, Sides::Only(Side::Native), number),
        _ => (requested, Sides::Only(Side::Sat), number),
    };
    Worker::new(strategy, Proposers::new(sides, variant, exchange, tuning), tuning)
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

/// A result, and the number of the runner that has it.
pub(super) struct Winner<T> {
    pub number: usize,
    pub result: T,
}

/// How a follower's part in a race has ended.
struct Outcome<T> {
    result: Option<T>,
    statistics: Statistics,
    failure: Option<Error>,
}

/// Has all workers search for the same answer set.
pub(super) fn race_for_answer(
    workers: &mut [Worker],
    problem: &Problem,
    request: Request<'_>,
    head_start: Duration,
    meter: &mut Meter<'_>,
) -> Winner<Reply> {
    let search = |worker: &mut Worker, meter: &mut Meter<'_>| {
        let reply = worker.search(problem, request, meter);
        (reply != Reply::Paused).then_some(reply)
    };
    race(workers, head_start, meter, search).unwrap_or(Winner { number: 0, result: Reply::Paused })
}

/// Calls `run` for all runners at once, and stops their meters when one has a result or the first
/// returns. The first leads: it reads the caller's meter, and starts the others after its head start.
pub(super) fn race<R: Send, T: Send>(
    runners: &mut [R],
    head_start: Duration,
    meter: &mut Meter<'_>,
    run: impl Fn(&mut R, &mut Meter<'_>) -> Option<T> + Sync,
) -> Option<Winner<T>> {
    // A stop that is already due must not lose the race against a quick runner.
    if meter.has_run_out() {
        return None;
    }
    let (leader, followers) = runners.split_first_mut()?;
    let (start, finished) = (Instant::now(), &AtomicBool::new(false));
    let interrupt = &meter.monitor.limits.interrupt.clone();
    let follow = |runner: &mut R, limits: Limits| {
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
        let result = run(runner, meter);
        // A follower that is short of memory leaves the race to the others.
        let failure = monitor.take_failure();
        if result.is_none() && failure.is_none() {
            std::mem::forget(finish);
        }
        Outcome { result, statistics, failure }
    };
    thread::scope(|scope| {
        let (mut waiting, mut running) = (Some(followers), Vec::new());
        let is_over = &mut |limits: &Limits| {
            if let Some(followers) = waiting.take_if(|_| start.elapsed() >= head_start) {
                let (count, limits) = affordable(limits, followers.len());
                for (runner, number) in followers[..count].iter_mut().zip(1..) {
                    let limits = limits.for_thread(count);
                    // If the system has no thread to give, the others carry on without it.
                    let thread =
                        thread::Builder::new().spawn_scoped(scope, || follow(runner, limits));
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
            run(leader, meter).map(|result| Winner { number: 0, result })
        };
        for (number, thread) in running {
            let Outcome { result, statistics, failure } =
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            meter.statistics.absorb(statistics);
            if let Some(error) = failure {
                meter.monitor.fail(error);
            }
            winner = winner.or(result.map(|result| Winner { number, result }));
        }
        // A propagator's error ends the call, even if another runner has a result.
        if meter.monitor.has_failed() { None } else { winner }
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
