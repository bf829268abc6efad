//! The `lazyasp` command: clingo's flags and reports on a [`Control`](crate::Control), and the
//! paper's tools. `src/main.rs` and the Python package call it, and it is no stable interface.
//!
//! Unlike the rest of the library it prints. It returns its exit code, unless a signal, a time
//! limit or a closed pipe cuts the run short: then it ends the process.

mod application;
mod args;
mod console;
mod diagnostics;
mod exit;
mod ground;
mod grounding;
mod host;
mod json;
mod load;
mod memory;
mod process;
mod report;
mod shared;
mod solve;
mod stdout;
mod system;
mod tools;
mod transcript;
mod watch;

pub use application::{Application, Ending};
pub use exit::Failure;
pub use host::{Host, Scripted, Spread};
pub use load::open_included as open;
pub use memory::{on_failed_allocation, rely_on_allocator};
pub use report::LinePrinter;
pub use system::stop_signals;
pub use transcript::Transcript;

use crate::config::Config;
use args::Invocation;
use log::LevelFilter;
use std::ffi::OsString;
use stdout::Stdout;

/// Runs the command, and returns its exit code. The process should end then: what the run has
/// built is not freed, since the system does that faster.
pub fn run(arguments: Vec<OsString>, host: Option<&'static dyn Host>) -> u8 {
    host::set(host);
    let outcome = args::parse(arguments).and_then(|invocation| match invocation {
        Invocation::Print(text) => {
            Stdout::print(text);
            Ok(exit::SUCCESS)
        }
        Invocation::Tool(command, config) => tools::run(command, prepared(config)),
        Invocation::Bare(config) => match args::mode(&config.values) {
            mode if mode.writes_program() => ground::run(prepared(config), mode),
            mode => solve::run(prepared(config), mode),
        },
    });
    let code = outcome.inspect_err(Failure::print).unwrap_or_else(|failure| failure.code);
    Stdout::flush_or_exit();
    exit::settle(code)
}

/// Starts the log, and gives the options the command's memory budget.
fn prepared(mut config: Config) -> Config {
    let level = match config.values.verbosity {
        0 | 1 => LevelFilter::Warn,
        2 => LevelFilter::Info,
        _ => LevelFilter::Debug,
    };
    env_logger::Builder::new().filter_level(level).parse_default_env().init();
    config.notices.iter().for_each(|notice| console::message("Warn", notice));
    config.values.memory_limit = config.values.memory_limit.or(memory::default_limit());
    config
}
