//! Models. Each owns its data, so it stays valid whatever happens to its `Control`.

use crate::arguments::Truthy;
use crate::errors::{claim, lock};
use crate::store::{Store, Table, literal};
use crate::symbol::{PySymbol, Term, Terms};
use hashbrown::HashMap;
use lazyasp::{AnswerSet, Atom, Consequences, Literal, Output, Reasoning, Symbol};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyList, PyType};
use std::sync::{Arc, Mutex, OnceLock};

/// What the models of one solve call share.
pub struct Origin {
    pub store: Arc<Store>,
    pub table: Arc<OnceLock<Table>>,
    pub atom_count: usize,
    /// Empty if costs are ignored.
    pub priorities: Vec<i32>,
    pub reasoning: Option<Reasoning>,
    pub context: Py<PyAny>,
    pub shown: PyOnceLock<Vec<Shown>>,
}

/// Once a call has this many models, it pays to make one object for each output.
const FEW_MODELS: u64 = 16;

/// An output, ready to be handed out.
pub struct Shown {
    symbol: Py<PySymbol>,
    conditions: Vec<Vec<Literal>>,
}

/// An empty list that prints its symbols as terms, as clingo's does.
fn symbol_list(py: Python<'_>) -> PyResult<Bound<'_, PyList>> {
    static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    Ok(CLASS.import(py, "lazyasp._values", "SymbolList")?.call0()?.cast_into()?)
}

#[derive(Clone)]
pub struct Content {
    pub answer: AnswerSet,
    /// For consequences: the symbols that are not ruled out, and whether each is certain.
    pub bounds: Option<Arc<HashMap<Symbol, bool>>>,
    pub number: u64,
    pub is_improvement: bool,
    pub is_proven: bool,
    pub thread: usize,
}

pub fn bounds(so_far: &Consequences) -> HashMap<Symbol, bool> {
    let certain = so_far.certain_symbols().map(|symbol| (symbol, true));
    so_far.open_symbols().map(|symbol| (symbol, false)).chain(certain).collect()
}

/// An answer set, or the consequences as far as they are known.
#[pyclass(module = "lazyasp.solving", frozen)]
pub struct Model {
    origin: Arc<Origin>,
    pub content: Content,
    extension: Mutex<Vec<Symbol>>,
}

impl Model {
    pub fn new(origin: &Arc<Origin>, content: Content) -> Model {
        Model { origin: Arc::clone(origin), content, extension: Mutex::default() }
    }

    fn table(&self) -> PyResult<&Table> {
        let Origin { store, table, .. } = &*self.origin;
        if let Some(table) = table.get() {
            return Ok(table);
        }
        let base = claim(&store.base)?;
        Ok(table.get_or_init(|| Table::new(&base.grounder)))
    }

    /// A program keeps names as text. That of an atom such as `Function("X")` is no term, and
    /// reads back as a string.
    fn symbol(&self, output: Output<'_>) -> Symbol {
        let symbol = output.symbol();
        if symbol.as_string().is_none() || output.name().starts_with('"') {
            return symbol;
        }
        self.table().ok().and_then(|table| table.spelled(output.name())).unwrap_or(symbol)
    }

    /// Whether a symbol is in this model, given whether it is in the answer set.
    #[inline]
    fn has(&self, symbol: impl FnOnce() -> Symbol, is_in_answer: bool) -> bool {
        let Some(bounds) = &self.content.bounds else { return is_in_answer };
        let is_skeptical = self.origin.reasoning == Some(Reasoning::Skeptical);
        bounds.get(&symbol()).is_some_and(|&is_certain| is_certain || is_skeptical)
    }

    fn has_atom(&self, symbol: Symbol, atom: Option<Atom>) -> bool {
        atom.is_none_or(|atom| self.has(|| symbol, self.content.answer.contains(atom)))
    }

    #[inline]
    fn outputs(&self, only_terms: bool, wanted: bool) -> impl Iterator<Item = Symbol> {
        self.content.answer.outputs().filter_map(move |(output, is_shown)| {
            let fits = self.has(|| output.symbol(), is_shown) == wanted;
            (fits && (!only_terms || output.is_term())).then(|| self.symbol(output))
        })
    }

    fn append_shown(&self, list: &Bound<'_, PyList>, wanted: bool) -> PyResult<()> {
        let Content { answer, bounds, number, .. } = &self.content;
        if bounds.is_some() || *number <= FEW_MODELS {
            return self.outputs(false, wanted).try_for_each(|symbol| list.append(Term(symbol)));
        }
        let all = self.origin.shown.get_or_try_init(list.py(), || {
            let shown = answer.outputs().map(|(output, _)| {
                let symbol = Term(self.symbol(output)).into_pyobject(list.py())?.unbind();
                Ok(Shown { symbol, conditions: output.conditions().map(Vec::from).collect() })
            });
            shown.collect::<PyResult<_>>()
        })?;
        let holds = |condition: &Vec<Literal>| condition.iter().all(|&l| answer.contains(l));
        let mut fitting = all.iter().filter(|shown| shown.conditions.iter().any(holds) == wanted);
        fitting.try_for_each(|shown| list.append(&shown.symbol))
    }

    fn is_fact(&self, atom: Atom) -> PyResult<bool> {
        Ok(claim(&self.origin.store.base)?.is_fact(atom))
    }

    /// What an application prints.
    pub fn names(&self) -> Vec<String> {
        let extension = lock(&self.extension).clone();
        self.outputs(false, true).chain(extension).map(|symbol| symbol.to_string()).collect()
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
        let (list, mut symbols, wanted) = (symbol_list(py)?, Vec::new(), !complement.0);
        if shown.0 {
            self.append_shown(&list, wanted)?;
        }
        if atoms.0 {
            let all = self.table()?.atoms.iter();
            symbols.extend(
                all.filter(|e| self.has_atom(e.symbol, e.atom) == wanted).map(|e| e.symbol),
            );
        }
        if terms.0 {
            symbols.extend(self.outputs(true, wanted));
        }
        if theory.0 && wanted {
            symbols.extend(lock(&self.extension).iter());
        }
        symbols.into_iter().try_for_each(|symbol| list.append(Term(symbol)))?;
        Ok(list)
    }

    /// Whether an atom is true, shown or not.
    fn contains(&self, atom: Term) -> PyResult<bool> {
        let found = match self.origin.table.get() {
            Some(table) => table.find(atom.0),
            None => claim(&self.origin.store.base)?.grounder.find(atom.0).map(|entry| entry.atom),
        };
        Ok(found.is_some_and(|found| self.has_atom(atom.0, found)))
    }

    /// Whether a program literal holds.
    fn is_true(&self, literal: i32) -> PyResult<bool> {
        let literal = self::literal(literal)?;
        let atom = literal.atom();
        let value = if self.content.bounds.is_some()
            && let Some(symbol) = self.table()?.symbol(atom)
        {
            self.has_atom(symbol, Some(atom))
        } else if atom.index() < self.origin.atom_count {
            self.content.answer.contains(atom)
        } else {
            self.is_fact(atom)?
        };
        Ok(value == literal.is_positive())
    }

    /// Whether the literal of a shown atom is a consequence, or `None` while that is open. In an
    /// answer set, this is `is_true`.
    fn is_consequence(&self, literal: i32) -> PyResult<Option<bool>> {
        let Some(bounds) = &self.content.bounds else { return self.is_true(literal).map(Some) };
        let atom = self::literal(literal)?.atom();
        Ok(match self.table()?.symbol(atom) {
            _ if literal < 0 => Some(false),
            Some(symbol) => bounds.get(&symbol).map_or(Some(false), |&sure| sure.then_some(true)),
            None => Some(self.is_fact(atom)?),
        })
    }

    /// Adds symbols for an application to print.
    fn extend(&self, symbols: Terms) {
        lock(&self.extension).extend(symbols.0);
    }

    /// The way to add clauses to the search.
    #[getter]
    fn context(&self, py: Python<'_>) -> Py<PyAny> {
        self.origin.context.clone_ref(py)
    }

    /// The cost at each priority, highest first.
    #[getter]
    pub fn cost(&self) -> Vec<i64> {
        self.content.answer.cost()[..self.origin.priorities.len()].to_vec()
    }

    /// The priority of each cost.
    #[getter]
    fn priority(&self) -> Vec<i32> {
        self.origin.priorities.clone()
    }

    /// Counted from 1, and again from 1 once the optimum is proven.
    #[getter]
    fn number(&self) -> u64 {
        self.content.number
    }

    /// Whether it is known that no answer set is cheaper.
    #[getter]
    fn optimality_proven(&self) -> bool {
        self.content.is_proven
    }

    /// The solver's thread that found it.
    #[getter]
    fn thread_id(&self) -> usize {
        self.content.thread
    }

    /// Whether this is an answer set, or brave or cautious consequences.
    #[getter]
    fn r#type<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let name = match self.origin.reasoning.filter(|_| self.content.bounds.is_some()) {
            None => "StableModel",
            Some(Reasoning::Brave) => "BraveConsequences",
            Some(Reasoning::Skeptical) => "CautiousConsequences",
        };
        py.import("lazyasp._values")?.getattr("ModelType")?.getattr(name)
    }

    fn __str__(&self) -> String {
        self.outputs(false, true).map(|symbol| symbol.to_string()).collect::<Vec<_>>().join(" ")
    }

    fn __repr__(&self) -> String {
        format!("<Model {}: {}>", self.content.number, self.__str__())
    }
}
