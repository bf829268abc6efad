//! The `lazyasp` command: clasp's interface and the paper's tools, on the library's public API.

mod args;
mod console;
mod diagnostics;
mod exit;
mod ground;
mod grounding;
mod load;
mod memory;
mod names;
mod report;
mod solve;
mod system;
mod tools;
mod watch;

use args::Mode;
use log::LevelFilter;
use std::fmt::Display;
use std::sync::{Mutex, MutexGuard, PoisonError};

const VERSION: &str = concat!("version ", env!("CARGO_PKG_VERSION"));

#[global_allocator]
static ALLOCATOR: memory::Allocator = memory::Allocator;

fn main() {
    memory::prepare();
    let cli = args::parse();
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

/// Locks even after a panic elsewhere: the run must still be able to end.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The items, with a space between each two.
fn spaced(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}
