//! How a run ends: the exit codes, and the failures that lead to them.

use crate::cli::process::kill_grounder;
use crate::cli::{console, memory};
use std::{io, process};

/// A subcommand did its job, or its verdict is "yes".
pub const SUCCESS: u8 = 0;
/// The verdict of `check` or `query` is "no".
pub const NO: u8 = 1;
/// The solver's command line is wrong. This is clasp's code.
pub const USAGE: u8 = 1;
/// A subcommand's command line is wrong, which must not look like a "no".
pub const SUBCOMMAND_USAGE: u8 = 2;
/// A subcommand was stopped before it had a verdict.
pub const NO_VERDICT: u8 = 3;
/// Added to the solver's code when a time limit or signal stopped it.
pub const STOPPED: u8 = 1;
/// Added when there is an answer set.
pub const SATISFIABLE: u8 = 10;
/// Added when the search is exhausted.
pub const EXHAUSTED: u8 = 20;
/// Malformed or refused input, or any other error.
pub const ERROR: u8 = 65;
/// An input is unreadable or empty.
pub const NO_INPUT: u8 = 128;
/// What a shell reports for a process that SIGPIPE ended.
pub const CLOSED_PIPE: u8 = 141;

/// Why the run cannot go on.
#[derive(Debug)]
pub struct Failure {
    /// The exit code.
    pub code: u8,
    /// For the user.
    pub message: String,
}

impl Failure {
    /// The memory budget was reached.
    pub fn out_of_memory() -> Failure {
        Failure { code: memory::EXIT_CODE, message: "out of memory".into() }
    }

    /// Any other error.
    pub fn new(message: impl Into<String>) -> Failure {
        Failure { code: ERROR, message: message.into() }
    }

    /// A failure to read the input called `name`.
    pub(super) fn reading(name: &str, error: impl Into<crate::Error>) -> Failure {
        let error = error.into();
        if matches!(error, crate::Error::Stopped(_)) {
            return error.into();
        }
        // An I/O error that is not the system's comes from decompression: the data is at fault.
        let unreadable = matches!(&error, crate::Error::Io(io) if io.raw_os_error().is_some());
        let code = if unreadable { NO_INPUT } else { ERROR };
        Failure { code, message: format!("{name}: {error}") }
    }

    pub(super) fn print(&self) {
        console::message("ERROR", &self.message);
    }
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Failure {
        match error {
            crate::Error::Stopped(crate::Stop::MemoryLimit) => Failure::out_of_memory(),
            other => Failure::new(other.to_string()),
        }
    }
}

/// Makes ready for the process to end, and returns the code that it should end with.
pub fn settle(code: u8) -> u8 {
    // The lock stays held, so that no new grounder starts and only one thread gets past here.
    std::mem::forget(kill_grounder());
    console::try_clear_progress();
    if memory::is_exhausted() { memory::EXIT_CODE } else { code }
}

/// Ends the process, from any thread.
pub fn with(code: u8) -> ! {
    process::exit(settle(code).into())
}

/// Ends the process because standard output takes no more.
pub fn on_write_error(error: &io::Error) -> ! {
    if error.kind() == io::ErrorKind::BrokenPipe {
        with(CLOSED_PIPE)
    }
    console::message("ERROR", &format!("cannot write the output: {error}"));
    with(ERROR)
}
