//! The `Solver`: each task under each strategy, held against the oracle and against each other.

#[path = "../common/mod.rs"]
mod common;
mod judge;
#[path = "../large/mod.rs"]
mod large;

mod compaction;
mod completion;
mod copies;
mod differential;
mod embedding;
mod enumeration;
mod equivalence;
mod heuristics;
mod laws;
mod optimisation;
mod oracle;
mod paper;
mod runs;
mod sequences;
mod weights;
