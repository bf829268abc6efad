//! One solve call, which has the solver until it ends: it numbers the models, and stops when the
//! options have enough.

use super::model::{Model, Origin};
use super::propagator::Propagators;
use super::state::{Control, Target};
use super::statistics::Stopwatch;
use super::task::{Task, TaskKind, projection_for};
use crate::config::{Values, is_good_enough};
use crate::error::{Error, Stop};
use crate::program::{Literal, Program};
use crate::search::Statistics;
use crate::solve::{Event, Options, Projection, Query, Run, Solver};
use hashbrown::HashSet;
use std::mem::replace;
use std::sync::Arc;

/// How a solve call has ended, or how far it has come.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SolveResult {
    /// The number of models, those on the way down to an optimum included.
    pub models: u64,
    /// How many of them are known to be optimal.
    pub optimal_models: u64,
    /// Whether the search has run to its end.
    pub is_exhausted: bool,
    /// What has stopped it, unless that was the number of models or `--opt-stop`.
    pub stop: Option<Stop>,
    /// The last model. Once the search is exhausted, an optimum is marked as such, and consequences
    /// are final.
    pub last: Option<Model>,
    /// If there is no model, the failed assumptions.
    pub core: Vec<Literal>,
    /// No cost is lexicographically below this one, which may leave out lower priorities.
    pub lower_bound: Vec<i64>,
    /// The solver's counts over all its calls.
    pub statistics: Statistics,
    /// Also set if the last wanted model was known to be the last of all. clasp reports that.
    pub(crate) is_complete: bool,
}

impl SolveResult {
    /// Whether there is a model, or `None` if the search ended before it knew.
    pub fn satisfiable(&self) -> Option<bool> {
        (self.models > 0 || self.is_exhausted).then_some(self.models > 0)
    }
}

/// What a [`Search`] finds next.
#[doc(hidden)]
#[derive(Debug)]
pub enum Found {
    Model(Model),
    LowerBound(Vec<i64>),
}

/// An assumption as it was given, and as the solver has it.
struct Assumption {
    given: Literal,
    known: Literal,
}

/// A solve call that does not borrow its [`Control`], and has to be [ended](Control::end_search).
#[doc(hidden)]
pub struct Search {
    run: Run,
    origin: Arc<Origin>,
    pub(crate) warnings: Vec<String>,
    limit: u64,
    good_enough: Vec<i64>,
    assumptions: Vec<Assumption>,
    pub(super) result: SolveResult,
    has_ended: bool,
    stopwatch: Stopwatch,
    /// Present until their step has ended.
    propagators: Option<Propagators>,
    /// The options, until the propagators have started. Costs that they add bear on the task.
    values: Option<Box<Values>>,
    /// What has stopped their start, until the caller has heard of it.
    early_stop: Option<Stop>,
}

/// The priorities that count.
fn priorities(program: &Program, kind: TaskKind) -> Vec<i32> {
    if kind.has_costs { program.priorities().collect() } else { Vec::new() }
}

impl Control {
    /// Ends the step, and returns all its assumptions.
    fn end_step(&mut self, given: &[Literal]) -> Result<Vec<Assumption>, Error> {
        self.require_multi_shot("one solve call")?;
        self.complete()?;
        let program = self.target.program()?;
        let mut assumptions = Vec::with_capacity(given.len());
        for given in program.assumptions().iter().chain(given).copied() {
            // An atom that the program lacks is false.
            let known = match given.atom().index() < program.atoms().len() {
                true => given,
                false if given.is_positive() => self.atoms.falsity()?,
                false => !self.atoms.falsity()?,
            };
            assumptions.push(Assumption { given, known });
        }
        self.atoms.keep_promises(program)?;
        program.set_assumptions(&[])?;
        self.seal_step()?;
        let known: Vec<Literal> = assumptions.iter().map(|assumption| assumption.known).collect();
        let observed = self.end_observed_step(&known);
        if let Some(propagators) = self.active_propagators() {
            propagators.add_step(&self.theory_atoms());
        }
        self.target.program()?.end_theory_step();
        observed.map(|()| assumptions)
    }

    /// Ends the step without a search, for the observers to hear of it.
    #[cfg(feature = "cli")]
    pub(crate) fn skip_search(&mut self) -> Result<(), Error> {
        self.end_step(&[]).map(drop)
    }

    /// Ends the step, and returns the solver with the present options, and the step's assumptions.
    pub(super) fn ready_solver(&mut self) -> Result<(&mut Solver, Vec<Literal>), Error> {
        let options = self.solver_options()?;
        self.apply_integer_options()?;
        let assumptions = self.end_step(&[])?;
        let (propagators, view) = (self.propagators.clone(), Arc::clone(&self.atoms.view));
        let solver = self.configured_solver(options)?;
        if let Some(propagators) = propagators {
            propagators.start_step(solver, &view)?;
        }
        Ok((solver, assumptions.iter().map(|entry| entry.known).collect()))
    }

    /// The propagators, if there are any and solve calls search.
    fn active_propagators(&self) -> Option<Propagators> {
        if self.solves { self.propagators.clone() } else { None }
    }

    fn solver_options(&self) -> Result<Options, Error> {
        let mut options = self.config.values.solver_options();
        if let Some(variant) = self.hurried {
            options.hurry(variant);
        }
        let Some(propagators) = &self.propagators else { return Ok(options) };
        options.threads = propagators.prepare_threads(options.threads);
        options.for_theory()
    }

    fn configured_solver(&mut self, options: Options) -> Result<&mut Solver, Error> {
        let (time_limit, values) = (self.time_limit(), &self.config.values);
        let Target::Solver(solver) = &mut self.target else {
            return Err(Error::Invalid("the program is written, and not solved".into()));
        };
        if let Some(propagators) = &self.propagators {
            // A query has no end of its own.
            propagators.end_step(solver)?;
        }
        if *solver.options() != options {
            solver.set_options(options);
        }
        solver.set_time_limit(time_limit);
        solver.set_memory_limit(values.memory_limit);
        solver.set_conflict_limit(Some(values.conflict_limit).filter(|&limit| limit < u64::MAX));
        self.counters.count_rules(solver.program());
        Ok(solver)
    }

    /// What the options ask of the program as it is.
    pub(crate) fn task(&mut self) -> Result<Task, Error> {
        self.complete()?;
        self.apply_integer_options()?;
        Task::new(&self.config.values, self.target.program()?)
    }

    /// What `--project` projects on, if it is given.
    #[doc(hidden)]
    pub fn projection(&mut self) -> Result<Option<Projection>, Error> {
        let source = self.config.values.project;
        Ok(projection_for(self.program()?, source))
    }

    /// Ends the step, and hands the solver to a search, which has yet to
    /// [start its propagators](Search::start_propagators).
    #[doc(hidden)]
    pub fn begin_search(&mut self, assumptions: &[Literal]) -> Result<Search, Error> {
        let Task { mut plan, limit, warnings, kind } = self.task()?;
        let options = self.solver_options()?;
        let assumptions = self.end_step(assumptions)?;
        plan.assumptions = assumptions.iter().map(|assumption| assumption.known).collect();
        self.configured_solver(options)?;
        let Target::Solver(solver) = replace(&mut self.target, Target::Away) else {
            unreachable!("the solver was just configured")
        };
        let (values, propagators) = (&self.config.values, self.active_propagators());
        Ok(Search {
            origin: Arc::new(Origin {
                view: Arc::clone(&self.atoms.view),
                atom_count: solver.program().atoms().len(),
                priorities: priorities(solver.program(), kind),
                kind,
                hides_auxiliary: values.hides_auxiliary,
                variables: self.integers.variables(solver.program()),
                extends_models: self.integers.extends_models,
            }),
            run: solver.into_run(plan),
            warnings,
            limit,
            good_enough: values.opt_stop.clone(),
            assumptions,
            result: SolveResult::default(),
            has_ended: !self.solves,
            stopwatch: Stopwatch::start(),
            values: propagators.is_some().then(|| Box::new(values.clone())),
            propagators,
            early_stop: None,
        })
    }

    /// Ends the step as a solve call would, for one that was made elsewhere.
    #[cfg(feature = "cli")]
    pub(crate) fn end_foreign_call(&mut self, satisfiable: Option<bool>) -> Result<(), Error> {
        self.counters.statistics.satisfiable = satisfiable;
        self.end_step(&[]).map(drop)
    }

    /// Takes the solver back from a search of this `Control`, and counts the call.
    #[doc(hidden)]
    pub fn end_search(&mut self, mut search: Search) -> SolveResult {
        // A propagator that has just panicked would abort the process by doing so again.
        if !std::thread::panicking()
            && let Err(error) = search.end_propagators()
        {
            log::warn!("{error}");
        }
        let Search { run, origin, assumptions, mut result, stopwatch, .. } = search;
        result.is_complete = result.is_exhausted || run.is_exhausted();
        if let Some(core) = run.core() {
            let failed: HashSet<Literal> = core.iter().copied().collect();
            let failed = assumptions.iter().filter(|entry| failed.contains(&entry.known));
            result.core = failed.map(|entry| entry.given).collect();
        }
        if result.is_exhausted
            && let Some(last) = &mut result.last
        {
            last.is_final = true;
            last.is_optimal = origin.kind.descends;
            result.optimal_models = result.optimal_models.max(last.is_optimal.into());
        }
        let solver = run.into_solver();
        result.statistics = solver.statistics();
        self.counters.record(&result, &stopwatch);
        self.target = Target::Solver(Box::new(solver));
        result
    }
}

impl Search {
    #[cfg(feature = "cli")]
    pub(crate) fn kind(&self) -> TaskKind {
        self.origin.kind
    }

    /// Calls each propagator's `init`, which may use the `Control`. An error ends the search.
    pub fn start_propagators(&mut self) -> Result<(), Error> {
        let (Some(values), Some(propagators)) = (self.values.take(), &self.propagators) else {
            return Ok(());
        };
        let (solver, view) = (self.run.solver_mut(), &self.origin.view);
        let started = propagators.start_step(solver, view);
        match started.and_then(|()| Task::new(&values, solver.program())) {
            Ok(Task { plan, limit, warnings, kind }) => {
                let origin = Arc::make_mut(&mut self.origin);
                origin.atom_count = solver.program().atoms().len();
                (origin.priorities, origin.kind) = (priorities(solver.program(), kind), kind);
                (self.limit, self.warnings) = (limit, warnings);
                self.run.replan(plan);
                Ok(())
            }
            Err(Error::Stopped(reason)) => {
                (self.early_stop, self.result.stop) = (Some(reason), Some(reason));
                self.has_ended = true;
                Ok(())
            }
            Err(error) => self.end(Err(error)),
        }
    }

    /// Ends the search, and has the propagators undo all levels.
    pub fn end_propagators(&mut self) -> Result<(), Error> {
        let Some(propagators) = self.propagators.take() else { return Ok(()) };
        self.has_ended = true;
        propagators.end_step(self.run.solver_mut())
    }

    /// Starts a typed question under the same assumptions, in place of the search.
    pub fn query(&mut self) -> Result<Query<'_>, Error> {
        self.has_ended = true;
        if let Some(reason) = self.early_stop.take() {
            return Err(Error::Stopped(reason));
        }
        Ok(self.run.solver_mut().assuming(self.assumptions.iter().map(|entry| entry.known)))
    }

    /// Searches on. A stop is an error, and ends the search like any other.
    #[inline]
    pub fn advance(&mut self) -> Result<Option<Found>, Error> {
        if self.has_ended {
            return self.early_stop.take().map_or(Ok(None), |reason| Err(Error::Stopped(reason)));
        }
        debug_assert!(self.values.is_none(), "the propagators have started");
        let event = self.run.next().transpose();
        let is_improvement = matches!(event, Ok(Some(Event::Improvement(_))));
        let mut model = match event {
            Ok(Some(Event::Improvement(answer) | Event::Answer(answer))) => {
                Model::of_answer_set(&self.origin, answer)
            }
            Ok(Some(Event::Bounds(bounds))) => Model::of_consequences(&self.origin, bounds),
            Ok(Some(Event::LowerBound(bound))) => {
                self.result.lower_bound.clone_from(&bound);
                return Ok(Some(Found::LowerBound(bound)));
            }
            Ok(None) => return self.end(Ok(())).map(|()| None),
            Err(error) => return self.end(Err(error)).map(|()| None),
        };
        let kind = self.origin.kind;
        model.is_optimal = kind.descends && !is_improvement;
        model.number = self.count(model.is_optimal);
        model.thread = self.run.winner();
        let counts = !(is_improvement && kind.lists_optimal);
        self.has_ended = counts && model.number >= self.limit
            || is_improvement && is_good_enough(&self.good_enough, model.cost());
        self.stopwatch.note_model();
        self.result.last = Some(model.clone());
        Ok(Some(Found::Model(model)))
    }

    /// Counts a model, and returns its number. Optimal ones are numbered from 1 again.
    fn count(&mut self, is_optimal: bool) -> u64 {
        self.result.models += 1;
        self.result.optimal_models += u64::from(is_optimal);
        if is_optimal { self.result.optimal_models } else { self.result.models }
    }

    /// Finds the next answer set of a plain enumeration without building it.
    #[cfg(feature = "cli")]
    #[inline]
    pub(crate) fn pass(&mut self) -> Result<bool, Error> {
        if self.has_ended {
            return Ok(false);
        }
        match self.run.pass() {
            Ok(true) => {
                self.has_ended = self.count(false) >= self.limit;
                Ok(true)
            }
            outcome => self.end(outcome.map(drop)).map(|()| false),
        }
    }

    fn end(&mut self, outcome: Result<(), Error>) -> Result<(), Error> {
        self.has_ended = true;
        self.result.is_exhausted = outcome.is_ok();
        if let Err(Error::Stopped(reason)) = outcome {
            self.result.stop = Some(reason);
        }
        outcome
    }

    /// Ends the search as an interrupt would, unless it has ended already.
    pub fn cancel(&mut self) {
        if !self.result.is_exhausted {
            self.result.stop.get_or_insert(Stop::Interrupted);
        }
        self.has_ended = true;
    }

    /// Rules out the further models in which all these literals hold.
    pub fn forbid(&mut self, nogood: &[Literal]) -> Result<(), Error> {
        let mut open = Vec::new();
        for &literal in nogood {
            if literal.atom().index() < self.origin.atom_count {
                open.push(literal);
            } else if self.origin.view.is_fact(literal.atom()) != literal.is_positive() {
                return Ok(());
            }
        }
        self.run.forbid(&open)
    }
}
