//! One call's access to the searches: answer sets within the scope of its query.
//!
//! A query narrows its scope only by assumptions, and by clauses that a guard among them switches
//! on. Nothing of it binds a later call.

use super::answer::AnswerSet;
use super::scope::Scope;
use super::snapshot::Snapshot;
use crate::encode::{Circuit, Encoding, Lit};
use crate::error::Error;
use crate::program::{Atom, Literal, Program, Symbol};
use crate::search::{Meter, Monitor, Portfolio, Purpose, Reply, Request, Statistics};
use crate::verify::verify;
use std::mem::take;

pub(super) struct Call<'a> {
    pub program: &'a Program,
    pub portfolio: &'a mut Portfolio,
    monitor: &'a mut Monitor,
    pub statistics: &'a mut Statistics,
    pub verify: bool,
    pub scope: Scope,
    guards: Vec<Lit>,
    snapshot: Snapshot,
}

/// What a call owns, and so all that has to be kept while it is put aside.
pub(super) struct Frame {
    scope: Scope,
    guards: Vec<Lit>,
    snapshot: Snapshot,
}

impl Frame {
    pub fn new(assumptions: Vec<Lit>) -> Frame {
        Frame { scope: Scope::new(assumptions), guards: Vec::new(), snapshot: Snapshot::default() }
    }
}

impl<'a> Call<'a> {
    #[inline]
    pub fn new(
        program: &'a Program,
        portfolio: &'a mut Portfolio,
        monitor: &'a mut Monitor,
        statistics: &'a mut Statistics,
        verify: bool,
        frame: Frame,
    ) -> Self {
        let Frame { scope, guards, snapshot } = frame;
        Call { program, portfolio, monitor, statistics, verify, scope, guards, snapshot }
    }

    /// Lets go of the solver without ending the call.
    #[inline]
    pub fn suspend(mut self) -> Frame {
        Frame {
            scope: take(&mut self.scope),
            guards: take(&mut self.guards),
            snapshot: take(&mut self.snapshot),
        }
    }

    #[inline]
    pub fn encoding(&self) -> &Encoding {
        self.portfolio.encoding()
    }

    /// See [`Portfolio::build`].
    pub fn build<T>(&mut self, build: impl FnOnce(&mut Circuit, &Encoding) -> T) -> T {
        self.portfolio.build(build)
    }

    /// The work done so far, in a measure that is the same in every run on one thread.
    pub fn work(&self) -> u64 {
        self.statistics.work
    }

    /// Rules out that all the literals hold, for the rest of the call.
    pub fn forbid(&mut self, nogood: &[Literal]) {
        let guard = self.scope.floor().unwrap_or_else(|| {
            let guard = self.guard();
            self.scope.set_floor(guard);
            guard
        });
        let clause: Vec<Lit> = nogood.iter().map(|&l| !self.encoding().gate(l)).collect();
        self.require(guard, clause);
    }

    /// See [`Portfolio::branching_atom`].
    pub fn branching_atom(&mut self) -> Option<Atom> {
        self.portfolio.branching_atom(self.scope.assumptions(), self.statistics)
    }

    /// Looks for an answer set in scope with `all_of` and, if given, `one_of`, until the
    /// [work](Self::work) reaches `limit`. A stop is [`Error::Stopped`].
    #[inline]
    pub fn search(
        &mut self,
        purpose: Purpose,
        all_of: &[Lit],
        one_of: Option<&[Lit]>,
        limit: u64,
    ) -> Result<Reply, Error> {
        let should_stop = &mut |statistics: &Statistics| self.monitor.poll(statistics).is_some();
        let meter = &mut Meter { statistics: self.statistics, limit, should_stop };
        let reply = self.scope.search(all_of, |assumptions, unchanged| {
            self.portfolio.search(Request { assumptions, one_of, purpose }, unchanged, meter)
        });
        match self.monitor.stop() {
            Some(reason) if reply == Reply::Paused => Err(Error::Stopped(reason)),
            _ => Ok(reply),
        }
    }

    /// Whether there is an answer set in scope with `all_of` and, if given, `one_of`.
    #[inline]
    pub fn exists(&mut self, all_of: &[Lit], one_of: Option<&[Lit]>) -> Result<bool, Error> {
        Ok(self.search(Purpose::Any, all_of, one_of, u64::MAX)? == Reply::Found)
    }

    /// After a search without `one_of` that found nothing: the `assumed` items that are to blame,
    /// in their order. They stand for its assumptions from the depth `given` on.
    pub fn blame<T: Copy>(&mut self, given: usize, assumed: &[T]) -> Vec<T> {
        let mut core = self.portfolio.cores(given, false).swap_remove(0);
        core.sort_unstable();
        core.iter().filter_map(|&at| assumed.get(at)).copied().collect()
    }

    /// After a search with `all_of` that found nothing: leaves out one item of its core at a time,
    /// and keeps those without which a search within `work` does not fail.
    pub fn shrink<T: Copy>(
        &mut self,
        purpose: Purpose,
        mut open: Vec<(T, Lit)>,
        work: u64,
    ) -> Result<Vec<T>, Error> {
        let mut needed = Vec::new();
        while let Some(left_out) = open.pop() {
            let rest: Vec<Lit> = needed.iter().chain(&open).map(|item| item.1).collect();
            match self.search(purpose, &rest, None, self.work().saturating_add(work))? {
                Reply::Exhausted => open = self.blame(self.scope.depth() + needed.len(), &open),
                _ => needed.push(left_out),
            }
        }
        Ok(needed.iter().rev().map(|item| item.0).collect())
    }

    /// Whether an atom's gate, or one that is reported, holds in the answer set just found.
    #[inline]
    pub fn holds(&self, gate: Lit) -> bool {
        self.portfolio.answer().holds(gate)
    }

    /// See [`Portfolio::identify`]. It only works if the scope was all that the search assumed.
    #[inline]
    pub fn identify(&self, matters: impl Fn(Lit) -> bool, literals: &mut Vec<Lit>) -> bool {
        self.scope.is_as_searched() && self.portfolio.identify(matters, literals)
    }

    /// The answer set just found.
    #[inline]
    pub fn answer_set(&mut self) -> Result<AnswerSet, Error> {
        let answer = self.snapshot.read(self.program, self.portfolio);
        if self.verify {
            let monitor = std::cell::RefCell::new(&mut *self.monitor);
            let should_stop = || monitor.borrow_mut().poll(self.statistics).is_some();
            verify(self.program, |atom| answer.contains(atom), &answer.cost, &should_stop)?;
            if let Some(reason) = self.monitor.stop() {
                return Err(Error::Stopped(reason));
            }
        }
        Ok(answer)
    }

    /// Reported gates that hold when these names are shown.
    pub fn shown(&mut self, symbols: &[Symbol]) -> Vec<Lit> {
        let gates: Vec<Lit> = self.portfolio.build(|circuit, encoding| {
            symbols.iter().map(|&symbol| encoding.shown(circuit, self.program, symbol)).collect()
        });
        self.portfolio.report(gates.iter().copied());
        gates
    }

    /// A new literal to assume, which is retired when the call ends.
    pub fn guard(&mut self) -> Lit {
        let guard = self.build(|circuit, _| circuit.input());
        self.guards.push(guard);
        guard
    }

    /// Requires a clause wherever the guard is assumed.
    pub fn require(&mut self, guard: Lit, clause: impl IntoIterator<Item = Lit>) {
        self.build(|circuit, _| circuit.require(clause.into_iter().chain([!guard])));
    }
}

impl Drop for Call<'_> {
    fn drop(&mut self) {
        for guard in self.guards.drain(..) {
            self.portfolio.build(|circuit, _| circuit.require([!guard]));
        }
    }
}
