//! The iterator over answer sets: all of them, projected, or only the subset-minimal ones.

use super::call::{Start, Started};
use super::enumerate::Enumeration;
use super::query::{Projection, Query};
use super::{AnswerSet, Statistics};
use crate::Error;
use crate::encode::Lit;
use crate::program::Literal;
use std::fmt;
use std::iter::FusedIterator;

/// Which answer sets an iteration is after.
pub(super) enum Selection {
    All,
    Projected(Projection),
    /// Those whose projection has a subset-minimal set of gates with this value.
    Extreme(Projection, bool),
}

/// Answer sets, each found when it is asked for. It ends after an error, and a stop is the error
/// [`Error::Stopped`]. Dropping it halfway leaves the solver as it was.
#[must_use]
pub struct AnswerSets<'a> {
    query: Option<(Query<'a>, Selection)>,
    distinct: bool,
    run: Option<Run<'a>>,
    core: Option<Vec<Literal>>,
    ended: bool,
    /// For as long as the solver is not at hand.
    statistics: Statistics,
}

struct Run<'a> {
    started: Started<'a>,
    enumeration: Enumeration,
    /// The gates to keep few of, and the guard of the clauses against supersets of minima.
    minimizing: Option<(Vec<Lit>, Lit)>,
}

impl<'a> AnswerSets<'a> {
    pub(super) fn new(query: Query<'a>, selection: Selection) -> Self {
        let statistics = query.statistics();
        AnswerSets {
            query: Some((query, selection)),
            distinct: false,
            run: None,
            core: None,
            ended: false,
            statistics,
        }
    }

    /// For [`Query::minimal`] and [`Query::maximal`]: only one answer set for each projection.
    pub fn distinct(mut self) -> Self {
        self.distinct = true;
        self
    }

    /// Whether it is known, without more search, that no answer set is left.
    pub fn is_exhausted(&self) -> bool {
        self.run.as_ref().is_some_and(|run| {
            self.core.is_some() || (run.minimizing.is_none() && run.enumeration.is_exhausted())
        })
    }

    /// If the iteration has ended without any answer set, the assumptions to blame.
    pub fn core(&self) -> Option<&[Literal]> {
        self.core.as_deref()
    }

    /// The solver's statistics.
    pub fn statistics(&self) -> Statistics {
        self.run.as_ref().map_or(&self.statistics, |run| run.started.oracle.statistics).clone()
    }

    fn advance(&mut self) -> Result<Option<AnswerSet>, Error> {
        let Some((query, selection)) = self.query.take() else {
            return self.run.as_mut().map_or(Ok(None), |run| run.advance(self.distinct));
        };
        let mut started = query.start()?;
        let gates = match &selection {
            Selection::All => started.oracle.engine.encoding.inputs.clone(),
            Selection::Projected(onto) | Selection::Extreme(onto, _) => started.gates(onto)?,
        };
        let enumeration = Enumeration::new(&gates, Vec::new());
        let run = self.run.insert(Run { started, enumeration, minimizing: None });
        match run.started.first()? {
            Start::Found => {}
            Start::NoAnswerSet(core) => {
                self.core = Some(core);
                return Ok(None);
            }
            Start::Stopped(reason, _) => return Err(Error::Stopped(reason)),
        }
        if let Selection::Extreme(_, value) = selection {
            let gates = gates.iter().map(|gate| gate.is(value)).collect();
            run.minimizing = Some((gates, run.started.oracle.guard()));
            return run.descend(self.distinct).map(Some);
        }
        run.enumeration.record(&run.started.oracle);
        run.started.oracle.answer_set().map(Some)
    }
}

impl Run<'_> {
    fn advance(&mut self, distinct: bool) -> Result<Option<AnswerSet>, Error> {
        let oracle = &mut self.started.oracle;
        if self.enumeration.advance(oracle)? {
            return oracle.answer_set().map(Some);
        }
        match self.minimizing {
            Some((_, guard)) if oracle.exists(&[guard], None)? => self.descend(distinct).map(Some),
            _ => {
                self.minimizing = None;
                Ok(None)
            }
        }
    }

    /// Goes from the current answer set down to a minimal one, and turns to those that share its
    /// projection.
    fn descend(&mut self, distinct: bool) -> Result<AnswerSet, Error> {
        let oracle = &mut self.started.oracle;
        let Some((gates, guard)) = &self.minimizing else { return oracle.answer_set() };
        let inputs = if distinct { Vec::new() } else { oracle.engine.encoding.inputs.clone() };
        loop {
            let (present, absent): (Vec<Lit>, Vec<Lit>) =
                gates.iter().map(|&g| !g).partition(|&g| !oracle.holds(g));
            let answer = oracle.answer_set()?;
            let within = absent.iter().copied().chain(present.iter().map(|&gate| !gate)).collect();
            self.enumeration = Enumeration::new(&inputs, within);
            self.enumeration.record(oracle);
            if !oracle.exists(&absent, Some(&present))? {
                oracle.require(*guard, present);
                return Ok(answer);
            }
        }
    }
}

impl Iterator for AnswerSets<'_> {
    type Item = Result<AnswerSet, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let item = if self.ended { None } else { self.advance().transpose() };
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
