//! End-to-end tests of the `lazyasp` command, through the built binary.
#![cfg(feature = "cli")]

mod cases;
mod counting;
mod extreme;
mod files;
mod flags;
#[cfg(unix)]
mod grounder;
mod grounding;
mod heuristics;
mod integers;
mod limits;
mod meaning;
#[cfg(target_os = "linux")]
mod memory;
mod peers;
#[path = "../common/random.rs"]
#[allow(dead_code, reason = "the other test crates use the rest")]
mod random;
mod reports;
#[cfg(unix)]
mod stopping;
mod support;
mod tools;
