//! How a subcommand is watched, and how it ends.

use crate::cli::exit::{self, Failure};
use crate::cli::stdout::Stdout;
use crate::cli::watch::{self, Cause, Watch};
use crate::config::Config;
use crate::{Atom, Error, Program, Solver};
use std::io::{BufWriter, Write};
use std::mem::ManuallyDrop;
use std::ops::ControlFlow;
use std::time::Duration;

/// The exit code, or why there is no result.
pub type Ending = Result<u8, Failure>;

/// Watches a run that has nothing to show if it is stopped.
pub fn watch(limit: Option<Duration>) {
    watch_with(limit, give_up);
}

pub fn watch_with(limit: Option<Duration>, stop: impl FnOnce(Cause) + Send + 'static) {
    Watch { limit, progress: true, stalled_code: exit::NO_VERDICT }.start(|| None, stop);
}

pub fn give_up(cause: Cause) {
    cause.print();
    exit::with(exit::NO_VERDICT)
}

/// A solver that is never dropped: the system frees it faster.
pub fn solver(program: Program, config: &Config) -> ManuallyDrop<Solver> {
    let mut solver = Solver::with_options(program, config.values.solver_options());
    solver.set_memory_limit(config.values.memory_limit);
    solver.set_progress(|statistics| {
        watch::record(statistics.clone());
        ControlFlow::Continue(())
    });
    ManuallyDrop::new(solver)
}

/// Prints a verdict and the lines that explain it.
pub fn verdict(holds: bool, explanation: &str) -> Ending {
    Stdout::print(format!("{}\n{explanation}\n", if holds { "yes" } else { "no" }));
    Ok(if holds { exit::SUCCESS } else { exit::NO })
}

/// Streams a large output, and ends with `code`.
pub fn stream(code: u8, write: impl FnOnce(&mut dyn Write) -> Result<(), Error>) -> Ending {
    let mut out = BufWriter::with_capacity(1 << 16, Stdout);
    write(&mut out)?;
    out.flush().unwrap_or_else(|error| exit::on_write_error(&error));
    Ok(code)
}

/// The name of an atom, or its index if it has none.
pub fn label(program: &Program, atom: Atom) -> String {
    program.name(atom).map_or_else(|| format!("#{}", atom.index()), Into::into)
}
