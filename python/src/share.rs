//! A worker's share of a search: one cube at a time, each for a limited time.
//!
//! All copies read the same aspif, so they agree on the numbers of atoms and outputs. Cubes and
//! answer sets travel as lists of such numbers, packed into bytes.

use crate::counting::Count;
use crate::errors::{failure, lock, raise};
use crate::numbers::{literal, number};
use crate::symbol::Term;
use lazyasp::{AnswerSet, BigUint, Cube, Error, Event, Formula, Listing, Plan, Program, Solver};
use pyo3::prelude::*;
use pyo3::types::PyList;
use std::borrow::Cow;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// A task ends when it has this many bytes of answer sets.
const MAX_BATCH: usize = 1 << 20;

/// How long a task may keep an answer set to itself.
const MAX_DELAY: Duration = Duration::from_millis(250);

/// The counter gets this many times a task's seconds, since all its work is lost if it is stopped.
const COUNTER_STRETCH: f64 = 5.0;

type Bytes = Cow<'static, [u8]>;

fn pack(out: &mut Vec<u8>, list: impl Iterator<Item = i32>) {
    let start = out.len();
    out.extend([0; 4]);
    list.for_each(|number| out.extend(number.to_le_bytes()));
    let length = ((out.len() - start) / 4 - 1) as u32;
    out[start..start + 4].copy_from_slice(&length.to_le_bytes());
}

fn unpack(bytes: &[u8]) -> impl Iterator<Item = Vec<i32>> {
    let mut words = bytes.as_chunks().0.iter().map(|&word| i32::from_le_bytes(word));
    std::iter::from_fn(move || words.next().map(|n| words.by_ref().take(n as usize).collect()))
}

/// The path, its marks, and then the nogoods. No bytes at all are the whole search space.
fn pack_cube(cube: &Cube) -> Bytes {
    let mut out = Vec::new();
    pack(&mut out, cube.path.iter().map(|step| number(step.0)));
    pack(&mut out, cube.path.iter().map(|step| step.1.into()));
    cube.nogoods.iter().for_each(|nogood| pack(&mut out, nogood.iter().map(|&l| number(l))));
    out.into()
}

fn unpack_cube(bytes: &[u8]) -> PyResult<Cube> {
    let literals = |list: Vec<i32>| list.into_iter().map(literal).collect::<PyResult<Vec<_>>>();
    let (mut lists, mut cube) = (unpack(bytes), Cube::default());
    let (path, marks) = (lists.next().unwrap_or_default(), lists.next().unwrap_or_default());
    cube.path = literals(path)?.into_iter().zip(marks.into_iter().map(|mark| mark != 0)).collect();
    cube.nogoods = lists.map(literals).collect::<PyResult<_>>()?;
    Ok(cube)
}

/// What a task has found, and what it has left.
#[derive(Default, IntoPyObject)]
struct Outcome {
    count: u64,
    /// The further answer sets that the counter has accounted for.
    counted: Count,
    answers: Bytes,
    /// Those of all the answer sets, back to back.
    costs: Vec<i64>,
    rest: Option<Bytes>,
    /// The rest in two parts, if it can be split.
    halves: Option<(Bytes, Bytes)>,
}

impl Outcome {
    fn keep(&mut self, answer: &AnswerSet) {
        let shown = answer.outputs().zip(0..).filter(|(output, _)| output.1);
        pack(self.answers.to_mut(), shown.map(|(_, position)| position));
        self.costs.extend(answer.cost());
    }
}

#[pyclass(module = "lazyasp._native", frozen)]
pub struct Share {
    program: Program,
    /// One for each thread that has worked here, with all that it has learnt.
    idle: Mutex<Vec<Solver>>,
    is_stopped: Arc<AtomicBool>,
    /// The seconds that the counter has spent in vain.
    wasted: Mutex<f64>,
}

/// What a task is asked for.
#[derive(FromPyObject)]
struct Order {
    /// Whether to look for the cheapest answer set rather than for all.
    optimal: bool,
    /// Whether answer sets are wanted, and not just their number.
    lists: bool,
    /// Whether to return soon after the first that is wanted.
    is_urgent: bool,
    /// Whether the counter may account for them.
    counts: bool,
    bound: Vec<i64>,
    limit: u64,
    seconds: f64,
}

impl Share {
    /// Counts one branch of a cube after the other while time lasts, and returns what is left. After
    /// a failure, enumeration has the cubes to itself until the tasks have become much longer.
    fn count(
        &self,
        solver: &mut Solver,
        mut cube: Cube,
        order: &Order,
        total: &mut BigUint,
    ) -> Result<Option<Cube>, Error> {
        let (start, seconds) = (Instant::now(), COUNTER_STRETCH * order.seconds);
        solver.set_time_limit(Duration::try_from_secs_f64(seconds).ok());
        while *lock(&self.wasted) <= seconds / 2.0 && start.elapsed().as_secs_f64() < seconds {
            let (attempt, mut rest) = (Instant::now(), cube.clone());
            let has_branches = cube.path.iter().any(|step| step.1);
            let branch = if has_branches { solver.split(&mut rest)? } else { None };
            let Cube { path, nogoods, .. } = branch.as_ref().unwrap_or(&cube);
            let clauses = nogoods.iter().map(|nogood| !Formula::all(nogood.iter().copied()));
            let query = solver.assuming(path.iter().map(|step| step.0));
            match query.such_that(Formula::all(clauses)).cost_at_most(&order.bound).count() {
                Ok(count) => *total += count,
                Err(Error::Stopped(_)) => {
                    *lock(&self.wasted) += attempt.elapsed().as_secs_f64();
                    break;
                }
                Err(error) => return Err(error),
            }
            if !has_branches {
                return Ok(None);
            }
            cube = rest;
        }
        Ok(Some(cube))
    }

    fn search(&self, mut cube: Cube, order: &Order) -> Result<Outcome, Error> {
        let idle = lock(&self.idle).pop();
        let mut solver = idle.unwrap_or_else(|| Solver::new(&self.program));
        let (start, is_due) = (Instant::now(), Arc::new(AtomicBool::new(false)));
        let (is_stopped, has_answer) = (Arc::clone(&self.is_stopped), Arc::clone(&is_due));
        solver.set_progress(move |_| {
            let ends =
                is_stopped.load(Relaxed) || has_answer.load(Relaxed) && start.elapsed() > MAX_DELAY;
            if ends { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let mut outcome = Outcome::default();
        if order.counts {
            let Some(rest) = self.count(&mut solver, cube, order, &mut outcome.counted.0)? else {
                lock(&self.idle).push(solver);
                return Ok(outcome);
            };
            cube = rest;
        }
        solver.set_time_limit(Duration::try_from_secs_f64(order.seconds).ok());
        let mut plan = Plan::default();
        (plan.bound, plan.optimal) = (order.bound.clone(), order.optimal);
        if order.optimal {
            // Only an enumeration leaves marks and nogoods in a cube.
            (plan.assumptions, plan.listing) =
                (cube.path.iter().map(|s| s.0).collect(), Listing::Nothing);
        } else {
            plan.listing = Listing::Within(std::mem::take(&mut cube));
        }

        let (mut run, mut is_done) = (solver.into_run(plan), false);
        while !is_done && outcome.count < order.limit && outcome.answers.len() < MAX_BATCH {
            match run.next() {
                Some(Ok(Event::Answer(answer) | Event::Improvement(answer))) => {
                    outcome.count += 1;
                    if order.optimal {
                        outcome = Outcome { count: 1, ..Outcome::default() };
                    }
                    if order.lists {
                        outcome.keep(&answer);
                        is_due.store(order.is_urgent, Relaxed);
                    }
                }
                Some(Ok(_)) => {}
                Some(Err(Error::Stopped(_))) => break,
                Some(Err(error)) => return Err(error),
                None => is_done = true,
            }
        }
        let rest = if order.optimal { (!is_done).then_some(cube) } else { run.rest() };
        let mut solver = run.into_solver();
        if let Some(mut rest) = rest {
            outcome.rest = Some(pack_cube(&rest));
            let other = solver.split(&mut rest)?;
            outcome.halves = other.map(|other| (pack_cube(&rest), pack_cube(&other)));
        }
        lock(&self.idle).push(solver);
        Ok(outcome)
    }
}

#[pymethods]
impl Share {
    #[new]
    fn new(py: Python<'_>, aspif: &[u8]) -> PyResult<Share> {
        let program = py.detach(|| Program::read(aspif)).map_err(raise)?;
        Ok(Share {
            program,
            idle: Mutex::default(),
            is_stopped: Arc::default(),
            wasted: Mutex::default(),
        })
    }

    fn work(&self, py: Python<'_>, cube: &[u8], order: Order) -> PyResult<Outcome> {
        let cube = unpack_cube(cube)?;
        py.detach(|| self.search(cube, &order)).map_err(raise)
    }

    /// Ends the running tasks and all later ones.
    fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    /// Drops the solvers that no task is using, and gives their memory back to the system.
    fn free_solvers(&self, py: Python<'_>) {
        let idle = std::mem::take(&mut *lock(&self.idle));
        if !idle.is_empty() {
            py.detach(|| {
                drop(idle);
                lazyasp::release_free_pages();
            });
        }
    }

    /// The number of priorities.
    #[getter]
    fn levels(&self) -> usize {
        self.program.priorities().len()
    }

    /// The symbol of each output.
    fn outputs(&self) -> Vec<Term> {
        self.program.outputs().map(|output| Term(output.held().clone())).collect()
    }

    /// The answer sets of an outcome, with each output as its item in `outputs`.
    #[staticmethod]
    fn unpack<'py>(
        answers: &[u8],
        outputs: &Bound<'py, PyList>,
    ) -> PyResult<Vec<Vec<Bound<'py, PyAny>>>> {
        let item = |at: i32| outputs.get_item(usize::try_from(at).map_err(failure)?);
        unpack(answers).map(|answer| answer.into_iter().map(item).collect()).collect()
    }
}
