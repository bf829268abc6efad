//! Theory atoms, elements and terms. Each is a position in the data of its step, and keeps that.

use crate::errors::failure;
use crate::numbers::{number, numbers};
use lazyasp::{
    Literal, TheoryAtoms, TheoryElementId, TheorySequenceType, TheoryTerm as Shape, TheoryTermId,
};
use pyo3::basic::CompareOp;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use std::sync::Arc;

/// In the order of `TheorySequenceType`.
pub const SEQUENCES: [TheorySequenceType; 3] =
    [TheorySequenceType::Tuple, TheorySequenceType::Set, TheorySequenceType::List];

/// A condition of several literals has the id of its element plus this, which is above all atoms.
const FIRST_CONDITION_ID: i64 = 1 << 30;

/// The literals that a `condition_id` stands for, unless it is an atom.
pub fn condition_of(step: &TheoryAtoms, id: u32) -> Option<&[Literal]> {
    if id == 0 {
        return Some(&[]);
    }
    let element = u32::try_from(i64::from(id) - FIRST_CONDITION_ID).ok()?;
    (element < step.element_count()).then(|| step.element(TheoryElementId(element)).condition)
}

/// Goes over the theory atoms of a step.
#[pyclass(module = "lazyasp._native")]
pub struct TheoryAtomIterator {
    step: Arc<TheoryAtoms>,
    next: usize,
}

impl TheoryAtomIterator {
    pub fn new(step: TheoryAtoms) -> TheoryAtomIterator {
        TheoryAtomIterator { step: Arc::new(step), next: 0 }
    }
}

#[pymethods]
impl TheoryAtomIterator {
    fn __iter__(slf: PyRef<'_, Self>) -> PyRef<'_, Self> {
        slf
    }

    fn __next__(&mut self) -> Option<TheoryAtom> {
        if self.next == self.step.atoms().len() {
            return None;
        }
        self.next += 1;
        Some(TheoryAtom { step: Arc::clone(&self.step), position: self.next - 1 })
    }
}

/// A ground theory atom or directive. It is hashed and compared by its position in its step.
#[pyclass(module = "lazyasp.theory_atoms", frozen)]
pub struct TheoryAtom {
    step: Arc<TheoryAtoms>,
    position: usize,
}

/// A tuple of theory terms with a condition. It is hashed and compared by its id.
#[pyclass(module = "lazyasp.theory_atoms", frozen)]
pub struct TheoryElement {
    step: Arc<TheoryAtoms>,
    id: TheoryElementId,
}

/// A ground theory term. It is hashed and compared by its id, which equal terms of a step share.
#[pyclass(module = "lazyasp.theory_atoms", frozen)]
pub struct TheoryTerm {
    step: Arc<TheoryAtoms>,
    id: TheoryTermId,
}

fn term(step: &Arc<TheoryAtoms>, id: TheoryTermId) -> TheoryTerm {
    TheoryTerm { step: Arc::clone(step), id }
}

fn terms(step: &Arc<TheoryAtoms>, ids: &[TheoryTermId]) -> Vec<TheoryTerm> {
    ids.iter().map(|&id| term(step, id)).collect()
}

#[pymethods]
impl TheoryAtom {
    /// The term after the `&`.
    #[getter]
    fn term(&self) -> TheoryTerm {
        term(&self.step, self.step.atom(self.position).name)
    }

    /// What is between the braces.
    #[getter]
    fn elements(&self) -> Vec<TheoryElement> {
        let ids = self.step.atom(self.position).elements.iter();
        ids.map(|&id| TheoryElement { step: Arc::clone(&self.step), id }).collect()
    }

    /// The operator and the term after the braces, if there are any.
    #[getter]
    fn guard(&self) -> Option<(&str, TheoryTerm)> {
        let guard = self.step.atom(self.position).guard?;
        Some((guard.operator, term(&self.step, guard.term)))
    }

    /// The atom that stands for it in rules, or 0 for a directive.
    #[getter]
    fn literal(&self) -> i32 {
        self.step.atom(self.position).atom.map_or(0, number)
    }

    fn __str__(&self) -> String {
        self.step.display_atom(self.step.atom(self.position)).to_string()
    }

    fn __repr__(&self) -> String {
        format!("TheoryAtom({})", self.__str__())
    }

    fn __copy__(slf: Py<Self>) -> Py<Self> {
        slf
    }

    fn __deepcopy__(slf: Py<Self>, memo: &Bound<'_, PyAny>) -> Py<Self> {
        _ = memo;
        slf
    }

    fn __hash__(&self) -> usize {
        self.position
    }

    fn __richcmp__(&self, other: &Self, comparison: CompareOp) -> bool {
        comparison.matches(self.position.cmp(&other.position))
    }
}

#[pymethods]
impl TheoryElement {
    /// The tuple.
    #[getter]
    fn terms(&self) -> Vec<TheoryTerm> {
        terms(&self.step, self.step.element(self.id).terms)
    }

    /// The literals that grounding has left open.
    #[getter]
    fn condition(&self) -> Vec<i32> {
        numbers(self.step.element(self.id).condition)
    }

    /// What `PropagateInit.solver_literal` takes for the whole condition.
    #[getter]
    fn condition_id(&self) -> i64 {
        match *self.step.element(self.id).condition {
            [] => 0,
            [only] => number(only).into(),
            _ => FIRST_CONDITION_ID + i64::from(self.id.0),
        }
    }

    fn __str__(&self) -> String {
        self.step.display_element(self.id).to_string()
    }

    fn __repr__(&self) -> String {
        format!("TheoryElement({})", self.__str__())
    }

    fn __copy__(slf: Py<Self>) -> Py<Self> {
        slf
    }

    fn __deepcopy__(slf: Py<Self>, memo: &Bound<'_, PyAny>) -> Py<Self> {
        _ = memo;
        slf
    }

    fn __hash__(&self) -> u32 {
        self.id.0
    }

    fn __richcmp__(&self, other: &Self, comparison: CompareOp) -> bool {
        comparison.matches(self.id.cmp(&other.id))
    }
}

#[pymethods]
impl TheoryTerm {
    /// A `TheoryTermType`.
    #[getter]
    fn r#type(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        static MEMBERS: PyOnceLock<Vec<Py<PyAny>>> = PyOnceLock::new();
        let members = MEMBERS.get_or_try_init(py, || {
            let class = py.import("lazyasp.theory_atoms")?.getattr("TheoryTermType")?;
            class.try_iter()?.map(|member| member.map(Bound::unbind)).collect::<PyResult<_>>()
        })?;
        let code = match self.step.term(self.id) {
            Shape::Sequence(TheorySequenceType::Tuple, _) => 0,
            Shape::Sequence(TheorySequenceType::List, _) => 1,
            Shape::Sequence(TheorySequenceType::Set, _) => 2,
            Shape::Function(..) => 3,
            Shape::Number(_) => 4,
            Shape::Symbol(_) => 5,
        };
        Ok(members[code].clone_ref(py))
    }

    /// The name of a function or an operator, or the text of a symbol.
    #[getter]
    fn name(&self) -> PyResult<&str> {
        match self.step.term(self.id) {
            Shape::Symbol(name) | Shape::Function(name, _) => Ok(name),
            _ => Err(failure("only a theory function or symbol has a name")),
        }
    }

    /// The value of a number.
    #[getter]
    fn number(&self) -> PyResult<i32> {
        match self.step.term(self.id) {
            Shape::Number(number) => Ok(number),
            _ => Err(failure("the theory term is no number")),
        }
    }

    /// The terms directly inside it.
    #[getter]
    fn arguments(&self) -> Vec<TheoryTerm> {
        terms(&self.step, self.step.term(self.id).arguments())
    }

    fn __str__(&self) -> String {
        self.step.display_term(self.id).to_string()
    }

    fn __repr__(&self) -> String {
        format!("TheoryTerm({})", self.__str__())
    }

    fn __copy__(slf: Py<Self>) -> Py<Self> {
        slf
    }

    fn __deepcopy__(slf: Py<Self>, memo: &Bound<'_, PyAny>) -> Py<Self> {
        _ = memo;
        slf
    }

    fn __hash__(&self) -> u32 {
        self.id.0
    }

    fn __richcmp__(&self, other: &Self, comparison: CompareOp) -> bool {
        comparison.matches(self.id.cmp(&other.id))
    }
}
