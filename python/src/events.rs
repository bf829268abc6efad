//! Messages and ground statements, which wait here until Python code fetches them. So a logger or
//! an observer runs when the `Control` is free again, and may use it.

use crate::errors::lock;
use crate::numbers::{EXTERNALS, MODIFIERS, number, numbers};
use crate::symbol::Term;
use crate::theory::SEQUENCES;
use lazyasp::{Addition, Error, Literal, Message, MessageKind, Observer};
use lazyasp::{TheoryStatement, TheoryTermId};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use std::mem::take;
use std::sync::{Arc, Mutex};

/// The values of `MessageCode` that no kind of message has.
pub const RUNTIME_ERROR: u8 = 1;
pub const OTHER: u8 = 6;

enum Event {
    BeginStep,
    Statement(Addition),
    Assume(Vec<Literal>),
    EndStep,
}

#[derive(Default)]
struct Waiting {
    /// Each with the value of its `MessageCode`.
    messages: Vec<(u8, String)>,
    /// Each with the position of the observer that it is for.
    events: Vec<(usize, Event)>,
}

#[derive(Clone, Default)]
pub struct EventQueue(Arc<Mutex<Waiting>>);

impl EventQueue {
    pub fn is_empty(&self) -> bool {
        let waiting = lock(&self.0);
        waiting.messages.is_empty() && waiting.events.is_empty()
    }

    pub fn add_text(&self, code: u8, text: String) {
        lock(&self.0).messages.push((code, text));
    }

    pub fn add_message(&self, message: &Message) {
        let code = match message.kind {
            kind if kind.is_error() => RUNTIME_ERROR,
            MessageKind::OperationUndefined => 0,
            MessageKind::AtomUndefined => 2,
            MessageKind::FileIncluded => 3,
            MessageKind::GlobalVariable => 5,
            _ => OTHER,
        };
        let mut text = format!("{message}\n");
        if message.kind == MessageKind::Unsafe {
            // Clients look for clingo's words. Ours have each variable between backticks.
            let lines = message.text.lines().filter(|line| line.trim_start().starts_with("unsafe"));
            for variable in lines.flat_map(|line| line.split('`').skip(1).step_by(2)) {
                text += &format!("  note: '{variable}' is unsafe\n");
            }
        }
        let renamed = text.strip_prefix("<text>").map(|rest| format!("<block>{rest}"));
        self.add_text(code, renamed.unwrap_or(text));
    }

    pub fn take_messages(&self) -> Vec<(u8, String)> {
        take(&mut lock(&self.0).messages)
    }

    /// For each event the observer's position, and the name and the arguments of its method.
    pub fn take_events<'py>(&self, py: Python<'py>) -> PyResult<Vec<(usize, Bound<'py, PyTuple>)>> {
        let events = take(&mut lock(&self.0).events).into_iter();
        events.filter_map(|(at, event)| Some(call(py, event)?.map(|call| (at, call)))).collect()
    }
}

/// Stands in for a Python observer.
pub struct Recorder {
    pub queue: EventQueue,
    pub position: usize,
}

impl Recorder {
    fn record(&self, events: impl Iterator<Item = Event>) -> Result<(), Error> {
        lock(&self.queue.0).events.extend(events.map(|event| (self.position, event)));
        Ok(())
    }
}

impl Observer for Recorder {
    fn begin_step(&mut self) -> Result<(), Error> {
        self.record([Event::BeginStep].into_iter())
    }

    fn statements(&mut self, statements: &[Addition]) -> Result<(), Error> {
        self.record(statements.iter().cloned().map(Event::Statement))
    }

    fn end_step(&mut self, assumptions: &[Literal]) -> Result<(), Error> {
        let assume = (!assumptions.is_empty()).then(|| Event::Assume(assumptions.to_vec()));
        self.record(assume.into_iter().chain([Event::EndStep]))
    }
}

fn code<T: PartialEq>(all: &[T], value: &T) -> Option<usize> {
    all.iter().position(|other| other == value)
}

fn call(py: Python<'_>, event: Event) -> Option<PyResult<Bound<'_, PyTuple>>> {
    let statement = match event {
        Event::BeginStep => return Some(("begin_step",).into_pyobject(py)),
        Event::Assume(literals) => return Some(("assume", numbers(&literals)).into_pyobject(py)),
        Event::EndStep => return Some(("end_step",).into_pyobject(py)),
        Event::Statement(statement) => statement,
    };
    Some(match statement {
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
            ("output_atom", Term::new(symbol), atom.map_or(0, number)).into_pyobject(py)
        }
        Addition::ShownTerm(symbol, condition) => {
            ("output_term", Term::new(symbol), numbers(&condition)).into_pyobject(py)
        }
        Addition::Theory(statement) => theory_call(py, statement),
        _ => return None,
    })
}

fn theory_call(py: Python<'_>, statement: TheoryStatement) -> PyResult<Bound<'_, PyTuple>> {
    let ids = |terms: Vec<TheoryTermId>| Vec::from_iter(terms.into_iter().map(|id| id.0));
    match statement {
        TheoryStatement::Number(id, value) => ("theory_term_number", id.0, value).into_pyobject(py),
        TheoryStatement::Symbol(id, text) => ("theory_term_string", id.0, text).into_pyobject(py),
        TheoryStatement::Function { id, name, arguments } => {
            ("theory_term_compound", id.0, name.0, ids(arguments)).into_pyobject(py)
        }
        TheoryStatement::Sequence(id, kind, terms) => {
            let name = code(&SEQUENCES, &kind).map(|position| -1 - position as i32);
            ("theory_term_compound", id.0, name, ids(terms)).into_pyobject(py)
        }
        TheoryStatement::Element(id, terms, condition) => {
            ("theory_element", id.0, ids(terms), numbers(&condition)).into_pyobject(py)
        }
        TheoryStatement::Atom { atom, name, elements, guard } => {
            let (atom, elements) = (atom.map_or(0, number), elements.iter().map(|id| id.0));
            let elements = Vec::from_iter(elements);
            match guard {
                None => ("theory_atom", atom, name.0, elements).into_pyobject(py),
                Some([operator, term]) => {
                    ("theory_atom_with_guard", atom, name.0, elements, operator.0, term.0)
                        .into_pyobject(py)
                }
            }
        }
    }
}
