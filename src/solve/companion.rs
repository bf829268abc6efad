//! What a solver offers to a computation that takes turns with its search.

use super::answer::AnswerSet;
use super::run::Run;
use super::solver::Solver;
use crate::encode::AtomSet;
use crate::limits::Limits;
use crate::program::NameTable;
use crate::search::Companion;
use crate::tuning::Tuning;
use std::sync::Arc;

impl Solver {
    /// Whether more than the rules and edges says what is an answer set.
    pub(crate) fn has_theory(&self) -> bool {
        self.portfolio.has_theory() || self.program.has_integers()
    }

    pub(crate) fn tuning(&self) -> Tuning {
        self.options.tuning
    }

    /// Limits like those of a call that starts now.
    pub(crate) fn limits_for_companion(&mut self) -> Limits {
        self.monitor.limits.start_call();
        self.monitor.limits.for_bystander()
    }
}

/// Sends the companion away at the end, also after a panic in a caller's function.
struct Accompanied<'r, 's>(&'r mut Run<&'s mut Solver>);

impl Drop for Accompanied<'_, '_> {
    fn drop(&mut self) {
        let solver = &mut *self.0.solver;
        if let Some(companion) = solver.monitor.companion.take() {
            solver.statistics.counted_components += companion.components();
        }
    }
}

impl Run<&mut Solver> {
    /// Makes a call during which the search takes turns with a companion.
    pub(crate) fn accompanied<T>(
        &mut self,
        companion: Box<dyn Companion>,
        call: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.solver.monitor.companion = Some(companion);
        call(Accompanied(self).0)
    }
}

impl AnswerSet {
    /// One without integer variables, which no search has found.
    pub(crate) fn new(atoms: AtomSet, cost: Vec<i64>, names: Arc<NameTable>) -> AnswerSet {
        AnswerSet { atoms, cost, values: Vec::new(), names }
    }
}
