//! How a subcommand is watched, and how it ends.

use crate::args::SearchArgs;
use crate::exit::{self, Failure};
use crate::stdout::Stdout;
use crate::watch::{self, Cause, Watch};
use lazyasp::{Error, Program, Solver};
use std::convert::Infallible;
use std::io::{BufWriter, Write};
use std::time::Duration;

/// A subcommand ends the process itself, so that nothing large is dropped. It only returns a
/// failure.
pub type Ending = Result<Infallible, Failure>;

/// Watches a run that has nothing to show if it is stopped.
pub fn watch(limit: Option<Duration>) {
    watch_with(limit, give_up);
}

pub fn watch_with(limit: Option<Duration>, stop: impl FnOnce(Cause) + Send + 'static) {
    Watch { limit, progress: true, stalled_code: exit::NO_VERDICT }.start(|| (), stop);
}

pub fn give_up(cause: Cause) {
    cause.print();
    exit::with(exit::NO_VERDICT)
}

pub fn solver(program: Program, args: &SearchArgs) -> Solver {
    let mut solver = Solver::with_options(program, args.options());
    watch::follow(&mut solver);
    solver
}

/// Prints a verdict and the lines that explain it.
pub fn verdict(holds: bool, explanation: &str) -> ! {
    Stdout::print(format!("{}\n{explanation}\n", if holds { "yes" } else { "no" }));
    Stdout::close(if holds { exit::SUCCESS } else { exit::NO })
}

/// Streams a large output, and ends with `code`.
pub fn stream(code: u8, write: impl FnOnce(&mut dyn Write) -> Result<(), Error>) -> Ending {
    let mut out = BufWriter::with_capacity(1 << 16, Stdout);
    write(&mut out)?;
    out.flush().unwrap_or_else(|error| exit::on_write_error(&error));
    Stdout::close(code)
}
