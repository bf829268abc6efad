//! The command's output, for scripts, applications and clusters.
//!
//! Writing may wait for a pipe, or call an application, so it never holds Python's lock.

use crate::model::Model;
use crate::search::{Search, Summary};
use crate::settings::Settings;
use lazyasp_command::embed::{self, Ending, LinePrinter, Told};
use pyo3::prelude::*;

#[pyclass(module = "lazyasp._native", frozen)]
pub struct Transcript(pub embed::Transcript);

fn line_printer(print: Py<PyAny>) -> LinePrinter {
    Box::new(move |line| {
        Python::try_attach(|py| {
            if let Err(error) = print.call1(py, (line,)) {
                error.write_unraisable(py, None);
            }
        });
    })
}

#[pymethods]
impl Transcript {
    #[new]
    fn new(py: Python<'_>, settings: &Settings, title: &str) -> Transcript {
        Transcript(py.detach(|| settings.0.transcript(title)))
    }

    #[getter]
    fn prints_names(&self, py: Python<'_>) -> bool {
        py.detach(|| self.0.prints_names())
    }

    fn start_call(&self, py: Python<'_>, search: &Search) {
        py.detach(|| self.0.start_call(&search.task));
    }

    /// `printer` gets the line of names instead of standard output.
    fn model(&self, py: Python<'_>, model: &Model, printer: Option<Py<PyAny>>) {
        py.detach(|| {
            let bounds = model.content.bounds.as_ref().map(|bounds| {
                let certain = bounds.values().filter(|&&is_certain| is_certain).count();
                (certain, bounds.len() - certain)
            });
            let names = if self.0.prints_names() { model.names() } else { Vec::new() };
            let (cost, is_improvement) = (model.cost(), model.content.is_improvement);
            self.0.tell(Told {
                names,
                cost,
                bounds,
                is_improvement,
                print: printer.map(line_printer),
            });
        });
    }

    fn answer(&self, py: Python<'_>, names: Vec<String>, cost: Vec<i64>, is_improvement: bool) {
        py.detach(|| self.0.tell(Told { names, cost, bounds: None, is_improvement, print: None }));
    }

    fn count(&self, py: Python<'_>, count: u64) {
        py.detach(|| self.0.count(count));
    }

    fn end_call(&self, py: Python<'_>, summary: &Summary) {
        py.detach(|| self.0.end_call(summary.is_complete, summary.statistics.clone()));
    }

    /// Returns the exit code.
    #[pyo3(signature = (*, timed_out = false, signalled = false, error = None))]
    fn conclude(
        &self,
        py: Python<'_>,
        timed_out: bool,
        signalled: bool,
        error: Option<String>,
    ) -> u8 {
        let ending = match error {
            _ if timed_out => Ending::TimeLimit,
            _ if signalled => Ending::Signal,
            Some(message) => Ending::Error(message),
            None => Ending::Done,
        };
        py.detach(|| self.0.conclude(ending))
    }
}
