//! The command's source once more, as a library, so that the Python package has the same command.

// A source distribution drops a manifest's path that leaves its package, so the path is here.
#[path = "../../src/bin/lazyasp/main.rs"]
mod command;

pub use command::*;
