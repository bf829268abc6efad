//! What a call is asked, and the results that it hands out.

use super::answer::{AnswerSet, Consequences, Reasoning};
use super::cube::Cube;
use crate::program::{Atom, Formula, Literal};

/// What a [`Run`](crate::Run) is after. Start from the default, which is all answer sets, and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Plan {
    /// As [`Query::assuming`](crate::Query::assuming).
    pub assumptions: Vec<Literal>,
    /// As [`Query::such_that`](crate::Query::such_that).
    pub formulas: Vec<Formula>,
    /// As [`Query::cost_at_most`](crate::Query::cost_at_most).
    pub bound: Vec<i64>,
    /// Whether to go down to the least cost first, and then to list only what has that cost.
    pub optimal: bool,
    /// What to list.
    pub listing: Listing,
    /// As [`AnswerSets::distinct`](crate::AnswerSets::distinct).
    pub distinct: bool,
}

/// What a [`Run`](crate::Run) lists.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Listing {
    /// All answer sets.
    #[default]
    All,
    /// Nothing but the way down to the optimum.
    Nothing,
    /// As [`Query::projected`](crate::Query::projected).
    Projected(Projection),
    /// As [`Query::minimal`](crate::Query::minimal).
    Minimal(Projection),
    /// As [`Query::maximal`](crate::Query::maximal).
    Maximal(Projection),
    /// As [`Query::preferred`](crate::Query::preferred).
    Preferred,
    /// Ever tighter bounds on the consequences.
    Consequences(Reasoning),
    /// The answer sets of a cube, in such a way that [`Run::rest`](crate::Run::rest) can tell
    /// what is left. There is no core, and the plan cannot be for the optimum.
    Within(Cube),
}

/// A result of a [`Run`](crate::Run).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// An answer set that is cheaper than all before.
    Improvement(AnswerSet),
    /// No cost is lexicographically below this one, which may leave out lower priorities.
    LowerBound(Vec<i64>),
    /// A listed answer set.
    Answer(AnswerSet),
    /// Tighter bounds. If none follow, the open names are skeptical consequences and no brave ones.
    Bounds(Consequences),
}

/// What tells answer sets apart.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Projection {
    /// These atoms.
    Atoms(Vec<Atom>),
    /// These shown names.
    Names(Vec<String>),
    /// All shown names.
    Shown,
}
