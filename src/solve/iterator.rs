//! The iterator over answer sets: all of them, projected, or only the subset-minimal ones.

use super::answer::{AnswerSet, Outcome};
use super::question::{Filter, Question};
use super::state::State;
use super::task::{Selection, Task};
use crate::error::Error;
use crate::program::Literal;
use crate::search::Statistics;
use std::fmt;
use std::iter::FusedIterator;

/// Answer sets, each found when it is asked for. It ends after an error, and a stop is the error
/// [`Error::Stopped`]. Dropping it halfway leaves the solver as it was.
#[must_use]
pub struct AnswerSets<'a> {
    query: Option<(&'a mut State, Filter<'a>, Selection)>,
    distinct: bool,
    question: Option<Question<'a>>,
    task: Option<Task>,
    core: Option<Vec<Literal>>,
    ended: bool,
    is_complete: bool,
    /// For as long as the solver is not at hand.
    statistics: Statistics,
}

impl<'a> AnswerSets<'a> {
    pub(super) fn new(state: &'a mut State, filter: Filter<'a>, selection: Selection) -> Self {
        AnswerSets {
            statistics: state.statistics.clone(),
            query: Some((state, filter, selection)),
            distinct: false,
            question: None,
            task: None,
            core: None,
            ended: false,
            is_complete: false,
        }
    }

    /// For [`minimal`](crate::Query::minimal) and [`maximal`](crate::Query::maximal): only one answer set for each projection.
    pub fn distinct(mut self) -> Self {
        self.distinct = true;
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
        let (false, Some(question), Some(task)) = (self.ended, &mut self.question, &mut self.task)
        else {
            return Ok(self.next().transpose()?.is_some());
        };
        let result = task.pass(&mut question.call, self.distinct);
        self.is_complete = matches!(result, Ok(false));
        self.ended = !matches!(result, Ok(true));
        result
    }

    /// Whether it is known, without more search, that no answer set is left.
    pub fn is_exhausted(&self) -> bool {
        self.is_complete || self.task.as_ref().is_some_and(Task::is_exhausted)
    }

    /// If the iteration has ended without any answer set, the assumptions to blame.
    pub fn core(&self) -> Option<&[Literal]> {
        self.core.as_deref()
    }

    /// The solver's statistics.
    pub fn statistics(&self) -> Statistics {
        let current = self.question.as_ref().map(|question| &*question.call.statistics);
        current.unwrap_or(&self.statistics).clone()
    }

    #[inline]
    fn advance(&mut self) -> Result<Option<AnswerSet>, Error> {
        match (&mut self.question, &mut self.task) {
            (Some(Question { call, .. }), Some(task)) => task.advance(call, self.distinct),
            _ => self.start(),
        }
    }

    fn start(&mut self) -> Result<Option<AnswerSet>, Error> {
        let Some((state, filter, selection)) = self.query.take() else { return Ok(None) };
        let question = self.question.insert(Question::new(state, filter)?);
        let task = Task::new(question, selection)?;
        match question.first()? {
            Outcome::Found(()) => self.task.insert(task).advance(&mut question.call, self.distinct),
            Outcome::NoAnswerSet { core } => {
                self.core = Some(core);
                Ok(None)
            }
            Outcome::Stopped { reason, .. } => Err(Error::Stopped(reason)),
        }
    }
}

impl Iterator for AnswerSets<'_> {
    type Item = Result<AnswerSet, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.ended {
            return None;
        }
        let item = self.advance().transpose();
        self.is_complete = item.is_none();
        self.ended = !matches!(item, Some(Ok(_)));
        item
    }
}

impl FusedIterator for AnswerSets<'_> {}

impl fmt::Debug for AnswerSets<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnswerSets").field("ended", &self.ended).finish_non_exhaustive()
    }
}
