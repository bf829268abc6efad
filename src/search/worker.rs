//! The loop: find a candidate, check it, refine, and go on.
//!
//! Every clause that a worker adds holds in all answer sets. So nothing is ever taken back, and
//! each call starts with all that earlier calls have learnt.

use super::problem::Problem;
use super::proposers::Proposers;
use super::refiner::Refiner;
use super::request::{Meter, Reply, Request};
use super::statistics::{Side, Statistics};
use super::strategy::Strategy;
use crate::check::Minimality;
use crate::encode::ComponentId;
use crate::index::keys;
use crate::tuning::Tuning;
use index_vec::IndexVec;
use std::mem::replace;
use std::time::Instant;

pub(super) struct Worker {
    pub proposers: Proposers,
    strategy: Strategy,
    tuning: Tuning,
    /// For each component, once a candidate has been checked in it. A minor one has to fail first.
    refiners: IndexVec<ComponentId, Option<Box<Refiner>>>,
    /// The components with head cycles.
    disjunctive: Vec<ComponentId>,
    /// The components in which the last candidate is not minimal.
    failed: Vec<ComponentId>,
    /// The plain blocks in its SAT instance.
    blocks: u64,
}

impl Worker {
    pub fn new(strategy: Strategy, proposers: Proposers, tuning: Tuning) -> Worker {
        let (refiners, disjunctive, failed) = Default::default();
        Worker { proposers, strategy, tuning, refiners, disjunctive, failed, blocks: 0 }
    }

    #[inline]
    pub fn search(
        &mut self,
        problem: &Problem,
        request: Request<'_>,
        meter: &mut Meter<'_>,
    ) -> Reply {
        self.proposers.start_search(request.purpose);
        let reply = loop {
            match self.proposers.propose(problem, request, meter) {
                Reply::Found if !self.check(problem, meter) => break Reply::Paused,
                Reply::Found if !self.failed.is_empty() => self.refine(problem, meter.statistics),
                Reply::Found if self.proposers.is_partial() => {}
                end => break end,
            }
        };
        self.proposers.end_search(reply);
        reply
    }

    /// Lists the components in which the candidate is not minimal. Returns false if stopped.
    #[inline]
    fn check(&mut self, problem: &Problem, meter: &mut Meter<'_>) -> bool {
        let components = &problem.encoding.components;
        for id in components.ids_since(self.refiners.len()) {
            self.refiners.push(None);
            self.disjunctive.extend((components.get(id).k > 0).then_some(id));
        }
        self.failed.clear();
        // The native search has made its candidates minimal wherever there is no head cycle.
        let (all, some) = match self.proposers.side {
            Side::Native => (0..0, &self.disjunctive[..]),
            Side::Sat => (0..self.refiners.len(), &[][..]),
        };
        if all.is_empty() && some.is_empty() {
            return true;
        }
        let (mut clock, candidate) = (Instant::now(), self.proposers.candidate());
        let (mut stopped, mut work) = (false, 0);
        for id in keys(all).chain(some.iter().copied()) {
            let (component, refiner) = (&components.get(id), &mut self.refiners[id]);
            let is_kept = refiner.is_some() || !problem.is_minor(id, &self.tuning);
            let fresh = || Box::new(Refiner::new(component, self.strategy, &self.tuning));
            let checker = &mut refiner.get_or_insert_with(fresh).checker;
            let should_stop = &mut || {
                meter.statistics.check_time += replace(&mut clock, Instant::now()).elapsed();
                meter.is_stopped()
            };
            let result = checker.check(component, candidate, &self.tuning, should_stop);
            work += std::mem::take(&mut checker.work);
            match result {
                Minimality::Minimal if !is_kept => *refiner = None,
                Minimality::Minimal => {}
                Minimality::NotMinimal => self.failed.push(id),
                Minimality::Stopped => stopped = true,
            }
        }
        self.proposers.charge(work);
        meter.statistics.work += work;
        meter.statistics.check_time += clock.elapsed();
        !stopped
    }

    /// Excludes the candidate for its failure in each component.
    fn refine(&mut self, problem: &Problem, statistics: &mut Statistics) {
        let start = Instant::now();
        for &id in self.failed.iter().rev() {
            let Some(refiner) = &mut self.refiners[id] else { continue };
            let component = &problem.encoding.components.get(id);
            if refiner.refine(problem, component, &mut self.proposers, &self.tuning, statistics) {
                self.blocks += 1;
                statistics.blocks = statistics.blocks.max(self.blocks);
            }
        }
        self.proposers.note_failure(problem, &self.failed);
        statistics.refine_time += start.elapsed();
    }
}
