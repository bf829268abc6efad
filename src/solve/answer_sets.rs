//! The iterator over the answer sets of a query.

use super::answer::AnswerSet;
use super::plan::Event;
use super::run::Run;
use super::solver::Solver;
use crate::error::Error;
use crate::program::Literal;
use crate::search::Statistics;
use std::fmt;
use std::iter::FusedIterator;
use std::ops::ControlFlow;

/// A caller's function that is told of interim results, and may stop the call.
pub(super) type Callback<'a, T> = Box<dyn FnMut(&T) -> ControlFlow<()> + 'a>;

/// Answer sets, each found when it is asked for. It ends after an error, and a stop is the error
/// [`Error::Stopped`]. Dropping it halfway leaves the solver as it was.
#[must_use]
pub struct AnswerSets<'a> {
    pub(super) run: Run<&'a mut Solver>,
    on_improvement: Option<Callback<'a, AnswerSet>>,
    /// The best answer set of an optimisation so far.
    pub(super) best: Option<AnswerSet>,
}

impl<'a> AnswerSets<'a> {
    pub(super) fn new(
        run: Run<&'a mut Solver>,
        on_improvement: Option<Callback<'a, AnswerSet>>,
    ) -> Self {
        AnswerSets { run, on_improvement, best: None }
    }

    /// For [`minimal`](crate::Query::minimal) and [`maximal`](crate::Query::maximal): only one
    /// answer set for each projection.
    pub fn distinct(mut self) -> Self {
        self.run.plan.distinct = true;
        self
    }

    /// The number of answer sets that are left. [`Iterator::count`] would count an error as one.
    ///
    /// # Errors
    /// The first error of the iteration, such as [`Error::Stopped`].
    pub fn try_count(mut self) -> Result<u64, Error> {
        let mut count = 0;
        while self.pass()? {
            count += 1;
        }
        Ok(count)
    }

    /// Finds the next answer set without building it, and returns whether there was one.
    ///
    /// # Errors
    /// As for [`next`](Iterator::next). The iteration has then ended.
    #[inline]
    pub fn pass(&mut self) -> Result<bool, Error> {
        if !self.run.is_listing() {
            self.find_first()?;
        }
        self.run.pass()
    }

    /// Whether it is known, without more search, that no answer set is left.
    pub fn is_exhausted(&self) -> bool {
        self.run.is_exhausted()
    }

    /// If the iteration has ended without any answer set, the failed assumptions.
    pub fn core(&self) -> Option<&[Literal]> {
        self.run.core()
    }

    /// The solver's statistics.
    pub fn statistics(&self) -> Statistics {
        self.run.statistics()
    }

    /// See [`Run::find_first`].
    pub(super) fn find_first(&mut self) -> Result<bool, Error> {
        self.run.find_first(|answer| {
            let best = self.best.insert(answer);
            self.on_improvement.as_mut().map_or(ControlFlow::Continue(()), |report| report(best))
        })
    }
}

impl Iterator for AnswerSets<'_> {
    type Item = Result<AnswerSet, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if !self.run.is_listing()
            && let Err(error) = self.find_first()
        {
            return Some(Err(error));
        }
        match self.run.next()? {
            Ok(Event::Answer(answer)) => Some(Ok(answer)),
            Ok(_) => None,
            Err(error) => Some(Err(error)),
        }
    }
}

impl FusedIterator for AnswerSets<'_> {}

impl fmt::Debug for AnswerSets<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnswerSets").field("run", &self.run).finish_non_exhaustive()
    }
}
