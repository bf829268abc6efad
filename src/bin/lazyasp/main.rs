//! The `lazyasp` command: clasp's interface and the paper's tools, on the library's public API.
//!
//! The Python package builds this source as a library, for [`run`] and [`embed`]. This file is not
//! the root there, hence `pub(crate)`.

pub(crate) mod args;
pub(crate) mod console;
pub(crate) mod diagnostics;
pub mod embed;
pub(crate) mod exit;
pub(crate) mod ground;
pub(crate) mod grounding;
pub(crate) mod host;
pub(crate) mod load;
pub(crate) mod memory;
pub(crate) mod names;
pub(crate) mod process;
pub(crate) mod report;
pub(crate) mod shared;
pub(crate) mod solve;
pub(crate) mod stdout;
pub(crate) mod system;
pub(crate) mod task;
pub(crate) mod tools;
pub(crate) mod transcript;
pub(crate) mod watch;

use args::Mode;
use log::LevelFilter;
use std::ffi::OsString;

#[global_allocator]
static ALLOCATOR: memory::Allocator = memory::Allocator;

#[allow(dead_code, reason = "the library has no use for it")]
fn main() {
    run(std::env::args_os().skip(1).collect())
}

/// Runs the command with these arguments, and ends the process.
pub fn run(arguments: Vec<OsString>) -> ! {
    memory::prepare();
    let cli = args::parse(arguments);
    let level = match cli.solve.output.verbose {
        0 | 1 => LevelFilter::Warn,
        2 => LevelFilter::Info,
        _ => LevelFilter::Debug,
    };
    env_logger::Builder::new().filter_level(level).parse_default_env().init();
    let Err(failure) = match cli.command {
        None if matches!(cli.solve.mode(), Mode::Gringo | Mode::Text) => ground::run(&cli.solve),
        None => solve::run(&cli.solve),
        Some(command) => tools::run(command),
    };
    failure.print();
    exit::with(failure.code)
}
