//! The SAT instance as a source of candidates.

use super::evidence::NativeScale;
use super::problem::{Cursor, Problem, read_on};
use super::request::{Meter, Reply, Request, Stopped};
use super::sat_queue::SatQueue;
use super::statistics::Side;
use super::sums::Sums;
use crate::encode::{
    Assignment, Circuit, Cnf, Cone, Gate, Lit, Phase, add_acyclicity, add_definition,
    definition_bytes, is_small,
};
use crate::sat::{Answer, ClauseSink, Sat, SatLit};
use crate::table::Table;
use crate::tuning::Tuning;
use std::collections::VecDeque;
use std::mem::replace;
use std::sync::atomic::Ordering;
use std::time::Instant;

/// The conflicts in one unit of the Luby sequence of restarts.
const RESTART_UNIT: i32 = 64;

/// The instance does not tell its ticks, so they are estimated: for adding a clause, and for each
/// variable in a call.
const LOAD_TICKS: u64 = 70;
const CALL_TICKS: u64 = 20;

/// A conflict takes so many ticks or as many as in the native search, and more for the variables that
/// only this instance has.
const CONFLICT_TICKS: u64 = 3_000;
const VARIABLES_PER_STEP: u64 = 4;

/// The thresholds that have come into use are dealt with after so many clauses.
const BATCH: usize = 20_000;

/// The bytes that the tables here take for a node of the circuit, and that the encoding of
/// acyclicity may take for an edge.
const NODE_BYTES: usize = 32;
const EDGE_BYTES: usize = 2_000;

/// CaDiCaL is started when it first gets a clause, which on most small programs is never.
struct Instance {
    sat: Option<Sat>,
    /// Instances with different numbers search in different ways.
    number: usize,
    shares_lemmas: bool,
}

impl Instance {
    fn get(&mut self) -> &mut Sat {
        self.sat.get_or_insert_with(|| {
            let is_even = i32::from(self.number.is_multiple_of(2));
            let mut sat = Sat::new(&[
                (c"seed", self.number as i32),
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
            sat.lemmas = self.shares_lemmas.then(Vec::new);
            sat
        })
    }
}

pub(super) struct SatProposer {
    instance: Instance,
    cnf: Cnf,
    queue: SatQueue,
    pub cursor: Cursor,
    /// Clauses for this instance alone, and how many of them it has.
    private: Table<Lit>,
    private_taken: usize,
    /// How many of the thresholds in use were looked at, and the small ones that wait for their
    /// definition.
    thresholds: usize,
    small_thresholds: VecDeque<Lit>,
    /// How many variables and clauses the instance had in the last call.
    last_variables: usize,
    last_clauses: u64,
    pub native_scale: NativeScale,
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
        SatProposer {
            instance: Instance { sat: None, number, shares_lemmas },
            cnf: Cnf::new(Phase::Asked),
            queue: SatQueue::default(),
            cursor: Cursor::default(),
            private: Table::default(),
            private_taken: 0,
            thresholds: 0,
            small_thresholds: VecDeque::new(),
            last_variables: 0,
            last_clauses: 0,
            native_scale: NativeScale::default(),
            sums: Sums::new(tuning.long_sum),
            reported: Cone::default(),
            assignment: Assignment::default(),
            assumptions: Vec::new(),
            temporary: Vec::new(),
            core: Vec::new(),
        }
    }

    /// Adds clauses that no other search gets, before the next call.
    pub fn add(&mut self, clauses: &Table<Lit>) {
        self.private.append(clauses);
    }

    /// Looks for a model within `max_conflicts`. It may be wrong about long sums.
    pub fn solve(
        &mut self,
        problem: &Problem,
        request: Request<'_>,
        max_conflicts: u64,
        meter: &mut Meter<'_>,
    ) -> Reply {
        if meter.has_run_out() {
            return Reply::Paused;
        }
        if let Err(Stopped) = self.prepare(problem, request, meter) {
            return Reply::Paused;
        }
        let sat = self.instance.get();
        let (start, before, mut counted) = (Instant::now(), sat.conflicts(), 0);
        let temporary = request.one_of.map(|_| &self.temporary[..]);
        let extra_variables = self.cnf.variables.saturating_sub(self.native_scale.variables) as u64;
        let conflict_ticks = CONFLICT_TICKS.max(self.native_scale.ticks_per_conflict)
            + extra_variables / VARIABLES_PER_STEP;
        let mut clock = start;
        let count = &mut |meter: &mut Meter<'_>, conflicts: u64| {
            if conflicts > counted {
                meter
                    .statistics
                    .count_time(Side::Sat, replace(&mut clock, Instant::now()).elapsed());
            }
            let new = conflicts - replace(&mut counted, conflicts);
            meter.statistics.count_conflicts(Side::Sat, new);
            meter.statistics.ticks += new * conflict_ticks;
        };
        let mut should_stop = |conflicts| {
            count(meter, conflicts);
            // A call starts afresh, so one that stops before any conflict has gained nothing.
            meter.is_stopped()
                || conflicts > max_conflicts
                || (conflicts > 0 && meter.has_run_out())
        };
        let reply = match sat.solve(&self.assumptions, temporary, &mut should_stop) {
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
        count(meter, sat.conflicts() - before);
        let assigned =
            if reply == Reply::Found { self.cnf.variables } else { self.assumptions.len() };
        meter.statistics.ticks += CALL_TICKS * (1 + assigned as u64);
        meter.statistics.count_time(Side::Sat, clock.elapsed());
        reply
    }

    /// Excludes the last model if it is wrong about a sum, and returns whether it was. `hint` may
    /// get a way to put it right.
    pub fn mend_sums(
        &mut self,
        problem: &Problem,
        hint: &mut Vec<Lit>,
        meter: &mut Meter<'_>,
    ) -> bool {
        let is_wrong = !self.sums.are_right();
        if is_wrong {
            let refine = |c: &mut Circuit| self.sums.refine(c, &self.assignment, hint, meter);
            self.private.append(&problem.write().apart(refine));
        }
        is_wrong
    }

    /// Gives the instance all that the problem has gained.
    pub fn catch_up(&mut self, problem: &Problem, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        let is_setup = self.cursor.layers < problem.guidance.len()
            || self.cursor.clauses + BATCH < problem.read().clauses.len();
        let start = is_setup.then(Instant::now);
        let result = self.load(problem, meter);
        if let Some(start) = start {
            meter.statistics.setup_time += start.elapsed();
        }
        result
    }

    fn load(&mut self, problem: &Problem, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        for guidance in &problem.guidance[self.cursor.layers..] {
            meter.reserve(NODE_BYTES * guidance.node_count())?;
            self.cnf.follow(&problem.read(), guidance);
            self.cursor.layers += 1;
        }
        // New edges can close cycles with old ones, so the whole graph is encoded again.
        let edges = &problem.encoding.edges;
        if self.cursor.edges < edges.len() {
            meter.reserve(EDGE_BYTES * edges.len())?;
            self.build(&mut problem.write(), |circuit| add_acyclicity(circuit, edges));
            self.cursor.edges = edges.len();
        }
        meter.step(problem.reported.len() - self.cursor.reported)?;
        let reported = read_on(&problem.reported, &mut self.cursor.reported);
        self.assignment.grow(problem.read().len());
        self.reported.extend(&problem.read(), reported.iter().copied());
        loop {
            let is_last = self.add_batch(&problem.read(), meter)?;
            self.define_thresholds(problem, meter)?;
            if is_last {
                return Ok(());
            }
        }
    }

    /// Adds some of the shared clauses. Returns whether those were the last.
    fn add_batch(&mut self, circuit: &Circuit, meter: &mut Meter<'_>) -> Result<bool, Stopped> {
        let end = circuit.clauses.len().min(self.cursor.clauses + BATCH);
        self.define(circuit, meter)?;
        for clause in circuit.clauses.rows_in(self.cursor.clauses..end) {
            self.cnf.add_undefined(circuit, &mut self.queue, clause);
            self.cursor.clauses += 1;
            self.define(circuit, meter)?;
        }
        Ok(end == circuit.clauses.len())
    }

    /// Writes the definitions of the gates in use.
    #[inline]
    fn define(&mut self, circuit: &Circuit, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        loop {
            if self.queue.is_long() {
                self.queue.flush(self.instance.get(), meter)?;
            }
            if self.cnf.is_defined() {
                return Ok(());
            }
            self.cnf.define_next(circuit, &mut self.queue);
        }
    }

    /// Builds gates of the program for this instance alone. Like its others, they start false.
    fn build(&mut self, circuit: &mut Circuit, build: impl FnOnce(&mut Circuit)) {
        let first = circuit.len();
        self.private.append(&circuit.apart(build));
        self.cnf.prefer(circuit, circuit.nodes_since(first).map(|node| !Lit::of_node(node)));
    }

    /// Adds the private clauses, and deals with the thresholds that come into use.
    fn define_thresholds(
        &mut self,
        problem: &Problem,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        while self.private.len() > 0
            || self.thresholds < self.cnf.deferred.len()
            || !self.small_thresholds.is_empty()
        {
            let circuit = &mut *problem.write();
            while let Some(&lit) = self.cnf.deferred.get(self.thresholds) {
                if circuit.gate(lit.node()).0 == Gate::CostBound {
                    meter.reserve(definition_bytes(circuit, lit))?;
                    let before = circuit.len();
                    self.private.append(&circuit.apart(|circuit| add_definition(circuit, lit)));
                    problem.leftovers.fetch_add(circuit.len() - before, Ordering::Relaxed);
                } else if is_small(circuit, lit) {
                    self.small_thresholds.push_back(lit);
                } else {
                    self.sums.track(circuit, lit);
                }
                self.thresholds += 1;
            }
            while let Some(&lit) = self.small_thresholds.front() {
                meter.reserve(definition_bytes(circuit, lit))?;
                self.build(circuit, |circuit| add_definition(circuit, lit));
                self.small_thresholds.pop_front();
            }
            while self.private_taken < self.private.len() {
                self.cnf.add_undefined(circuit, &mut self.queue, &self.private[self.private_taken]);
                self.private_taken += 1;
                self.define(circuit, meter)?;
            }
            (self.private, self.private_taken) = (Table::default(), 0);
        }
        Ok(())
    }

    /// Brings the instance up to date, and translates the request.
    fn prepare(
        &mut self,
        problem: &Problem,
        request: Request<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        self.catch_up(problem, meter)?;
        // Any assumption makes the instance start afresh, not from the last candidate's trail.
        // That is worth its cost when new gates may lead somewhere else.
        let restart = (self.last_variables < self.cnf.variables).then_some(&Lit::TRUE);
        self.assumptions.clear();
        self.temporary.clear();
        {
            let circuit = &*problem.read();
            for &lit in request.assumptions.iter().chain(restart) {
                self.assumptions.push(self.cnf.using(circuit, lit));
                self.define(circuit, meter)?;
            }
            for &lit in request.one_of.unwrap_or_default() {
                self.temporary.push(self.cnf.using(circuit, lit));
                self.define(circuit, meter)?;
            }
        }
        self.define_thresholds(problem, meter)?;
        let sat = self.instance.get();
        self.queue.flush(sat, meter)?;
        meter.reserve(
            sat.bytes_to_admit(&self.assumptions).max(sat.bytes_to_admit(&self.temporary)),
        )?;
        meter.statistics.ticks += LOAD_TICKS * (self.cnf.clauses - self.last_clauses);
        meter.statistics.count_size(self.cnf.variables, self.cnf.clauses);
        (self.last_variables, self.last_clauses) = (self.cnf.variables, self.cnf.clauses);
        Ok(())
    }

    /// The clauses of one or two literals that were learnt since the last call.
    pub fn take_lemmas(&mut self) -> Vec<[Lit; 2]> {
        let lemmas =
            self.instance.sat.iter_mut().flat_map(|sat| &mut sat.lemmas).flat_map(std::mem::take);
        lemmas.map(|lemma| lemma.map(|literal| self.cnf.meaning(literal))).collect()
    }

    /// Adds a clause that holds in all answer sets, if the instance has its gates.
    pub fn add_lemma(&mut self, lemma: [Lit; 2]) {
        if let [Some(first), Some(second)] = lemma.map(|lit| self.cnf.existing(lit)) {
            self.queue.add_clause(&[first, second]);
        }
    }

    /// The reported gates, as they are in the last candidate.
    pub fn values(&self, problem: &Problem) -> impl Iterator<Item = Lit> {
        let gates = problem.reported[..self.cursor.reported].iter();
        gates.map(|&gate| gate.is(self.assignment.holds(gate)))
    }
}
