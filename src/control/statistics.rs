//! The counts and times of a `Control`, by step and in all.

use super::search::SolveResult;
use super::state::Control;
use crate::error::Stop;
use crate::program::Program;
use crate::search::Statistics;
use std::time::{Duration, Instant};

/// What a [`Control`] has done, as of its latest solve call.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ControlStatistics {
    /// The solve calls that have ended.
    pub calls: u64,
    /// The latest step, from the end of one solve call to the end of the next.
    pub step: StepStatistics,
    /// All steps together.
    pub total: StepStatistics,
    /// The solver's own counts, over all calls.
    pub solver: Statistics,
    /// Whether the latest call had a model, if it found that out.
    pub satisfiable: Option<bool>,
    /// Whether its search ran to the end.
    pub is_exhausted: bool,
    /// What stopped it.
    pub stop: Option<Stop>,
    /// The cost of its last model.
    pub cost: Vec<i64>,
    /// Its best lower bound on the cost.
    pub lower_bound: Vec<i64>,
    /// Atoms of the program.
    pub atoms: usize,
    /// Rules of the program.
    pub rules: usize,
    /// Those whose head is a choice.
    pub choice_rules: usize,
    /// Those whose head is a disjunction of two or more atoms.
    pub disjunctive_rules: usize,
    /// Those with a weight body.
    pub weight_rules: usize,
    /// Priorities that have a minimize statement.
    pub priorities: usize,
    /// Heuristic statements.
    pub heuristics: usize,
}

/// What some steps of a [`Control`] have taken.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct StepStatistics {
    /// Models found.
    pub models: u64,
    /// Those that are known to be optimal.
    pub optimal_models: u64,
    /// Decisions of the native search.
    pub choices: u64,
    /// Conflicts in the search for candidates.
    pub conflicts: u64,
    /// Restarts of the search.
    pub restarts: u64,
    /// All of the time.
    pub time: Duration,
    /// The time of the solve call.
    pub solve_time: Duration,
    /// From its start to the first model.
    pub first_model_time: Duration,
    /// From the last model to the end of an exhausted search.
    pub unsat_time: Duration,
}

impl StepStatistics {
    fn add(&mut self, step: StepStatistics) {
        self.models += step.models;
        self.optimal_models += step.optimal_models;
        self.choices += step.choices;
        self.conflicts += step.conflicts;
        self.restarts += step.restarts;
        self.time += step.time;
        self.solve_time += step.solve_time;
        self.first_model_time += step.first_model_time;
        self.unsat_time += step.unsat_time;
    }
}

/// The times of one solve call.
pub(super) struct Stopwatch {
    start: Instant,
    first_model: Option<Instant>,
    last_model: Option<Instant>,
}

impl Stopwatch {
    pub fn start() -> Stopwatch {
        Stopwatch { start: Instant::now(), first_model: None, last_model: None }
    }

    pub fn note_model(&mut self) {
        self.last_model = Some(Instant::now());
        self.first_model = self.first_model.or(self.last_model);
    }
}

pub(super) struct Counters {
    pub statistics: ControlStatistics,
    step_start: Instant,
}

impl Counters {
    pub fn new() -> Counters {
        Counters { statistics: ControlStatistics::default(), step_start: Instant::now() }
    }

    /// Brings the sizes up to date, in time proportional to the new rules.
    pub fn count_rules(&mut self, program: &Program) {
        let all = &mut self.statistics;
        for rule in (all.rules..program.rules.len()).map(|number| program.rules.get(number)) {
            all.choice_rules += usize::from(rule.choice);
            all.disjunctive_rules += usize::from(!rule.choice && rule.head.len() > 1);
            all.weight_rules += usize::from(rule.bound.is_some());
        }
        all.atoms = program.atoms().len();
        all.rules = program.rules.len();
        all.priorities = program.priorities().len();
        all.heuristics = program.heuristics().len();
    }

    pub fn record(&mut self, result: &SolveResult, stopwatch: &Stopwatch) {
        let (now, all, solver) = (Instant::now(), &mut self.statistics, &result.statistics);
        let Stopwatch { start, first_model, last_model } = *stopwatch;
        let unsat_start = if result.is_exhausted { last_model.unwrap_or(start) } else { now };
        all.step = StepStatistics {
            models: result.models,
            optimal_models: result.optimal_models,
            choices: solver.choices - all.solver.choices,
            conflicts: solver.conflicts - all.solver.conflicts,
            restarts: solver.search_restarts - all.solver.search_restarts,
            time: now - self.step_start,
            solve_time: now - start,
            first_model_time: first_model.unwrap_or(start) - start,
            unsat_time: now - unsat_start,
        };
        all.total.add(all.step);
        all.calls += 1;
        all.solver.clone_from(solver);
        all.satisfiable = result.satisfiable();
        all.is_exhausted = result.is_exhausted;
        all.stop = result.stop;
        all.cost = result.last.as_ref().map_or_else(Vec::new, |last| last.cost().to_vec());
        all.lower_bound =
            if result.optimal_models > 0 { all.cost.clone() } else { result.lower_bound.clone() };
        self.step_start = now;
    }
}

impl Control {
    /// Counts and times.
    pub fn statistics(&self) -> &ControlStatistics {
        &self.counters.statistics
    }

    /// Likewise, but before the first solve call with the sizes of the program as it is.
    #[doc(hidden)]
    pub fn statistics_with_sizes(&mut self) -> &ControlStatistics {
        if let (0, Ok(program)) = (self.counters.statistics.calls, self.target.program()) {
            self.counters.count_rules(program);
        }
        &self.counters.statistics
    }
}
