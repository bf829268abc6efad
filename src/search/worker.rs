//! The loop: find a candidate, check it, refine, and go on.
//!
//! Every clause that a worker adds holds in all answer sets. So nothing is ever taken back, and
//! each call starts with all that earlier calls have learnt.

use super::policy::Ledger;
use super::problem::Problem;
use super::proposers::Proposers;
use super::request::{Meter, Reply, Request};
use super::statistics::{Side, Statistics};
use super::strategy::Strategy;
use crate::check::{Checker, Minimality};
use crate::encode::{Lit, add_block, add_nogood};
use crate::tuning::Tuning;
use std::mem::replace;
use std::sync::atomic::Ordering;
use std::time::Instant;

pub(super) struct Worker {
    pub proposers: Proposers,
    /// How to refine.
    strategy: Strategy,
    tuning: Tuning,
    /// For each component, once a candidate has been checked in it.
    components: Vec<Option<Box<(Checker, Ledger)>>>,
    /// The components with head cycles.
    disjunctive: Vec<usize>,
    /// The components in which the last candidate is not minimal.
    failed: Vec<usize>,
    /// The blocks in its SAT instance.
    pub blocks: u64,
}

impl Worker {
    pub fn new(strategy: Strategy, proposers: Proposers, tuning: Tuning) -> Worker {
        let (components, disjunctive, failed) = Default::default();
        Worker { proposers, strategy, tuning, components, disjunctive, failed, blocks: 0 }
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
                Reply::Found if !self.failed.is_empty() => {}
                end => break end,
            }
            let start = Instant::now();
            while let Some(index) = self.failed.pop() {
                self.refine(problem, index, meter.statistics);
            }
            meter.statistics.refine_time += start.elapsed();
        };
        self.proposers.end_search(reply);
        reply
    }

    /// Lists the components in which the candidate is not minimal. Returns false if stopped.
    #[inline]
    fn check(&mut self, problem: &Problem, meter: &mut Meter<'_>) -> bool {
        for index in self.components.len()..problem.components.len() {
            self.components.push(None);
            self.disjunctive.extend((problem.components[index].k > 0).then_some(index));
        }
        self.failed.clear();
        // The native search has made its candidates minimal wherever there is no head cycle.
        let (all, some) = match self.proposers.side {
            Side::Native => (0..0, &self.disjunctive[..]),
            Side::Sat => (0..self.components.len(), &[][..]),
        };
        if all.is_empty() && some.is_empty() {
            return true;
        }
        let (mut clock, candidate) = (Instant::now(), self.proposers.candidate());
        let (mut stopped, mut work) = (false, 0);
        for index in all.chain(some.iter().copied()) {
            let component = &problem.components[index];
            let fresh = || Box::new((Checker::default(), Ledger::new(component, &self.tuning)));
            let checker = &mut self.components[index].get_or_insert_with(fresh).0;
            let should_stop = &mut || {
                meter.statistics.check_time += replace(&mut clock, Instant::now()).elapsed();
                meter.is_stopped()
            };
            match checker.check(component, candidate, &self.tuning, should_stop) {
                Minimality::Minimal => {}
                Minimality::NotMinimal => self.failed.push(index),
                Minimality::Stopped => stopped = true,
            }
            work += std::mem::take(&mut checker.work);
        }
        self.proposers.charge(work);
        if self.failed.iter().any(|&index| problem.components[index].k == 0) {
            self.proposers.count_wrong_model();
        }
        meter.statistics.work += work;
        meter.statistics.check_time += clock.elapsed();
        !stopped
    }

    /// Excludes the candidate for its failure in one component.
    fn refine(&mut self, problem: &Problem, index: usize, statistics: &mut Statistics) {
        let Some((checker, ledger)) = self.components[index].as_deref_mut() else { return };
        let (component, plan) = (&problem.components[index], ledger.plan(self.strategy));
        if plan.nogoods {
            let (sets, candidate) = (checker.unfounded_sets(component), self.proposers.candidate());
            let circuit = &mut problem.write();
            sets.rows().for_each(|set| add_nogood(circuit, component, set, candidate));
            problem.version.fetch_add(1, Ordering::Relaxed);
            statistics.nogoods += sets.len() as u64;
        }
        if plan.block {
            let circuit = &mut problem.write();
            let nodes = circuit.len();
            // A block is this worker's own choice, and only its SAT instance gets it.
            let block = circuit.apart(|circuit| add_block(circuit, component, &checker.smaller));
            let size = circuit.len() - nodes + block.len();
            if ledger.buy_block(self.strategy, size) {
                self.proposers.sat.add(block);
                self.blocks += 1;
                statistics.blocks = statistics.blocks.max(self.blocks);
                log::debug!("component {index}: block of {size} gates and clauses");
            }
        }
        // Unless it lacks an atom that must be true, the smaller model is a step towards a
        // minimal one, and the next candidate had best lie within it.
        let atoms = component.truth.iter().zip(&checker.smaller);
        let lacking = atoms.filter(|atom| !*atom.1).map(|atom| !*atom.0);
        if component.k > 0 && lacking.clone().all(|lit| lit != Lit::FALSE) {
            self.proposers.hint(lacking);
        }
    }
}
