//! "Find the next answer set": the loop, the two searches that feed it, and threads.

mod branching;
mod compaction;
mod decomposition;
mod evidence;
mod generaliser;
mod heuristic;
mod loader;
mod monitor;
mod native_proposer;
mod policy;
mod portfolio;
mod problem;
mod proposers;
mod race;
mod refiner;
mod request;
mod sat_proposer;
mod sat_queue;
mod statistics;
mod steering;
mod strategy;
mod sums;
mod turns;
mod upkeep;
mod variation;
mod worker;

pub(crate) use compaction::CompactionSchedule;
pub(crate) use heuristic::DomainHeuristic;
pub use heuristic::{Domain, Pick};
pub(crate) use monitor::Monitor;
pub(crate) use portfolio::{Changes, Portfolio};
pub(crate) use request::{Meter, Purpose, Reply, Request};
pub use statistics::{SearchStatistics, Statistics};
pub use strategy::Strategy;
pub use variation::Sign;
pub(crate) use variation::Variation;
