//! Ground statements as calls of an observer, with the codes that aspif has for values.

use crate::store::number;
use crate::symbol::Term;
use lazyasp::{Addition, External, Literal, Modifier};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

pub const EXTERNALS: [External; 4] =
    [External::Free, External::True, External::False, External::Released];

pub const MODIFIERS: [Modifier; 6] = {
    use Modifier::*;
    [Level, Sign, Factor, Init, True, False]
};

fn numbers(literals: &[impl Into<Literal> + Copy]) -> Vec<i32> {
    literals.iter().map(|&literal| number(literal)).collect()
}

fn code<T: PartialEq>(all: &[T], value: &T) -> Option<usize> {
    all.iter().position(|other| other == value)
}

/// The name of the observer's method, and then its arguments.
pub fn call(py: Python<'_>, addition: Addition) -> PyResult<Option<Bound<'_, PyTuple>>> {
    let call = match addition {
        Addition::Rule(rule) => {
            let (choice, head) = (rule.is_choice(), numbers(rule.head()));
            let body = numbers(rule.body().literals());
            match rule.body().weights() {
                None => ("rule", choice, head, body).into_pyobject(py),
                Some((bound, weights)) => {
                    let terms: Vec<_> = body.into_iter().zip(weights.iter().copied()).collect();
                    ("weight_rule", choice, head, bound, terms).into_pyobject(py)
                }
            }
        }
        Addition::Edge(from, to, condition) => {
            ("acyc_edge", from, to, numbers(&condition)).into_pyobject(py)
        }
        Addition::Heuristic(h) => {
            let (atom, modifier) = (number(h.atom), code(&MODIFIERS, &h.modifier));
            ("heuristic", atom, modifier, h.value, h.priority, numbers(&h.condition))
                .into_pyobject(py)
        }
        Addition::Projection(atoms) => ("project", numbers(&atoms)).into_pyobject(py),
        Addition::External(atom, value) => {
            ("external", number(atom), code(&EXTERNALS, &value)).into_pyobject(py)
        }
        Addition::Minimize(priority, terms) => {
            let terms: Vec<_> = terms.into_iter().map(|(l, weight)| (number(l), weight)).collect();
            ("minimize", priority, terms).into_pyobject(py)
        }
        Addition::ShownAtom(symbol, atom) => {
            ("output_atom", Term(symbol), atom.map_or(0, number)).into_pyobject(py)
        }
        Addition::ShownTerm(symbol, condition) => {
            ("output_term", Term(symbol), numbers(&condition)).into_pyobject(py)
        }
        _ => return Ok(None),
    };
    call.map(Some)
}
