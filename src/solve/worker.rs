//! The loop: find a candidate, check it, refine, and go on.
//!
//! Every clause that a worker adds holds in all answer sets. So nothing is ever taken back, and
//! each call starts with all that earlier calls have learnt.

use super::policy::Ledger;
use super::{Statistics, Strategy};
use crate::check::{Checker, MAX_MINCHECK_K, Minimality};
use crate::encode::{
    Assignment, Circuit, Cnf, Component, Cone, Lit, Phases, add_block, add_nogood,
};
use crate::sat::{Answer, Sat, SatLit};
use crate::tune;
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};
use std::time::Instant;

/// What all workers have in common. They share nogoods by requiring them of the one circuit.
#[derive(Default)]
pub(super) struct Problem {
    pub circuit: RwLock<Circuit>,
    pub components: Vec<Component>,
    /// The gates that are read from a candidate.
    pub reported: Cone,
}

impl Problem {
    pub fn read(&self) -> RwLockReadGuard<'_, Circuit> {
        self.circuit.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> RwLockWriteGuard<'_, Circuit> {
        self.circuit.write().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn circuit_mut(&mut self) -> &mut Circuit {
        self.circuit.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The answer set that a call looks for.
#[derive(Clone, Copy)]
pub(super) struct Goal<'a> {
    pub all_of: &'a [Lit],
    /// A clause for this call only.
    pub one_of: Option<&'a [Lit]>,
}

pub(super) enum Search {
    /// The answer set is in the worker's assignment.
    Found,
    /// There is none, for lack of these assumptions.
    Exhausted(Vec<Lit>),
    Stopped,
}

/// Tells a worker when to stop, given its statistics and the conflicts of its running SAT call.
pub(super) type Poll<'a> = &'a mut dyn FnMut(&Statistics, u64) -> bool;

pub(super) struct Worker {
    sat: Sat,
    cnf: Cnf,
    /// How many of the circuit's clauses the SAT instance has.
    pub taken: usize,
    strategy: Strategy,
    components: Vec<(Checker, Ledger)>,
    pub assignment: Assignment,
    failed: Vec<usize>,
    assumptions: Vec<SatLit>,
    temporary: Vec<SatLit>,
}

impl Worker {
    /// Workers with different numbers search in different ways.
    pub fn new(strategy: Strategy, number: usize) -> Worker {
        let t = |name, default| tune(name, default) as i32;
        let sat = Sat::new(&[
            (c"seed", number as i32),
            (c"lucky", t("LUCKY", 0)),
            (c"reverse", t("REV", 0)),
            (c"ilb", t("ILB", 1)),
            (c"elim", t("ELIM", 1)),
            (c"chrono", t("CHRONO", 1)),
            (c"stabilizeonly", t("STABLE", 0)),
            (c"stabilize", t("STABILIZE", 1)),
            (c"inprocessing", t("INP", 1)),
            (c"walk", t("WALK", 1)),
            (c"target", t("TARGET", 1)),
            (c"rephase", t("REPHASE", 1)),
            (c"forcephase", t("FORCE", 0)),
            (c"restartint", t("RINT", 2)),
        ]);
        let phases = Phases {
            inputs: (tune("PI", 0) == 1) ^ (number % 2 == 1),
            gates: tune("PG", 0) == 1,
            full: tune("FULL", 0) == 1,
        };
        Worker {
            sat,
            cnf: Cnf::new(phases),
            taken: 0,
            strategy,
            components: Vec::new(),
            assignment: Assignment::default(),
            failed: Vec::new(),
            assumptions: Vec::new(),
            temporary: Vec::new(),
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
        loop {
            if let Some(end) = self.find_candidate(problem, goal, statistics, poll) {
                return end;
            }
            if !self.check_candidate(problem, statistics, poll) {
                return Search::Stopped;
            }
            if self.failed.is_empty() {
                return Search::Found;
            }
            self.refine(problem, statistics);
        }
    }

    /// Gives the SAT instance the clauses that the circuit has gained.
    pub fn catch_up(&mut self, circuit: &Circuit, statistics: &mut Statistics) {
        self.cnf.add(circuit, &mut self.sat, &circuit.clauses, self.taken);
        self.taken = circuit.clauses.len();
        (statistics.variables, statistics.clauses) = (self.cnf.variables, self.cnf.clauses);
    }

    /// Puts the next candidate in the assignment, or says why there is none.
    fn find_candidate(
        &mut self,
        problem: &Problem,
        goal: Goal<'_>,
        statistics: &mut Statistics,
        poll: Poll<'_>,
    ) -> Option<Search> {
        if poll(statistics, 0) {
            return Some(Search::Stopped);
        }
        let start = Instant::now();
        {
            let circuit = problem.read();
            self.catch_up(&circuit, statistics);
            let mut translate = |lit: &Lit| self.cnf.literal(&circuit, &mut self.sat, *lit);
            self.assumptions.clear();
            self.assumptions.extend(goal.all_of.iter().map(&mut translate));
            self.temporary.clear();
            self.temporary.extend(goal.one_of.into_iter().flatten().map(&mut translate));
        }
        let temporary = goal.one_of.map(|_| &self.temporary[..]);
        let before = self.sat.conflicts();
        let end = match self
            .sat
            .solve(&self.assumptions, temporary, &mut |conflicts| poll(statistics, conflicts))
        {
            Answer::Satisfiable(model) => {
                let input =
                    |lit: Lit| self.cnf.existing(lit).is_some_and(|literal| model.holds(literal));
                self.assignment.evaluate(&problem.read(), &problem.reported, input);
                None
            }
            Answer::Unsatisfiable(failure) => {
                let assumed =
                    goal.all_of.iter().zip(&self.assumptions).filter(|_| temporary.is_none());
                Some(Search::Exhausted(
                    assumed.filter(|a| failure.uses(*a.1)).map(|a| *a.0).collect(),
                ))
            }
            Answer::Stopped => Some(Search::Stopped),
        };
        statistics.conflicts += self.sat.conflicts() - before;
        statistics.search_time += start.elapsed();
        end
    }

    /// Lists the components in which the candidate is not minimal. Returns false if stopped.
    fn check_candidate(
        &mut self,
        problem: &Problem,
        statistics: &mut Statistics,
        poll: Poll<'_>,
    ) -> bool {
        statistics.candidates += 1;
        self.failed.clear();
        if self.components.is_empty() {
            return true;
        }
        let start = Instant::now();
        let mut stopped = false;
        for (index, (component, (checker, _))) in
            problem.components.iter().zip(&mut self.components).enumerate()
        {
            match checker.check(
                component,
                &self.assignment,
                tune("MAXK", MAX_MINCHECK_K as i64) as usize,
                &mut || poll(statistics, 0),
            ) {
                Minimality::Minimal => {}
                Minimality::NotMinimal => self.failed.push(index),
                Minimality::Stopped => stopped = true,
            }
        }
        statistics.check_time += start.elapsed();
        !stopped
    }

    fn refine(&mut self, problem: &Problem, statistics: &mut Statistics) {
        let start = Instant::now();
        for index in std::mem::take(&mut self.failed) {
            let (component, (checker, ledger)) =
                (&problem.components[index], &mut self.components[index]);
            let refinement = ledger.refinement(self.strategy, component);
            if refinement.nogoods {
                let sets = checker.unfounded_sets(component);
                let circuit = &mut problem.write();
                sets.rows().for_each(|set| add_nogood(circuit, component, set, &self.assignment));
                statistics.nogoods += sets.len() as u64;
            }
            if refinement.block {
                // A block is this worker's own choice, so its clauses leave the circuit again.
                let circuit = &mut problem.write();
                let (shared, before) = (circuit.clauses.len(), self.cnf.clauses);
                add_block(circuit, component, &checker.smaller);
                self.cnf.add(circuit, &mut self.sat, &circuit.clauses, shared);
                circuit.clauses.truncate(shared);
                ledger.record_block((self.cnf.clauses - before) as usize);
                statistics.blocks += 1;
                log::debug!("component {index}: block of {} clauses", self.cnf.clauses - before);
            }
        }
        statistics.refine_time += start.elapsed();
    }
}
