//! What `init` gets.

use super::assignment::Assignment;
use super::loan::{Loan, Number};
use crate::arguments::{Items, Truthy};
use crate::errors::raise;
use crate::numbers::{literal, meaning};
use crate::theory::{TheoryAtomIterator, condition_of};
use lazyasp::{CheckMode, Relation, SolverLiteral, UndoMode};
use pyo3::prelude::*;

/// In the orders of `PropagatorCheckMode` and `PropagatorUndoMode`.
const CHECK_MODES: [CheckMode; 4] =
    [CheckMode::Off, CheckMode::Total, CheckMode::Fixpoint, CheckMode::Both];
const UNDO_MODES: [UndoMode; 2] = [UndoMode::Changes, UndoMode::Always];

/// The step, for the length of one call of `init`. What is added stays for later steps.
#[pyclass(module = "lazyasp.propagator", frozen)]
pub struct PropagateInit {
    pub loan: Loan,
    pub symbolic_atoms: Py<PyAny>,
}

/// The member of an enum that stands for `mode`.
fn member<'py, T: PartialEq>(
    py: Python<'py>,
    class: &str,
    all: &[T],
    mode: T,
) -> PyResult<Bound<'py, PyAny>> {
    let code = all.iter().position(|other| *other == mode);
    py.import("lazyasp.propagator")?.getattr(class)?.call1((code,))
}

#[pymethods]
impl PropagateInit {
    /// The solver literal for a program literal or a `condition_id`. That for 0 always holds.
    fn solver_literal(&self, literal: i32) -> PyResult<i32> {
        self.loan.init(|init| {
            let found = match condition_of(&init.theory_atoms(), literal.unsigned_abs()) {
                Some(condition) if literal < 0 => !init.condition(condition),
                Some(condition) => init.condition(condition),
                None => init.solver_literal(self::literal(literal)?),
            };
            Ok(found.number())
        })
    }

    /// Has `propagate` told whenever the literal becomes true, in one thread or in all.
    #[pyo3(signature = (literal, thread_id = None))]
    fn add_watch(&self, literal: Number, thread_id: Option<usize>) -> PyResult<()> {
        self.loan.init(|init| match thread_id {
            None => init.add_watch(literal.0).map_err(raise),
            Some(thread) => init.add_watch_in(literal.0, thread).map_err(raise),
        })
    }

    /// Ends a watch, if there is one.
    #[pyo3(signature = (literal, thread_id = None))]
    fn remove_watch(&self, literal: Number, thread_id: Option<usize>) -> PyResult<()> {
        self.loan.init(|init| match thread_id {
            None => init.remove_watch(literal.0).map_err(raise),
            Some(thread) => init.remove_watch_in(literal.0, thread).map_err(raise),
        })
    }

    /// Has no effect: a search with propagators eliminates no literal.
    fn freeze_literal(&self, literal: Number) -> PyResult<()> {
        self.loan.assignment(|assignment| literal.within(assignment).map(drop))
    }

    /// A new literal, which tells models apart. `freeze` has no effect.
    #[pyo3(signature = (freeze = Truthy(true)))]
    fn add_literal(&self, freeze: Truthy) -> PyResult<i32> {
        _ = freeze;
        self.loan.init(|init| Ok(init.add_literal().number()))
    }

    /// Requires one of the literals. `False` means that there is no model.
    fn add_clause(&self, clause: Items<Number>) -> PyResult<bool> {
        let clause: Vec<SolverLiteral> = clause.0.into_iter().map(|literal| literal.0).collect();
        self.loan.init(|init| init.add_clause(&clause).map_err(raise))
    }

    /// Ties `literal` to whether the weights of the true `literals` reach `bound`, or equal it. It
    /// is equivalent to that for `type_` 0, implies it above 0, and is implied by it below 0.
    #[pyo3(signature = (literal, literals, bound, type_ = 0, compare_equal = Truthy(false)))]
    fn add_weight_constraint(
        &self,
        literal: Number,
        literals: Items<Bound<'_, PyAny>>,
        bound: i32,
        type_: i32,
        compare_equal: Truthy,
    ) -> PyResult<bool> {
        let term = |pair: &Bound<'_, PyAny>| {
            Ok((pair.get_item(0)?.extract::<Number>()?.0, pair.get_item(1)?.extract()?))
        };
        let terms = literals.0.iter().map(term).collect::<PyResult<Vec<_>>>()?;
        let relation = match type_ {
            ..0 => Relation::IsImplied,
            0 => Relation::Equivalent,
            1.. => Relation::Implies,
        };
        let upper = compare_equal.0.then_some(bound);
        self.loan.init(|init| {
            init.add_weight_constraint(literal.0, relation, &terms, bound, upper).map_err(raise)
        })
    }

    /// Adds a weight to the cost at a priority whenever the literal holds.
    #[pyo3(signature = (literal, weight, priority = 0))]
    fn add_minimize(&self, literal: Number, weight: i32, priority: i32) -> PyResult<()> {
        self.loan.init(|init| init.add_minimize(literal.0, weight, priority).map_err(raise))
    }

    /// Brings the assignment up to what was added. `False` means that there is no model.
    fn propagate(&self) -> PyResult<bool> {
        self.loan.init(|init| Ok(init.propagate()))
    }

    /// What holds in every model, as far as that is known.
    #[getter]
    fn assignment(&self) -> PyResult<Assignment> {
        self.loan.require().map(|()| Assignment(self.loan))
    }

    /// When `check` is called.
    #[getter]
    fn check_mode<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        member(py, "PropagatorCheckMode", &CHECK_MODES, self.loan.init(|i| Ok(i.check_mode()))?)
    }

    #[setter]
    fn set_check_mode(&self, mode: &Bound<'_, PyAny>) -> PyResult<()> {
        let mode = meaning(&CHECK_MODES, mode)?;
        self.loan.init(|init| {
            init.set_check_mode(mode);
            Ok(())
        })
    }

    /// For which levels `undo` is called.
    #[getter]
    fn undo_mode<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        member(py, "PropagatorUndoMode", &UNDO_MODES, self.loan.init(|i| Ok(i.undo_mode()))?)
    }

    #[setter]
    fn set_undo_mode(&self, mode: &Bound<'_, PyAny>) -> PyResult<()> {
        let mode = meaning(&UNDO_MODES, mode)?;
        self.loan.init(|init| {
            init.set_undo_mode(mode);
            Ok(())
        })
    }

    /// The number of threads that search.
    #[getter]
    fn number_of_threads(&self) -> PyResult<usize> {
        self.loan.init(|init| Ok(init.threads()))
    }

    /// The derivable atoms.
    #[getter]
    fn symbolic_atoms(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        self.loan.require().map(|()| self.symbolic_atoms.clone_ref(py))
    }

    /// The theory atoms of the step.
    #[getter]
    fn theory_atoms(&self) -> PyResult<TheoryAtomIterator> {
        self.loan.init(|init| Ok(TheoryAtomIterator::new(init.theory_atoms())))
    }
}
