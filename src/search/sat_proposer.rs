//! The SAT instance as a source of candidates.

use super::problem::{Problem, Progress, news};
use super::request::{Meter, Reply, Request};
use super::statistics::Side;
use super::sums::Sums;
use crate::encode::{
    Assignment, Circuit, Cnf, Cone, Gate, Lit, Phase, add_acyclicity, add_definition, is_small,
};
use crate::sat::{Answer, ClauseSink, Sat, SatLit};
use crate::table::Table;
use crate::tuning::Tuning;
use std::mem::replace;
use std::sync::atomic::Ordering;
use std::time::Instant;

/// The conflicts in one unit of the Luby sequence of restarts.
const RESTART_UNIT: i32 = 64;

/// The instance does not tell its work, so this is estimated: for adding a clause, and for each
/// variable in a call.
const LOAD_WORK: u64 = 70;
const CALL_WORK: u64 = 20;

/// A conflict takes this much or as much as in the native search, and more for the variables that
/// only this instance has.
const CONFLICT_WORK: u64 = 3_000;
const VARIABLES_PER_STEP: u64 = 4;

/// The clauses that are added between two looks at the meter.
const BATCH: usize = 20_000;

pub(super) struct SatProposer {
    sat: Sat,
    cnf: Cnf,
    pub progress: Progress,
    /// Clauses for this instance alone that it has yet to get.
    pending: Vec<Table<Lit>>,
    /// How many of the thresholds in use were defined or tracked.
    thresholds: usize,
    /// How many variables and clauses it had in the last call.
    size: (usize, u64),
    /// The work of a conflict, and the number of variables, of the native search.
    pub yardstick: (u64, usize),
    sums: Sums,
    reported: Cone,
    /// The last candidate.
    pub assignment: Assignment,
    assumptions: Vec<SatLit>,
    temporary: Vec<SatLit>,
    /// The positions of the assumptions that the last refutation used.
    pub core: Vec<usize>,
}

impl SatProposer {
    /// Proposers with different numbers search in different ways.
    pub fn new(number: usize, shares_lemmas: bool, tuning: &Tuning) -> SatProposer {
        let is_even = i32::from(number.is_multiple_of(2));
        let mut sat = Sat::new(&[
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
        sat.lemmas = shares_lemmas.then(Vec::new);
        SatProposer {
            sat,
            cnf: Cnf::new(Phase::Asked),
            progress: Progress::default(),
            pending: Vec::new(),
            thresholds: 0,
            size: (0, 0),
            yardstick: (0, 0),
            sums: Sums::new(tuning.long_sum),
            reported: Cone::default(),
            assignment: Assignment::default(),
            assumptions: Vec::new(),
            temporary: Vec::new(),
            core: Vec::new(),
        }
    }

    /// Adds clauses that no other search gets, before the next call.
    pub fn add(&mut self, clauses: Table<Lit>) {
        self.pending.push(clauses);
    }

    /// Looks for a model within `max_conflicts`. It may be wrong about long sums.
    pub fn solve(
        &mut self,
        problem: &Problem,
        request: Request<'_>,
        max_conflicts: u64,
        meter: &mut Meter<'_>,
    ) -> Reply {
        if meter.has_run_out() || !self.catch_up(problem, meter) {
            return Reply::Paused;
        }
        let (start, before, mut counted) = (Instant::now(), self.sat.conflicts(), 0);
        self.prepare(problem, request, meter);
        let temporary = request.one_of.map(|_| &self.temporary[..]);
        let extra_variables = self.cnf.variables.saturating_sub(self.yardstick.1) as u64;
        let conflict_work =
            CONFLICT_WORK.max(self.yardstick.0) + extra_variables / VARIABLES_PER_STEP;
        let mut clock = start;
        let count = &mut |meter: &mut Meter<'_>, conflicts: u64| {
            if conflicts > counted {
                meter
                    .statistics
                    .count_time(Side::Sat, replace(&mut clock, Instant::now()).elapsed());
            }
            let new = conflicts - replace(&mut counted, conflicts);
            meter.statistics.count_conflicts(Side::Sat, new);
            meter.statistics.work += new * conflict_work;
        };
        let mut should_stop = |conflicts| {
            count(meter, conflicts);
            // A call starts afresh, so one that stops before any conflict has gained nothing.
            meter.is_stopped()
                || conflicts > max_conflicts
                || (conflicts > 0 && meter.has_run_out())
        };
        let reply = match self.sat.solve(&self.assumptions, temporary, &mut should_stop) {
            Answer::Satisfiable(model) => {
                let claims = |lit: Lit| self.cnf.existing(lit).is_some_and(|l| model.holds(l));
                let circuit = problem.read();
                self.assignment.evaluate(&circuit, &self.reported, claims);
                self.assignment.evaluate(&circuit, &self.sums.cone, claims);
                self.sums.compare(&self.assignment, claims);
                Reply::Found
            }
            Answer::Unsatisfiable(failure) => {
                let is_used =
                    |&at: &usize| temporary.is_none() && failure.uses(self.assumptions[at]);
                self.core = (0..request.assumptions.len()).filter(is_used).collect();
                Reply::Exhausted
            }
            Answer::Stopped => Reply::Paused,
        };
        count(meter, self.sat.conflicts() - before);
        let assigned =
            if reply == Reply::Found { self.cnf.variables } else { self.assumptions.len() };
        meter.statistics.work += CALL_WORK * (1 + assigned as u64);
        meter.statistics.count_time(Side::Sat, clock.elapsed());
        reply
    }

    /// Excludes the last model if it is wrong about a sum, and returns whether it was. `hint` may
    /// get a way to put it right.
    pub fn mend_sums(&mut self, problem: &Problem, hint: &mut Vec<Lit>) -> bool {
        let is_wrong = !self.sums.are_right();
        if is_wrong {
            let refine = |circuit: &mut Circuit| self.sums.refine(circuit, &self.assignment, hint);
            self.pending.push(problem.write().apart(refine));
        }
        is_wrong
    }

    /// Gives the instance all that the problem has gained. Returns false if it was stopped.
    pub fn catch_up(&mut self, problem: &Problem, meter: &mut Meter<'_>) -> bool {
        let mut clock = Instant::now();
        let layers = news(&problem.guidance, &mut self.progress.layers);
        layers.iter().for_each(|guidance| self.cnf.follow(&problem.read(), guidance));
        // New edges can close cycles with old ones, so the whole graph is encoded again.
        if !news(&problem.encoding.edges, &mut self.progress.edges).is_empty() {
            self.build(&mut problem.write(), |c| add_acyclicity(c, &problem.encoding.edges));
        }
        let reported = news(&problem.reported, &mut self.progress.reported);
        self.assignment.grow(problem.read().len());
        self.reported.extend(&problem.read(), reported.iter().copied());
        while self.add_batch(&problem.read()) {
            self.define_thresholds(problem);
            meter.statistics.setup_time += replace(&mut clock, Instant::now()).elapsed();
            if meter.is_stopped() {
                return false;
            }
        }
        self.define_thresholds(problem);
        if !layers.is_empty() {
            meter.statistics.setup_time += clock.elapsed();
        }
        true
    }

    /// Adds some of the shared clauses. Returns whether more are left.
    fn add_batch(&mut self, circuit: &Circuit) -> bool {
        let first = self.progress.clauses;
        self.progress.clauses = circuit.clauses.len().min(first + BATCH);
        self.cnf.add(circuit, &mut self.sat, circuit.clauses.rows_in(first..self.progress.clauses));
        self.progress.clauses < circuit.clauses.len()
    }

    /// Builds gates of the program for this instance alone. Like its others, they start false.
    fn build(&mut self, circuit: &mut Circuit, build: impl FnOnce(&mut Circuit)) {
        let first = circuit.len();
        self.pending.push(circuit.apart(build));
        self.cnf.prefer(circuit, circuit.nodes_since(first).map(|node| !Lit::of_node(node)));
    }

    /// Adds the pending clauses, and deals with the thresholds that come into use.
    fn define_thresholds(&mut self, problem: &Problem) {
        while !self.pending.is_empty() || self.thresholds < self.cnf.deferred.len() {
            let mut small = news(&self.cnf.deferred, &mut self.thresholds).to_vec();
            let circuit = &mut *problem.write();
            small.retain(|&lit| {
                if circuit.gate(lit.node()).0 == Gate::CostBound {
                    let before = circuit.len();
                    self.pending.push(circuit.apart(|circuit| add_definition(circuit, lit)));
                    problem.leftovers.fetch_add(circuit.len() - before, Ordering::Relaxed);
                } else if is_small(circuit, lit) {
                    return true;
                } else {
                    self.sums.track(circuit, lit);
                }
                false
            });
            self.build(circuit, |c| small.iter().for_each(|&lit| add_definition(c, lit)));
            for clauses in self.pending.drain(..) {
                self.cnf.add(circuit, &mut self.sat, clauses.rows());
            }
        }
    }

    fn prepare(&mut self, problem: &Problem, request: Request<'_>, meter: &mut Meter<'_>) {
        let has_grown = self.size.0 < self.cnf.variables;
        {
            let circuit = problem.read();
            let mut translate = |lit: &Lit| self.cnf.literal(&circuit, &mut self.sat, *lit);
            self.assumptions.clear();
            self.assumptions.extend(request.assumptions.iter().map(&mut translate));
            // Any assumption makes the instance start afresh, not from the last candidate's
            // trail. That is worth its cost when new gates may lead somewhere else.
            if has_grown {
                self.assumptions.push(translate(&Lit::TRUE));
            }
            self.temporary.clear();
            self.temporary.extend(request.one_of.into_iter().flatten().map(&mut translate));
        }
        self.define_thresholds(problem);
        meter.statistics.work += LOAD_WORK * (self.cnf.clauses - self.size.1);
        meter.statistics.count_size(self.cnf.variables, self.cnf.clauses);
        self.size = (self.cnf.variables, self.cnf.clauses);
    }

    /// The clauses of one or two literals that were learnt since the last call.
    pub fn take_lemmas(&mut self) -> Vec<[Lit; 2]> {
        let lemmas = self.sat.lemmas.iter_mut().flat_map(|lemmas| lemmas.drain(..));
        lemmas.map(|lemma| lemma.map(|literal| self.cnf.meaning(literal))).collect()
    }

    /// Adds a clause that holds in all answer sets, if the instance has its gates.
    pub fn add_lemma(&mut self, lemma: [Lit; 2]) {
        if let [Some(first), Some(second)] = lemma.map(|lit| self.cnf.existing(lit)) {
            self.sat.add_clause(&[first, second]);
        }
    }

    /// The reported gates, as they are in the last candidate.
    pub fn values(&self, problem: &Problem) -> impl Iterator<Item = Lit> {
        let gates = problem.reported[..self.progress.reported].iter();
        gates.map(|&gate| gate.is(self.assignment.holds(gate)))
    }
}
