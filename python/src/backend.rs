//! Ground statements over numbered atoms.

use crate::arguments::{Items, Truthy};
use crate::engine::Engine;
use crate::errors::{failure, raise};
use crate::statements::{EXTERNALS, MODIFIERS};
use crate::store::{Store, literal, number};
use crate::symbol::Term;
use lazyasp::{Atom, Body, Error, External, Heuristic, Literal, Program, Rule};
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A number may lie this far beyond the last atom. Each atom in between costs memory.
const MAX_GAP: usize = 1 << 24;

const CLOSED: usize = usize::MAX;

/// The part of `lazyasp.backend.Backend` that is called for each statement.
#[pyclass(module = "lazyasp._native", frozen, subclass)]
pub struct Backend {
    store: Arc<Store>,
    /// The number of rules when it was opened, or [`CLOSED`].
    first_rule: AtomicUsize,
}

/// As in aspif, a number is an atom as soon as it is used.
fn known(program: &mut Program, number: i32) -> PyResult<Literal> {
    let literal = literal(number)?;
    let missing = (literal.atom().index() + 1).saturating_sub(program.atoms().len());
    if missing > MAX_GAP {
        return Err(failure(format_args!("{number} is far beyond the last atom")));
    }
    (0..missing).for_each(|_| _ = program.hidden_atom());
    Ok(literal)
}

fn atom(program: &mut Program, number: i32) -> PyResult<Atom> {
    if number < 0 {
        return Err(failure(format_args!("{number} is no atom")));
    }
    Ok(known(program, number)?.atom())
}

fn atoms(program: &mut Program, numbers: Items<i32>) -> PyResult<Vec<Atom>> {
    numbers.0.into_iter().map(|number| atom(program, number)).collect()
}

fn literals(program: &mut Program, numbers: Items<i32>) -> PyResult<Vec<Literal>> {
    numbers.0.into_iter().map(|number| known(program, number)).collect()
}

fn weighted(program: &mut Program, terms: Items<(i32, i64)>) -> PyResult<Vec<(Literal, i64)>> {
    terms.0.into_iter().map(|(number, weight)| Ok((known(program, number)?, weight))).collect()
}

fn rule(choice: Truthy, head: Vec<Atom>, body: Body) -> Rule {
    if choice.0 { Rule::choice(head, body) } else { Rule::disjunction(head, body) }
}

/// What a member of an enum stands for.
fn member<T: Copy>(all: &[T], member: &Bound<'_, PyAny>) -> PyResult<T> {
    let code: usize = member.getattr(intern!(member.py(), "value"))?.extract()?;
    all.get(code).copied().ok_or_else(|| PyValueError::new_err("a member of another enum"))
}

impl Backend {
    fn store(&self) -> PyResult<&Store> {
        let is_open = self.first_rule.load(Relaxed) != CLOSED;
        if is_open { Ok(&self.store) } else { Err(failure("use the backend in a `with` block")) }
    }

    fn add(&self, add: impl FnOnce(&mut Program) -> PyResult<Result<(), Error>>) -> PyResult<()> {
        self.store()?.grow(|_, program| add(program)?.map_err(raise))
    }
}

#[pymethods]
impl Backend {
    #[new]
    #[pyo3(signature = (engine, *_rest))]
    fn new(engine: &Engine, _rest: &Bound<'_, PyAny>) -> Backend {
        Backend { store: Arc::clone(&engine.store), first_rule: CLOSED.into() }
    }

    fn _open(&self) -> PyResult<()> {
        let first = self.store.grow(|_, program| Ok(program.rules().len()))?;
        self.first_rule.fetch_min(first, Relaxed);
        Ok(())
    }

    fn _close(&self) -> PyResult<()> {
        let first = Some(self.first_rule.swap(CLOSED, Relaxed)).filter(|&first| first != CLOSED);
        self.store.grow(|base, program| {
            base.note_growth(program, first);
            Ok(())
        })
    }

    /// A new atom, or the one for a symbol, which later grounding takes as derivable.
    #[pyo3(signature = (symbol = None))]
    fn add_atom(&self, symbol: Option<Term>) -> PyResult<i32> {
        let atom = self.store()?.grow(|base, program| match symbol {
            Some(Term(symbol)) => base.add_atom(program, symbol),
            None => Ok(program.hidden_atom()),
        });
        atom.map(number)
    }

    /// Adds a disjunctive rule or a choice rule. With an empty head it is a constraint.
    #[pyo3(signature = (head, body = Items::default(), choice = Truthy(false)))]
    fn add_rule(&self, head: Items<i32>, body: Items<i32>, choice: Truthy) -> PyResult<()> {
        self.add(|program| {
            let rule = rule(choice, atoms(program, head)?, literals(program, body)?.into());
            Ok(program.add_rule(rule))
        })
    }

    /// Adds a rule whose body holds when the weights of its true literals reach `lower`.
    #[pyo3(signature = (head, lower, body, choice = Truthy(false)))]
    fn add_weight_rule(
        &self,
        head: Items<i32>,
        lower: i64,
        body: Items<(i32, i64)>,
        choice: Truthy,
    ) -> PyResult<()> {
        self.add(|program| {
            let body = Body::at_least(lower, weighted(program, body)?);
            let rule = rule(choice, atoms(program, head)?, body);
            Ok(program.add_rule(rule))
        })
    }

    /// Adds pairs of a literal and a weight to the cost at a priority.
    fn add_minimize(&self, priority: i32, literals: Items<(i32, i64)>) -> PyResult<()> {
        self.add(|program| weighted(program, literals).map(|t| program.add_minimize(priority, t)))
    }

    /// Adds atoms to the projection.
    fn add_project(&self, atoms: Items<i32>) -> PyResult<()> {
        self.add(|program| self::atoms(program, atoms).map(|atoms| program.add_projection(&atoms)))
    }

    /// Makes an atom external, or changes its value. The default is false.
    #[pyo3(signature = (atom, value = None))]
    fn add_external(&self, atom: i32, value: Option<&Bound<'_, PyAny>>) -> PyResult<()> {
        let value = value.map_or(Ok(External::False), |value| member(&EXTERNALS, value))?;
        self.add(|program| self::atom(program, atom).map(|atom| program.set_external(atom, value)))
    }

    /// Adds a heuristic statement, which counts under `--heuristic=Domain`.
    fn add_heuristic(
        &self,
        atom: i32,
        type_: &Bound<'_, PyAny>,
        bias: i32,
        priority: u32,
        condition: Items<i32>,
    ) -> PyResult<()> {
        let modifier = member(&MODIFIERS, type_)?;
        self.add(|program| {
            let mut heuristic = Heuristic::new(self::atom(program, atom)?, modifier, bias);
            (heuristic.priority, heuristic.condition) = (priority, literals(program, condition)?);
            Ok(program.add_heuristic(heuristic))
        })
    }

    /// Adds an edge under a condition. Answer sets leave the graph acyclic.
    fn add_acyc_edge(&self, node_u: i32, node_v: i32, condition: Items<i32>) -> PyResult<()> {
        let (from, to) = (node_u.cast_unsigned(), node_v.cast_unsigned());
        self.add(|program| literals(program, condition).map(|c| program.add_edge(from, to, &c)))
    }

    /// Assumes literals in the next solve call.
    fn add_assume(&self, literals: Items<i32>) -> PyResult<()> {
        self.add(|program| {
            let new = self::literals(program, literals)?;
            Ok(program.set_assumptions(&[program.assumptions(), &new].concat()))
        })
    }
}
