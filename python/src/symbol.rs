//! Symbols. Nothing here recurses, so no depth of nesting can overflow the stack.
//!
//! Each Python object holds its term, which is freed with its last holder. So nothing here calls
//! the constructors of [`Symbol`], or its `name` and `as_string`, which keep terms for good.

use crate::arguments::{Items, Truthy};
use crate::errors::{failure, raise};
use lazyasp::{Error, Held, Symbol, SymbolKind, TermStore};
use pyo3::basic::CompareOp;
use pyo3::exceptions::{PyMemoryError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyList, PyString};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// Shared subterms let a few calls build a term of astronomical size. Text may have this many
/// bytes, and a pickle this many nodes.
const MAX_SIZE: usize = 1 << 28;
const MAX_NODES: usize = 1 << 24;

/// A hash looks at no more nodes than this.
const HASHED_NODES: usize = 1 << 12;

/// A ground term. It is hashed, compared and pickled by value.
#[pyclass(name = "Symbol", module = "lazyasp.symbol", frozen, subclass)]
pub struct PySymbol {
    held: Held,
    /// Zero until it is needed.
    hash: AtomicU32,
}

/// A symbol as an argument or a result.
#[derive(Clone)]
pub struct Term(pub Held);

impl Term {
    /// Holds a symbol that is valid now.
    #[inline]
    pub fn new(symbol: Symbol) -> Term {
        Term(Held::new(symbol))
    }

    /// The symbol, which is valid while this lives.
    #[inline]
    pub fn symbol(&self) -> Symbol {
        self.0.symbol()
    }
}

impl FromPyObject<'_, '_> for Term {
    type Error = PyErr;

    #[inline]
    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Term> {
        Ok(Term(object.cast::<PySymbol>()?.get().held.clone()))
    }
}

impl<'py> IntoPyObject<'py> for Term {
    type Target = PySymbol;
    type Output = Bound<'py, PySymbol>;
    type Error = PyErr;

    #[inline]
    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        Bound::new(py, PySymbol::new(self))
    }
}

/// The symbols of any iterable.
#[derive(Default)]
pub struct Terms(pub Vec<Held>);

impl Terms {
    /// The symbols, which are valid while this lives.
    pub fn symbols(&self) -> Vec<Symbol> {
        self.0.iter().map(Held::symbol).collect()
    }
}

impl FromPyObject<'_, '_> for Terms {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Terms> {
        Ok(Terms(Items::<Term>::extract(object)?.0.into_iter().map(|term| term.0).collect()))
    }
}

/// An argument of a new function. Its object holds the term, which spares a handle.
pub struct Argument<'py>(Bound<'py, PySymbol>);

impl<'py> FromPyObject<'_, 'py> for Argument<'py> {
    type Error = PyErr;

    #[inline]
    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Argument(object.cast::<PySymbol>()?.to_owned()))
    }
}

impl std::borrow::Borrow<Symbol> for Argument<'_> {
    #[inline]
    fn borrow(&self) -> &Symbol {
        self.0.get().held.borrow()
    }
}

/// One node of a term, as it is pickled.
#[derive(FromPyObject, IntoPyObject)]
pub enum Node {
    Number(i32),
    String(String),
    /// The name, the arity, and whether it is positive.
    Function(String, usize, bool),
    /// An infinity.
    Extreme(f64),
}

/// A term and all its subterms, each before its arguments.
fn nodes(root: Symbol) -> impl Iterator<Item = Symbol> {
    let mut stack = vec![root];
    std::iter::from_fn(move || stack.pop().inspect(|next| stack.extend(next.arguments().rev())))
}

fn too_large() -> PyErr {
    PyMemoryError::new_err("the symbol is too large to spell out")
}

/// Making a term fails only when the store of terms is full.
fn made(term: Result<Held, Error>) -> PyResult<Term> {
    term.map(Term).map_err(|error| PyMemoryError::new_err(error.to_string()))
}

/// The name of a function or the content of a string.
fn text_of(py: Python<'_>, symbol: Symbol) -> Option<Bound<'_, PyString>> {
    symbol.with_text(|text| PyString::new(py, text))
}

impl PySymbol {
    fn symbol(&self) -> Symbol {
        self.held.symbol()
    }

    fn wrong(&self, wanted: &str) -> PyErr {
        failure(format_args!("the symbol is no {wanted}"))
    }

    fn as_function(&self) -> PyResult<Symbol> {
        let is_function = self.symbol().kind() == SymbolKind::Function;
        if is_function { Ok(self.symbol()) } else { Err(self.wrong("function")) }
    }
}

#[pymethods]
impl PySymbol {
    /// The symbol that has this `_rep`, which is how a subclass gets its instances.
    #[new]
    #[inline]
    fn new(rep: Term) -> PySymbol {
        PySymbol { held: rep.0, hash: AtomicU32::new(0) }
    }

    /// What stands for the term. Clients look for this to tell clingo 5.5 from earlier versions.
    #[getter(_rep)]
    fn rep(&self) -> Term {
        Term(self.held.clone())
    }

    /// The sort of term.
    #[getter]
    fn r#type<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        use SymbolKind::*;
        const KINDS: [SymbolKind; 5] = [Infimum, Number, String, Function, Supremum];
        static MEMBERS: PyOnceLock<Vec<Py<PyAny>>> = PyOnceLock::new();
        let members = MEMBERS.get_or_try_init(py, || {
            let class = py.import("lazyasp._values")?.getattr("SymbolType")?;
            class.try_iter()?.map(|member| Ok(member?.unbind())).collect::<PyResult<_>>()
        })?;
        let at = KINDS.iter().position(|&kind| kind == self.symbol().kind());
        Ok(members[at.ok_or_else(|| self.wrong("known term"))?].bind(py).clone())
    }

    /// The name of a function, which is empty for a tuple.
    #[getter]
    fn name<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyString>> {
        text_of(py, self.as_function()?).ok_or_else(|| self.wrong("function"))
    }

    /// The arguments of a function.
    #[getter]
    fn arguments<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        PyList::new(py, self.as_function()?.arguments().map(Term::new))
    }

    /// The value of a number.
    #[getter]
    fn number(&self) -> PyResult<i32> {
        self.symbol().as_number().ok_or_else(|| self.wrong("number"))
    }

    /// The content of a string.
    #[getter]
    fn string<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyString>> {
        let is_string = self.symbol().kind() == SymbolKind::String;
        let content = if is_string { text_of(py, self.symbol()) } else { None };
        content.ok_or_else(|| self.wrong("string"))
    }

    /// Whether a function has no minus sign.
    #[getter]
    fn positive(&self) -> PyResult<bool> {
        Ok(!self.negative()?)
    }

    /// Whether a function has a minus sign.
    #[getter]
    fn negative(&self) -> PyResult<bool> {
        Ok(self.as_function()?.is_negative())
    }

    /// Whether this is a function with this name, arity and sign.
    #[pyo3(signature = (name, arity, positive = Truthy(true)))]
    fn r#match(&self, name: &str, arity: usize, positive: Truthy) -> bool {
        let symbol = self.symbol();
        symbol.has_unsigned_signature(name, arity) && symbol.is_negative() != positive.0
    }

    fn __str__(&self) -> PyResult<String> {
        let mut text = String::with_capacity(32);
        self.symbol().spell_within(&[], MAX_SIZE, &mut text).map_err(|_| too_large())?;
        Ok(text)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let quoted = |node| text_of(py, node).unwrap_or_else(|| PyString::new(py, "")).repr();
        // Each open function, with the number of its arguments that are not yet complete.
        let (mut text, mut open) = (String::new(), Vec::new());
        for node in nodes(self.symbol()) {
            text += &match (node.kind(), node.as_number()) {
                (_, Some(value)) => format!("Number({value})"),
                (SymbolKind::String, _) => format!("String({})", quoted(node)?),
                (SymbolKind::Function, _) => format!("Function({}, [", quoted(node)?),
                (SymbolKind::Infimum, _) => "Infimum".into(),
                _ => "Supremum".into(),
            };
            open.push((node, node.arguments().len()));
            while let Some((complete, _)) = open.pop_if(|top| top.1 == 0) {
                if complete.kind() == SymbolKind::Function {
                    text += if complete.is_negative() { "], False)" } else { "], True)" };
                }
                if let Some((_, left)) = open.last_mut() {
                    *left -= 1;
                    text += if *left > 0 { ", " } else { "" };
                }
            }
            if text.len() > MAX_SIZE {
                return Err(too_large());
            }
        }
        Ok(text)
    }

    fn __hash__(&self) -> u32 {
        if self.hash.load(Relaxed) == 0 {
            let mut state = 0u64;
            let mut mix = |word: u64| {
                state = (state.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            };
            for node in nodes(self.symbol()).take(HASHED_NODES) {
                let sort = 2 * node.kind() as u64 + u64::from(node.is_negative());
                let size =
                    node.as_number().map_or(node.arguments().len() as u32, i32::cast_unsigned);
                mix(sort << 32 | u64::from(size));
                node.with_text(|text| text.bytes().for_each(|byte| mix(byte.into())));
            }
            self.hash.store(((state >> 32) as u32).max(1), Relaxed);
        }
        self.hash.load(Relaxed)
    }

    fn __richcmp__(&self, other: &Bound<'_, PySymbol>, operator: CompareOp) -> bool {
        let other = &other.get().held;
        match operator {
            CompareOp::Eq => self.held == *other,
            CompareOp::Ne => self.held != *other,
            _ => operator.matches(self.held.cmp(other)),
        }
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (Vec<Node>,))> {
        let text = |node: Symbol| node.with_text(str::to_owned).unwrap_or_default();
        let describe = |node: Symbol| match (node.kind(), node.as_number()) {
            (_, Some(value)) => Node::Number(value),
            (SymbolKind::String, _) => Node::String(text(node)),
            (SymbolKind::Function, _) => {
                Node::Function(text(node), node.arguments().len(), !node.is_negative())
            }
            (SymbolKind::Infimum, _) => Node::Extreme(-f64::INFINITY),
            _ => Node::Extreme(f64::INFINITY),
        };
        if nodes(self.symbol()).nth(MAX_NODES).is_some() {
            return Err(too_large());
        }
        let rebuild = py.import("lazyasp._native")?.getattr("rebuild")?;
        Ok((rebuild, (nodes(self.symbol()).map(describe).collect(),)))
    }
}

/// The symbol that was pickled as these nodes.
#[pyfunction]
pub fn rebuild(nodes: Vec<Node>) -> PyResult<Term> {
    let (mut stack, broken) = (Vec::new(), || PyValueError::new_err("these nodes are no term"));
    for node in nodes.into_iter().rev() {
        let term = match node {
            Node::Number(value) => Held::number(value),
            Node::String(content) => Held::string(&content),
            Node::Function(name, arity, positive) => {
                let first = stack.len().checked_sub(arity).ok_or_else(broken)?;
                let arguments: Vec<Held> = stack.drain(first..).rev().collect();
                Held::function(&name, &arguments, positive)
            }
            Node::Extreme(end) if end < 0.0 => Ok(Held::new(Symbol::INFIMUM)),
            Node::Extreme(_) => Ok(Held::new(Symbol::SUPREMUM)),
        };
        stack.push(made(term)?.0);
    }
    let [root] = <[Held; 1]>::try_from(stack).map_err(|_| broken())?;
    Ok(Term(root))
}

/// A function, or without arguments a constant. The name is not checked.
#[pyfunction(name = "Function")]
#[pyo3(signature = (name, arguments = Items(Vec::new()), positive = Truthy(true)))]
pub fn function(name: &str, arguments: Items<Argument<'_>>, positive: Truthy) -> PyResult<Term> {
    made(Held::function(name, &arguments.0, positive.0))
}

/// A 32-bit integer.
#[pyfunction(name = "Number")]
pub fn number(number: &Bound<'_, PyAny>) -> PyResult<Term> {
    // Clients pass on this wording, and test for it.
    let reworded = |error: PyErr| match error.is_instance_of::<PyTypeError>(number.py()) {
        true => PyTypeError::new_err("an integer is required"),
        false => error,
    };
    made(Held::number(number.extract().map_err(reworded)?))
}

/// A string with this content.
#[pyfunction(name = "String")]
pub fn string(string: &str) -> PyResult<Term> {
    made(Held::string(string))
}

/// A tuple, which is a function with the empty name.
#[pyfunction(name = "Tuple_")]
pub fn tuple(arguments: Items<Argument<'_>>) -> PyResult<Term> {
    made(Held::function("", &arguments.0, true))
}

#[pyfunction]
pub fn parse(text: &str) -> PyResult<Term> {
    match Held::parse(text) {
        Err(error) if !matches!(error, Error::TooLarge(_)) => Err(raise(error)),
        term => made(term),
    }
}

/// Lets terms take at most this many bytes from now on, and their text as many, for tests.
#[pyfunction]
pub fn _limit_terms(bytes: usize) {
    TermStore::set_capacity(bytes);
}

/// The number of terms that are stored, for tests.
#[pyfunction]
pub fn _count_terms() -> usize {
    TermStore::terms()
}
