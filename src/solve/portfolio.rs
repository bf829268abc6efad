//! Several workers on one goal, until the first has the result.
//!
//! Only the search for one answer set runs in parallel. Blocking clauses and cost bounds belong to
//! the query above it, so all workers have the same ones and the results are those of one thread.

use super::problem::{Goal, Poll, Problem, Search};
use super::worker::Worker;
use super::{Statistics, Strategy};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

/// The first worker searches alone for this long, since most calls of an enumeration take less
/// time than starting a thread.
const HEAD_START: Duration = Duration::from_millis(if cfg!(debug_assertions) { 0 } else { 2 });

/// The strategy of a worker, when the caller has asked for `requested`.
pub(super) fn strategy(requested: Strategy, number: usize) -> Strategy {
    match (requested, number % 4) {
        (Strategy::Auto, 1) => Strategy::Nogoods,
        (Strategy::Auto, 3) => Strategy::Blocks,
        _ => requested,
    }
}

/// Tells the other workers to stop when it is dropped, be it by a panic.
struct Finish<'a>(&'a AtomicBool);

impl Drop for Finish<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// The result, and the number of the worker that has it. Only the first worker polls.
pub(super) fn race(
    workers: &mut [Worker],
    problem: &Problem,
    goal: Goal<'_>,
    statistics: &mut Statistics,
    poll: Poll<'_>,
) -> (usize, Search) {
    let Some((leader, others)) = workers.split_first_mut() else { return (0, Search::Stopped) };
    if others.is_empty() {
        return (0, leader.search(problem, goal, statistics, poll));
    }
    // A stop that is already due must not lose the race against a quick worker.
    if poll(statistics, 0) {
        return (0, Search::Stopped);
    }
    let (start, finished) = (Instant::now(), &AtomicBool::new(false));
    let is_finished = || finished.load(Ordering::Relaxed);
    thread::scope(|scope| {
        let mut waiting = others.iter_mut().zip(1..);
        let mut running = Vec::new();
        let mut result = {
            let _finish = Finish(finished);
            let result = leader.search(problem, goal, statistics, &mut |statistics, conflicts| {
                while let Some((worker, number)) =
                    (start.elapsed() >= HEAD_START).then(|| waiting.next()).flatten()
                {
                    // If the system has no thread to give, the others carry on without it.
                    running.extend(thread::Builder::new().spawn_scoped(scope, move || {
                        let (_finish, mut own) = (Finish(finished), Statistics::default());
                        let result =
                            worker.search(problem, goal, &mut own, &mut |_, _| is_finished());
                        (number, result, own)
                    }));
                }
                is_finished() || poll(statistics, conflicts)
            });
            (0, result)
        };
        for handle in running {
            let (number, found, own) =
                handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            statistics.candidates += own.candidates;
            statistics.nogoods += own.nogoods;
            statistics.conflicts += own.conflicts;
            if matches!(result.1, Search::Stopped) {
                result = (number, found);
            }
        }
        result
    })
}
