//! An encoded program with its workers, which every kind of query asks for answer sets.

use super::heuristic::{Domain, DomainHeuristic};
use super::problem::Problem;
use super::race::{Winner, race_for_answer, workers};
use super::request::{Meter, Reply, Request};
use super::statistics::Side;
use super::strategy::Strategy;
use super::theory::Common;
use super::upkeep::Pending;
use super::variation::Variation;
use super::worker::Worker;
use crate::encode::{Assignment, Circuit, EagerBlocks, Encoding, Lit, Reserve};
use crate::error::Error;
use crate::program::{Atom, Program};
use crate::table::Table;
use crate::tuning::Tuning;

const MAX_THREADS: usize = 64;

pub(crate) struct Portfolio {
    pub program_identity: u64,
    pub tuning: Tuning,
    /// Whether all workers search natively only.
    pub(super) is_native: bool,
    pub(super) variation: Variation,
    pub(super) problem: Problem,
    /// The layer that a stop has left unfinished. The problem means nothing meanwhile.
    pub(super) pending: Option<Pending>,
    /// The program's atoms in each component's backdoor.
    pub backdoors: Table<Atom>,
    eager_blocks: EagerBlocks,
    pub(super) workers: Vec<Worker>,
    /// The worker that has replied last.
    pub(super) winner: usize,
    pub(super) theory: Option<Common>,
    /// The guards that are not retired yet.
    guards: Vec<Lit>,
}

/// How an answer set differs from the one that was read before.
#[derive(Default)]
pub(crate) struct Changes {
    /// The gates that have turned true, in order. One may be there with both signs.
    pub literals: Vec<Lit>,
    /// The worker whose native search found the one before.
    source: Option<usize>,
}

impl Portfolio {
    pub fn new(
        program: &Program,
        strategy: Strategy,
        threads: usize,
        variation: Variation,
        tuning: Tuning,
    ) -> Portfolio {
        let threads = threads.clamp(1, MAX_THREADS);
        Portfolio {
            program_identity: program.identity.0,
            tuning,
            is_native: strategy == Strategy::Native,
            variation,
            problem: Problem::default(),
            backdoors: Table::default(),
            pending: None,
            eager_blocks: EagerBlocks::default(),
            workers: workers(strategy, threads, tuning),
            winner: 0,
            theory: None,
            guards: Vec::new(),
        }
    }

    #[inline]
    pub fn encoding(&self) -> &Encoding {
        &self.problem.encoding
    }

    /// Brings the domain heuristic up to date with the program, which is encoded.
    pub fn set_heuristic(&mut self, program: &Program, domain: &Domain) {
        let (circuit, encoding) = self.problem.open();
        let heuristic = DomainHeuristic::new(program, domain, circuit, encoding, false);
        if heuristic != self.problem.heuristic {
            self.problem.report(heuristic.subjects.iter().copied().chain(heuristic.conditions()));
            for worker in &mut self.workers {
                worker.proposers.evidence.has_heuristic = !heuristic.statements.is_empty();
            }
            self.problem.heuristic = heuristic;
            self.problem.heuristic_version += 1;
        }
    }

    pub fn heuristic(&self) -> &DomainHeuristic {
        &self.problem.heuristic
    }

    /// Adds all blocks of all components, unless they are too many, and counts them.
    pub fn add_all_blocks(&mut self, count: &mut u64, reserve: Reserve<'_>) -> Result<(), Error> {
        let (circuit, encoding) = self.problem.open();
        self.eager_blocks.complete(circuit, &encoding.components, count, reserve)
    }

    pub fn component_sizes(&self) -> impl Iterator<Item = usize> {
        self.problem.encoding.components.since(0).map(|component| component.len())
    }

    /// Builds gates or clauses for a query. Clauses must keep every answer set unless some new
    /// input is assumed.
    pub fn build<T>(&mut self, build: impl FnOnce(&mut Circuit, &Encoding) -> T) -> T {
        let (circuit, encoding) = self.problem.open();
        let before = circuit.size();
        let built = build(circuit, encoding);
        let growth = circuit.size() - before;
        *self.problem.leftovers.get_mut() += growth;
        built
    }

    /// A new literal to assume, which switches on the clauses that are [required](Self::require)
    /// under it.
    pub fn new_guard(&mut self) -> Lit {
        let guard = self.build(|circuit, _| circuit.input());
        self.guards.push(guard);
        guard
    }

    /// Requires a clause wherever the guard is assumed.
    pub fn require(&mut self, guard: Lit, clause: impl IntoIterator<Item = Lit>) {
        self.build(|circuit, _| circuit.require(clause.into_iter().chain([!guard])));
    }

    /// Makes all guards false for good, which satisfies their clauses.
    pub fn retire_guards(&mut self) {
        for guard in std::mem::take(&mut self.guards) {
            self.build(|circuit, _| circuit.require([!guard]));
        }
    }

    /// Makes these gates readable in the answer sets found from now on.
    pub fn report(&mut self, gates: impl IntoIterator<Item = Lit>) {
        self.problem.report(gates);
    }

    /// Looks for an answer set. The first `unchanged` assumptions are as in the last request.
    #[inline]
    pub fn search(
        &mut self,
        request: Request<'_>,
        unchanged: usize,
        meter: &mut Meter<'_>,
    ) -> Reply {
        for worker in &mut self.workers {
            worker.proposers.native.keep_assumptions(unchanged);
        }
        let (problem, head_start) = (&self.problem, self.tuning.head_start);
        let sole_worker = match self.workers.len() {
            1 => Some(0),
            _ => self.theory.as_ref().and_then(|theory| theory.sole_worker),
        };
        let Winner { number, result: reply } = match sole_worker {
            Some(number) => {
                Winner { number, result: self.workers[number].search(problem, request, meter) }
            }
            None => race_for_answer(&mut self.workers, problem, request, head_start, meter),
        };
        (self.winner, meter.statistics.winner) = (number, number);
        self.drop_taken_clauses();
        reply
    }

    #[inline]
    pub(super) fn drop_taken_clauses(&mut self) {
        let taken = self.workers.iter().map(|worker| worker.proposers.clauses_taken()).min();
        if taken > Some(0) && taken == Some(self.problem.read().clauses.len()) {
            self.problem.write().clauses = Default::default();
            self.workers.iter_mut().for_each(|worker| worker.proposers.forget_clauses());
        }
    }

    /// The answer set of the last search.
    #[inline]
    pub fn answer(&self) -> &Assignment {
        self.workers[self.winner].proposers.candidate()
    }

    /// Whether the native search has found that answer set.
    #[inline]
    pub fn is_native_answer(&self) -> bool {
        self.workers[self.winner].proposers.side == Side::Native
    }

    /// Finds how that answer set differs from the one of the last call with these `changes`.
    /// Returns false if that is not known.
    #[inline]
    pub fn read_changes(&mut self, changes: &mut Changes) -> bool {
        let proposers = &mut self.workers[self.winner].proposers;
        if proposers.side != Side::Native {
            changes.source = None;
            return false;
        }
        let is_known = proposers.native.take_changes(&mut changes.literals);
        let last_source = changes.source.replace(self.winner);
        is_known && last_source == Some(self.winner)
    }

    /// Appends the decision literals of that answer set: a few gates that `matter` and that, with
    /// the assumptions, fix all other such gates. Returns false if the SAT instance has found the
    /// answer set, since it does not tell its decisions.
    #[inline]
    pub fn decision_literals(
        &self,
        matters: impl Fn(Lit) -> bool,
        literals: &mut Vec<Lit>,
    ) -> bool {
        if self.is_native_answer() {
            self.workers[self.winner].proposers.native.decision_literals(matters, literals);
        }
        self.is_native_answer()
    }

    /// See [`Proposers::cores`](super::proposers::Proposers::cores).
    pub fn cores(&mut self, given: usize, wants_more: bool) -> Vec<Vec<usize>> {
        self.workers[self.winner].proposers.cores(given, wants_more)
    }
}
