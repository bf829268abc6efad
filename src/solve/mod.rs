//! What users ask, and one file for each task.
//!
//! A `Query` builds a `Plan`, and a `Run` carries it out. The run's task narrows the solver's scope
//! and asks for answer sets within it (`call.rs`), which the searches find.

mod answer;
mod answer_sets;
mod call;
mod companion;
mod consequences;
mod cube;
mod enumerate;
mod lister;
mod minimal;
mod optimize;
mod options;
mod plan;
mod preferred;
mod query;
mod run;
mod scope;
mod set_trie;
mod shown;
mod shrink;
mod snapshot;
mod solver;
mod theory;
mod upkeep;

pub use answer::{AnswerSet, Consequences, Outcome, Reasoning, Verdict};
pub use answer_sets::AnswerSets;
pub use cube::Cube;
pub use options::Options;
pub use plan::{Event, Listing, Plan, Projection};
pub use query::Query;
pub use run::Run;
pub use solver::{Component, Solver};
