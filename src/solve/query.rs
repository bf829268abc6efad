//! Questions to a solver: first which answer sets count, then what to find out about them.

use super::answer::{AnswerSet, Consequences, Outcome, Reasoning, Verdict, outcome};
use super::consequences::Tightening;
use super::iterator::AnswerSets;
use super::question::{Callback, Filter, Projection, Question};
use super::state::State;
use super::task::Selection;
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
    state: &'a mut State,
    filter: Filter<'a>,
    on_bounds: Option<Callback<'a, Consequences>>,
}

impl<'a> Query<'a> {
    pub(super) fn new(state: &'a mut State) -> Self {
        Query { state, filter: Filter::default(), on_bounds: None }
    }

    fn start(self) -> Result<Question<'a>, Error> {
        Question::new(self.state, self.filter)
    }

    /// Only answer sets in which these literals hold. They give no support, and a core names them.
    pub fn assuming(mut self, literals: impl IntoIterator<Item = impl Into<Literal>>) -> Self {
        self.filter.assumptions.extend(literals.into_iter().map(Into::into));
        self
    }

    /// Only answer sets that satisfy the formula.
    pub fn such_that(mut self, formula: impl Into<Formula>) -> Self {
        self.filter.formulas.push(formula.into());
        self
    }

    /// Only answer sets whose cost is lexicographically at most `bound`, highest priority first.
    /// Priorities beyond the bound's length are free.
    pub fn cost_at_most(mut self, bound: &[i64]) -> Self {
        self.filter.bounds.push(bound.to_vec());
        self
    }

    /// Only the cheapest of the answer sets that count otherwise.
    pub fn optimal(mut self) -> Self {
        self.filter.optimal = true;
        self
    }

    /// Reports each better answer set on the way to the optimum. Breaking stops the call.
    pub fn on_improvement(
        mut self,
        report: impl FnMut(&AnswerSet) -> ControlFlow<()> + 'a,
    ) -> Self {
        self.filter.on_improvement = Some(Box::new(report));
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
        self.start()?.solve()
    }

    /// One answer set of least cost.
    pub fn optimize(self) -> Result<Outcome<AnswerSet>, Error> {
        self.optimal().solve()
    }

    /// Like [`solve`](Self::solve), but no literal can be left out of a core.
    pub fn minimal_core(self) -> Result<Outcome<AnswerSet>, Error> {
        let mut question = self.start()?;
        match question.solve()? {
            Outcome::NoAnswerSet { core } => {
                let core = question.shrink(core);
                outcome(core.map(|core| Outcome::NoAnswerSet { core }), None)
            }
            other => Ok(other),
        }
    }

    /// All answer sets.
    pub fn answer_sets(self) -> AnswerSets<'a> {
        AnswerSets::new(self.state, self.filter, Selection::All)
    }

    /// One answer set for each projection.
    pub fn projected(self, onto: Projection) -> AnswerSets<'a> {
        AnswerSets::new(self.state, self.filter, Selection::Projected(onto))
    }

    /// All answer sets whose projection has no proper subset that is also one.
    pub fn minimal(self, over: Projection) -> AnswerSets<'a> {
        AnswerSets::new(self.state, self.filter, Selection::Extreme(over, true))
    }

    /// All answer sets whose projection has no proper superset that is also one.
    pub fn maximal(self, over: Projection) -> AnswerSets<'a> {
        AnswerSets::new(self.state, self.filter, Selection::Extreme(over, false))
    }

    /// One answer set for each minimal set of departures from the solver's [`Domain`](crate::Domain).
    ///
    /// An atom with an unconditional level above 0 departs when it does not have its sign, and both
    /// values are listed if it has none. Without such atoms, these are all answer sets.
    pub fn preferred(self) -> AnswerSets<'a> {
        AnswerSets::new(self.state, self.filter, Selection::Preferred)
    }

    /// Whether some answer set satisfies the formula.
    pub fn brave(self, formula: impl Into<Formula>) -> Result<Outcome<Verdict>, Error> {
        self.start()?.decide(&formula.into(), true)
    }

    /// Whether every answer set satisfies the formula. That holds vacuously when the outcome is
    /// [`Outcome::NoAnswerSet`].
    pub fn skeptical(self, formula: impl Into<Formula>) -> Result<Outcome<Verdict>, Error> {
        self.start()?.decide(&!formula.into(), false)
    }

    /// The names that some answer set shows, or that all do, found without enumerating.
    pub fn consequences(mut self, reasoning: Reasoning) -> Result<Outcome<Consequences>, Error> {
        let mut report =
            self.on_bounds.take().unwrap_or_else(|| Box::new(|_| ControlFlow::Continue(())));
        let mut question = self.start()?;
        let mut tightening = Tightening::new(&mut question.call, reasoning);
        match question.first()? {
            Outcome::Found(()) => {}
            Outcome::NoAnswerSet { core } => return Ok(Outcome::NoAnswerSet { core }),
            Outcome::Stopped { reason, .. } => return Ok(Outcome::Stopped { reason, best: None }),
        }
        loop {
            let error = match tightening.advance(&mut question.call) {
                Ok(Some(bounds)) if report(bounds).is_continue() => continue,
                Ok(Some(_)) => Error::Stopped(Stop::Callback),
                Ok(None) => return Ok(Outcome::Found(tightening.finish())),
                Err(error) => error,
            };
            return outcome(Err(error), tightening.bounds);
        }
    }
}

impl fmt::Debug for Query<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query")
            .field("assumptions", &self.filter.assumptions)
            .finish_non_exhaustive()
    }
}
