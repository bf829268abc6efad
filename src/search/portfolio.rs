//! An encoded program with its workers, which every kind of query asks for answer sets.

use super::advice::{Advice, Domain};
use super::problem::Problem;
use super::race::{race, worker};
use super::request::{Meter, Reply, Request};
use super::statistics::{Side, Statistics};
use super::strategy::Strategy;
use super::variation::Variation;
use super::worker::Worker;
use crate::allocator::release_free_pages;
use crate::encode::{Assignment, Circuit, Encoding, Lit, add_all_blocks};
use crate::error::Error;
use crate::program::{Atom, Program};
use crate::table::Table;
use crate::tuning::Tuning;
use hashbrown::HashSet;
use std::sync::atomic::Ordering;

const MAX_THREADS: usize = 64;

/// A portfolio is worth building anew once the leftovers of queries are this many times the size
/// of all else, which every search pays for, and at least [`MIN_LEFTOVERS`] nodes and clauses.
const LEFTOVER_RATIO: usize = 2;
const MIN_LEFTOVERS: usize = 2_000;

/// Encoding this many nodes and clauses leaves tens of megabytes of holes in the heap.
const LARGE_LAYER: usize = 2_000_000;

pub(crate) struct Portfolio {
    pub program_identity: u64,
    pub tuning: Tuning,
    variation: Variation,
    pub(super) problem: Problem,
    /// The program's atoms in each component's backdoor.
    pub backdoors: Table<Atom>,
    /// How many components have their eager blocks.
    expanded: usize,
    pub(super) workers: Vec<Worker>,
    /// The worker that has replied last.
    winner: usize,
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
            variation,
            problem: Problem::default(),
            backdoors: Table::default(),
            expanded: 0,
            workers: (0..threads).map(|number| worker(strategy, number, threads, tuning)).collect(),
            winner: 0,
            guards: Vec::new(),
        }
    }

    #[inline]
    pub fn encoding(&self) -> &Encoding {
        &self.problem.encoding
    }

    /// Whether a new portfolio would be much leaner.
    pub fn is_cluttered(&self) -> bool {
        let leftovers = self.problem.leftovers.load(Ordering::Relaxed);
        let lasting = self.problem.read().len().saturating_sub(leftovers);
        leftovers > MIN_LEFTOVERS + LEFTOVER_RATIO * lasting
    }

    /// Encodes what the program has gained.
    pub fn extend(
        &mut self,
        program: &Program,
        backdoor: &HashSet<Atom>,
        statistics: &mut Statistics,
    ) {
        let (circuit, encoding) = self.problem.open();
        // As clauses, a term of a sum takes a few gates.
        let size = |circuit: &Circuit| circuit.size() + 2 * circuit.term_count();
        let (before, first) = (size(circuit), encoding.components.len());
        let mut addition = encoding.extend(circuit, program, backdoor);
        self.variation.apply(circuit, &mut addition.guidance);
        let (growth, truth) = (size(circuit) - before, encoding.truth().to_vec());
        let has_head_cycles = encoding.components.since(first).any(|component| component.k > 0);
        for evidence in self.workers.iter_mut().map(|worker| &mut worker.proposers.evidence) {
            evidence.gates += growth as u64;
            evidence.has_head_cycles |= has_head_cycles;
        }
        self.problem.favourites.extend(&addition.guidance.favourites);
        self.problem.guidance.push(addition.guidance);
        self.problem.report(truth);
        let components = &self.problem.encoding.components;
        for (id, component) in components.ids_since(first).zip(components.since(first)) {
            let members = components.atoms(id).iter().zip(component.in_backdoor);
            let members = members.filter(|member| *member.1);
            self.backdoors.push(members.filter_map(|member| addition.origin[member.0.index()]));
            statistics.components += 1;
            statistics.backdoor = statistics.backdoor.max(component.k);
            statistics.possible_blocks += (component.k as f64).exp2();
        }
        self.problem.report_components(first);
        (statistics.atoms, statistics.rules) = (program.atoms().len(), program.rules.len());
        if growth > LARGE_LAYER {
            release_free_pages();
        }
    }

    /// Brings the domain heuristic up to date with the program, which is encoded.
    pub fn set_heuristic(&mut self, program: &Program, domain: &Domain) {
        let (circuit, encoding) = self.problem.open();
        let advice = Advice::new(program, domain, circuit, encoding);
        if advice != self.problem.advice.0 {
            self.problem.report(advice.subjects.iter().copied().chain(advice.conditions()));
            for worker in &mut self.workers {
                worker.proposers.evidence.has_advice = !advice.statements.is_empty();
            }
            self.problem.advice = (advice, self.problem.advice.1 + 1);
        }
    }

    pub fn heuristic(&self) -> &Advice {
        &self.problem.advice.0
    }

    /// Adds all blocks of all components, unless they are too many.
    pub fn expand(&mut self, statistics: &mut Statistics) -> Result<(), Error> {
        let components = &self.problem.encoding.components;
        if self.expanded < components.len() {
            statistics.blocks +=
                add_all_blocks(&mut self.problem.write(), components, self.expanded)?;
            self.expanded = components.len();
        }
        Ok(())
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
        let reply;
        (self.winner, reply) = match &mut self.workers[..] {
            [only] => (0, only.search(problem, request, meter)),
            several => race(several, problem, request, head_start, meter),
        };
        meter.statistics.winner = self.winner;
        self.drop_taken_clauses();
        reply
    }

    #[inline]
    fn drop_taken_clauses(&mut self) {
        let taken = self.workers.iter().map(|worker| worker.proposers.clauses_taken()).min();
        if taken > Some(0) && taken == Some(self.problem.read().clauses.len()) {
            self.problem.write().clauses = Default::default();
            for proposers in self.workers.iter_mut().map(|worker| &mut worker.proposers) {
                (proposers.native.intake.progress.clauses, proposers.sat.progress.clauses) = (0, 0);
            }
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
        let source = (proposers.side == Side::Native).then_some(self.winner);
        let is_same = std::mem::replace(&mut changes.source, source) == source;
        source.is_some() && proposers.native.take_changes(&mut changes.literals) && is_same
    }

    /// If the native search found that answer set, appends few literals that matter and that fix,
    /// with the assumptions, all gates that do. Returns whether it did.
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

    /// After a search without `one_of` that found nothing: assumptions that cannot hold with the
    /// first `given` ones, as positions after those. There is at least one such core.
    pub fn cores(&mut self, given: usize, wants_more: bool) -> Vec<Vec<usize>> {
        let proposers = &mut self.workers[self.winner].proposers;
        match proposers.side {
            Side::Native => proposers.native.cores(given, wants_more),
            Side::Sat => {
                vec![proposers.sat.core.iter().filter_map(|at| at.checked_sub(given)).collect()]
            }
        }
    }
}
