//! The options of a `Control`.

use crate::errors::{lock, raise};
use lazyasp::Config;
use pyo3::prelude::*;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

#[pyclass(module = "lazyasp._native", frozen)]
pub struct Settings {
    config: Mutex<Config>,
    has_changed: AtomicBool,
}

impl Settings {
    pub fn of(config: Config) -> Settings {
        Settings { config: Mutex::new(config), has_changed: false.into() }
    }

    /// The options, if one was set since the last call.
    #[inline]
    pub fn take_change(&self) -> Option<Config> {
        let has_changed = self.has_changed.load(Relaxed) && self.has_changed.swap(false, Relaxed);
        has_changed.then(|| lock(&self.config).clone())
    }
}

#[pymethods]
impl Settings {
    /// The name and the description of each option in a group.
    #[staticmethod]
    fn group(name: &str) -> Vec<(String, &'static str)> {
        Config::group(name).collect()
    }

    fn get(&self, name: &str) -> Option<String> {
        lock(&self.config).get(name)
    }

    fn set(&self, name: &str, value: &str) -> PyResult<()> {
        lock(&self.config).set(name, value).map_err(raise)?;
        self.has_changed.store(true, Relaxed);
        Ok(())
    }

    #[getter]
    fn threads(&self) -> usize {
        lock(&self.config).options().threads
    }
}
