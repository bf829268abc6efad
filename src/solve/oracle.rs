//! One call's access to the engine: answer sets within the scope of its query.
//!
//! A query narrows its scope only by assumptions, and by clauses that a guard among them switches
//! on. Nothing of it binds a later call.

use super::control::Control;
use super::engine::Engine;
use super::problem::{Goal, Search};
use super::{AnswerSet, Statistics};
use crate::encode::Lit;
use crate::program::{Program, Symbol};
use crate::{Error, verify::verify};

/// In units of effort, what a candidate costs against the 1 of a conflict.
const CANDIDATE_EFFORT: u64 = 20;

/// The gates built for queries count as well, this many as one conflict, since all later calls
/// have to assign them.
const GATES_PER_EFFORT: u64 = 4;

pub(super) struct Oracle<'a> {
    pub program: &'a Program,
    pub engine: &'a mut Engine,
    control: &'a mut Control,
    pub statistics: &'a mut Statistics,
    verify: bool,
    /// What holds in every answer set that counts.
    pub scope: Vec<Lit>,
    guards: Vec<Lit>,
}

/// The result of a search. A stop is [`Error::Stopped`].
pub(super) enum Reply {
    Found,
    /// The assumptions to blame, from the scope or beyond it.
    Exhausted(Vec<Lit>),
    OutOfEffort,
}

fn effort(statistics: &Statistics) -> u64 {
    statistics.conflicts + CANDIDATE_EFFORT * statistics.candidates
}

impl<'a> Oracle<'a> {
    pub fn new(
        program: &'a Program,
        engine: &'a mut Engine,
        control: &'a mut Control,
        statistics: &'a mut Statistics,
        verify: bool,
    ) -> Self {
        let scope = engine.encoding.assumptions(program);
        Oracle { program, engine, control, statistics, verify, scope, guards: Vec::new() }
    }

    /// The work done so far, in a measure that is the same in every run on one thread.
    pub fn effort(&self) -> u64 {
        effort(self.statistics) + self.building_effort()
    }

    fn building_effort(&self) -> u64 {
        self.engine.leftovers as u64 / GATES_PER_EFFORT
    }

    /// Looks for an answer set in scope with `all_of` and, if given, `one_of`, until the
    /// [effort](Self::effort) reaches `limit`. There is no core if `one_of` is given.
    pub fn search(
        &mut self,
        all_of: &[Lit],
        one_of: Option<&[Lit]>,
        limit: u64,
    ) -> Result<Reply, Error> {
        let limit = limit.saturating_sub(self.building_effort());
        let length = self.scope.len();
        self.scope.extend(all_of);
        let goal = Goal { all_of: &self.scope, one_of };
        let result = self.engine.search(goal, self.statistics, &mut |statistics, conflicts| {
            let current =
                || Statistics { conflicts: statistics.conflicts + conflicts, ..statistics.clone() };
            self.control.poll(current).is_some() || effort(statistics) + conflicts >= limit
        });
        self.scope.truncate(length);
        match result {
            Search::Found => Ok(Reply::Found),
            Search::Exhausted(core) => Ok(Reply::Exhausted(core)),
            Search::Stopped => {
                self.control.stop().map_or(Ok(Reply::OutOfEffort), |s| Err(Error::Stopped(s)))
            }
        }
    }

    /// Whether there is an answer set in scope with `all_of` and, if given, `one_of`.
    pub fn exists(&mut self, all_of: &[Lit], one_of: Option<&[Lit]>) -> Result<bool, Error> {
        Ok(matches!(self.search(all_of, one_of, u64::MAX)?, Reply::Found))
    }

    /// Whether an atom's gate, or one that is watched, holds in the answer set just found.
    pub fn holds(&self, gate: Lit) -> bool {
        self.engine.answer().holds(gate)
    }

    /// The answer set just found.
    pub fn answer_set(&mut self) -> Result<AnswerSet, Error> {
        let mut words = vec![0usize; self.program.atoms().len().div_ceil(usize::BITS as usize)];
        for (word, gates) in
            words.iter_mut().zip(self.engine.encoding.truth().chunks(usize::BITS as usize))
        {
            *word =
                gates.iter().rev().fold(0, |word, &gate| word << 1 | usize::from(self.holds(gate)));
        }
        let cost = self.program.levels.values().rev().map(|level| {
            let paid =
                level.terms.iter().filter(|term| self.holds(self.engine.encoding.gate(term.0)));
            paid.map(|term| term.1).sum()
        });
        let atoms = bitvec::vec::BitVec::from_vec(words);
        let answer =
            AnswerSet { atoms, cost: cost.collect(), symbols: self.program.symbols.clone() };
        if self.verify {
            let control = std::cell::RefCell::new(&mut *self.control);
            let should_stop = || control.borrow_mut().poll(|| self.statistics.clone()).is_some();
            verify(self.program, |atom| answer.contains(atom), &answer.cost, &should_stop)?;
            if let Some(reason) = self.control.stop() {
                return Err(Error::Stopped(reason));
            }
        }
        Ok(answer)
    }

    /// Watched gates that hold when these names are shown.
    pub fn shown(&mut self, symbols: &[Symbol]) -> Vec<Lit> {
        let gates: Vec<Lit> = self.engine.build(|circuit, encoding| {
            symbols.iter().map(|&symbol| encoding.shown(circuit, self.program, symbol)).collect()
        });
        self.engine.watch(gates.iter().copied());
        gates
    }

    /// A new literal to assume, which is retired when the call ends.
    pub fn guard(&mut self) -> Lit {
        let guard = self.engine.build(|circuit, _| circuit.input());
        self.guards.push(guard);
        guard
    }

    /// Requires a clause wherever the guard is assumed.
    pub fn require(&mut self, guard: Lit, clause: impl IntoIterator<Item = Lit>) {
        self.engine.build(|circuit, _| circuit.require(clause.into_iter().chain([!guard])));
    }
}

impl Drop for Oracle<'_> {
    fn drop(&mut self) {
        for guard in self.guards.drain(..) {
            self.engine.build(|circuit, _| circuit.require([!guard]));
        }
    }
}
