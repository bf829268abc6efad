//! What the tasks ask of a solver during a call: answer sets within its scope.
//!
//! A call narrows its scope only by assumptions, and by clauses that a guard among them switches
//! on. The next call retires those guards, so nothing of one call binds a later one.

use super::answer::AnswerSet;
use super::solver::Solver;
use crate::encode::{Encoding, Lit};
use crate::error::Error;
use crate::program::{Formula, Literal, NameId};
use crate::search::{Meter, Purpose, Reply, Request};
use crate::verify::verify;
use std::cell::RefCell;

/// The bytes that the verifier takes for an atom, or for its place in a rule.
const VERIFIER_BYTES: usize = 100;

impl Solver {
    #[inline]
    pub(super) fn encoding(&self) -> &Encoding {
        self.portfolio.encoding()
    }

    /// Rules out that all the literals hold, for the rest of the call.
    pub(super) fn forbid(&mut self, nogood: &[Literal]) {
        let guard = self.scope.floor().unwrap_or_else(|| {
            let guard = self.portfolio.new_guard();
            self.scope.set_floor(guard);
            guard
        });
        let clause: Vec<Lit> = nogood.iter().map(|&l| !self.encoding().gate(l)).collect();
        self.portfolio.require(guard, clause);
    }

    /// Looks for an answer set in scope with `all_of` and, if given, `one_of`. A stop is
    /// [`Error::Stopped`].
    #[inline]
    pub(super) fn search(
        &mut self,
        purpose: Purpose,
        all_of: &[Lit],
        one_of: Option<&[Lit]>,
    ) -> Result<Reply, Error> {
        let Solver { statistics, monitor, .. } = self;
        let meter = &mut Meter { statistics, limit: u64::MAX, monitor, is_race_over: None };
        let reply = self.scope.search(all_of, |assumptions, unchanged| {
            self.portfolio.search(Request { assumptions, one_of, purpose }, unchanged, meter)
        });
        match self.monitor.stop() {
            Some(reason) if reply == Reply::Paused => Err(self.monitor.error(reason)),
            _ => Ok(reply),
        }
    }

    /// Whether there is an answer set in scope with `all_of` and, if given, `one_of`.
    #[inline]
    pub(super) fn exists(&mut self, all_of: &[Lit], one_of: Option<&[Lit]>) -> Result<bool, Error> {
        Ok(self.search(Purpose::Any, all_of, one_of)? == Reply::Found)
    }

    /// After a search without `one_of` that found nothing: the `assumed` items that its refutation
    /// needs, in their order. The items stand for its assumptions from the depth `given` on.
    pub(super) fn failed_assumptions<T: Copy>(&mut self, given: usize, assumed: &[T]) -> Vec<T> {
        let mut core = self.portfolio.cores(given, false).swap_remove(0);
        core.sort_unstable();
        core.iter().filter_map(|&at| assumed.get(at)).copied().collect()
    }

    /// Whether an atom's gate, or one that is reported, holds in the answer set just found.
    #[inline]
    pub(super) fn holds(&self, gate: Lit) -> bool {
        self.portfolio.answer().holds(gate)
    }

    /// See [`Portfolio::decision_literals`](crate::search::Portfolio::decision_literals). They are
    /// only known if the scope was all that the search assumed.
    #[inline]
    pub(super) fn decision_literals(
        &self,
        matters: impl Fn(Lit) -> bool,
        literals: &mut Vec<Lit>,
    ) -> bool {
        self.scope.is_as_searched() && self.portfolio.decision_literals(matters, literals)
    }

    /// The answer set just found.
    #[inline]
    pub(super) fn answer_set(&mut self) -> Result<AnswerSet, Error> {
        let answer = self.snapshot.read(&self.program, &mut self.portfolio);
        if self.options.verify {
            self.verify(&answer)?;
        }
        Ok(answer)
    }

    pub(super) fn verify(&mut self, answer: &AnswerSet) -> Result<(), Error> {
        let bytes = VERIFIER_BYTES * (self.program.atoms().len() + self.program.rules.size());
        self.monitor.reserve(&self.statistics, bytes).map_err(Error::Stopped)?;
        let cost = self.cost_in_program(&answer.cost);
        let monitor = RefCell::new(&mut self.monitor);
        let should_stop = || monitor.borrow_mut().poll(&self.statistics).is_some();
        let (is_true, value) = (|atom| answer.contains(atom), |variable| answer.value(variable));
        verify(&self.program, is_true, value, &cost, &should_stop)?;
        self.monitor.stop().map_or(Ok(()), |reason| Err(Error::Stopped(reason)))
    }

    /// The gate that holds when the formula does.
    pub(super) fn formula(&mut self, formula: &Formula) -> Lit {
        self.portfolio.build(|circuit, encoding| encoding.formula(circuit, formula))
    }

    /// Reported gates that hold when these names are shown.
    pub(super) fn shown_gates(&mut self, names: &[NameId]) -> Vec<Lit> {
        let gates: Vec<Lit> = self.portfolio.build(|circuit, encoding| {
            names.iter().map(|&name| encoding.shown(circuit, &self.program, name)).collect()
        });
        self.portfolio.report(gates.iter().copied());
        gates
    }
}
