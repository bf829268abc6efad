//! What users ask, and one file for each task. All tasks reach the searches through a `Call`.

mod answer;
mod call;
mod consequences;
mod cores;
mod cube;
mod enumerate;
mod iterator;
mod minimal;
mod optimize;
mod options;
mod preferred;
mod query;
mod question;
mod run;
mod scope;
mod shown;
mod snapshot;
mod solver;
mod state;
mod task;

pub use answer::{AnswerSet, Consequences, Outcome, Reasoning, Verdict};
pub use cube::Cube;
pub use iterator::AnswerSets;
pub use options::Options;
pub use query::Query;
pub use question::Projection;
pub use run::{Event, Listing, Plan, Run};
pub use solver::{Component, Solver};
