//! The one machine behind every call: set the scope, find a first answer set, go down to the
//! optimum if that is asked for, and list the results.

use super::answer::AnswerSet;
use super::cube::Cube;
use super::lister::Lister;
use super::optimize::Optimization;
use super::plan::{Event, Listing, Plan};
use super::preferred::prefer;
use super::shrink::shrink_core;
use super::solver::Solver;
use crate::encode::Lit;
use crate::error::{Error, Stop};
use crate::program::{Formula, Literal, Program};
use crate::search::Statistics;
use hashbrown::HashSet;
use std::borrow::BorrowMut;
use std::fmt;
use std::iter::FusedIterator;
use std::mem::{replace, take};
use std::ops::ControlFlow;

/// A call that can be put aside between its results, or moved to another thread: an iterator that
/// owns its [`Solver`]. It ends after an error, and a stop is the error [`Error::Stopped`].
///
/// Behind a [`Query`](crate::Query) stands a run that only borrows the solver.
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
pub struct Run<S = Solver> {
    pub(super) solver: S,
    pub(super) plan: Plan,
    stage: Stage,
    /// The nogoods that were forbidden before the start.
    nogoods: Vec<Vec<Literal>>,
    /// Where the plan's assumptions begin in the scope.
    first_assumption: usize,
    optimization: Option<Optimization>,
    lister: Lister,
    core: Option<Vec<Literal>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    /// The solver is untouched.
    Planned,
    /// The solver's scope is that of the plan.
    Scoped,
    Optimizing,
    Listing,
    Complete,
    Failed,
}

impl Solver {
    /// Starts a call that takes the solver along. It searches only when asked for an item.
    pub fn into_run(self, plan: Plan) -> Run {
        Run::new(self, plan)
    }
}

impl Run {
    /// The solver, for what comes before the first item or after the last.
    pub(crate) fn solver_mut(&mut self) -> &mut Solver {
        &mut self.solver
    }

    /// Before the first item, replaces all of the plan but its assumptions.
    pub(crate) fn replan(&mut self, plan: Plan) {
        debug_assert_eq!(self.stage, Stage::Planned);
        self.plan = Plan { assumptions: take(&mut self.plan.assumptions), ..plan };
    }

    /// Ends the run. An interrupt that it has not met is dropped, and does not stop the next call.
    pub fn into_solver(self) -> Solver {
        self.solver.monitor.limits.interrupt.withdraw();
        self.solver
    }
}

impl<S: BorrowMut<Solver>> Run<S> {
    pub(crate) fn new(solver: S, plan: Plan) -> Run<S> {
        Run {
            solver,
            plan,
            stage: Stage::Planned,
            nogoods: Vec::new(),
            first_assumption: 0,
            optimization: None,
            lister: Lister::Nothing,
            core: None,
        }
    }

    /// From now on, rules out the answer sets in which all these literals hold.
    ///
    /// # Errors
    /// An unknown atom.
    pub fn forbid(&mut self, nogood: &[Literal]) -> Result<(), Error> {
        self.program().require(nogood.iter().copied())?;
        match self.stage {
            Stage::Planned => self.nogoods.push(nogood.to_vec()),
            Stage::Complete | Stage::Failed => {}
            _ => self.solver.borrow_mut().forbid(nogood),
        }
        Ok(())
    }

    /// Whether it is known, without more search, that no result is left.
    pub fn is_exhausted(&self) -> bool {
        self.stage == Stage::Complete || self.lister.is_exhausted()
    }

    /// If the run has ended without any answer set, the failed assumptions.
    pub fn core(&self) -> Option<&[Literal]> {
        self.core.as_deref()
    }

    /// The solver's program.
    pub fn program(&self) -> &Program {
        self.solver.borrow().program()
    }

    /// The solver's statistics.
    pub fn statistics(&self) -> Statistics {
        self.solver.borrow().statistics()
    }

    /// The thread that had the latest result.
    #[allow(dead_code)]
    pub(crate) fn winner(&self) -> usize {
        self.solver.borrow().statistics.winner
    }

    /// Ends a run [within a cube](Listing::Within), also after a stop. The result has exactly the
    /// answer sets that were not listed, and is `None` if it is known that there are none.
    pub fn rest(&mut self) -> Option<Cube> {
        let stage = replace(&mut self.stage, Stage::Complete);
        if let Listing::Within(cube) = take(&mut self.plan.listing) {
            return Some(cube);
        }
        match replace(&mut self.lister, Lister::Nothing) {
            Lister::Cube(enumeration) if stage != Stage::Complete => {
                enumeration.rest(self.solver.borrow_mut(), stage != Stage::Failed)
            }
            _ => None,
        }
    }

    /// Like [`next`](Iterator::next), but only says whether there was an item. A listed answer set
    /// is then not built.
    #[inline]
    pub(crate) fn pass(&mut self) -> Result<bool, Error> {
        if !self.is_listing() {
            return Ok(self.next().transpose()?.is_some());
        }
        let result = self.lister.pass(self.solver.borrow_mut(), self.plan.distinct);
        match result {
            Ok(true) => {}
            Ok(false) => self.stage = Stage::Complete,
            Err(_) => self.stage = Stage::Failed,
        }
        result
    }

    /// Whether the next item is a listed one.
    #[inline]
    pub(super) fn is_listing(&self) -> bool {
        self.stage == Stage::Listing
    }

    /// Goes on to the start of the listing, and reports each improvement on the way. Returns
    /// whether there is an answer set, which is then the solver's current one.
    pub(super) fn find_first(
        &mut self,
        mut report: impl FnMut(AnswerSet) -> ControlFlow<()>,
    ) -> Result<bool, Error> {
        while let Some(event) = self.approach()? {
            let Event::Improvement(answer) = event else { continue };
            let flow = report(answer);
            if flow.is_break() {
                self.stage = Stage::Failed;
                return Err(Error::Stopped(Stop::Callback));
            }
        }
        Ok(self.is_listing())
    }

    /// The next event before the listing, unless that has begun or the run has ended.
    fn approach(&mut self) -> Result<Option<Event>, Error> {
        loop {
            let step = match self.stage {
                Stage::Planned => self.set_scope().map(|()| None),
                Stage::Scoped => self.search_first().map(|()| None),
                Stage::Optimizing => self.optimize(),
                Stage::Listing | Stage::Complete | Stage::Failed => return Ok(None),
            };
            if step.is_err() {
                self.stage = Stage::Failed;
            }
            if !matches!(step, Ok(None)) {
                return step;
            }
        }
    }

    /// Starts the solver's call, and narrows its scope to the answer sets that count.
    pub(super) fn set_scope(&mut self) -> Result<(), Error> {
        let (solver, plan) = (self.solver.borrow_mut(), &mut self.plan);
        let mentioned = plan.formulas.iter().flat_map(Formula::literals);
        solver.program.require(mentioned.chain(plan.assumptions.iter().copied()))?;
        solver.start_call()?;
        self.nogoods.drain(..).for_each(|nogood| solver.forbid(&nogood));
        for formula in &plan.formulas {
            let gate = solver.formula(formula);
            solver.scope.assume([gate]);
        }
        if !plan.bound.is_empty() {
            let gate = solver.portfolio.build(|circuit, encoding| {
                encoding.cost_at_most(circuit, &solver.program, &plan.bound)
            });
            solver.scope.assume([gate]);
        }
        self.first_assumption = solver.scope.depth();
        // Of several assumptions with the same gate, the first stands for all.
        let encoding = solver.portfolio.encoding();
        let mut gates = HashSet::with_capacity(plan.assumptions.len());
        plan.assumptions.retain(|&literal| gates.insert(encoding.gate(literal)));
        solver.scope.assume(plan.assumptions.iter().map(|&literal| encoding.gate(literal)));
        let listing = take(&mut plan.listing);
        let is_cube = matches!(listing, Listing::Within(_));
        if is_cube && plan.optimal {
            return Err(Error::Invalid("a run within a cube cannot optimise".into()));
        }
        self.lister = Lister::new(solver, listing)?;
        // A cube is searched along its path, so it needs no first answer set.
        self.stage = if is_cube { Stage::Listing } else { Stage::Scoped };
        Ok(())
    }

    fn search_first(&mut self) -> Result<(), Error> {
        let solver = self.solver.borrow_mut();
        let is_found = solver.exists(&[], None)?;
        if !is_found {
            let core = solver.failed_assumptions(self.first_assumption, &self.plan.assumptions);
            (self.core, self.stage) = (Some(core), Stage::Complete);
        } else if self.plan.optimal && !solver.program.levels.is_empty() {
            (self.optimization, self.stage) = (Some(Optimization::new(solver)?), Stage::Optimizing);
        } else {
            prefer(solver)?;
            self.stage = Stage::Listing;
        }
        Ok(())
    }

    /// The next improvement or lower bound, unless the optimum is proven.
    fn optimize(&mut self) -> Result<Option<Event>, Error> {
        let (solver, mut has_optimum) = (self.solver.borrow_mut(), false);
        if let Some(optimization) = &mut self.optimization {
            if let Some(event) = optimization.advance(solver)? {
                return Ok(Some(event));
            }
            if !matches!(self.lister, Lister::Nothing) {
                has_optimum = optimization.find_optimum(solver)?;
            }
        }
        self.optimization = None;
        self.stage = if has_optimum { Stage::Listing } else { Stage::Complete };
        Ok(None)
    }

    /// A part of the run's core from which no literal can be left out.
    pub(super) fn shrink(&mut self, core: &[Literal]) -> Result<Vec<Literal>, Error> {
        let solver = self.solver.borrow_mut();
        solver.scope.retract(self.first_assumption);
        let gates: Vec<Lit> = core.iter().map(|&literal| solver.encoding().gate(literal)).collect();
        let needed = shrink_core(&gates, |assumed, given| {
            let is_found = solver.exists(assumed, None)?;
            let given = solver.scope.depth() + given;
            Ok::<_, Error>((!is_found).then(|| solver.portfolio.cores(given, false).swap_remove(0)))
        })?;
        Ok(needed.into_iter().map(|at| core[at]).collect())
    }
}

impl<S: BorrowMut<Solver>> Iterator for Run<S> {
    type Item = Result<Event, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if !self.is_listing() {
            let item = self.approach().transpose();
            if item.is_some() || !self.is_listing() {
                return item;
            }
        }
        let item = self.lister.advance(self.solver.borrow_mut(), self.plan.distinct).transpose();
        match item {
            Some(Ok(_)) => {}
            Some(Err(_)) => self.stage = Stage::Failed,
            None => self.stage = Stage::Complete,
        }
        item
    }
}

impl<S: BorrowMut<Solver>> FusedIterator for Run<S> {}

impl<S> fmt::Debug for Run<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run").field("stage", &self.stage).finish_non_exhaustive()
    }
}
