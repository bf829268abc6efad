//! Questions to a solver: first which answer sets count, then what to find out about them.

use super::answer::outcome;
use super::call::{Callback, Filter, Start, Started};
use super::iterator::Selection;
use super::{
    AnswerSet, AnswerSets, Consequences, Outcome, Reasoning, Solver, Statistics, Verdict,
    consequences,
};
use crate::Error;
use crate::program::{Atom, Formula, Literal};
use std::fmt;
use std::ops::ControlFlow;

/// What tells answer sets apart.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Projection {
    /// These atoms.
    Atoms(Vec<Atom>),
    /// These shown names.
    Names(Vec<String>),
    /// All shown names.
    Shown,
}

/// A question, started by [`Solver::query`] or [`Solver::assuming`].
///
/// The methods that return `Self` say which answer sets count. The others ask the question. They
/// fail on an unknown atom or name, on an eager formula that is too large, and on a failed
/// verification.
#[must_use]
pub struct Query<'a> {
    solver: &'a mut Solver,
    filter: Filter<'a>,
    on_bounds: Option<Callback<'a, Consequences>>,
}

impl<'a> Query<'a> {
    pub(super) fn new(solver: &'a mut Solver) -> Self {
        Query { solver, filter: Filter::default(), on_bounds: None }
    }

    pub(super) fn statistics(&self) -> Statistics {
        self.solver.statistics()
    }

    pub(super) fn start(self) -> Result<Started<'a>, Error> {
        Started::new(self.solver, self.filter)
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
        let mut started = self.start()?;
        match started.solve()? {
            Outcome::NoAnswerSet { core } => {
                let core = started.shrink(core);
                outcome(core.map(|core| Outcome::NoAnswerSet { core }), None)
            }
            other => Ok(other),
        }
    }

    /// All answer sets.
    pub fn answer_sets(self) -> AnswerSets<'a> {
        AnswerSets::new(self, Selection::All)
    }

    /// One answer set for each projection.
    pub fn projected(self, onto: Projection) -> AnswerSets<'a> {
        AnswerSets::new(self, Selection::Projected(onto))
    }

    /// All answer sets whose projection has no proper subset that is also one.
    pub fn minimal(self, over: Projection) -> AnswerSets<'a> {
        AnswerSets::new(self, Selection::Extreme(over, true))
    }

    /// All answer sets whose projection has no proper superset that is also one.
    pub fn maximal(self, over: Projection) -> AnswerSets<'a> {
        AnswerSets::new(self, Selection::Extreme(over, false))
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
        let mut started = self.start()?;
        let symbols: Vec<_> = started.oracle.program.symbols.shown().collect();
        let gates = started.oracle.shown(&symbols);
        match started.first()? {
            Start::Found => {}
            Start::NoAnswerSet(core) => return Ok(Outcome::NoAnswerSet { core }),
            Start::Stopped(reason, _) => return Ok(Outcome::Stopped { reason, best: None }),
        }
        consequences::tighten(
            &mut started.oracle,
            reasoning,
            symbols.into_iter().zip(gates).collect(),
            &mut report,
        )
    }
}

impl fmt::Debug for Query<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query")
            .field("assumptions", &self.filter.assumptions)
            .finish_non_exhaustive()
    }
}
