//! The loop: find a candidate, check it, refine, and go on.
//!
//! Every clause that a worker adds holds in all answer sets. So nothing is ever taken back, and
//! each call starts with all that earlier calls have learnt.

use super::policy::Ledger;
use super::problem::{Goal, Poll, Problem, Search};
use super::proposer::Proposer;
use super::steering::Steering;
use super::{Statistics, Strategy};
use crate::check::{Checker, Minimality};
use crate::encode::{Lit, add_block, add_nogood};
use std::time::Instant;

pub(super) struct Worker {
    pub proposer: Proposer,
    strategy: Strategy,
    components: Vec<(Checker, Ledger)>,
    /// The components in which the last candidate is not minimal.
    failed: Vec<usize>,
    steering: Steering,
}

impl Worker {
    pub fn new(strategy: Strategy, number: usize) -> Worker {
        Worker {
            proposer: Proposer::new(number),
            strategy,
            components: Vec::new(),
            failed: Vec::new(),
            steering: Steering::default(),
        }
    }

    pub fn search(
        &mut self,
        problem: &Problem,
        goal: Goal<'_>,
        statistics: &mut Statistics,
        poll: Poll<'_>,
    ) -> Search {
        self.components.resize_with(problem.components.len(), Default::default);
        self.steering.start_search();
        loop {
            match self.steering.propose(&mut self.proposer, problem, goal, statistics, poll) {
                Search::Found => statistics.candidates += 1,
                end => return end,
            }
            let Proposer { sums, assignment, .. } = &mut self.proposer;
            if !sums.are_right() {
                sums.refine(&mut problem.write(), assignment, &mut self.steering.hint);
            } else if !self.check(problem, statistics, poll) {
                return Search::Stopped;
            } else if self.failed.is_empty() {
                return Search::Found;
            } else {
                let start = Instant::now();
                while let Some(index) = self.failed.pop() {
                    self.refine(problem, index, statistics);
                }
                statistics.refine_time += start.elapsed();
            }
        }
    }

    /// Lists the components in which the candidate is not minimal. Returns false if stopped.
    fn check(&mut self, problem: &Problem, statistics: &mut Statistics, poll: Poll<'_>) -> bool {
        self.failed.clear();
        if self.components.is_empty() {
            return true;
        }
        let (start, mut stopped) = (Instant::now(), false);
        for (index, (checker, _)) in self.components.iter_mut().enumerate() {
            let (component, candidate) = (&problem.components[index], &self.proposer.assignment);
            match checker.check(component, candidate, &mut || poll(statistics, 0)) {
                Minimality::Minimal => {}
                Minimality::NotMinimal => self.failed.push(index),
                Minimality::Stopped => stopped = true,
            }
        }
        statistics.check_time += start.elapsed();
        !stopped
    }

    /// Excludes the candidate for its failure in one component.
    fn refine(&mut self, problem: &Problem, index: usize, statistics: &mut Statistics) {
        let (component, (checker, ledger)) =
            (&problem.components[index], &mut self.components[index]);
        let plan = ledger.plan(self.strategy, component);
        if plan.nogoods {
            let (sets, candidate) = (checker.unfounded_sets(component), &self.proposer.assignment);
            let circuit = &mut problem.write();
            sets.rows().for_each(|set| add_nogood(circuit, component, set, candidate));
            statistics.nogoods += sets.len() as u64;
        }
        if plan.block {
            let circuit = &mut problem.write();
            let (shared, nodes) = (circuit.clauses.len(), circuit.len());
            add_block(circuit, component, &checker.smaller);
            let size = circuit.len() - nodes + circuit.clauses.len() - shared;
            if ledger.buy_block(self.strategy, component, size) {
                self.proposer.add(circuit, shared);
                statistics.blocks += 1;
                log::debug!("component {index}: block of {size} gates and clauses");
            }
            // A block is this worker's own choice, so its clauses leave the circuit again.
            circuit.clauses.truncate(shared);
        }
        // Unless it lacks an atom that must be true, the smaller model is a step towards a
        // minimal one, and the next candidate had best lie within it.
        let atoms = component.truth.iter().zip(&checker.smaller);
        let lacking = atoms.filter(|atom| !*atom.1).map(|atom| !*atom.0);
        if component.k > 0 && lacking.clone().all(|lit| lit != Lit::FALSE) {
            self.steering.hint.extend(lacking);
        }
    }
}
