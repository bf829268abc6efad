//! The `lazyasp` command, with Python to run its scripts and reach clusters, and applications.

use crate::engine::Engine;
use crate::errors::failure;
use crate::transcript::Transcript;
use lazyasp::Control;
use lazyasp::cli::{self, Ending, Failure, Host, Scripted, Spread};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::ffi::{OsStr, OsString};

struct Interpreter {
    path: OsString,
    run_scripts: Py<PyAny>,
    spread: Py<PyAny>,
}

fn as_failure(error: &Bound<'_, PyAny>) -> Failure {
    match error.is_instance_of::<PyMemoryError>() {
        true => Failure::out_of_memory(),
        false => Failure::new(error.to_string()),
    }
}

fn attached<T>(call: impl FnOnce(Python<'_>) -> PyResult<T>) -> Result<T, Failure> {
    Python::attach(|py| call(py).map_err(|error| as_failure(error.value(py))))
}

impl Host for Interpreter {
    fn command_path(&self) -> &OsStr {
        &self.path
    }

    fn runs(&self, language: &str) -> bool {
        language == "python"
    }

    fn run_scripts(
        &self,
        control: Control,
        transcript: Option<cli::Transcript>,
    ) -> Result<Scripted, Failure> {
        attached(|py| {
            let (engine, solves) =
                (Bound::new(py, Engine::around(py, control)?)?, transcript.is_some());
            self.run_scripts.call1(py, (&engine, transcript.map(Transcript)))?;
            if solves {
                Ok(Scripted::default())
            } else {
                engine.get().call(|control| {
                    let has_propagators = control.has_propagators();
                    Ok(Scripted { program: control.program()?.clone(), has_propagators })
                })
            }
        })
    }

    fn spread(&self, job: Spread<'_>, transcript: cli::Transcript) -> Result<bool, Failure> {
        let Spread { address, aspif, optimises, lists, bound, limit } = job;
        attached(|py| {
            let (aspif, transcript) = (PyBytes::new(py, &aspif), Transcript(transcript));
            self.spread
                .call1(py, (address, aspif, optimises, lists, bound, limit, transcript))?
                .extract(py)
        })
    }
}

/// Runs the command, and returns the code that the process should end with.
#[pyfunction]
pub fn run_command(
    py: Python<'_>,
    path: OsString,
    arguments: Vec<OsString>,
    run_scripts: Py<PyAny>,
    spread: Py<PyAny>,
) -> u8 {
    let host: &Interpreter = Box::leak(Box::new(Interpreter { path, run_scripts, spread }));
    py.detach(|| cli::run(arguments, Some(host)))
}

/// The signals that end a run in good order, but for those that are ignored.
#[pyfunction]
pub fn stop_signals() -> Vec<i32> {
    cli::stop_signals().collect()
}

/// A run of an application.
#[pyclass(module = "lazyasp._native", frozen)]
pub struct Run {
    engine: Py<Engine>,
    application: cli::Application,
}

#[pymethods]
impl Run {
    /// An engine for a command line, which may name files.
    #[staticmethod]
    fn engine(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<Engine> {
        Engine::with_config(py, cli::Application::parse(arguments).map_err(failure)?)
    }

    #[staticmethod]
    fn help() -> String {
        cli::Application::help()
    }

    #[new]
    fn new(py: Python<'_>, engine: Py<Engine>, title: &str) -> PyResult<Run> {
        let start = || PyResult::Ok(cli::Application::start(&mut *engine.get().control()?, title));
        Ok(Run { application: py.detach(start)?, engine })
    }

    /// There is none if the ground program is written instead of solved.
    #[getter]
    fn transcript(&self) -> Option<Transcript> {
        self.application.transcript.clone().map(Transcript)
    }

    #[getter]
    fn files(&self) -> Vec<OsString> {
        self.application.files.iter().map(Into::into).collect()
    }

    #[getter]
    fn is_overdue(&self) -> bool {
        self.application.is_overdue()
    }

    /// Returns the exit code.
    fn conclude(
        &self,
        py: Python<'_>,
        is_signalled: bool,
        error: Option<Bound<'_, PyAny>>,
    ) -> PyResult<u8> {
        let ending = match error {
            _ if is_signalled => Ending::Signal,
            Some(error) => Ending::Failed(as_failure(&error)),
            None => Ending::Done,
        };
        py.detach(|| Ok(self.application.conclude(&mut *self.engine.get().control()?, ending)))
    }
}
