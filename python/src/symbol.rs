//! Symbols. Nothing here recurses, so no depth of nesting can overflow the stack.

use crate::arguments::{Items, Truthy};
use crate::errors::{failure, raise};
use lazyasp::{Symbol, SymbolKind};
use pyo3::basic::CompareOp;
use pyo3::exceptions::{PyMemoryError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyList, PyString};
use std::fmt::{self, Write};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// Shared subterms let a few calls build a term of astronomical size. Text may have this many
/// bytes, and a pickle this many nodes.
const MAX_SIZE: usize = 1 << 28;
const MAX_NODES: usize = 1 << 24;

/// A hash looks at no more nodes than this.
const HASHED_NODES: usize = 1 << 12;

/// A ground term. It is hashed, compared and pickled by value.
#[pyclass(name = "Symbol", module = "lazyasp.symbol", frozen)]
pub struct PySymbol {
    symbol: Symbol,
    /// Zero until it is needed.
    hash: AtomicU32,
}

/// A symbol as an argument or a result.
#[derive(Clone, Copy)]
pub struct Term(pub Symbol);

impl FromPyObject<'_, '_> for Term {
    type Error = PyErr;

    #[inline]
    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Term> {
        Ok(Term(object.cast::<PySymbol>()?.get().symbol))
    }
}

impl<'py> IntoPyObject<'py> for Term {
    type Target = PySymbol;
    type Output = Bound<'py, PySymbol>;
    type Error = PyErr;

    #[inline]
    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        Bound::new(py, PySymbol { symbol: self.0, hash: AtomicU32::new(0) })
    }
}

/// The symbols of any iterable.
#[derive(Default)]
pub struct Terms(pub Vec<Symbol>);

impl FromPyObject<'_, '_> for Terms {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Terms> {
        Ok(Terms(Items::<Term>::extract(object)?.0.into_iter().map(|term| term.0).collect()))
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

struct Capped(String);

impl Write for Capped {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.0.len() > MAX_SIZE { Err(fmt::Error) } else { self.0.write_str(text) }
    }
}

fn signed(symbol: Symbol, positive: bool) -> Symbol {
    if positive { symbol } else { symbol.negated().unwrap_or(symbol) }
}

impl PySymbol {
    fn wrong(&self, wanted: &str) -> PyErr {
        failure(format_args!("the symbol is no {wanted}"))
    }

    fn as_function(&self) -> PyResult<Symbol> {
        let is_function = self.symbol.kind() == SymbolKind::Function;
        if is_function { Ok(self.symbol) } else { Err(self.wrong("function")) }
    }
}

#[pymethods]
impl PySymbol {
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
        let at = KINDS.iter().position(|&kind| kind == self.symbol.kind());
        Ok(members[at.ok_or_else(|| self.wrong("known term"))?].bind(py).clone())
    }

    /// The name of a function, which is empty for a tuple.
    #[getter]
    fn name(&self) -> PyResult<&'static str> {
        self.symbol.name().ok_or_else(|| self.wrong("function"))
    }

    /// The arguments of a function.
    #[getter]
    fn arguments<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        PyList::new(py, self.as_function()?.arguments().map(Term))
    }

    /// The value of a number.
    #[getter]
    fn number(&self) -> PyResult<i32> {
        self.symbol.as_number().ok_or_else(|| self.wrong("number"))
    }

    /// The content of a string.
    #[getter]
    fn string(&self) -> PyResult<&'static str> {
        self.symbol.as_string().ok_or_else(|| self.wrong("string"))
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
        let symbol = self.symbol;
        (symbol.name(), symbol.arguments().len(), symbol.is_negative())
            == (Some(name), arity, !positive.0)
    }

    fn __str__(&self) -> PyResult<String> {
        let mut text = Capped(String::with_capacity(32));
        write!(text, "{}", self.symbol).map_err(|_| too_large())?;
        Ok(text.0)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let quoted = |text| PyString::new(py, text).repr();
        // Each open function, with the number of its arguments that are not yet complete.
        let (mut text, mut open) = (String::new(), Vec::new());
        for node in nodes(self.symbol) {
            text += &match (node.as_number(), node.as_string(), node.name()) {
                (Some(value), ..) => format!("Number({value})"),
                (_, Some(content), _) => format!("String({})", quoted(content)?),
                (.., Some(name)) => format!("Function({}, [", quoted(name)?),
                _ => if node == Symbol::INFIMUM { "Infimum" } else { "Supremum" }.into(),
            };
            open.push((node, node.arguments().len()));
            while let Some((complete, _)) = open.pop_if(|top| top.1 == 0) {
                if complete.name().is_some() {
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
            for node in nodes(self.symbol).take(HASHED_NODES) {
                let sort = 2 * node.kind() as u64 + u64::from(node.is_negative());
                let size =
                    node.as_number().map_or(node.arguments().len() as u32, i32::cast_unsigned);
                mix(sort << 32 | u64::from(size));
                let text = node.name().or(node.as_string()).unwrap_or_default();
                text.bytes().for_each(|byte| mix(byte.into()));
            }
            self.hash.store(((state >> 32) as u32).max(1), Relaxed);
        }
        self.hash.load(Relaxed)
    }

    fn __richcmp__(&self, other: Term, operator: CompareOp) -> bool {
        match operator {
            CompareOp::Eq => self.symbol == other.0,
            CompareOp::Ne => self.symbol != other.0,
            _ => operator.matches(self.symbol.cmp(&other.0)),
        }
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (Vec<Node>,))> {
        let describe = |node: Symbol| match (node.as_number(), node.as_string(), node.name()) {
            (Some(value), ..) => Node::Number(value),
            (_, Some(content), _) => Node::String(content.into()),
            (.., Some(name)) => {
                Node::Function(name.into(), node.arguments().len(), !node.is_negative())
            }
            _ => {
                Node::Extreme(if node == Symbol::INFIMUM { -f64::INFINITY } else { f64::INFINITY })
            }
        };
        if nodes(self.symbol).nth(MAX_NODES).is_some() {
            return Err(too_large());
        }
        let rebuild = py.import("lazyasp._native")?.getattr("rebuild")?;
        Ok((rebuild, (nodes(self.symbol).map(describe).collect(),)))
    }
}

/// The symbol that was pickled as these nodes.
#[pyfunction]
pub fn rebuild(nodes: Vec<Node>) -> PyResult<Term> {
    let (mut stack, broken) = (Vec::new(), || PyValueError::new_err("these nodes are no term"));
    for node in nodes.into_iter().rev() {
        let symbol = match node {
            Node::Number(value) => Symbol::number(value),
            Node::String(content) => Symbol::string(&content),
            Node::Function(name, arity, positive) => {
                let first = stack.len().checked_sub(arity).ok_or_else(broken)?;
                signed(Symbol::function(&name, stack.drain(first..).rev()), positive)
            }
            Node::Extreme(end) if end < 0.0 => Symbol::INFIMUM,
            Node::Extreme(_) => Symbol::SUPREMUM,
        };
        stack.push(symbol);
    }
    if let [root] = stack[..] { Ok(Term(root)) } else { Err(broken()) }
}

/// A function, or without arguments a constant. The name is not checked.
#[pyfunction(name = "Function")]
#[pyo3(signature = (name, arguments = Terms::default(), positive = Truthy(true)))]
pub fn function(name: &str, arguments: Terms, positive: Truthy) -> Term {
    Term(signed(Symbol::function(name, arguments.0), positive.0))
}

/// A 32-bit integer.
#[pyfunction(name = "Number")]
pub fn number(number: &Bound<'_, PyAny>) -> PyResult<Term> {
    // Clients pass on this wording, and test for it.
    let reworded = |error: PyErr| match error.is_instance_of::<PyTypeError>(number.py()) {
        true => PyTypeError::new_err("an integer is required"),
        false => error,
    };
    number.extract().map(|value| Term(Symbol::number(value))).map_err(reworded)
}

/// A string with this content.
#[pyfunction(name = "String")]
pub fn string(string: &str) -> Term {
    Term(Symbol::string(string))
}

/// A tuple, which is a function with the empty name.
#[pyfunction(name = "Tuple_")]
pub fn tuple(arguments: Terms) -> Term {
    Term(Symbol::tuple(arguments.0))
}

#[pyfunction]
pub fn parse(text: &str) -> PyResult<Term> {
    text.parse().map(Term).map_err(raise)
}
