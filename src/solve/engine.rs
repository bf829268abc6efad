//! An encoded program with its workers: the oracle that every kind of query asks for answer sets.

use super::problem::{Goal, Poll, Problem, Search};
use super::worker::Worker;
use super::{Options, Statistics, portfolio};
use crate::Error;
use crate::encode::{Assignment, Circuit, Encoding, Lit, add_numbered_block, require_small};
use crate::program::{Atom, Program};
use crate::solve::Strategy;
use hashbrown::HashSet;

const MAX_THREADS: usize = 64;

/// The engine is worth building anew once the leftovers of queries are this many times the size
/// of all else, which every SAT call pays for, and at least [`MIN_LEFTOVERS`] nodes and clauses.
const LEFTOVER_RATIO: usize = 2;
const MIN_LEFTOVERS: usize = 2_000;

pub(super) struct Engine {
    pub program_identity: u64,
    pub encoding: Encoding,
    problem: Problem,
    /// The program's atoms in each component's backdoor.
    pub backdoors: Vec<Vec<Atom>>,
    /// How many components have their eager blocks.
    expanded: usize,
    workers: Vec<Worker>,
    /// The worker that found the last answer set.
    winner: usize,
    /// Nodes and clauses made for queries.
    pub leftovers: usize,
}

impl Engine {
    pub fn new(program: &Program, options: &Options) -> Engine {
        let workers = (0..options.threads.clamp(1, MAX_THREADS))
            .map(|number| Worker::new(portfolio::strategy(options.strategy, number), number));
        Engine {
            program_identity: program.identity.0,
            encoding: Encoding::default(),
            problem: Problem::default(),
            backdoors: Vec::new(),
            expanded: 0,
            workers: workers.collect(),
            winner: 0,
            leftovers: 0,
        }
    }

    /// Whether a new engine would be much leaner.
    pub fn is_cluttered(&self) -> bool {
        let lasting = self.problem.read().len().saturating_sub(self.leftovers);
        self.leftovers > MIN_LEFTOVERS + LEFTOVER_RATIO * lasting
    }

    /// Encodes what the program has gained.
    pub fn extend(
        &mut self,
        program: &Program,
        backdoor: &HashSet<Atom>,
        statistics: &mut Statistics,
    ) {
        let addition = self.encoding.extend(self.problem.circuit_mut(), program, backdoor);
        for worker in &mut self.workers {
            worker.proposer.follow(self.problem.circuit_mut(), &addition.guidance);
        }
        self.problem.favourites.extend(addition.guidance.favourites);
        for component in addition.components {
            let members =
                component.atoms.iter().zip(&component.in_backdoor).filter(|member| *member.1);
            self.backdoors
                .push(members.filter_map(|member| addition.origin[member.0.index()]).collect());
            self.watch(component.gates());
            statistics.components += 1;
            statistics.backdoor = statistics.backdoor.max(component.k);
            statistics.possible_blocks += (component.k as f64).exp2();
            self.problem.components.push(component);
        }
        let truth = self.encoding.truth().to_vec();
        self.watch(truth);
        (statistics.atoms, statistics.rules) = (program.atoms().len(), program.rules.len());
    }

    /// Gives the first worker all that the strategy starts with.
    pub fn load(&mut self, strategy: Strategy, statistics: &mut Statistics) -> Result<(), Error> {
        let Problem { circuit, components, .. } = &mut self.problem;
        let circuit = circuit.get_mut().unwrap_or_else(std::sync::PoisonError::into_inner);
        if strategy == Strategy::Eager && self.expanded < components.len() {
            require_small(components)?;
            for component in &components[self.expanded..] {
                (0..1 << component.k)
                    .for_each(|index| add_numbered_block(circuit, component, index));
                statistics.blocks += 1 << component.k;
            }
            self.expanded = components.len();
        }
        self.workers[0].proposer.catch_up(circuit, statistics);
        Ok(())
    }

    pub fn component_sizes(&self) -> impl Iterator<Item = usize> {
        self.problem.components.iter().map(|component| component.len())
    }

    /// Builds gates or clauses for a query. Clauses must keep every answer set unless some new
    /// input is assumed.
    pub fn build<T>(&mut self, build: impl FnOnce(&mut Circuit, &Encoding) -> T) -> T {
        let circuit = self.problem.circuit_mut();
        let before = circuit.len() + circuit.clauses.len();
        let built = build(circuit, &self.encoding);
        self.leftovers += circuit.len() + circuit.clauses.len() - before;
        built
    }

    /// Makes these gates readable in the answer sets found from now on.
    pub fn watch(&mut self, gates: impl IntoIterator<Item = Lit>) {
        let Problem { circuit, reported, .. } = &mut self.problem;
        reported
            .extend(circuit.get_mut().unwrap_or_else(std::sync::PoisonError::into_inner), gates);
    }

    pub fn search(
        &mut self,
        goal: Goal<'_>,
        statistics: &mut Statistics,
        poll: Poll<'_>,
    ) -> Search {
        let (winner, result) =
            portfolio::race(&mut self.workers, &self.problem, goal, statistics, poll);
        self.winner = winner;
        let clauses = &mut self.problem.circuit_mut().clauses;
        if self.workers.iter().all(|worker| worker.proposer.taken == clauses.len()) {
            clauses.truncate(0);
            self.workers.iter_mut().for_each(|worker| worker.proposer.taken = 0);
        }
        result
    }

    /// The answer set of the last search.
    pub fn answer(&self) -> &Assignment {
        &self.workers[self.winner].proposer.assignment
    }
}
