//! How answer sets are listed, once there is a first: all, projected, or only the minimal ones.

use super::answer::AnswerSet;
use super::call::Call;
use super::enumerate::{Distinction, Enumeration};
use super::minimal::Minima;
use super::preferred::departures;
use super::question::{Projection, Question};
use crate::encode::Lit;
use crate::error::Error;

/// Which answer sets an iteration is after.
pub(super) enum Selection {
    All,
    Projected(Projection),
    /// Those whose projection has a subset-minimal set of gates with this value.
    Extreme(Projection, bool),
    /// Those that depart least from the domain heuristic.
    Preferred,
}

pub(super) enum Task {
    /// It has the gates that matter, and the conflicts before the search for the first answer set.
    Ready(Selection, Vec<Lit>, u64),
    Enumeration(Enumeration),
    /// With whether one answer set for each minimum is all that can be asked for.
    Minima(Minima, bool),
}

impl Task {
    /// This comes before the search for the first answer set, which has to report the gates.
    pub fn new(question: &mut Question<'_>, selection: Selection) -> Result<Task, Error> {
        let gates = match &selection {
            Selection::All => question.call.encoding().inputs.clone(),
            Selection::Preferred => departures(question.call.portfolio.advice()),
            Selection::Projected(onto) | Selection::Extreme(onto, _) => question.gates(onto)?,
        };
        if matches!(selection, Selection::Preferred) && gates.is_empty() {
            return Task::new(question, Selection::All);
        }
        Ok(Task::Ready(selection, gates, question.call.statistics.conflicts))
    }

    /// Whether it is known, without more search, that no answer set is left.
    pub fn is_exhausted(&self) -> bool {
        matches!(self, Task::Enumeration(all) if all.is_exhausted())
    }

    /// Like [`advance`](Self::advance), but only says whether there is one.
    #[inline]
    pub fn pass(&mut self, call: &mut Call<'_>, distinct: bool) -> Result<bool, Error> {
        match self {
            Task::Enumeration(all) if !call.verify => all.advance(call),
            _ => Ok(self.advance(call, distinct)?.is_some()),
        }
    }

    /// The next answer set. The first step starts from the call's current one.
    #[inline]
    pub fn advance(
        &mut self,
        call: &mut Call<'_>,
        distinct: bool,
    ) -> Result<Option<AnswerSet>, Error> {
        match self {
            Task::Enumeration(all) => all.advance(call)?.then(|| call.answer_set()).transpose(),
            Task::Minima(all, is_distinct) => all.advance(call, distinct || *is_distinct),
            Task::Ready(Selection::All | Selection::Projected(_), gates, conflicts) => {
                let all = Enumeration::new(Distinction::new(gates), true, *conflicts);
                *self = Task::Enumeration(all);
                call.answer_set().map(Some)
            }
            Task::Ready(Selection::Extreme(_, value), gates, _) => {
                let gates = gates.iter().map(|gate| gate.is(*value)).collect();
                *self = Task::Minima(Minima::new(call, gates, false), false);
                self.advance(call, distinct)
            }
            Task::Ready(Selection::Preferred, gates, _) => {
                // A statement with a condition could put any atom first.
                let is_guided = call.portfolio.advice().conditions().next().is_none();
                *self = Task::Minima(Minima::new(call, std::mem::take(gates), is_guided), true);
                self.advance(call, distinct)
            }
        }
    }
}
