//! Questions that clingo cannot ask, about a copy of a `Control`'s program.

use crate::engine::Engine;
use crate::errors::{claim, raise};
use crate::signals::{Signals, aside};
use crate::store::{Table, number};
use crate::symbol::{Term, Terms};
use hashbrown::HashSet;
use lazyasp::{Atom, Class, Error, Options, Outcome, Program, Solver, Stability, Symbol};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::sync::{Arc, Mutex};
use std::time::Duration;

#[pyclass(module = "lazyasp._native", frozen)]
pub struct Analysis {
    /// Every derivable atom has a name in it.
    program: Arc<Program>,
    table: Table,
    solver: Mutex<Solver>,
    signals: Signals,
}

/// An atom's symbol, or its number if it has none.
#[derive(IntoPyObject)]
enum Label {
    Symbol(Term),
    Number(i32),
}

/// Atoms with the values that they cannot have together.
type Core = Vec<(Term, bool)>;

impl Analysis {
    fn label(&self, atom: Atom) -> Label {
        self.table.symbol(atom).map_or(Label::Number(number(atom)), |s| Label::Symbol(Term(s)))
    }

    fn ask<T: Send>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&mut Solver) -> Result<Outcome<T>, Error> + Send,
    ) -> PyResult<Outcome<T>> {
        let outcome = py.detach(|| question(&mut *claim(&self.solver)?).map_err(raise));
        self.signals.check().and(outcome)
    }

    /// All true atoms, unless the symbols leave some open.
    fn interpretation(&self, symbols: &HashSet<Symbol>) -> Option<Vec<Atom>> {
        let is_fact = |rule: &lazyasp::Rule| {
            !rule.is_choice() && rule.head().len() == 1 && *rule.body() == Default::default()
        };
        let facts: HashSet<Atom> =
            self.program.rules().filter(is_fact).map(|r| r.head()[0]).collect();
        let mut atoms = Vec::new();
        for atom in self.program.atoms() {
            let value = self.table.symbol(atom).map(|symbol| symbols.contains(&symbol));
            atoms.extend(value.or(facts.contains(&atom).then_some(true))?.then_some(atom));
        }
        Some(atoms)
    }
}

#[pymethods]
impl Analysis {
    #[new]
    fn new(engine: &Engine) -> PyResult<Analysis> {
        let mut program = engine.copy_program()?;
        let table = Table::new(&claim(&engine.store.base)?.grounder);
        for entry in &table.atoms {
            let name = entry.symbol.to_string();
            if program.condition(&name).is_none() {
                program.add_output(&name, entry.atom.map(Into::into).as_slice()).map_err(raise)?;
            }
        }
        let (mut solver, signals) =
            (Solver::with_options(program.clone(), Options::default()), Signals::default());
        let polled = signals.clone();
        solver.set_progress(move |_| polled.poll());
        Ok(Analysis { program: Arc::new(program), table, solver: Mutex::new(solver), signals })
    }

    /// The atoms, the rules, and whether the program is normal, tight and head-cycle-free.
    fn shape(&self, py: Python<'_>) -> (usize, usize, bool, bool, bool) {
        let shape = py.detach(|| self.program.shape());
        (shape.atoms, shape.rules, shape.normal, shape.tight, shape.head_cycle_free)
    }

    /// A backdoor, and a lower bound on the size of all.
    fn backdoor(&self, py: Python<'_>, horn: bool, seconds: f64) -> PyResult<(Vec<Label>, usize)> {
        let limit = Duration::try_from_secs_f64(seconds);
        let limit = limit.map_err(|error| PyValueError::new_err(error.to_string()))?;
        let (program, class) =
            (Arc::clone(&self.program), if horn { Class::Horn } else { Class::Normal });
        let found = aside(py, move || program.smallest_backdoor(class, Some(limit)))?;
        Ok((found.atoms.into_iter().map(|atom| self.label(atom)).collect(), found.lower_bound))
    }

    /// The verdict and the atoms of its example, unless there is no answer set.
    fn query(
        &self,
        py: Python<'_>,
        formula: &str,
        skeptical: bool,
    ) -> PyResult<Option<(bool, Vec<Term>)>> {
        let formula = self.program.formula(formula).map_err(raise)?;
        let outcome = self.ask(py, |solver| match skeptical {
            true => solver.query().skeptical(formula),
            false => solver.query().brave(formula),
        })?;
        Ok(outcome.found().map_err(raise)?.map(|verdict| {
            let all = self.table.atoms.iter();
            let example = all.filter(|e| e.atom.is_none_or(|atom| verdict.example.contains(atom)));
            (verdict.holds, example.map(|entry| Term(entry.symbol)).collect())
        }))
    }

    /// Unless these atoms and the facts are an answer set, a minimal core.
    fn core(&self, py: Python<'_>, atoms: Terms) -> PyResult<Option<Core>> {
        if let Some(&stranger) = atoms.0.iter().find(|&&atom| self.table.find(atom).is_none()) {
            return Ok(Some(vec![(Term(stranger), true)]));
        }
        let given: HashSet<Symbol> = atoms.0.into_iter().collect();
        let values =
            self.table.atoms.iter().filter_map(|e| Some(e.atom?.is(given.contains(&e.symbol))));
        match self.ask(py, |solver| solver.assuming(values).minimal_core())? {
            Outcome::NoAnswerSet { core } => {
                let blamed = core.into_iter().filter_map(|literal| {
                    Some((Term(self.table.symbol(literal.atom())?), literal.is_positive()))
                });
                Ok(Some(blamed.collect()))
            }
            other => other.found().map(|_| None).map_err(raise),
        }
    }

    /// A rule that the atoms violate and those of them that are unfounded, as far as the program
    /// has no auxiliary atoms that would leave this open.
    fn fault(&self, py: Python<'_>, atoms: Terms) -> PyResult<(Option<String>, Vec<Term>)> {
        let Some(atoms) = self.interpretation(&atoms.0.into_iter().collect()) else {
            return Ok((None, Vec::new()));
        };
        let (program, checked) = (Arc::clone(&self.program), atoms.clone());
        Ok(match aside(py, move || program.check(&checked))?.map_err(raise)? {
            Stability::ViolatedRule(rule) => {
                (Some(self.program.display_rule(&rule).to_string()), Vec::new())
            }
            Stability::SmallerModel(smaller) => {
                let smaller: HashSet<Atom> = smaller.into_iter().collect();
                let unfounded = atoms.into_iter().filter(|atom| !smaller.contains(atom));
                (None, unfounded.filter_map(|atom| self.table.symbol(atom)).map(Term).collect())
            }
            _ => (None, Vec::new()),
        })
    }
}
