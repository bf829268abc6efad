//! The SAT instance that proposes candidates.

use super::Statistics;
use super::problem::{Goal, Poll, Problem, Search};
use super::sums::Sums;
use crate::encode::{Assignment, Circuit, Cnf, Guidance, Lit, Phase};
use crate::sat::{Answer, Sat, SatLit};
use std::time::Instant;

/// The conflicts in one unit of the Luby sequence of restarts.
const RESTART_UNIT: i32 = 64;

pub(super) struct Proposer {
    sat: Sat,
    cnf: Cnf,
    /// How many of the circuit's clauses the instance has.
    pub taken: usize,
    /// How many variables it had in the last call.
    variables: usize,
    pub sums: Sums,
    /// The last candidate.
    pub assignment: Assignment,
    assumptions: Vec<SatLit>,
    temporary: Vec<SatLit>,
}

impl Proposer {
    /// Proposers with different numbers search in different ways.
    pub fn new(number: usize) -> Proposer {
        let is_even = i32::from(number.is_multiple_of(2));
        let sat = Sat::new(&[
            (c"seed", number as i32),
            // These guesses would be tried again in every call.
            (c"lucky", 0),
            // Variables are decided in the order of their numbers, which follows the guidance.
            (c"reverse", is_even),
            // Each call would otherwise begin with rapid restarts, and most calls are short.
            (c"stabilizeonly", is_even),
            // Bumping the reasons of learnt literals too draws the search from inputs to gates.
            (c"bumpreason", 0),
            (c"reluctant", RESTART_UNIT),
        ]);
        Proposer {
            sat,
            cnf: Cnf::new(Phase::Asked),
            taken: 0,
            variables: 0,
            sums: Sums::default(),
            assignment: Assignment::default(),
            assumptions: Vec::new(),
            temporary: Vec::new(),
        }
    }

    pub fn follow(&mut self, circuit: &Circuit, guidance: &Guidance) {
        self.cnf.follow(circuit, guidance);
    }

    /// Gives the instance the clauses that the circuit has gained.
    pub fn catch_up(&mut self, circuit: &Circuit, statistics: &mut Statistics) {
        self.add(circuit, self.taken);
        self.taken = circuit.clauses.len();
        (statistics.variables, statistics.clauses) = (self.cnf.variables, self.cnf.clauses);
    }

    /// Gives the instance the circuit's clauses from row `start` on.
    pub fn add(&mut self, circuit: &Circuit, start: usize) {
        self.cnf.add(circuit, &mut self.sat, start);
    }

    /// Looks for a candidate. One that is found is in the assignment, and in the hands of `sums`.
    pub fn propose(
        &mut self,
        problem: &Problem,
        goal: Goal<'_>,
        statistics: &mut Statistics,
        poll: Poll<'_>,
    ) -> Search {
        if poll(statistics, 0) {
            return Search::Stopped;
        }
        let (start, before) = (Instant::now(), self.sat.conflicts());
        self.prepare(&problem.read(), goal, statistics);
        let temporary = goal.one_of.map(|_| &self.temporary[..]);
        let mut should_stop = |conflicts| poll(statistics, conflicts);
        let result = match self.sat.solve(&self.assumptions, temporary, &mut should_stop) {
            Answer::Satisfiable(model) => {
                let claims = |lit: Lit| self.cnf.existing(lit).is_some_and(|l| model.holds(l));
                let circuit = problem.read();
                self.assignment.evaluate(&circuit, &problem.reported, claims);
                self.assignment.evaluate(&circuit, &self.sums.cone, claims);
                self.sums.compare(&self.assignment, claims);
                Search::Found
            }
            Answer::Unsatisfiable(failure) => {
                let assumed = goal.all_of.iter().zip(&self.assumptions);
                let blamed = assumed.filter(|pair| temporary.is_none() && failure.uses(*pair.1));
                Search::Exhausted(blamed.map(|pair| *pair.0).collect())
            }
            Answer::Stopped => Search::Stopped,
        };
        statistics.conflicts += self.sat.conflicts() - before;
        statistics.search_time += start.elapsed();
        result
    }

    fn prepare(&mut self, circuit: &Circuit, goal: Goal<'_>, statistics: &mut Statistics) {
        self.catch_up(circuit, statistics);
        let has_grown = std::mem::replace(&mut self.variables, self.cnf.variables) < self.variables;
        let mut translate = |lit: &Lit| self.cnf.literal(circuit, &mut self.sat, *lit);
        self.assumptions.clear();
        self.assumptions.extend(goal.all_of.iter().map(&mut translate));
        // Any assumption makes CaDiCaL start afresh, not from the last candidate's trail. That is
        // worth its cost when new gates may lead somewhere else.
        if has_grown {
            self.assumptions.push(translate(&Lit::TRUE));
        }
        self.temporary.clear();
        self.temporary.extend(goal.one_of.into_iter().flatten().map(&mut translate));
        self.sums.track(circuit, &self.cnf.deferred);
    }
}
