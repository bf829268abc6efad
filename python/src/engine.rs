//! The library's `Control`, for the threads of Python to share.

use crate::arguments::{Items, Operand};
use crate::errors::{claim, failure, lock, raise};
use crate::events::{EventQueue, OTHER, RUNTIME_ERROR, Recorder};
use crate::numbers::{EXTERNALS, literal, meaning, number};
use crate::propagator::Adapter;
use crate::settings::Settings;
use crate::symbol::{Term, Terms};
use crate::theory::TheoryAtomIterator;
use crate::{shutdown, signals, statistics};
use lazyasp::{Config, Control, Error, FunctionResult, Interrupt, Lease, Literal, MessageKind};
use lazyasp::{ReifyOptions, Search, Symbol, cli};
use pyo3::prelude::*;
use std::borrow::Cow;
use std::fs::File;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard};

/// A script's file, its first and last line and column, and its text.
type Script = (String, (usize, usize), (usize, usize), String);

const PARSING_FAILED: &str = "parsing failed";

/// Whom an interrupt is for. As in clingo, it only ever stops a search.
#[derive(Default)]
pub struct InterruptState {
    pub is_searching: bool,
    /// Whether one waits for the next search.
    pub is_pending: bool,
}

#[pyclass(module = "lazyasp._native", frozen)]
pub struct Engine {
    control: Mutex<Control>,
    /// A search that has ended while the `Control` was in use.
    pub returned: Mutex<Option<Box<Search>>>,
    pub interrupt_state: Mutex<InterruptState>,
    pub interrupt: Interrupt,
    pub queue: EventQueue,
    pub lease: Lease,
    /// The options stay at hand during a long call, and reach the `Control` before its next.
    #[pyo3(get)]
    settings: Py<Settings>,
}

fn call_function(
    functions: &Py<PyAny>,
    lease: &Lease,
    name: &str,
    arguments: &[Symbol],
) -> Option<FunctionResult> {
    // A daemon thread may still be grounding while Python shuts down, when `attach` would panic.
    let result = Python::try_attach(|py| {
        let arguments: Vec<Term> = arguments.iter().copied().map(Term::new).collect();
        shutdown::callback(py, || {
            functions.bind(py).call1((name, arguments))?.extract::<Option<Terms>>()
        })
    })?;
    let held = |values: Terms| values.0.iter().map(|value| lease.hold(value.symbol())).collect();
    result.map(|values| values.map(held)).map_err(Into::into).transpose()
}

impl Engine {
    /// `control` has a lease for the binding, and takes scripts.
    pub fn around(py: Python<'_>, mut control: Control) -> PyResult<Engine> {
        let queue = EventQueue::default();
        let listener = queue.clone();
        control.set_opener(cli::open);
        control.set_progress(|_| signals::poll());
        control.on_message(move |message| listener.add_message(message));
        Ok(Engine {
            settings: Py::new(py, Settings::of(control.config().clone()))?,
            interrupt: control.interrupt_handle(),
            lease: control.lease().clone(),
            control: Mutex::new(control),
            returned: Mutex::default(),
            interrupt_state: Mutex::default(),
            queue,
        })
    }

    pub fn with_config(py: Python<'_>, config: Config) -> PyResult<Engine> {
        let mut control = Control::with_lease(config, Lease::for_binding()).map_err(raise)?;
        control.take_scripts();
        Engine::around(py, control)
    }

    /// The `Control`, unless another call has it.
    #[inline]
    pub fn control(&self) -> PyResult<MutexGuard<'_, Control>> {
        let mut control = claim(&self.control)?;
        if let Some(search) = lock(&self.returned).take() {
            control.end_search(*search);
        }
        if let Some(config) = self.settings.get().take_change() {
            *control.config_mut() = config;
        }
        Ok(control)
    }

    /// Makes a short call.
    #[inline]
    pub fn call<T>(&self, call: impl FnOnce(&mut Control) -> Result<T, Error>) -> PyResult<T> {
        let result = call(&mut *self.control()?);
        result.map_err(raise)
    }

    /// Makes a call that may take long. Errors in a text become messages, and the exception only
    /// has the `summary`.
    pub fn long_call<T: Send>(
        &self,
        py: Python<'_>,
        summary: &str,
        call: impl FnOnce(&mut Control) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let result = py.detach(|| PyResult::Ok(call(&mut *self.control()?)))?;
        signals::check()?;
        let Err(Error::Grounding(errors)) = result else { return result.map_err(raise) };
        let first = |kind| errors.iter().find(|error| error.kind == kind);
        errors.iter().for_each(|error| self.queue.add_message(error));
        Err(failure(first(MessageKind::Redefinition).map_or(summary, |error| &error.text)))
    }

    /// Makes a call that grounds. `functions(name, arguments)` gives the values of an `@` term, or
    /// `None` for an unknown name.
    fn grounding<T: Send>(
        &self,
        py: Python<'_>,
        functions: Py<PyAny>,
        call: impl FnOnce(&mut Control) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        // Dropped here, where Python's lock is held and ours is not.
        let functions = Arc::new(functions);
        self.long_call(py, "grounding stopped because of errors", |control| {
            let (functions, lease) = (Arc::clone(&functions), self.lease.clone());
            control.set_fallback(move |name, terms| call_function(&functions, &lease, name, terms));
            let result = call(control);
            control.set_fallback(|_, _| None);
            result
        })
    }

    pub fn literals_of(&self, operands: &[Operand]) -> PyResult<Vec<Literal>> {
        let mut control = self.control()?;
        let convert = |operand: &Operand| match operand {
            Operand::Number(number) => literal(*number),
            Operand::Symbol(term, value) => {
                let literal = control.literal(term.symbol()).map_err(raise)?;
                Ok(if *value { literal } else { !literal })
            }
        };
        operands.iter().map(convert).collect()
    }
}

#[pymethods]
impl Engine {
    #[new]
    fn new(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> PyResult<Engine> {
        let config = Config::from_args(arguments).map_err(raise)?;
        let warnings: Vec<String> = config.warnings().collect();
        let engine = Engine::with_config(py, config)?;
        warnings
            .iter()
            .for_each(|text| engine.queue.add_text(OTHER, format!("<cmd>: warning: {text}\n")));
        Ok(engine)
    }

    fn add(
        &self,
        py: Python<'_>,
        name: &str,
        parameters: Items<String>,
        text: &str,
    ) -> PyResult<()> {
        let parameters: Vec<&str> = parameters.0.iter().map(String::as_str).collect();
        self.long_call(py, PARSING_FAILED, |control| control.add_part(name, &parameters, text))
    }

    /// Reads text, aspif or smodels: the content if it is given, or else the file.
    fn load(&self, py: Python<'_>, path: PathBuf, content: Option<&[u8]>) -> PyResult<()> {
        self.long_call(py, PARSING_FAILED, |control| {
            let outcome = match content.ok_or_else(|| cli::open(&path)) {
                Ok(content) => control.add_reader(&path, content),
                Err(Ok(file)) => control.add_reader(&path, file),
                Err(Err(cause)) => {
                    let text = format!("file could not be opened:\n  {}: {cause}", path.display());
                    self.queue.add_text(RUNTIME_ERROR, format!("<cmd>: error: {text}\n"));
                    return Err(Error::Invalid(PARSING_FAILED.into()));
                }
            };
            outcome.map_err(|error| match error {
                Error::Input(_) | Error::Io(_) => {
                    Error::Invalid(format!("{}: {error}", path.display()))
                }
                other => other,
            })
        })
    }

    fn ground(
        &self,
        py: Python<'_>,
        parts: Vec<(String, Terms)>,
        functions: Py<PyAny>,
    ) -> PyResult<()> {
        let arguments: Vec<Vec<Symbol>> = parts.iter().map(|part| part.1.symbols()).collect();
        let parts: Vec<_> =
            parts.iter().zip(&arguments).map(|(p, a)| (p.0.as_str(), &a[..])).collect();
        self.grounding(py, functions, |control| control.ground(&parts))
    }

    fn ground_next_step(&self, py: Python<'_>, functions: Py<PyAny>) -> PyResult<bool> {
        self.grounding(py, functions, Control::ground_next_step)
    }

    fn constant(&self, py: Python<'_>, name: &str) -> PyResult<Option<Term>> {
        self.long_call(py, PARSING_FAILED, |control| Ok(control.constant(name)?.map(Term::new)))
    }

    fn scripts(&self) -> PyResult<Vec<Script>> {
        let scripts = self.control()?.take_scripts().into_iter();
        Ok(scripts.map(|at| (at.file().into(), at.start(), at.end(), at.text().into())).collect())
    }

    /// Whether messages or events wait.
    #[getter]
    fn has_events(&self) -> bool {
        !self.queue.is_empty()
    }

    fn messages(&self) -> Vec<(u8, String)> {
        self.queue.take_messages()
    }

    fn events<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<Vec<(usize, Bound<'py, pyo3::types::PyTuple>)>> {
        self.queue.take_events(py)
    }

    fn replace_solver(&self) -> PyResult<()> {
        self.control().map(|mut control| control.replace_solver())
    }

    /// Has events recorded for the observer at this position.
    fn observe(&self, position: usize) -> PyResult<()> {
        self.call(|control| control.add_observer(Recorder { queue: self.queue.clone(), position }))
    }

    fn observe_as_aspif(&self, path: PathBuf) -> PyResult<()> {
        let file = File::create(path)?;
        self.call(|control| control.add_aspif_observer(file))
    }

    fn observe_as_facts(&self, path: PathBuf, sccs: bool, steps: bool) -> PyResult<()> {
        let (file, mut options) = (File::create(path)?, ReifyOptions::default());
        (options.sccs, options.steps) = (sccs, steps);
        self.call(|control| control.add_reify_observer(file, options))
    }

    fn add_propagator(&self, registration: &Bound<'_, PyAny>) -> PyResult<()> {
        let adapter = Adapter::new(registration)?;
        self.call(|control| control.register_propagator(adapter))
    }

    fn theory_atoms(&self) -> PyResult<TheoryAtomIterator> {
        Ok(TheoryAtomIterator::new(self.control()?.theory_atoms()))
    }

    /// The ground program, for a cluster.
    fn aspif(&self) -> PyResult<Cow<'static, [u8]>> {
        let mut out = Vec::new();
        self.call(|control| match control.program()? {
            program if program.integers().len() == 0 => program.write_aspif(&mut out),
            _ => Err(Error::Invalid("a cluster does not support constraints on integers".into())),
        })?;
        Ok(out.into())
    }

    fn register_theory(&self, is_clingcon: bool) -> PyResult<()> {
        self.call(|control| control.register_theory(is_clingcon))
    }

    /// The numbers of integer variables and of constraints on them.
    fn integer_counts(&self) -> PyResult<(usize, usize)> {
        self.call(|control| {
            let program = control.program()?;
            Ok((program.integers().len(), program.constraints().len()))
        })
    }

    fn interrupt(&self) {
        let mut state = lock(&self.interrupt_state);
        if state.is_searching { self.interrupt.interrupt() } else { state.is_pending = true }
    }

    /// `external` is a symbol or a number, and `value` a `TruthValue`.
    fn set_external(&self, external: &Bound<'_, PyAny>, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let value = meaning(&EXTERNALS, value)?;
        if let Ok(term) = external.extract::<Term>() {
            return self.call(|control| control.set_external(term.symbol(), value));
        }
        let atom = literal(external.extract()?)?.atom();
        self.call(|control| control.set_external_atom(atom, value))
    }

    /// Atoms that the program lacks are left out.
    fn add_project(&self, atoms: Vec<i32>) -> PyResult<()> {
        let atoms = atoms.into_iter().map(|atom| Ok(literal(atom)?.atom()));
        let mut atoms = atoms.collect::<PyResult<Vec<_>>>()?;
        self.call(|control| {
            let count = control.program()?.atoms().len();
            atoms.retain(|atom| atom.index() < count);
            control.backend()?.add_projection(&atoms)
        })
    }

    fn remove_project(&self) -> PyResult<()> {
        self.call(Control::clear_projection)
    }

    fn remove_minimize(&self) -> PyResult<()> {
        self.call(Control::clear_minimize)
    }

    fn clean_up(&self) -> PyResult<()> {
        self.call(Control::clean_up)
    }

    fn set_clean_up(&self, is_on: bool) -> PyResult<()> {
        self.control().map(|mut control| control.set_clean_up(is_on))
    }

    fn is_conflicting(&self) -> PyResult<bool> {
        Ok(self.control()?.is_conflicting())
    }

    fn statistics(&self) -> PyResult<statistics::Figures> {
        Ok(statistics::figures(&mut *self.control()?))
    }

    fn atom_count(&self) -> PyResult<usize> {
        self.call(|control| control.inspect(|grounder| grounder.atom_count()))
    }

    /// The derivable atoms, or those with a name, which may have a minus sign, and an arity.
    fn atoms(&self, signature: Option<(String, usize)>) -> PyResult<Vec<Term>> {
        let atoms = self.call(|control| match signature {
            Some((name, arity)) => control.atoms_of(&name, arity),
            None => control.atoms(),
        });
        Ok(atoms?.into_iter().map(|entry| Term::new(entry.symbol)).collect())
    }

    fn signatures(&self) -> PyResult<Vec<(String, usize)>> {
        self.call(|control| control.inspect(|grounder| grounder.signatures().collect()))
    }

    /// Whether a derivable atom is a fact, and whether it is external.
    fn describe(&self, symbol: Term) -> PyResult<Option<(bool, bool)>> {
        self.call(|control| {
            let atom = control.find(symbol.symbol())?.map(|entry| entry.atom);
            Ok(atom.map(|atom| (atom.is_none(), atom.is_some_and(|a| control.is_external(a)))))
        })
    }

    /// The numbers of literals that are given as numbers, or as a symbol and a truth value.
    fn literals(&self, operands: Items<Operand>) -> PyResult<Vec<i32>> {
        Ok(self.literals_of(&operands.0)?.into_iter().map(number).collect())
    }
}
