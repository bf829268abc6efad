//! Large-neighbourhood search: assume most of a good answer set, and search the rest for a cheaper
//! one within a few conflicts.
//!
//! A neighbourhood that is refuted in time was too small, and one that is not was too large. The
//! assumptions are only those of one request, so nothing here can make a bound or a proof wrong.

use super::moves::{Centre, Kinds, Partition};
use super::objective::Solution;
use super::optimizer::Context;
use super::searcher::Searcher;
use super::structure::Structure;
use crate::encode::Lit;
use crate::search::{Purpose, Reply};
use crate::tuning::Tuning;
use std::sync::Arc;

/// The ticks between two looks at the conflicts grow by this many for each assumption.
const TICKS_PER_ASSUMPTION: u64 = 20;

pub(super) enum Progress {
    /// An answer set that is cheaper than the best one.
    Better(Arc<Solution>),
    Paused,
    /// The program has no neighbourhoods, or there is no memory for them.
    Impossible,
}

pub(super) struct Neighbourhoods {
    kinds: Option<Kinds>,
    /// The best answer set that it knows of.
    best: Arc<Solution>,
    /// For each priority.
    walks: Vec<Walk>,
    attempt: Option<Attempt>,
    /// The neighbourhoods since the last better answer set.
    pub failures: u64,
    chance: u64,
}

/// The search for a lower cost at one priority.
#[derive(Clone)]
struct Walk {
    /// The centre of the next neighbourhood. Down to this priority, it costs the same as the best.
    centre: Arc<Solution>,
    /// The neighbourhoods since that cost has changed.
    failures: u64,
}

/// The search of one neighbourhood.
struct Attempt {
    kind: usize,
    /// The place in a cost of the priority that is to get cheaper.
    level: usize,
    /// The fixed gates, the bounds on higher priorities, and last the bound on its own.
    assumptions: Vec<Lit>,
    /// The negations of the free gates.
    changes: Vec<Lit>,
    /// Whether it has given up on a cheaper answer set, and looks for another that is as cheap.
    is_sideways: bool,
    conflicts_left: u64,
    gain: i64,
    ticks: u64,
}

impl Neighbourhoods {
    pub fn new(best: Arc<Solution>, seed: u64) -> Neighbourhoods {
        let walks = vec![Walk { centre: Arc::clone(&best), failures: 0 }; best.cost.len()];
        Neighbourhoods { kinds: None, best, walks, attempt: None, failures: 0, chance: seed }
    }

    /// Works until it has an answer set that is cheaper than `best`, or the ticks reach `limit`.
    pub fn advance(
        &mut self,
        searcher: &mut Searcher<'_, '_>,
        best: &Arc<Solution>,
        context: Context<'_>,
        limit: u64,
    ) -> Progress {
        if best.cost < self.best.cost {
            self.adopt(best);
            self.attempt = None;
        }
        self.attempt.take_if(|attempt| attempt.level < context.objective.level);
        while searcher.lane.ticks() < limit && !searcher.lane.is_stopped() {
            let start = searcher.lane.ticks();
            let Some(mut attempt) = self.attempt.take().or_else(|| self.begin(searcher, context))
            else {
                return Progress::Impossible;
            };
            let reply = attempt.search(searcher, context, limit);
            attempt.ticks += searcher.lane.ticks() - start;
            let level = attempt.level;
            self.attempt = self.follow_up(attempt, reply, searcher, context);
            let centre = Arc::clone(&self.walks[level].centre);
            if centre.cost < self.best.cost {
                self.adopt(&centre);
                return Progress::Better(centre);
            }
        }
        Progress::Paused
    }

    /// Takes a better answer set as the best, and as the centre at each priority that it changes.
    fn adopt(&mut self, better: &Arc<Solution>) {
        let same =
            self.best.cost.iter().zip(&better.cost).take_while(|(old, new)| old == new).count();
        self.walks[same..].fill(Walk { centre: Arc::clone(better), failures: 0 });
        (self.best, self.failures) = (Arc::clone(better), 0);
        // Its bounds on the higher priorities would be out of date.
        self.attempt.take_if(|attempt| attempt.level > same);
    }

    fn begin(&mut self, searcher: &mut Searcher<'_, '_>, context: Context<'_>) -> Option<Attempt> {
        let Context { program, objective, structure, .. } = context;
        let lane = &mut searcher.lane;
        if structure.get().is_none() && !lane.has_room_for(Structure::bytes(program)) {
            return None;
        }
        let structure = structure.get_or_init(|| Structure::new(program, lane));
        let level = self.choose_level(context);
        let kinds = self.kinds.get_or_insert_with(|| Kinds::new(structure));
        let kind = kinds.next()?;
        let (encoding, solution) = (lane.encoding(), &*self.walks[level].centre);
        let centre = Centre { program, encoding, structure, solution, level };
        let Partition { fixed, free, steps } = kinds.draw(kind, centre, &mut self.chance);
        lane.charge(2 * steps);
        lane.statistics().neighbourhoods += 1;
        let mut attempt = Attempt {
            kind,
            level,
            assumptions: fixed,
            changes: free.into_iter().map(|gate| !gate).collect(),
            is_sideways: false,
            conflicts_left: self.conflicts(level, context),
            gain: 0,
            ticks: 0,
        };
        for higher in objective.level..=level {
            let bound = solution.cost[higher] + i64::from(higher < level);
            attempt.assumptions.push(searcher.below(&objective.costs[higher], bound));
        }
        self.aim(searcher, context, level);
        Some(attempt)
    }

    fn conflicts(&self, level: usize, context: Context<'_>) -> u64 {
        let Tuning { neighbourhood_conflicts, failures_per_raise, .. } = context.tuning;
        neighbourhood_conflicts * (1 + self.walks[level].failures / failures_per_raise)
    }

    /// The priority that has failed least, with a preference for higher ones. The cost at the open one
    /// may be optimal and never be proven, so the lower ones cannot wait for that.
    fn choose_level(&self, context: Context<'_>) -> usize {
        let Context { objective, tuning, .. } = context;
        let can_fall = |&level: &usize| self.best.cost[level] > objective.costs[level].least();
        let levels = (objective.level..objective.costs.len()).filter(can_fall).zip(1..);
        let turn =
            |&(level, rank): &(usize, u64)| (self.walks[level].failures + tuning.plateau) * rank;
        levels.min_by_key(turn).map_or(objective.level, |(level, _)| level)
    }

    /// Has the search try cost terms as unpaid, and all else as it is in the centre.
    fn aim(&self, searcher: &mut Searcher<'_, '_>, context: Context<'_>, level: usize) {
        searcher.lane.prefer_values(&self.walks[level].centre.values);
        searcher.lane.prefer(context.objective.costs[level].sum.terms.iter().map(|term| !term.0));
    }

    /// Acts on a reply, and returns the attempt unless it is over.
    fn follow_up(
        &mut self,
        mut attempt: Attempt,
        reply: Reply,
        searcher: &mut Searcher<'_, '_>,
        context: Context<'_>,
    ) -> Option<Attempt> {
        let (level, objective) = (attempt.level, context.objective);
        if reply == Reply::Paused && attempt.conflicts_left > 0 {
            return Some(attempt);
        }
        if reply == Reply::Found {
            let solution = objective.evaluate(searcher.lane.answer());
            attempt.gain += (self.walks[level].centre.cost[level] - solution.cost[level]).max(0);
            self.walks[level].centre = Arc::new(solution);
        }
        let (sum, cost) = (&objective.costs[level], self.walks[level].centre.cost[level]);
        if !attempt.is_sideways {
            if reply == Reply::Found {
                attempt.replace_bound(searcher.below(sum, cost));
                attempt.conflicts_left = self.conflicts(level, context);
                self.aim(searcher, context, level);
                return Some(attempt);
            }
            if reply == Reply::Exhausted || attempt.gain == 0 {
                self.kinds.as_mut()?.resize(attempt.kind, reply == Reply::Exhausted);
            }
            if attempt.gain == 0 && self.walks[level].failures >= context.tuning.plateau {
                attempt.replace_bound(searcher.below(sum, cost + 1));
                attempt.conflicts_left = self.conflicts(level, context).div_ceil(2);
                attempt.is_sideways = true;
                return Some(attempt);
            }
        }
        self.kinds.as_mut()?.record(attempt.kind, attempt.gain, attempt.ticks);
        searcher.lane.statistics().improving_neighbourhoods += u64::from(attempt.gain > 0);
        self.failures += 1;
        self.walks[level].failures += 1;
        None
    }
}

impl Attempt {
    fn replace_bound(&mut self, bound: Lit) {
        self.assumptions.pop();
        self.assumptions.push(bound);
    }

    /// Searches for a short while. A candidate that is not minimal counts as a conflict.
    fn search(
        &mut self,
        searcher: &mut Searcher<'_, '_>,
        context: Context<'_>,
        limit: u64,
    ) -> Reply {
        let setbacks = |searcher: &mut Searcher<'_, '_>| {
            let statistics = searcher.lane.statistics();
            statistics.conflicts + statistics.candidates
        };
        let before = setbacks(searcher);
        let ticks = context.tuning.slice + TICKS_PER_ASSUMPTION * self.assumptions.len() as u64;
        let limit = limit.min(searcher.lane.ticks() + ticks);
        let one_of = self.is_sideways.then_some(&self.changes[..]);
        let reply = searcher.search(Purpose::Neighbourhood, &self.assumptions, one_of, limit);
        self.conflicts_left = self.conflicts_left.saturating_sub(setbacks(searcher) - before);
        reply
    }
}
