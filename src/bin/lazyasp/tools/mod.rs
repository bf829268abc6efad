//! The subcommands. Each reads its input as the solver does, prints its result and exits.

mod analyze;
mod check;
mod qbf;
mod query;

use crate::args::{Command, SearchArgs};
use crate::console::Stdout;
use crate::exit::{self, Failure};
use crate::watch::{self, Cause, Watch};
use lazyasp::{Error, Program, Solver};
use std::convert::Infallible;
use std::io::{BufWriter, Write};
use std::time::Duration;

/// A subcommand ends the process itself, so that nothing large is dropped. It only returns a
/// failure.
type Ending = Result<Infallible, Failure>;

pub fn run(command: Command) -> Ending {
    match command {
        Command::Analyze(args) => analyze::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Query(args) => query::ask(args),
        Command::Translate(args) => query::translate(args),
        Command::Qbf(args) => qbf::run(&args),
    }
}

/// Watches a run that has nothing to show if it is stopped.
fn watch(limit: Option<Duration>) {
    watch_with(limit, give_up);
}

fn watch_with(limit: Option<Duration>, stop: impl FnOnce(Cause) + Send + 'static) {
    Watch { limit, progress: true, stalled_code: exit::NO_VERDICT }.start(|| (), stop);
}

fn give_up(cause: Cause) {
    cause.print();
    exit::with(exit::NO_VERDICT)
}

fn solver(program: Program, args: &SearchArgs) -> Solver {
    let mut solver = Solver::with_options(program, args.options());
    watch::follow(&mut solver);
    solver
}

/// Prints a verdict and the lines that explain it.
fn verdict(holds: bool, explanation: &str) -> ! {
    Stdout::print(format!("{}\n{explanation}\n", if holds { "yes" } else { "no" }));
    Stdout::close(if holds { exit::SUCCESS } else { exit::NO })
}

/// Streams a large output, and ends with `code`.
fn stream(code: u8, write: impl FnOnce(&mut dyn Write) -> Result<(), Error>) -> Ending {
    let mut out = BufWriter::with_capacity(1 << 16, Stdout);
    write(&mut out)?;
    out.flush().unwrap_or_else(|error| exit::on_write_error(&error));
    Stdout::close(code)
}
