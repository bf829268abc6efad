//! Ground statements over numbered atoms.

use crate::arguments::{Items, Truthy};
use crate::engine::Engine;
use crate::errors::{failure, raise};
use crate::numbers::{EXTERNALS, MODIFIERS, literal, meaning, number};
use crate::shutdown;
use crate::symbol::Term;
use crate::theory::SEQUENCES;
use lazyasp::{Atom, Body, Error, External, Heuristic, Literal, Rule};
use lazyasp::{TheoryAtom, TheoryElement, TheoryElementId, TheoryGuard, TheoryTerm, TheoryTermId};
use pyo3::intern;
use pyo3::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The part of `lazyasp.backend.Backend` that is called for each statement.
#[pyclass(module = "lazyasp._native", frozen, subclass)]
pub struct Backend {
    engine: Py<Engine>,
    is_open: AtomicBool,
}

/// The library's backend. As in aspif, a number is an atom as soon as it is used.
struct Numbered<'a>(lazyasp::Backend<'a>);

impl Numbered<'_> {
    fn literal(&mut self, number: i32) -> PyResult<Literal> {
        let literal = literal(number)?;
        self.0.introduce(literal.atom()).map(|()| literal).map_err(raise)
    }

    fn atom(&mut self, number: i32) -> PyResult<Atom> {
        if number < 0 {
            return Err(failure(format_args!("{number} is no atom")));
        }
        Ok(self.literal(number)?.atom())
    }

    fn atoms(&mut self, numbers: Items<i32>) -> PyResult<Vec<Atom>> {
        numbers.0.into_iter().map(|number| self.atom(number)).collect()
    }

    fn literals(&mut self, numbers: Items<i32>) -> PyResult<Vec<Literal>> {
        numbers.0.into_iter().map(|number| self.literal(number)).collect()
    }

    fn weighted(&mut self, terms: Items<(i32, i64)>) -> PyResult<Vec<(Literal, i64)>> {
        terms.0.into_iter().map(|(number, weight)| Ok((self.literal(number)?, weight))).collect()
    }

    fn rule(
        &mut self,
        choice: Truthy,
        head: Items<i32>,
        body: Body,
    ) -> PyResult<Result<(), Error>> {
        let head = self.atoms(head)?;
        let rule = if choice.0 { Rule::choice(head, body) } else { Rule::disjunction(head, body) };
        Ok(self.0.add_rule(rule))
    }

    /// `subject` is 0 for a directive, and absent for a new atom.
    fn theory_atom(
        &mut self,
        name: u32,
        elements: Items<u32>,
        guard: Option<TheoryGuard<'_>>,
        subject: Option<i32>,
    ) -> PyResult<Result<i32, Error>> {
        let name = TheoryTermId(name);
        let elements = &Vec::from_iter(elements.0.into_iter().map(TheoryElementId));
        let atom = match subject {
            None => return Ok(self.0.theory_atom(name, elements, guard).map(number)),
            Some(0) => None,
            Some(subject) => Some(self.atom(subject)?),
        };
        let added = self.0.add_theory_atom(TheoryAtom { atom, name, elements, guard });
        Ok(added.map(|atom| atom.map_or(0, number)))
    }
}

fn term_ids(numbers: Items<u32>) -> Vec<TheoryTermId> {
    numbers.0.into_iter().map(TheoryTermId).collect()
}

fn add_term(backend: &Bound<'_, Backend>, term: TheoryTerm<'_>) -> PyResult<u32> {
    add(backend, |to| Ok(to.0.add_theory_term(term))).map(|id| id.0)
}

/// Adds a statement, and has the observers told of it.
#[inline]
fn add<T>(
    backend: &Bound<'_, Backend>,
    add: impl FnOnce(&mut Numbered<'_>) -> PyResult<Result<T, Error>>,
) -> PyResult<T> {
    let (py, engine) = (backend.py(), backend.get().engine.get());
    if !backend.get().is_open.load(Relaxed) {
        return Err(failure("use the backend in a `with` block"));
    }
    let added = add(&mut Numbered(engine.control()?.backend().map_err(raise)?))?.map_err(raise)?;
    if !engine.queue.is_empty() {
        shutdown::callback(py, || backend.call_method0(intern!(py, "_deliver")))?;
    }
    Ok(added)
}

#[pymethods]
impl Backend {
    #[new]
    #[pyo3(signature = (engine, *_rest))]
    fn new(engine: Py<Engine>, _rest: &Bound<'_, PyAny>) -> Backend {
        Backend { engine, is_open: false.into() }
    }

    fn _open(&self) -> PyResult<()> {
        self.engine.get().call(|control| control.backend().map(drop))?;
        self.is_open.store(true, Relaxed);
        Ok(())
    }

    fn _close(&self) -> PyResult<()> {
        self.is_open.store(false, Relaxed);
        self.engine.get().call(lazyasp::Control::notify_observers)
    }

    /// A new atom, or the one for a symbol, which later grounding takes as derivable.
    #[pyo3(signature = (symbol = None))]
    fn add_atom(slf: &Bound<'_, Self>, symbol: Option<Term>) -> PyResult<i32> {
        let atom = add(slf, |to| match symbol {
            Some(term) => Ok(to.0.atom(term.symbol())),
            None => Ok(to.0.hidden_atom()),
        });
        atom.map(number)
    }

    /// Adds a disjunctive rule or a choice rule. With an empty head it is a constraint.
    #[pyo3(signature = (head, body = Items::default(), choice = Truthy(false)))]
    fn add_rule(
        slf: &Bound<'_, Self>,
        head: Items<i32>,
        body: Items<i32>,
        choice: Truthy,
    ) -> PyResult<()> {
        add(slf, |to| to.literals(body).and_then(|body| to.rule(choice, head, body.into())))
    }

    /// Adds a rule whose body holds when the weights of its true literals reach `lower`.
    #[pyo3(signature = (head, lower, body, choice = Truthy(false)))]
    fn add_weight_rule(
        slf: &Bound<'_, Self>,
        head: Items<i32>,
        lower: i64,
        body: Items<(i32, i64)>,
        choice: Truthy,
    ) -> PyResult<()> {
        add(slf, |to| {
            to.weighted(body).and_then(|body| to.rule(choice, head, Body::at_least(lower, body)))
        })
    }

    /// Adds pairs of a literal and a weight to the cost at a priority.
    fn add_minimize(
        slf: &Bound<'_, Self>,
        priority: i32,
        literals: Items<(i32, i64)>,
    ) -> PyResult<()> {
        add(slf, |to| to.weighted(literals).map(|terms| to.0.add_minimize(priority, terms)))
    }

    /// Adds atoms to the projection.
    fn add_project(slf: &Bound<'_, Self>, atoms: Items<i32>) -> PyResult<()> {
        add(slf, |to| to.atoms(atoms).map(|atoms| to.0.add_projection(&atoms)))
    }

    /// Makes an atom external, or changes its value. The default is false.
    #[pyo3(signature = (atom, value = None))]
    fn add_external(
        slf: &Bound<'_, Self>,
        atom: i32,
        value: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<()> {
        let value = value.map_or(Ok(External::False), |value| meaning(&EXTERNALS, value))?;
        add(slf, |to| to.atom(atom).map(|atom| to.0.add_external(atom, value)))
    }

    /// Adds a heuristic statement, which counts under `--heuristic=Domain`.
    fn add_heuristic(
        slf: &Bound<'_, Self>,
        atom: i32,
        type_: &Bound<'_, PyAny>,
        bias: i32,
        priority: u32,
        condition: Items<i32>,
    ) -> PyResult<()> {
        let modifier = meaning(&MODIFIERS, type_)?;
        add(slf, |to| {
            let mut heuristic = Heuristic::new(to.atom(atom)?, modifier, bias);
            (heuristic.priority, heuristic.condition) = (priority, to.literals(condition)?);
            Ok(to.0.add_heuristic(heuristic))
        })
    }

    /// Adds an edge under a condition. Answer sets leave the graph acyclic.
    fn add_acyc_edge(
        slf: &Bound<'_, Self>,
        node_u: i32,
        node_v: i32,
        condition: Items<i32>,
    ) -> PyResult<()> {
        let (start, end) = (node_u.cast_unsigned(), node_v.cast_unsigned());
        add(slf, |to| to.literals(condition).map(|condition| to.0.add_edge(start, end, &condition)))
    }

    /// The id of a theory term that is a number. Equal terms have equal ids, for one step.
    fn add_theory_term_number(slf: &Bound<'_, Self>, number: i32) -> PyResult<u32> {
        add_term(slf, TheoryTerm::Number(number))
    }

    /// The id of a theory term that is a symbol with just this text.
    fn add_theory_term_string(slf: &Bound<'_, Self>, string: &str) -> PyResult<u32> {
        add_term(slf, TheoryTerm::Symbol(string))
    }

    /// The id of a function or an operation over the terms with these ids.
    fn add_theory_term_function(
        slf: &Bound<'_, Self>,
        name: &str,
        arguments: Items<u32>,
    ) -> PyResult<u32> {
        add_term(slf, TheoryTerm::Function(name, &term_ids(arguments)))
    }

    /// The id of a tuple, a set or a list of the terms with these ids.
    fn add_theory_term_sequence(
        slf: &Bound<'_, Self>,
        sequence_type: &Bound<'_, PyAny>,
        arguments: Items<u32>,
    ) -> PyResult<u32> {
        let kind = meaning(&SEQUENCES, sequence_type)?;
        add_term(slf, TheoryTerm::Sequence(kind, &term_ids(arguments)))
    }

    /// The id of the theory term that the grounder makes of a variable with this value.
    fn add_theory_term_symbol(slf: &Bound<'_, Self>, symbol: Term) -> PyResult<u32> {
        add(slf, |to| Ok(to.0.add_theory_symbol(symbol.symbol()))).map(|id| id.0)
    }

    /// The id of the element with the terms that have these ids, and with these literals.
    fn add_theory_element(
        slf: &Bound<'_, Self>,
        terms: Items<u32>,
        condition: Items<i32>,
    ) -> PyResult<u32> {
        let terms = &term_ids(terms);
        let id = add(slf, |to| {
            let condition = &to.literals(condition)?;
            Ok(to.0.add_theory_element(TheoryElement { terms, condition }))
        });
        id.map(|id| id.0)
    }

    /// Adds a theory atom, or for 0 a directive. Returns its atom: that of an equal theory atom,
    /// the given one, or a new one. That is free unless a rule has it in its head.
    #[pyo3(signature = (term_id, elements, atom_id_or_zero = None))]
    fn add_theory_atom(
        slf: &Bound<'_, Self>,
        term_id: u32,
        elements: Items<u32>,
        atom_id_or_zero: Option<i32>,
    ) -> PyResult<i32> {
        add(slf, |to| to.theory_atom(term_id, elements, None, atom_id_or_zero))
    }

    /// As `add_theory_atom`, with an operator and a term after the braces.
    #[pyo3(signature = (term_id, elements, operator, right_hand_side_id, atom_id_or_zero = None))]
    fn add_theory_atom_with_guard(
        slf: &Bound<'_, Self>,
        term_id: u32,
        elements: Items<u32>,
        operator: &str,
        right_hand_side_id: u32,
        atom_id_or_zero: Option<i32>,
    ) -> PyResult<i32> {
        let guard = TheoryGuard { operator, term: TheoryTermId(right_hand_side_id) };
        add(slf, |to| to.theory_atom(term_id, elements, Some(guard), atom_id_or_zero))
    }

    /// Assumes literals in the next solve call.
    fn add_assume(slf: &Bound<'_, Self>, literals: Items<i32>) -> PyResult<()> {
        add(slf, |to| to.literals(literals).map(|literals| to.0.add_assumptions(&literals)))
    }
}
