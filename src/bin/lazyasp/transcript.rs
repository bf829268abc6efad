//! A report that another program fills in. Nothing is buffered, since that program prints too.

use crate::exit::Failure;
use crate::report::{Report, Told, Witness};
use crate::shared::lock;
use crate::stdout::Stdout;
use crate::task::Task;
use crate::watch::{self, Cause};
use lazyasp::Statistics;
use std::io::Write;
use std::sync::{Arc, Mutex};

/// The command's output.
#[derive(Clone)]
pub struct Transcript(pub(crate) Arc<Mutex<Report>>);

/// How a run has ended.
pub enum Ending {
    /// By itself.
    Done,
    /// At its time limit.
    TimeLimit,
    /// By a signal.
    Signal,
    /// With this error.
    Error(String),
}

impl Transcript {
    fn write<T>(&self, change: impl FnOnce(&mut Report) -> T) -> T {
        let mut report = lock(&self.0);
        let result = change(&mut report);
        report.flush();
        // The next write reports a failure.
        let _ = Stdout.flush();
        result
    }

    /// Prints what is waiting.
    pub fn flush(&self) {
        self.write(|_| ());
    }

    /// Whether the names of results are printed at all.
    pub fn prints_names(&self) -> bool {
        lock(&self.0).prints_names()
    }

    /// Begins a call of the solver.
    pub fn start_call(&self, task: &Task) {
        self.write(|report| report.start_call(task.mode));
    }

    /// Adds a result.
    pub fn tell(&self, result: Told) {
        self.write(|report| report.witness(Witness::Told(result)));
    }

    /// Adds answer sets that were only counted.
    pub fn count(&self, count: u64) {
        self.write(|report| report.count(count));
    }

    /// Ends the call.
    pub fn end_call(&self, exhausted: bool, statistics: Statistics) {
        watch::record(statistics);
        self.write(|report| report.end_call(exhausted));
    }

    /// Prints the summary, and returns the exit code.
    pub fn conclude(&self, ending: Ending) -> u8 {
        self.write(|report| match ending {
            Ending::Done => report.conclude(),
            Ending::TimeLimit => report.conclude_stopped(Cause::TimeLimit),
            Ending::Signal => report.conclude_stopped(Cause::Signal),
            Ending::Error(message) => report.conclude_failed(&Failure::new(message)),
        })
    }
}
