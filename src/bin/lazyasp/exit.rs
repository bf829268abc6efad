//! How a run ends: the exit codes, and the failures that lead to them.

use crate::process::kill_grounder;
use crate::{console, memory};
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
    pub code: u8,
    pub message: String,
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Failure {
        Failure { code: ERROR, message: message.into() }
    }

    /// A failure to read the input called `name`.
    pub fn reading(name: &str, error: impl Into<lazyasp::Error>) -> Failure {
        let error = error.into();
        // An I/O error that is not the system's comes from decompression: the data is at fault.
        let unreadable = matches!(&error, lazyasp::Error::Io(io) if io.raw_os_error().is_some());
        let code = if unreadable { NO_INPUT } else { ERROR };
        Failure { code, message: format!("{name}: {error}") }
    }

    pub fn print(&self) {
        console::message("ERROR", &self.message);
    }
}

impl From<lazyasp::Error> for Failure {
    fn from(error: lazyasp::Error) -> Failure {
        Failure::new(error.to_string())
    }
}

/// Ends the process, from any thread. Nothing is dropped: the system frees a large solver faster.
pub fn with(code: u8) -> ! {
    // Held to the end, so that no new grounder starts and only one thread exits.
    let _grounder = kill_grounder();
    console::try_clear_progress();
    process::exit(if memory::is_exhausted() { memory::EXIT_CODE } else { code }.into())
}

/// Ends the process because standard output takes no more.
pub fn on_write_error(error: &io::Error) -> ! {
    if error.kind() == io::ErrorKind::BrokenPipe {
        with(CLOSED_PIPE)
    }
    console::message("ERROR", &format!("cannot write the output: {error}"));
    with(ERROR)
}
