//! One solve call. It has the solver until it is closed or dropped.

use crate::engine::Engine;
use crate::errors::{claim, failure, lock, raise};
use crate::model::{Content, Model, Origin, bounds};
use crate::settings::Settings;
use crate::signals::Signals;
use crate::store::{Base, literal, number};
use lazyasp::{Error, Event, Interrupt, Listing, Literal, Options, Reasoning, Run, Solver};
use lazyasp::{Statistics, Stop};
use lazyasp_command::embed::{self, Task};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use std::mem::take;
use std::sync::{Arc, Mutex};

#[pyclass(module = "lazyasp._native", frozen)]
pub struct Search {
    origin: Arc<Origin>,
    settings: Arc<embed::Settings>,
    pub task: Task,
    /// Each assumption as it was given, and as the solver has it.
    assumptions: Vec<(i32, Literal)>,
    signals: Signals,
    /// Absent once it is closed, so that a late stop cannot reach the next call.
    interrupt: Mutex<Option<Interrupt>>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    run: Option<Run>,
    last: Option<Content>,
    lower: Vec<i64>,
    found: u64,
    optimal: u64,
    has_ended: bool,
    exhausted: bool,
    interrupted: bool,
}

/// How far a search has come.
#[pyclass(module = "lazyasp._native", frozen)]
pub struct Summary {
    #[pyo3(get)]
    found: u64,
    #[pyo3(get)]
    optimal: u64,
    #[pyo3(get)]
    exhausted: bool,
    /// Also if the last model was known to be the last, which only the command reports.
    pub is_complete: bool,
    #[pyo3(get)]
    interrupted: bool,
    #[pyo3(get)]
    core: Vec<i32>,
    #[pyo3(get)]
    lower: Vec<i64>,
    #[pyo3(get)]
    last: Option<Py<Model>>,
    pub statistics: Statistics,
}

#[pymethods]
impl Summary {
    /// The solver's counts over all its calls, by name.
    fn counts(&self) -> Vec<(&'static str, u64)> {
        let all = &self.statistics;
        vec![
            ("vars", all.variables as u64),
            ("constraints", all.clauses),
            ("sccs", all.components as u64),
            ("winner", all.winner as u64),
            ("choices", all.choices),
            ("conflicts", all.conflicts),
            ("restarts", all.restarts),
        ]
    }
}

fn is_same(a: &Options, b: &Options) -> bool {
    let key = |o: &Options| (o.strategy, o.threads, o.verify, o.sign, o.random_frequency, o.seed);
    key(a) == key(b) && a.domain == b.domain
}

/// An atom that the program lacks is false.
fn assumption(base: &mut Base, atom_count: usize, given: i32) -> PyResult<(i32, Literal)> {
    let literal = literal(given)?;
    if literal.atom().index() < atom_count {
        return Ok((given, literal));
    }
    let falsity = base.falsity()?;
    Ok((given, if literal.is_positive() { falsity } else { !falsity }))
}

/// Ends the step, and returns all its assumptions.
fn end_step(base: &mut Base, solver: &mut Solver, given: &[i32]) -> PyResult<Vec<(i32, Literal)>> {
    let program = solver.program_mut();
    base.complete(program)?;
    if take(&mut base.has_grown) {
        base.grounder.end_whole_step(program);
    }
    (base.is_cleanup_due, base.solved_rules) = (false, program.rules().len());
    let mut all: Vec<_> = program.assumptions().iter().map(|&l| (number(l), l)).collect();
    for &literal in given {
        all.push(assumption(base, program.atoms().len(), literal)?);
    }
    program.set_assumptions(&[]).map_err(raise)?;
    Ok(all)
}

impl Search {
    fn step(&self, state: &mut State, py: Python<'_>) -> PyResult<Option<Event>> {
        let Some(run) = state.run.as_mut().filter(|_| !state.has_ended) else { return Ok(None) };
        let item = py.detach(|| run.next());
        state.has_ended = !matches!(item, Some(Ok(_)));
        match item {
            Some(Ok(event)) => return Ok(Some(event)),
            None => state.exhausted = true,
            Some(Err(Error::Stopped(reason))) => {
                state.interrupted = matches!(reason, Stop::Interrupted | Stop::Callback);
                self.signals.check()?;
            }
            Some(Err(error)) => return Err(raise(error)),
        }
        Ok(None)
    }

    fn descends(&self) -> bool {
        self.task.plan.optimal
    }

    /// The last model, with what the end of the search has shown about it.
    fn last(&self, state: &State) -> Option<Content> {
        let mut last = state.last.clone()?;
        if state.exhausted {
            last.is_proven = self.descends();
            if let Some(bounds) = last.bounds.as_mut().map(Arc::make_mut) {
                let is_skeptical = self.origin.reasoning == Some(Reasoning::Skeptical);
                bounds.retain(|_, is_certain| {
                    *is_certain |= is_skeptical;
                    *is_certain
                });
            }
        }
        Some(last)
    }

    fn give_back(&self, state: &mut State) {
        lock(&self.interrupt).take();
        if let Some(run) = state.run.take() {
            *lock(&self.origin.store.solver) = Some(run.into_solver());
        }
        state.last = None;
    }
}

#[pymethods]
impl Search {
    #[new]
    fn new(
        engine: &Engine,
        settings: &Settings,
        assumptions: Vec<i32>,
        context: Py<PyAny>,
    ) -> PyResult<Search> {
        let (store, settings) = (Arc::clone(&engine.store), Arc::clone(&settings.0));
        store.with(|base, solver| base.complete(solver.program_mut()))?;
        let assumptions = store.with(|base, solver| end_step(base, solver, &assumptions))?;
        let (task, table) = store.with(|base, solver| {
            Ok((settings.task(solver.program()).map_err(failure)?, Arc::clone(&base.table)))
        })?;
        let mut solver = claim(&store.solver)?.take().ok_or_else(|| failure("no solver"))?;

        let (mut options, signals) = (lock(&engine.options), Signals::default());
        if !is_same(&options, settings.options()) {
            *options = settings.options().clone();
            solver.set_options(options.clone());
        }
        let polled = signals.clone();
        solver.set_progress(move |_| polled.poll());
        solver.set_conflict_limit(settings.conflict_limit());

        let (mut plan, program) = (task.plan.clone(), solver.program());
        plan.assumptions = assumptions.iter().map(|pair| pair.1).collect();
        let reasoning = if let Listing::Consequences(of) = plan.listing { Some(of) } else { None };
        let priorities = program.priorities().filter(|_| task.has_costs()).collect();
        let atom_count = program.atoms().len();
        let shown = PyOnceLock::new();
        let origin =
            Arc::new(Origin { store, table, atom_count, priorities, reasoning, context, shown });
        let state = Mutex::new(State { run: Some(solver.into_run(plan)), ..State::default() });
        let interrupt = Mutex::new(Some(engine.interrupt.clone()));
        Ok(Search { origin, settings, task, assumptions, signals, interrupt, state })
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.task.warnings.clone()
    }

    #[getter]
    fn assumptions(&self) -> Vec<i32> {
        self.assumptions.iter().map(|pair| pair.0).collect()
    }

    /// Ends it without a result.
    fn skip(&self) -> PyResult<()> {
        claim(&self.state).map(|mut state| state.has_ended = true)
    }

    /// The next model, or a lower bound as a list, or `None` at the end.
    fn next(&self, py: Python<'_>) -> PyResult<Option<Py<PyAny>>> {
        let mut state = claim(&self.state)?;
        let (answer, bounds, is_improvement) = match self.step(&mut state, py)? {
            Some(Event::Improvement(answer)) => (answer, None, true),
            Some(Event::Answer(answer)) => (answer, None, false),
            Some(Event::Bounds(so_far)) => {
                (so_far.example().clone(), Some(Arc::new(bounds(&so_far))), false)
            }
            Some(Event::LowerBound(lower)) => {
                state.lower.clone_from(&lower);
                return lower.into_py_any(py).map(Some);
            }
            _ => return Ok(None),
        };
        let is_proven = self.descends() && !is_improvement;
        (state.found, state.optimal) = (state.found + 1, state.optimal + u64::from(is_proven));
        let number = if is_proven { state.optimal } else { state.found };
        let counts = !is_improvement || matches!(self.task.plan.listing, Listing::Nothing);
        state.has_ended = counts && number >= self.task.limit
            || is_improvement && self.settings.is_good_enough(answer.cost());
        let shared = state.run.as_ref().filter(|_| self.settings.options().threads > 1);
        let thread = shared.map_or(0, |run| run.statistics().winner);
        let content = Content { answer, bounds, number, is_improvement, is_proven, thread };
        state.last = Some(content.clone());
        Model::new(&self.origin, content).into_py_any(py).map(Some)
    }

    /// Rules out that all the literals hold.
    fn forbid(&self, nogood: Vec<i32>) -> PyResult<()> {
        let (base, mut open) = (claim(&self.origin.store.base)?, Vec::new());
        for given in nogood {
            let literal = literal(given)?;
            if literal.atom().index() < self.origin.atom_count {
                open.push(literal);
            } else if base.is_fact(literal.atom()) != literal.is_positive() {
                return Ok(());
            }
        }
        claim(&self.state)?.run.as_mut().map_or(Ok(()), |run| run.forbid(&open)).map_err(raise)
    }

    /// Interrupts this search and no other, from any thread.
    fn stop(&self) {
        lock(&self.interrupt).iter().for_each(Interrupt::interrupt);
    }

    fn summary(&self, py: Python<'_>) -> PyResult<Summary> {
        let state = claim(&self.state)?;
        let run = state.run.as_ref().ok_or_else(|| failure("the search is closed"))?;
        let blamed: hashbrown::HashSet<_> = run.core().unwrap_or_default().iter().collect();
        let core = self.assumptions.iter().filter(|pair| blamed.contains(&pair.1));
        let last = self.last(&state);
        let is_proven = last.as_ref().is_some_and(|last| last.is_proven);
        Ok(Summary {
            found: state.found,
            optimal: state.optimal.max(is_proven.into()),
            exhausted: state.exhausted,
            is_complete: run.is_exhausted(),
            interrupted: state.interrupted,
            core: core.map(|pair| pair.0).collect(),
            lower: state.lower.clone(),
            last: last.map(|last| Py::new(py, Model::new(&self.origin, last))).transpose()?,
            statistics: run.statistics(),
        })
    }

    fn close(&self) -> PyResult<()> {
        claim(&self.state).map(|mut state| self.give_back(&mut state))
    }
}

impl Drop for Search {
    fn drop(&mut self) {
        // A solver that has panicked is not given back.
        let _ = self.close();
    }
}
