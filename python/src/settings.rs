//! The command's flags, which are also the arguments of a `Control`.

use crate::errors::failure;
use lazyasp_command::embed::{self, Given};
use pyo3::prelude::*;
use std::ffi::OsString;
use std::sync::Arc;

#[pyclass(module = "lazyasp._native", frozen)]
pub struct Settings(pub Arc<embed::Settings>);

#[pymethods]
impl Settings {
    #[new]
    pub fn new(arguments: Vec<OsString>) -> PyResult<Settings> {
        Ok(Settings(Arc::new(embed::Settings::parse(arguments).map_err(failure)?)))
    }

    #[staticmethod]
    fn help() -> String {
        embed::Settings::help()
    }

    #[getter]
    fn given(&self) -> Vec<Given> {
        self.0.given().to_vec()
    }

    #[getter]
    fn files(&self) -> Vec<OsString> {
        self.0.files().iter().map(Into::into).collect()
    }

    #[getter]
    fn threads(&self) -> usize {
        self.0.options().threads
    }

    #[getter]
    fn time_limit(&self) -> Option<f64> {
        self.0.time_limit().map(|limit| limit.as_secs_f64())
    }

    #[getter]
    fn writes_text(&self) -> Option<bool> {
        self.0.writes_text()
    }
}
