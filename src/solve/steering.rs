//! Steers the proposer towards candidates that are likely to be minimal.
//!
//! CaDiCaL's interface has no way to change a variable's phase, and left alone the search wanders
//! among equally bad neighbours of its last candidate. Short calls under extra assumptions take
//! the place of phases. They never decide that there is no candidate.

use super::Statistics;
use super::problem::{Goal, Poll, Problem, Search};
use super::proposer::Proposer;
use crate::encode::Lit;

/// The conflicts after which a steered call is given up.
const MAX_CONFLICTS: u64 = 1_000;

/// The round of a search in which it climbs first. A climb needs a candidate to start from.
const FIRST_CLIMB: u64 = if cfg!(debug_assertions) { 2 } else { 4 };

/// The most SAT calls in one climb, and the plain rounds that follow for each call or conflict.
const MAX_STEPS: u64 = 100;
const ROUNDS_PER_STEP: u64 = 4;

/// What a climb counts for even if it takes no step, in calls.
const BASE_COST: u64 = 3;

/// The wait also grows by one for this many rounds so far, since earlier climbs have evidently not
/// ended the search.
const BACK_OFF: u64 = 4;

#[derive(Default)]
pub(super) struct Steering {
    /// Where the next candidate is looked for first.
    pub hint: Vec<Lit>,
    /// The rounds until the next climb.
    wait: u64,
    /// The rounds of this search so far.
    rounds: u64,
}

impl Steering {
    pub fn start_search(&mut self) {
        self.rounds = 0;
        self.wait = self.wait.max(FIRST_CLIMB);
    }

    pub fn propose(
        &mut self,
        proposer: &mut Proposer,
        problem: &Problem,
        goal: Goal<'_>,
        statistics: &mut Statistics,
        poll: Poll<'_>,
    ) -> Search {
        let hint = std::mem::take(&mut self.hint);
        if !hint.is_empty() && attempt(proposer, problem, goal, &hint, statistics, poll) {
            return Search::Found;
        }
        self.rounds += 1;
        self.wait = self.wait.saturating_sub(1);
        // A climb needs the one temporary clause for itself.
        if self.wait == 0 && goal.one_of.is_none() && !problem.favourites.is_empty() {
            let before = statistics.conflicts;
            let steps = climb(proposer, problem, goal, statistics, poll);
            let cost = BASE_COST + steps + (statistics.conflicts - before);
            self.wait = ROUNDS_PER_STEP * cost + self.rounds / BACK_OFF;
            if steps > 0 {
                return Search::Found;
            }
        }
        proposer.propose(problem, goal, statistics, poll)
    }
}

/// Goes from the last candidate to ones with ever more of the favourites. Returns the number of
/// steps. Where a program saturates to test for a maximal set, this often finds one.
fn climb(
    proposer: &mut Proposer,
    problem: &Problem,
    goal: Goal<'_>,
    statistics: &mut Statistics,
    poll: Poll<'_>,
) -> u64 {
    let step = |_: &u64| {
        let (held, missed): (Vec<Lit>, Vec<Lit>) =
            problem.favourites.iter().partition(|&&lit| proposer.assignment.holds(lit));
        attempt(proposer, problem, Goal { one_of: Some(&missed), ..goal }, &held, statistics, poll)
    };
    (0..MAX_STEPS).take_while(step).count() as u64
}

/// Whether a short search finds a candidate with `extra` assumptions. If not, the last one stays.
fn attempt(
    proposer: &mut Proposer,
    problem: &Problem,
    goal: Goal<'_>,
    extra: &[Lit],
    statistics: &mut Statistics,
    poll: Poll<'_>,
) -> bool {
    let goal = Goal { all_of: &[goal.all_of, extra].concat(), ..goal };
    let result = proposer.propose(problem, goal, statistics, &mut |now, conflicts| {
        conflicts > MAX_CONFLICTS || poll(now, conflicts)
    });
    matches!(result, Search::Found)
}
