//! A worker that follows a course of its own, while the others follow theirs.
//!
//! All build on the one circuit, so each gate means the same to all. What a worker learns holds in
//! all answer sets, whatever it has assumed, and its short clauses are passed to the others.

use super::portfolio::Portfolio;
use super::problem::Problem;
use super::race::race;
use super::request::{Meter, Reply, Request};
use super::statistics::Statistics;
use super::worker::Worker;
use crate::encode::{Assignment, Circuit, Encoding, Lit};
use std::sync::atomic::Ordering;
use std::time::Duration;

pub(crate) struct Lane<'a, 'm> {
    worker: &'a mut Worker,
    problem: &'a Problem,
    meter: &'a mut Meter<'m>,
}

impl Portfolio {
    pub fn threads(&self) -> usize {
        self.workers.len()
    }

    /// Makes the last answer set of a lane the portfolio's.
    pub fn set_winner(&mut self, lane: usize) {
        self.winner = lane;
    }

    /// Runs each job in the lane of the worker with its number, until the first job returns, or
    /// another one returns true. The others start when the first has had its `head_start`.
    pub fn run_lanes<J: Send>(
        &mut self,
        jobs: &mut [J],
        head_start: Duration,
        meter: &mut Meter<'_>,
        run: impl Fn(&mut J, Lane<'_, '_>) -> bool + Sync,
    ) {
        let problem = &self.problem;
        if let ([worker], [job]) = (&mut self.workers[..], &mut *jobs) {
            run(job, Lane { worker, problem, meter });
        } else {
            let mut runners: Vec<_> = self.workers.iter_mut().zip(jobs).collect();
            race(&mut runners, head_start, meter, |(worker, job), meter| {
                run(job, Lane { worker, problem, meter }).then_some(())
            });
        }
        self.drop_taken_clauses();
    }
}

impl<'a> Lane<'a, '_> {
    pub fn encoding(&self) -> &'a Encoding {
        &self.problem.encoding
    }

    /// What this lane has done. Only differences within one run of the lanes mean something.
    pub fn statistics(&mut self) -> &mut Statistics {
        self.meter.statistics
    }

    pub fn ticks(&self) -> u64 {
        self.meter.statistics.ticks
    }

    /// Counts work outside the searches.
    pub fn charge(&mut self, ticks: usize) {
        self.meter.statistics.ticks += ticks as u64;
    }

    /// Whether the call has to stop, or another lane has ended the run.
    pub fn is_stopped(&mut self) -> bool {
        self.meter.is_stopped()
    }

    /// Whether the memory budget has so many bytes to spare.
    pub fn has_room_for(&mut self, bytes: usize) -> bool {
        self.meter.monitor.limits.has_room_for(bytes)
    }

    /// See [`Portfolio::build`].
    pub fn build<T>(&mut self, build: impl FnOnce(&mut Circuit) -> T) -> T {
        let circuit = &mut *self.problem.write();
        let (size, clauses) = (circuit.size(), circuit.clauses.len());
        let built = build(circuit);
        self.problem.leftovers.fetch_add(circuit.size() - size, Ordering::Relaxed);
        if circuit.clauses.len() > clauses {
            self.problem.version.fetch_add(1, Ordering::Relaxed);
        }
        built
    }

    /// Looks for an answer set until the [ticks](Self::ticks) reach `limit`. The first `unchanged`
    /// assumptions are as in the worker's last request.
    pub fn search(&mut self, request: Request<'_>, unchanged: usize, limit: u64) -> Reply {
        self.worker.proposers.native.keep_assumptions(unchanged);
        let ticks = limit.saturating_sub(self.ticks());
        self.meter.within(ticks, |meter| self.worker.search(self.problem, request, meter))
    }

    /// The answer set of the last search.
    pub fn answer(&self) -> &Assignment {
        self.worker.proposers.candidate()
    }

    /// See [`Proposers::cores`](super::proposers::Proposers::cores).
    pub fn cores(&mut self, given: usize, wants_more: bool) -> Vec<Vec<usize>> {
        self.worker.proposers.cores(given, wants_more)
    }

    /// Has the native search try these literals first.
    pub fn prefer(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.worker.proposers.native.prefer(literals);
    }

    /// Has the native search try each atom first with the value that it has in an answer set.
    pub fn prefer_values(&mut self, values: &Assignment) {
        let gates = &self.problem.reported;
        self.prefer(gates.iter().map(|&gate| gate.is(values.holds(gate))));
        self.charge(gates.len());
    }

    /// The nodes that the searches try as true first. Most are choices that rule out rivals.
    pub fn first_true(&self) -> impl Iterator<Item = Lit> + use<'a> {
        let phases = self.problem.guidance.iter().flat_map(|layer| layer.phases());
        phases.filter(|lit| !lit.is_negated())
    }
}
