//! A call that owns its solver, and hands out its results one at a time.

use super::answer::{AnswerSet, Consequences, Reasoning};
use super::call::{Call, Frame};
use super::consequences::Tightening;
use super::cube::{Cube, Walk};
use super::optimize::{Descent, Gain};
use super::preferred::prefer;
use super::question::{Filter, Projection, Question};
use super::solver::Solver;
use super::task::{Selection, Task};
use crate::error::Error;
use crate::program::{Literal, Program};
use crate::search::Statistics;
use std::fmt;
use std::iter::FusedIterator;
use std::mem::{replace, take};

/// What a [`Run`] is after. Start from the default, which is all answer sets, and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Plan {
    /// As [`Query::assuming`](crate::Query::assuming).
    pub assumptions: Vec<Literal>,
    /// As [`Query::cost_at_most`](crate::Query::cost_at_most).
    pub bound: Vec<i64>,
    /// Whether to go down to the least cost first, and then to list only what has that cost.
    pub optimal: bool,
    /// What to list.
    pub listing: Listing,
    /// As [`AnswerSets::distinct`](crate::AnswerSets::distinct).
    pub distinct: bool,
}

/// What a [`Run`] lists.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Listing {
    /// All answer sets.
    #[default]
    All,
    /// Nothing but the way down to the optimum.
    Nothing,
    /// As [`Query::projected`](crate::Query::projected).
    Projected(Projection),
    /// As [`Query::minimal`](crate::Query::minimal).
    Minimal(Projection),
    /// As [`Query::maximal`](crate::Query::maximal).
    Maximal(Projection),
    /// As [`Query::preferred`](crate::Query::preferred).
    Preferred,
    /// Ever tighter bounds on the consequences.
    Consequences(Reasoning),
    /// The answer sets of a cube, in such a way that [`Run::rest`] can tell what is left. There is
    /// no core, and the plan cannot be for the optimum.
    Within(Cube),
}

/// A result of a [`Run`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// An answer set that is cheaper than all before.
    Improvement(AnswerSet),
    /// No cost is lexicographically below this one, which may leave out lower priorities.
    LowerBound(Vec<i64>),
    /// A listed answer set.
    Answer(AnswerSet),
    /// Tighter bounds. If none follow, the open names are skeptical consequences and no brave ones.
    Bounds(Consequences),
}

/// What lists the results.
enum Lister {
    Nothing,
    Answers(Task),
    Bounds(Tightening),
    Walk(Walk),
}

/// A call that can be put aside between its results, or moved to another thread: an iterator that
/// owns its [`Solver`]. It ends after an error, and a stop is the error [`Error::Stopped`].
///
/// ```
/// use lazyasp::{Event, Plan, Program, Solver};
///
/// let mut program: Program = "{ a ; b }.".parse()?;
/// let a = program.atom("a");
/// let mut run = Solver::new(&program).into_run(Plan::default());
/// let Some(Ok(Event::Answer(first))) = run.next() else { panic!() };
/// run.forbid(&[a.is(first.contains(a))])?;
/// assert_eq!(run.by_ref().count(), 2);
/// assert_eq!(run.into_solver().answer_sets().count(), 4);
/// # Ok::<(), lazyasp::Error>(())
/// ```
#[must_use]
pub struct Run {
    solver: Solver,
    /// Present until the first step.
    plan: Option<Plan>,
    frame: Option<Frame>,
    /// Those that the call has yet to get.
    nogoods: Vec<Vec<Literal>>,
    stages: Stages,
    core: Option<Vec<Literal>>,
    has_failed: bool,
    is_complete: bool,
}

struct Stages {
    descent: Option<Descent>,
    lister: Lister,
    distinct: bool,
}

impl Solver {
    /// Starts a call that takes the solver along. It searches only when asked for an item.
    pub fn into_run(self, plan: Plan) -> Run {
        Run {
            solver: self,
            stages: Stages { descent: None, lister: Lister::Nothing, distinct: plan.distinct },
            plan: Some(plan),
            frame: None,
            nogoods: Vec::new(),
            core: None,
            has_failed: false,
            is_complete: false,
        }
    }
}

impl Run {
    /// From now on, rules out the answer sets in which all these literals hold.
    ///
    /// # Errors
    /// An unknown atom.
    pub fn forbid(&mut self, nogood: &[Literal]) -> Result<(), Error> {
        self.program().require(nogood.iter().copied())?;
        self.nogoods.push(nogood.to_vec());
        Ok(())
    }

    /// Whether it is known, without more search, that no result is left.
    pub fn is_exhausted(&self) -> bool {
        self.is_complete
            || matches!(&self.stages.lister, Lister::Answers(all) if all.is_exhausted())
    }

    /// If the run has ended without any answer set, the assumptions to blame.
    pub fn core(&self) -> Option<&[Literal]> {
        self.core.as_deref()
    }

    /// The solver's program.
    pub fn program(&self) -> &Program {
        self.solver.program()
    }

    /// The solver's statistics.
    pub fn statistics(&self) -> Statistics {
        self.solver.statistics()
    }

    /// The thread that had the latest result.
    #[allow(dead_code)]
    pub(crate) fn winner(&self) -> usize {
        self.solver.state.statistics.winner
    }

    /// Like [`next`](Iterator::next), but only says whether there was an item. A listed answer set
    /// is then not built.
    #[inline]
    #[allow(dead_code)]
    pub(crate) fn pass(&mut self) -> Result<bool, Error> {
        self.next().transpose().map(|event| event.is_some())
    }

    /// Ends a run [within a cube](Listing::Within), also after a stop. The result has exactly the
    /// answer sets that were not listed, and is `None` if it is known that there are none.
    pub fn rest(&mut self) -> Option<Cube> {
        let was_complete = replace(&mut self.is_complete, true);
        if let Some(Plan { listing: Listing::Within(cube), .. }) = self.plan.take() {
            return Some(cube);
        }
        let Lister::Walk(walk) = replace(&mut self.stages.lister, Lister::Nothing) else {
            return None;
        };
        let mut call = self.solver.state.resume(self.frame.take()?);
        if was_complete { None } else { walk.rest(&mut call, !self.has_failed) }
    }

    /// Ends the run. An interrupt that it has not met is dropped, and does not stop the next call.
    pub fn into_solver(mut self) -> Solver {
        let state = &mut self.solver.state;
        if let Some(frame) = self.frame {
            drop(state.resume(frame));
        }
        state.monitor.limits.interrupt.withdraw();
        self.solver
    }

    #[inline]
    fn advance(&mut self) -> Result<Option<Event>, Error> {
        if let Some(plan) = self.plan.take()
            && !self.start(plan)?
        {
            return Ok(None);
        }
        let Some(frame) = self.frame.take() else { return Ok(None) };
        let mut call = self.solver.state.resume(frame);
        self.nogoods.drain(..).for_each(|nogood| call.forbid(&nogood));
        let event = self.stages.advance(&mut call);
        self.frame = Some(call.suspend());
        event
    }

    /// Sets up the call. Returns false if it has no answer set.
    fn start(&mut self, plan: Plan) -> Result<bool, Error> {
        let Plan { assumptions, bound, optimal, listing, .. } = plan;
        let bounds = Vec::from_iter((!bound.is_empty()).then_some(bound));
        let nogoods = take(&mut self.nogoods);
        let filter = Filter { assumptions, bounds, nogoods, ..Filter::default() };
        let mut question = Question::new(&mut self.solver.state, filter)?;
        let mut answers = |selection| Task::new(&mut question, selection).map(Lister::Answers);
        self.stages.lister = match listing {
            Listing::All => answers(Selection::All)?,
            Listing::Projected(onto) => answers(Selection::Projected(onto))?,
            Listing::Minimal(over) => answers(Selection::Extreme(over, true))?,
            Listing::Maximal(over) => answers(Selection::Extreme(over, false))?,
            Listing::Preferred => answers(Selection::Preferred)?,
            Listing::Nothing => Lister::Nothing,
            Listing::Consequences(reasoning) => {
                Lister::Bounds(Tightening::new(&mut question.call, reasoning))
            }
            Listing::Within(_) if optimal => {
                return Err(Error::Invalid("a run within a cube cannot optimise".into()));
            }
            Listing::Within(cube) => Lister::Walk(Walk::new(&mut question.call, cube)?),
        };
        if !matches!(self.stages.lister, Lister::Walk(_)) {
            self.core = question.refutation()?;
            if self.core.is_some() {
                return Ok(false);
            } else if optimal && !question.call.program.levels.is_empty() {
                self.stages.descent = Some(Descent::new(&mut question.call)?);
            } else {
                prefer(&mut question.call)?;
            }
        }
        self.frame = Some(question.call.suspend());
        Ok(true)
    }
}

impl Stages {
    #[inline]
    fn advance(&mut self, call: &mut Call<'_>) -> Result<Option<Event>, Error> {
        if let Some(descent) = &mut self.descent {
            match descent.advance(call)? {
                Some(Gain::Better(answer)) => return Ok(Some(Event::Improvement(answer))),
                Some(Gain::Bound(lower)) => return Ok(Some(Event::LowerBound(lower))),
                None if matches!(self.lister, Lister::Nothing) || !descent.settle(call)? => {
                    return Ok(None);
                }
                None => self.descent = None,
            }
        }
        Ok(match &mut self.lister {
            Lister::Nothing => None,
            Lister::Answers(task) => task.advance(call, self.distinct)?.map(Event::Answer),
            Lister::Bounds(tightening) => tightening.advance(call)?.cloned().map(Event::Bounds),
            Lister::Walk(walk) => walk.advance(call)?.map(Event::Answer),
        })
    }
}

impl Iterator for Run {
    type Item = Result<Event, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.has_failed || self.is_complete {
            return None;
        }
        let item = self.advance().transpose();
        (self.is_complete, self.has_failed) = (item.is_none(), matches!(item, Some(Err(_))));
        item
    }
}

impl FusedIterator for Run {}

impl fmt::Debug for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run").field("is_complete", &self.is_complete).finish_non_exhaustive()
    }
}
