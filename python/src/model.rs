//! Models. Each stays valid whatever happens to its `Control`.

use crate::arguments::Truthy;
use crate::errors::raise;
use crate::numbers::literal;
use crate::symbol::{PySymbol, Term, Terms};
use lazyasp::{Held, Literal, Reasoning};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyList, PyType};
use std::sync::Arc;

/// What the models of one solve call share.
pub struct Origin {
    context: Py<PyAny>,
    shown: PyOnceLock<Vec<Shown>>,
}

impl Origin {
    pub fn new(context: Py<PyAny>) -> Origin {
        Origin { context, shown: PyOnceLock::new() }
    }
}

/// Once a call has this many models, it pays to make one object for each output.
const FEW_MODELS: u64 = 16;

/// An output, ready to be handed out.
struct Shown {
    symbol: Py<PySymbol>,
    conditions: Vec<Vec<Literal>>,
}

/// The value of an integer variable, or under `--rdl` of a real one.
#[derive(IntoPyObject)]
enum Value {
    Integer(i64),
    Real(f64),
}

/// An empty list that prints its symbols as terms, as clingo's does.
fn symbol_list(py: Python<'_>) -> PyResult<Bound<'_, PyList>> {
    static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    Ok(CLASS.import(py, "lazyasp._values", "SymbolList")?.call0()?.cast_into()?)
}

/// An answer set, or the consequences as far as they are known.
#[pyclass(module = "lazyasp.solving", frozen, subclass)]
pub struct Model {
    pub model: lazyasp::Model,
    origin: Arc<Origin>,
}

impl Model {
    pub fn new(model: lazyasp::Model, origin: &Arc<Origin>) -> Model {
        Model { model, origin: Arc::clone(origin) }
    }

    fn converted(&self, value: i64) -> Value {
        self.model.as_real(value).map_or(Value::Integer(value), Value::Real)
    }

    /// The outputs that this model shows, or those that it does not.
    #[inline]
    fn outputs(&self, only_terms: bool, value: bool) -> impl Iterator<Item = &Held> {
        let fitting = self.model.outputs().filter(move |&(output, is_shown)| {
            is_shown == value && (!only_terms || output.is_term())
        });
        fitting.map(|(output, _)| output.held())
    }

    fn append_shown(&self, list: &Bound<'_, PyList>, value: bool) -> PyResult<()> {
        if self.model.reasoning().is_some() || self.model.number() <= FEW_MODELS {
            return self.outputs(false, value).try_for_each(|held| list.append(Term(held.clone())));
        }
        let all = self.origin.shown.get_or_try_init(list.py(), || {
            let shown = self.model.outputs().map(|(output, _)| {
                let symbol = Term(output.held().clone()).into_pyobject(list.py())?.unbind();
                Ok(Shown { symbol, conditions: output.conditions().map(Vec::from).collect() })
            });
            shown.collect::<PyResult<_>>()
        })?;
        let answer = self.model.answer_set();
        let holds = |condition: &Vec<Literal>| condition.iter().all(|&l| answer.contains(l));
        let mut fitting = all.iter().filter(|shown| shown.conditions.iter().any(holds) == value);
        fitting.try_for_each(|shown| list.append(&shown.symbol))
    }
}

#[pymethods]
impl Model {
    /// The true atoms, the shown terms, all that is shown, and what `extend` has added, as far as
    /// each is asked for. With `complement`, the false ones instead.
    #[pyo3(signature = (
        atoms = Truthy(false), terms = Truthy(false), shown = Truthy(false),
        theory = Truthy(false), complement = Truthy(false),
    ))]
    fn symbols<'py>(
        &self,
        py: Python<'py>,
        atoms: Truthy,
        terms: Truthy,
        shown: Truthy,
        theory: Truthy,
        complement: Truthy,
    ) -> PyResult<Bound<'py, PyList>> {
        let (list, mut rest, value) = (symbol_list(py)?, Vec::new(), !complement.0);
        if shown.0 {
            self.append_shown(&list, value)?;
        }
        if atoms.0 {
            rest.extend(self.model.atoms_with_value(value).into_iter().map(Held::new));
        }
        if terms.0 {
            rest.extend(self.outputs(true, value).cloned());
        }
        if theory.0 && value {
            rest.extend(self.model.extension().iter().cloned());
        }
        rest.into_iter().try_for_each(|held| list.append(Term(held)))?;
        Ok(list)
    }

    /// Whether an atom is true, shown or not.
    fn contains(&self, atom: Term) -> bool {
        self.model.contains(atom.symbol())
    }

    /// Whether a program literal holds.
    fn is_true(&self, literal: i32) -> PyResult<bool> {
        Ok(self.model.is_true(self::literal(literal)?))
    }

    /// Whether the literal of a shown atom is a consequence, or `None` while that is open. In an
    /// answer set, this is `is_true`.
    fn is_consequence(&self, literal: i32) -> PyResult<Option<bool>> {
        Ok(self.model.is_consequence(self::literal(literal)?))
    }

    /// Adds symbols for an application to print.
    fn extend(&self, symbols: Terms) {
        self.model.extension().extend(symbols.0);
    }

    /// The value of an integer variable, if it has one.
    fn value(&self, variable: Term) -> Option<Value> {
        self.model.value(variable.symbol()).map(|value| self.converted(value))
    }

    /// The shown integer variables that have values, with these, in the order of their names. With
    /// `hidden`, also those that `&show` leaves out.
    #[pyo3(signature = (hidden = false))]
    fn assignment(&self, hidden: bool) -> Vec<(Term, Value)> {
        let values = self.model.held_values(!hidden);
        values.map(|(name, value)| (Term(name.clone()), self.converted(value))).collect()
    }

    fn _has_variable(&self, variable: Term) -> bool {
        self.model.has_variable(variable.symbol())
    }

    fn _objective(&self) -> Option<i128> {
        self.model.objective()
    }

    fn _extend_by_assignment(&self) -> PyResult<()> {
        self.model.extend_by_assignment().map_err(raise)
    }

    /// The way to add clauses to the search.
    #[getter]
    fn context(&self, py: Python<'_>) -> Py<PyAny> {
        self.origin.context.clone_ref(py)
    }

    /// The cost at each priority, highest first.
    #[getter]
    fn cost(&self) -> Vec<i64> {
        self.model.cost().to_vec()
    }

    /// The priority of each cost.
    #[getter]
    fn priority(&self) -> Vec<i32> {
        self.model.priorities().to_vec()
    }

    /// Counted from 1, and again from 1 once the optimum is proven.
    #[getter]
    fn number(&self) -> u64 {
        self.model.number()
    }

    /// Whether it is known that no answer set is cheaper.
    #[getter]
    fn optimality_proven(&self) -> bool {
        self.model.is_optimal()
    }

    /// The solver's thread that found it.
    #[getter]
    fn thread_id(&self) -> usize {
        self.model.thread()
    }

    /// Whether this is an answer set, or brave or cautious consequences.
    #[getter]
    fn r#type<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        CLASS.import(py, "lazyasp._values", "ModelType")?.getattr(match self.model.reasoning() {
            None => "StableModel",
            Some(Reasoning::Brave) => "BraveConsequences",
            Some(Reasoning::Skeptical) => "CautiousConsequences",
        })
    }

    fn __str__(&self) -> String {
        self.outputs(false, true).map(ToString::to_string).collect::<Vec<_>>().join(" ")
    }

    fn __repr__(&self) -> String {
        format!("<Model {}: {}>", self.model.number(), self.__str__())
    }
}
