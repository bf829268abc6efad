//! "Find the next answer set": the loop, the two searches that feed it, and threads.

mod advice;
mod branching;
mod generaliser;
mod intake;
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
mod review;
mod sat_proposer;
mod statistics;
mod steering;
mod strategy;
mod sums;
mod turns;
mod variation;
mod worker;

pub(crate) use advice::Advice;
pub use advice::{Domain, Pick};
pub(crate) use monitor::Monitor;
pub(crate) use portfolio::{Changes, Portfolio};
pub(crate) use request::{Meter, Purpose, Reply, Request};
pub use statistics::{SearchStatistics, Statistics};
pub use strategy::Strategy;
pub use variation::Sign;
pub(crate) use variation::Variation;
