//! Steers the SAT instance towards candidates that are likely to be minimal.
//!
//! Its interface has no way to change a variable's phase, and left alone the search wanders
//! among equally bad neighbours of its last candidate. Short calls under extra assumptions take
//! the place of phases. They never decide that there is no candidate.

use super::problem::Problem;
use super::request::{Meter, Reply, Request};
use super::sat_proposer::SatProposer;
use crate::encode::Lit;

/// The conflicts after which a steered call is given up.
const MAX_CONFLICTS: u64 = 1_000;

/// The most SAT calls in one climb, and the plain rounds that follow for each call or conflict.
const MAX_STEPS: u64 = 100;
const ROUNDS_PER_STEP: u64 = 4;

/// What a climb counts for even if it takes no step, in calls.
const BASE_COST: u64 = 3;

/// The wait also grows by one for this many rounds so far, since earlier climbs have evidently not
/// ended the search.
const BACK_OFF: u64 = 4;

pub(super) struct Steering {
    first_climb: u64,
    /// Where the next candidate is looked for first.
    pub hint: Vec<Lit>,
    /// The rounds until the next climb.
    wait: u64,
    /// The rounds of this search so far.
    rounds: u64,
}

impl Steering {
    pub fn new(first_climb: u64) -> Steering {
        Steering { first_climb, hint: Vec::new(), wait: 0, rounds: 0 }
    }

    #[inline]
    pub fn start_search(&mut self) {
        self.rounds = 0;
        self.wait = self.wait.max(self.first_climb);
    }

    /// Looks for a model, which may be wrong about long sums.
    pub fn propose(
        &mut self,
        sat: &mut SatProposer,
        problem: &Problem,
        request: Request<'_>,
        meter: &mut Meter<'_>,
    ) -> Reply {
        let hint = std::mem::take(&mut self.hint);
        if !hint.is_empty() && attempt(sat, problem, request, &hint, meter) {
            return Reply::Found;
        }
        // A climb needs the one temporary clause for itself, and a candidate to start from.
        let may_climb = request.one_of.is_none() && !problem.favourites.is_empty();
        if self.wait <= 1 && may_climb {
            let before = meter.statistics.conflicts;
            let steps = climb(sat, problem, request, meter);
            let cost = BASE_COST + steps + (meter.statistics.conflicts - before);
            self.wait = ROUNDS_PER_STEP * cost + self.rounds / BACK_OFF;
            if steps > 0 {
                return Reply::Found;
            }
        }
        let reply = sat.solve(problem, request, u64::MAX, meter);
        if reply == Reply::Found {
            (self.rounds, self.wait) = (self.rounds + 1, self.wait.saturating_sub(1));
        }
        reply
    }
}

/// Goes from the last candidate to ones with ever more of the favourites. Returns the number of
/// steps. Where a program saturates to test for a maximal set, this often finds one.
fn climb(
    sat: &mut SatProposer,
    problem: &Problem,
    request: Request<'_>,
    meter: &mut Meter<'_>,
) -> u64 {
    let step = |_: &u64| {
        let (held, missed): (Vec<Lit>, Vec<Lit>) =
            problem.favourites.iter().partition(|&&lit| sat.assignment.holds(lit));
        attempt(sat, problem, Request { one_of: Some(&missed), ..request }, &held, meter)
    };
    (0..MAX_STEPS).take_while(step).count() as u64
}

/// Whether a short search finds a candidate with `extra` assumptions. If not, the last one stays.
fn attempt(
    sat: &mut SatProposer,
    problem: &Problem,
    request: Request<'_>,
    extra: &[Lit],
    meter: &mut Meter<'_>,
) -> bool {
    let request = Request { assumptions: &[request.assumptions, extra].concat(), ..request };
    sat.solve(problem, request, MAX_CONFLICTS, meter) == Reply::Found
}
