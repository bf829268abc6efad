//! What each statement has cost.

use super::messages::Messages;
use crate::message::{Place, Span};
use hashbrown::HashMap;
use std::cmp::Reverse;
use std::time::Duration;

/// Past this many statements, a further one is only booked once it takes a notable time.
const FEW: usize = 10_000;
const NOTABLE: Duration = Duration::from_micros(50);

/// What grounding one statement has cost, over all calls.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RuleCost {
    /// Where the statement is.
    pub place: Place,
    /// The wall-clock time.
    pub time: Duration,
    /// The ground rules that it gave, auxiliary ones included. A fact needs none.
    pub rules: u64,
    /// The atoms that it was the first to derive, facts included.
    pub atoms: u64,
}

/// The time, the rules and the atoms of each statement.
#[derive(Default)]
pub(super) struct Profile(HashMap<Span, (Duration, u64, u64)>);

impl Profile {
    pub fn book(&mut self, statement: Span, time: Duration, rules: u64, atoms: u64) {
        if self.0.len() >= FEW && time < NOTABLE && !self.0.contains_key(&statement) {
            return;
        }
        let entry = self.0.entry(statement).or_default();
        *entry = (entry.0 + time, entry.1 + rules, entry.2 + atoms);
    }

    pub fn costliest(&self, count: usize, messages: &Messages) -> Vec<RuleCost> {
        let mut entries: Vec<_> = self.0.iter().collect();
        let rank = |&(span, cost): &(&Span, &(Duration, u64, u64))| (Reverse(cost.0), *span);
        if count < entries.len() {
            entries.select_nth_unstable_by_key(count, rank);
            entries.truncate(count);
        }
        entries.sort_unstable_by_key(rank);
        let cost = |(&span, &(time, rules, atoms))| RuleCost {
            place: messages.place(span),
            time,
            rules,
            atoms,
        };
        entries.into_iter().map(cost).collect()
    }
}
