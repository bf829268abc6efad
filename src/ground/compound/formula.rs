//! What aggregates and conditional literals have in common.

use crate::ground::dependency::Recursion;
use crate::ground::join::query::Query;
use crate::ground::join::question::{Question, Use};
use crate::ground::rule::{Goal, Rule};
use crate::symbol::Symbol;
use std::borrow::Cow;

/// What is known of a formula so far.
pub(super) struct Probe {
    /// The ways in which it can hold: the value if it is an assignment, and whether it is sure.
    pub outcomes: Vec<(Option<Symbol>, bool)>,
    /// The progress that it takes for another to turn up, or 0 if none can.
    pub gap: i64,
}

impl Probe {
    pub fn holds(certain: bool) -> Probe {
        Probe { outcomes: vec![(None, certain)], gap: 0 }
    }

    pub fn fails(gap: i64) -> Probe {
        Probe { outcomes: Vec::new(), gap }
    }
}

/// The query for goals inside a formula, given the variables before `given`.
pub(super) fn inner_query<'r>(
    goals: &'r [Goal],
    given: usize,
    outputs: Vec<usize>,
    rule: &Rule,
    recursion: &Recursion<'_>,
) -> Query<'r> {
    let (parameters, recursive) = (recursion.arguments.len(), recursion.among(goals));
    let (goals, slots) = (Cow::Borrowed(goals), rule.slots);
    Query::new(Question { goals, parameters, given, slots, outputs, recursive, purpose: Use::Body })
}
