//! End-to-end tests of the `lazyasp` command, through the built binary.
#![cfg(feature = "cli")]

mod cases;
mod extreme;
mod files;
mod flags;
#[cfg(unix)]
mod grounder;
mod grounding;
mod heuristics;
mod limits;
#[cfg(target_os = "linux")]
mod memory;
mod peers;
mod reports;
#[cfg(unix)]
mod stopping;
mod support;
mod tools;
