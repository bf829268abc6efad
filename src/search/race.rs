//! Several workers on one request, until the first has the result.
//!
//! Only the search for one answer set runs in parallel. Blocking clauses and cost bounds belong to
//! the query above it, so all workers have the same ones and the results are those of one thread.

use super::problem::Problem;
use super::proposers::Proposers;
use super::request::{Meter, Reply, Request};
use super::statistics::{Side, Statistics};
use super::strategy::Strategy;
use super::worker::Worker;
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

/// Tells the other workers to stop when it is dropped, be it by a panic.
struct Finish<'a>(&'a AtomicBool);

impl Drop for Finish<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// The reply, and the number of the worker that has it. Only the first worker reads the meter.
pub(super) fn race(
    workers: &mut [Worker],
    problem: &Problem,
    request: Request<'_>,
    head_start: Duration,
    meter: &mut Meter<'_>,
) -> (usize, Reply) {
    // A stop that is already due must not lose the race against a quick worker.
    let (Some((leader, others)), false) = (workers.split_first_mut(), meter.has_run_out()) else {
        return (0, Reply::Paused);
    };
    let (start, finished) = (Instant::now(), &AtomicBool::new(false));
    let is_finished = || finished.load(Ordering::Relaxed);
    let follow = |worker: &mut Worker| {
        let (_finish, mut own) = (Finish(finished), Statistics::default());
        let should_stop = &mut |_: &Statistics| is_finished();
        let meter = &mut Meter { statistics: &mut own, limit: u64::MAX, should_stop };
        (worker.search(problem, request, meter), own)
    };
    thread::scope(|scope| {
        let (mut waiting, mut running) = (others.iter_mut().zip(1..), Vec::new());
        let should_stop = &mut |statistics: &Statistics| {
            while let Some((worker, number)) =
                (start.elapsed() >= head_start).then(|| waiting.next()).flatten()
            {
                // If the system has no thread to give, the others carry on without it.
                let thread = thread::Builder::new().spawn_scoped(scope, || follow(worker));
                running.extend(thread.map(|thread| (number, thread)));
            }
            is_finished() || (meter.should_stop)(statistics)
        };
        let mut result = {
            let _finish = Finish(finished);
            let meter =
                &mut Meter { statistics: meter.statistics, limit: meter.limit, should_stop };
            (0, leader.search(problem, request, meter))
        };
        for (number, thread) in running {
            let (reply, own) =
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            meter.statistics.absorb(own);
            if result.1 == Reply::Paused {
                result = (number, reply);
            }
        }
        result
    })
}
