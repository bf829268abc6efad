//! A report that another program fills in. Nothing is buffered, since that program prints too.

use super::report::{LinePrinter, Report, Witness};
use super::shared::lock;
use super::stdout::Stdout;
use crate::control::{Model, Search, SolveResult};
use std::io::Write;
use std::sync::{Arc, Mutex};

/// The command's output.
#[derive(Clone)]
pub struct Transcript(pub(super) Arc<Mutex<Report>>);

impl Transcript {
    pub(super) fn write<T>(&self, change: impl FnOnce(&mut Report) -> T) -> T {
        let mut report = lock(&self.0);
        let result = change(&mut report);
        report.flush();
        // The next write reports a failure.
        let _ = Stdout.flush();
        result
    }

    pub(super) fn flush(&self) {
        self.write(|_| ());
    }

    /// Whether the names of models are printed at all.
    pub fn prints_names(&self) -> bool {
        lock(&self.0).prints_names()
    }

    /// Begins a solve call.
    pub fn start_search(&self, search: &Search) {
        self.write(|report| report.start_call(search.kind(), &search.warnings));
    }

    /// Adds a model, which `print` prints if it is given.
    pub fn model(&self, model: Model, print: Option<LinePrinter>) {
        self.write(|report| report.witness(Witness::of_model(model, print)));
    }

    /// Adds an answer set that was found elsewhere. It is numbered as a [`Model`] is.
    pub fn answer(&self, names: Vec<String>, cost: Vec<i64>, number: u64, is_optimal: bool) {
        self.write(|report| report.witness(Witness::of_names(names, cost, number, is_optimal)));
    }

    /// Adds a lower bound on the cost.
    pub fn lower_bound(&self, bound: Vec<i64>) {
        self.write(|report| report.lower_bound(bound));
    }

    /// Adds answer sets that were only counted.
    pub fn count(&self, count: u64) {
        self.write(|report| report.count(count));
    }

    /// Ends the solve call.
    pub fn end_search(&self, result: SolveResult) {
        self.write(|report| report.end_search(result));
    }
}
