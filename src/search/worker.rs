//! The loop: find a candidate, check it, refine, and go on.
//!
//! Every clause that a worker adds holds in all answer sets. So nothing is ever taken back, and
//! each call starts with all that earlier calls have learnt.

use super::problem::Problem;
use super::proposers::Proposers;
use super::refiner::Refiner;
use super::request::{Meter, Reply, Request, Stopped};
use super::statistics::Side;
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
        let reply = self.find_answer_set(problem, request, meter).unwrap_or(Reply::Paused);
        self.proposers.end_search(reply);
        reply
    }

    #[inline]
    fn find_answer_set(
        &mut self,
        problem: &Problem,
        request: Request<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<Reply, Stopped> {
        loop {
            let reply = self.proposers.propose(problem, request, meter);
            if reply != Reply::Found {
                return Ok(reply);
            }
            self.check(problem, meter)?;
            if !self.failed.is_empty() {
                self.refine(problem, meter);
            } else if !self.proposers.is_partial() {
                return Ok(Reply::Found);
            }
        }
    }

    /// Lists the components in which the candidate is not minimal.
    #[inline]
    fn check(&mut self, problem: &Problem, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        let components = &problem.encoding.components;
        for id in components.ids_since(self.refiners.len()) {
            self.refiners.push(None);
            if components.get(id).k > 0 {
                self.disjunctive.push(id);
            }
        }
        self.failed.clear();
        // The native search has made its candidates minimal wherever there is no head cycle.
        let (all, some) = match self.proposers.side {
            Side::Native => (0..0, &self.disjunctive[..]),
            Side::Sat => (0..self.refiners.len(), &[][..]),
        };
        if all.is_empty() && some.is_empty() {
            return Ok(());
        }
        let (mut clock, candidate) = (Instant::now(), self.proposers.candidate());
        let (mut outcome, mut ticks) = (Ok(()), 0);
        for id in keys(all).chain(some.iter().copied()) {
            let (component, refiner) = (&components.get(id), &mut self.refiners[id]);
            let is_kept = refiner.is_some() || !problem.is_minor(id, &self.tuning);
            let fresh = || Box::new(Refiner::new(component, self.strategy, &self.tuning));
            let checker = &mut refiner.get_or_insert_with(fresh).checker;
            let should_stop = &mut |bytes: usize| {
                if bytes > 0 {
                    return meter.reserve(bytes).is_err();
                }
                meter.statistics.check_time += replace(&mut clock, Instant::now()).elapsed();
                meter.is_stopped()
            };
            let result = checker.check(component, candidate, &self.tuning, should_stop);
            ticks += std::mem::take(&mut checker.work);
            match result {
                Minimality::Minimal if !is_kept => *refiner = None,
                Minimality::Minimal => {}
                Minimality::NotMinimal => self.failed.push(id),
                Minimality::Stopped => {
                    outcome = Err(Stopped);
                    break;
                }
            }
        }
        self.proposers.charge(ticks);
        meter.statistics.ticks += ticks;
        meter.statistics.check_time += clock.elapsed();
        outcome
    }

    /// Excludes the candidate for its failure in each component.
    fn refine(&mut self, problem: &Problem, meter: &mut Meter<'_>) {
        let start = Instant::now();
        for &id in self.failed.iter().rev() {
            let Some(refiner) = &mut self.refiners[id] else { continue };
            let component = &problem.encoding.components.get(id);
            let has_block =
                refiner.refine(problem, component, &mut self.proposers, &self.tuning, meter);
            self.blocks += u64::from(has_block);
            meter.statistics.blocks = meter.statistics.blocks.max(self.blocks);
        }
        self.proposers.note_failure(problem, &self.failed);
        meter.statistics.refine_time += start.elapsed();
    }
}
