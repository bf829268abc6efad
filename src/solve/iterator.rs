//! The iterator over answer sets: all of them, projected, or only the subset-minimal ones.

use super::answer::{AnswerSet, Outcome};
use super::enumerate::{Distinction, Enumeration};
use super::minimal::Minima;
use super::preferred::departures;
use super::question::{Filter, Projection, Question};
use super::state::State;
use crate::error::Error;
use crate::program::Literal;
use crate::search::Statistics;
use std::fmt;
use std::iter::FusedIterator;

/// Which answer sets an iteration is after.
pub(super) enum Selection {
    All,
    Projected(Projection),
    /// Those whose projection has a subset-minimal set of gates with this value.
    Extreme(Projection, bool),
    /// Those that depart least from the domain heuristic.
    Preferred,
}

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

/// How the answer sets are found, once there is a first.
enum Task {
    Enumeration(Enumeration),
    Minima(Minima),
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

    /// Whether it is known, without more search, that no answer set is left.
    pub fn is_exhausted(&self) -> bool {
        self.is_complete || matches!(&self.task, Some(Task::Enumeration(all)) if all.is_exhausted())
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
            (Some(Question { call, .. }), Some(Task::Enumeration(all))) => {
                all.advance(call)?.then(|| call.answer_set()).transpose()
            }
            (Some(Question { call, .. }), Some(Task::Minima(all))) => {
                all.advance(call, self.distinct)
            }
            _ => self.start(),
        }
    }

    fn start(&mut self) -> Result<Option<AnswerSet>, Error> {
        let Some((state, filter, mut selection)) = self.query.take() else { return Ok(None) };
        let question = self.question.insert(Question::new(state, filter)?);
        let mut gates = Vec::new();
        if matches!(selection, Selection::Preferred) {
            gates = departures(question.call.portfolio.advice());
            selection = if gates.is_empty() { Selection::All } else { selection };
        }
        let gates = match &selection {
            Selection::All => question.call.encoding().inputs.clone(),
            Selection::Preferred => gates,
            Selection::Projected(onto) | Selection::Extreme(onto, _) => question.gates(onto)?,
        };
        match question.first()? {
            Outcome::Found(()) => {}
            Outcome::NoAnswerSet { core } => {
                self.core = Some(core);
                return Ok(None);
            }
            Outcome::Stopped { reason, .. } => return Err(Error::Stopped(reason)),
        }
        let call = &mut question.call;
        let minima = match selection {
            Selection::Extreme(_, value) => {
                Minima::new(call, gates.iter().map(|gate| gate.is(value)).collect(), false)
            }
            Selection::Preferred => {
                self.distinct = true;
                // A statement with a condition could put any atom first.
                let is_guided = call.portfolio.advice().conditions().next().is_none();
                Minima::new(call, gates, is_guided)
            }
            Selection::All | Selection::Projected(_) => {
                let all =
                    Enumeration::new(Distinction::new(&gates), true, self.statistics.conflicts);
                self.task = Some(Task::Enumeration(all));
                return call.answer_set().map(Some);
            }
        };
        self.task = Some(Task::Minima(minima));
        self.advance()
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
