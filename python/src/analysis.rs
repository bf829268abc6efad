//! Questions that clingo cannot ask, about a copy of a `Control`'s program.

use crate::engine::Engine;
use crate::errors::{claim, failure, raise};
use crate::numbers::number;
use crate::signals::{self, aside};
use crate::symbol::{Term, Terms};
use hashbrown::{HashMap, HashSet};
use lazyasp::{Atom, Class, Error, GroundAtom, Lease, Options, Outcome, Program, Solver};
use lazyasp::{Stability, Symbol};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::sync::{Arc, Mutex};
use std::time::Duration;

#[pyclass(module = "lazyasp._native", frozen)]
pub struct Analysis {
    /// Every derivable atom has a name in it.
    program: Arc<Program>,
    atoms: Vec<GroundAtom>,
    symbols: HashMap<Atom, Symbol>,
    solver: Mutex<Solver>,
    /// Keeps the symbols valid.
    _lease: Lease,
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
    fn term(&self, atom: Atom) -> Option<Term> {
        self.symbols.get(&atom).copied().map(Term::new)
    }

    fn label(&self, atom: Atom) -> Label {
        self.term(atom).map_or(Label::Number(number(atom)), Label::Symbol)
    }

    fn ask<T: Send>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&mut Solver) -> Result<Outcome<T>, Error> + Send,
    ) -> PyResult<Outcome<T>> {
        let outcome = py.detach(|| question(&mut *claim(&self.solver)?).map_err(raise));
        signals::check().and(outcome)
    }
}

#[pymethods]
impl Analysis {
    #[new]
    fn new(engine: &Engine) -> PyResult<Analysis> {
        if engine.control()?.has_propagators() {
            return Err(failure("an analysis sees only the program, and would ignore propagators"));
        }
        let (mut program, atoms) =
            engine.call(|control| Ok((control.program()?.clone(), control.atoms()?)))?;
        for entry in &atoms {
            let name = entry.symbol.to_string();
            if program.condition(&name).is_none() {
                program.add_output(&name, entry.atom.map(Into::into).as_slice()).map_err(raise)?;
            }
        }
        let symbols = atoms.iter().filter_map(|entry| Some((entry.atom?, entry.symbol))).collect();
        let mut solver = Solver::with_options(program.clone(), Options::default());
        solver.set_progress(|_| signals::poll());
        let (program, solver) = (Arc::new(program), Mutex::new(solver));
        Ok(Analysis { program, atoms, symbols, solver, _lease: engine.lease.clone() })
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
            let all = self.atoms.iter();
            let example = all.filter(|e| e.atom.is_none_or(|atom| verdict.example.contains(atom)));
            (verdict.holds, example.map(|entry| Term::new(entry.symbol)).collect())
        }))
    }

    /// Unless these atoms and the facts are an answer set, a minimal core.
    fn core(&self, py: Python<'_>, atoms: Terms) -> PyResult<Option<Core>> {
        let known: HashSet<Symbol> = self.atoms.iter().map(|entry| entry.symbol).collect();
        if let Some(stranger) = atoms.0.iter().find(|atom| !known.contains(&atom.symbol())) {
            return Ok(Some(vec![(Term(stranger.clone()), true)]));
        }
        let given: HashSet<Symbol> = atoms.symbols().into_iter().collect();
        let values = self.atoms.iter().filter_map(|e| Some(e.atom?.is(given.contains(&e.symbol))));
        match self.ask(py, |solver| solver.assuming(values).minimal_core())? {
            Outcome::NoAnswerSet { core } => {
                let failed = core.into_iter().filter_map(|literal| {
                    Some((self.term(literal.atom())?, literal.is_positive()))
                });
                Ok(Some(failed.collect()))
            }
            other => other.found().map(|_| None).map_err(raise),
        }
    }

    /// A rule that the atoms violate and those of them that are unfounded, as far as the program
    /// has no auxiliary atoms that would leave this open.
    fn fault(&self, py: Python<'_>, atoms: Terms) -> PyResult<(Option<String>, Vec<Term>)> {
        let given: HashSet<Symbol> = atoms.symbols().into_iter().collect();
        let value = |atom| self.symbols.get(&atom).map(|symbol| given.contains(symbol));
        let (program, values) =
            (Arc::clone(&self.program), Vec::from_iter(self.program.atoms().map(value)));
        Ok(
            match aside(py, move || program.check_partial(|atom| values[atom.index()]))?
                .map_err(raise)?
            {
                Some(Stability::ViolatedRule(rule)) => {
                    (Some(self.program.display_rule(&rule).to_string()), Vec::new())
                }
                Some(Stability::SmallerModel(smaller)) => {
                    let smaller: HashSet<Atom> = smaller.into_iter().collect();
                    let is_unfounded =
                        |&atom: &Atom| value(atom) == Some(true) && !smaller.contains(&atom);
                    (
                        None,
                        self.program
                            .atoms()
                            .filter(is_unfounded)
                            .filter_map(|atom| self.term(atom))
                            .collect(),
                    )
                }
                _ => (None, Vec::new()),
            },
        )
    }
}
