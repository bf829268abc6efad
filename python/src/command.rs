//! The `lazyasp` command, with Python to run its scripts and reach clusters.

use crate::engine::Engine;
use crate::errors::{claim, raise};
use crate::settings::Settings;
use crate::transcript::Transcript;
use lazyasp::{Listing, Program};
use lazyasp_command::embed::{self, Host, Scripts, Task};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::ffi::OsString;

struct Interpreter {
    run_scripts: Py<PyAny>,
    spread: Py<PyAny>,
}

fn attached<T>(call: impl FnOnce(Python<'_>) -> PyResult<T>) -> Result<T, String> {
    Python::attach(|py| call(py).map_err(|error| error.value(py).to_string()))
}

impl Host for Interpreter {
    fn runs(&self, language: &str) -> bool {
        language == "python"
    }

    fn run_scripts(&self, job: Scripts) -> Result<Program, String> {
        let Scripts { program, texts, flags, keeps_hidden, transcript } = job;
        let solves = transcript.inspect(embed::Transcript::flush).map(Transcript);
        attached(|py| {
            let settings = Settings::new(flags.into_iter().map(Into::into).collect())?;
            let engine = Bound::new(py, Engine::with_program(&settings, program)?)?;
            claim(&engine.get().store.base)?.grounder.set_keep_hidden(keeps_hidden);
            let texts: Vec<_> = texts
                .iter()
                .map(|(path, bytes)| (path.as_os_str(), PyBytes::new(py, bytes)))
                .collect();
            let is_wanted = solves.is_none();
            self.run_scripts.call1(py, (&engine, settings, texts, solves))?;
            if is_wanted { engine.get().copy_program() } else { Ok(Program::new()) }
        })
    }

    fn spread(
        &self,
        address: &str,
        program: &Program,
        task: &Task,
        transcript: embed::Transcript,
    ) -> Result<bool, String> {
        let lists = match task.plan.listing {
            Listing::All => true,
            Listing::Nothing => false,
            _ => return Err("--cluster only lists, counts and optimises whole answer sets".into()),
        };
        transcript.flush();
        attached(|py| {
            let mut aspif = Vec::new();
            program.write_aspif(&mut aspif).map_err(raise)?;
            let wishes = (task.plan.optimal, lists, task.plan.bound.clone(), task.limit);
            let arguments = (address, PyBytes::new(py, &aspif), wishes, Transcript(transcript));
            self.spread.call1(py, arguments)?.extract(py)
        })
    }
}

/// Runs the command, and ends the process.
#[pyfunction]
pub fn run_command(
    py: Python<'_>,
    arguments: Vec<OsString>,
    run_scripts: Py<PyAny>,
    spread: Py<PyAny>,
) {
    embed::set_host(Box::leak(Box::new(Interpreter { run_scripts, spread })));
    py.detach(|| -> () { lazyasp_command::run(arguments) });
}
