//! The loop, and the questions that are answered with it.

mod answer;
mod call;
mod consequences;
mod control;
mod cores;
mod engine;
mod enumerate;
mod iterator;
mod optimize;
mod options;
mod oracle;
mod policy;
mod portfolio;
mod problem;
mod proposer;
mod query;
mod solver;
mod statistics;
mod steering;
mod sums;
mod worker;

pub use answer::{AnswerSet, Consequences, Outcome, Reasoning, Verdict};
pub use control::Interrupt;
pub use iterator::AnswerSets;
pub use options::{Options, Strategy};
pub use query::{Projection, Query};
pub use solver::{Component, Solver};
pub use statistics::Statistics;
