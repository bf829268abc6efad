//! Questions to a solver: first which answer sets count, then what to find out about them.

use super::answer::{AnswerSet, Consequences, Outcome, Reasoning, Verdict, outcome};
use super::answer_sets::{AnswerSets, Callback};
use super::plan::{Event, Listing, Plan, Projection};
use super::run::Run;
use super::solver::Solver;
use crate::error::{Error, Stop};
use crate::program::{Formula, Literal};
use std::fmt;
use std::ops::ControlFlow;

/// A question, started by [`Solver::query`](crate::Solver::query) or
/// [`Solver::assuming`](crate::Solver::assuming).
///
/// The methods that return `Self` say which answer sets count. The others ask the question. They
/// fail on an unknown atom or name, on an eager formula that is too large, and on a failed
/// verification.
#[must_use]
pub struct Query<'a> {
    solver: &'a mut Solver,
    plan: Plan,
    on_improvement: Option<Callback<'a, AnswerSet>>,
    on_bounds: Option<Callback<'a, Consequences>>,
}

impl<'a> Query<'a> {
    pub(super) fn new(solver: &'a mut Solver) -> Self {
        Query { solver, plan: Plan::default(), on_improvement: None, on_bounds: None }
    }

    pub(crate) fn into_parts(self) -> (&'a mut Solver, Plan) {
        (self.solver, self.plan)
    }

    fn list(self, listing: Listing) -> AnswerSets<'a> {
        AnswerSets::new(Run::new(self.solver, Plan { listing, ..self.plan }), self.on_improvement)
    }

    /// Only answer sets in which these literals hold. They give no support, and a core names them.
    pub fn assuming(mut self, literals: impl IntoIterator<Item = impl Into<Literal>>) -> Self {
        self.plan.assumptions.extend(literals.into_iter().map(Into::into));
        self
    }

    /// Only answer sets that satisfy the formula.
    pub fn such_that(mut self, formula: impl Into<Formula>) -> Self {
        self.plan.formulas.push(formula.into());
        self
    }

    /// Only answer sets whose cost is lexicographically at most `bound`, highest priority first.
    /// Priorities beyond the bound's length are free.
    pub fn cost_at_most(mut self, bound: &[i64]) -> Self {
        // Of two bounds, one always implies the other: the lower, or the longer if it starts alike.
        let old = &self.plan.bound;
        let common = old.len().min(bound.len());
        if bound[..common].cmp(&old[..common]).then(old.len().cmp(&bound.len())).is_lt() {
            self.plan.bound = bound.to_vec();
        }
        self
    }

    /// Only the cheapest of the answer sets that count otherwise.
    pub fn optimal(mut self) -> Self {
        self.plan.optimal = true;
        self
    }

    /// Reports each better answer set on the way to the optimum. Breaking stops the call.
    pub fn on_improvement(
        mut self,
        report: impl FnMut(&AnswerSet) -> ControlFlow<()> + 'a,
    ) -> Self {
        self.on_improvement = Some(Box::new(report));
        self
    }

    /// Reports the bounds of [`consequences`](Self::consequences) as they tighten. Breaking stops
    /// the call.
    pub fn on_bounds(mut self, report: impl FnMut(&Consequences) -> ControlFlow<()> + 'a) -> Self {
        self.on_bounds = Some(Box::new(report));
        self
    }

    /// One answer set.
    pub fn solve(self) -> Result<Outcome<AnswerSet>, Error> {
        first_answer(&mut self.answer_sets())
    }

    /// One answer set of least cost.
    pub fn optimize(self) -> Result<Outcome<AnswerSet>, Error> {
        self.optimal().solve()
    }

    /// Like [`solve`](Self::solve), but no literal can be left out of a core.
    pub fn minimal_core(self) -> Result<Outcome<AnswerSet>, Error> {
        let mut answers = self.answer_sets();
        match first_answer(&mut answers)? {
            Outcome::NoAnswerSet { core } => {
                let core = answers.run.shrink(&core);
                outcome(core.map(|core| Outcome::NoAnswerSet { core }), None)
            }
            other => Ok(other),
        }
    }

    /// All answer sets.
    pub fn answer_sets(self) -> AnswerSets<'a> {
        self.list(Listing::All)
    }

    /// One answer set for each projection.
    pub fn projected(self, onto: Projection) -> AnswerSets<'a> {
        self.list(Listing::Projected(onto))
    }

    /// All answer sets whose projection has no proper subset that is also one.
    pub fn minimal(self, over: Projection) -> AnswerSets<'a> {
        self.list(Listing::Minimal(over))
    }

    /// All answer sets whose projection has no proper superset that is also one.
    pub fn maximal(self, over: Projection) -> AnswerSets<'a> {
        self.list(Listing::Maximal(over))
    }

    /// One answer set for each minimal set of departures from the solver's [`Domain`](crate::Domain).
    ///
    /// An atom with an unconditional level above 0 departs when it does not have its sign, and both
    /// values are listed if it has none. Without such atoms, these are all answer sets.
    pub fn preferred(self) -> AnswerSets<'a> {
        self.list(Listing::Preferred)
    }

    /// Whether some answer set satisfies the formula.
    pub fn brave(self, formula: impl Into<Formula>) -> Result<Outcome<Verdict>, Error> {
        outcome(self.decide(&formula.into(), true), None)
    }

    /// Whether every answer set satisfies the formula. That holds vacuously when the outcome is
    /// [`Outcome::NoAnswerSet`].
    pub fn skeptical(self, formula: impl Into<Formula>) -> Result<Outcome<Verdict>, Error> {
        outcome(self.decide(&!formula.into(), false), None)
    }

    /// The names that some answer set shows, or that all do, found without enumerating.
    pub fn consequences(mut self, reasoning: Reasoning) -> Result<Outcome<Consequences>, Error> {
        let mut report = self.on_bounds.take();
        let (mut listing, mut last) = (self.list(Listing::Consequences(reasoning)), None);
        let mut tighten = || {
            listing.find_first()?;
            while let Some(Event::Bounds(bounds)) = listing.run.next().transpose()? {
                let bounds = last.insert(bounds);
                let flow = report.as_mut().map(|report| report(bounds));
                if flow.is_some_and(|flow| flow.is_break()) {
                    return Err(Error::Stopped(Stop::Callback));
                }
            }
            Ok(())
        };
        match (tighten(), last) {
            (Ok(()), Some(bounds)) => Ok(Outcome::Found(bounds.conclude(reasoning))),
            (Ok(()), None) => Ok(no_answer_set(&listing)),
            (Err(error), best) => outcome(Err(error), best),
        }
    }

    /// The verdict is `if_satisfied` if some answer set satisfies the formula, else the opposite.
    fn decide(self, formula: &Formula, if_satisfied: bool) -> Result<Outcome<Verdict>, Error> {
        self.solver.program.require(formula.literals())?;
        let (is_optimal, mut answers) = (self.plan.optimal, self.answer_sets());
        let verdict = |is_satisfied: bool, example| {
            Ok(Outcome::Found(Verdict { holds: is_satisfied == if_satisfied, example }))
        };
        answers.run.set_scope()?;
        let gate = answers.run.solver.formula(formula);
        let witness = |solver: &mut Solver| {
            let is_found = solver.exists(&[gate], None)?;
            is_found.then(|| solver.answer_set()).transpose()
        };
        // Without costs to settle, a witness makes the search for a first answer set needless.
        if !is_optimal && let Some(example) = witness(answers.run.solver)? {
            return verdict(true, example);
        }
        let has_answer_set = answers.find_first()?;
        if !has_answer_set {
            return Ok(no_answer_set(&answers));
        }
        let first = answers.run.solver.answer_set()?;
        if is_optimal && let Some(example) = witness(answers.run.solver)? {
            return verdict(true, example);
        }
        verdict(false, first)
    }
}

fn first_answer(answers: &mut AnswerSets<'_>) -> Result<Outcome<AnswerSet>, Error> {
    match answers.next() {
        Some(answer) => outcome(answer.map(Outcome::Found), answers.best.take()),
        None => Ok(no_answer_set(answers)),
    }
}

fn no_answer_set<T>(answers: &AnswerSets<'_>) -> Outcome<T> {
    Outcome::NoAnswerSet { core: answers.core().unwrap_or_default().to_vec() }
}

impl fmt::Debug for Query<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query").field("assumptions", &self.plan.assumptions).finish_non_exhaustive()
    }
}
