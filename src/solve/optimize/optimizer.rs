//! One thread's part in an optimisation.

use super::cores::Cores;
use super::neighbourhoods::{Neighbourhoods, Progress};
use super::objective::{Objective, Solution};
use super::schedule::{Method, Role, Schedule};
use super::searcher::Searcher;
use super::steps::Steps;
use super::structure::Structure;
use crate::encode::Lit;
use crate::program::Program;
use crate::search::{Lane, Purpose, Reply};
use crate::solve::scope::Scope;
use crate::tuning::Tuning;
use std::sync::{Arc, OnceLock};

/// What all threads have in common.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub program: &'a Program,
    pub objective: &'a Objective,
    pub structure: &'a OnceLock<Structure>,
    pub tuning: &'a Tuning,
}

pub(super) struct Optimizer {
    role: Role,
    /// Whether it stops for each better bound, and does not gather several.
    reports_at_once: bool,
    /// The best answer set that this thread knows of.
    pub best: Arc<Solution>,
    /// Has all answer sets that count and that are no worse than `best` at this priority.
    scope: Scope,
    level: Option<Level>,
    neighbourhoods: Neighbourhoods,
}

/// The work on one priority.
struct Level {
    schedule: Schedule,
    /// Present from their first turn on.
    cores: Option<Cores>,
    /// Present if the cost has integers. It then has no cores, and their turns go to the bounds.
    steps: Option<Steps>,
    /// Whether the best cost is proven, and the scope is narrowed to it.
    is_proven: bool,
}

impl Optimizer {
    /// For thread `number`.
    pub fn new(role: Role, number: usize, reports_at_once: bool, best: Arc<Solution>) -> Optimizer {
        Optimizer {
            role,
            reports_at_once,
            neighbourhoods: Neighbourhoods::new(Arc::clone(&best), number as u64),
            best,
            scope: Scope::default(),
            level: None,
        }
    }

    /// Gets ready to run within the solver's scope, which may have gained nogoods.
    pub fn enter(&mut self, scope: &Scope, context: Context<'_>) {
        let Context { objective, tuning, .. } = context;
        if self.level.is_none() {
            let cost = &objective.costs[objective.level];
            let terms = cost.sum.terms.len() as u64;
            let allowance = tuning.first_descent + tuning.descent_per_term * terms;
            let schedule = Schedule::new(self.role, allowance, tuning.opening_neighbourhoods);
            let steps = cost.has_integers().then(|| Steps::new(cost));
            self.level = Some(Level { schedule, cores: None, steps, is_proven: false });
            self.scope = scope.fork();
        }
        if let (Some(guard), None) = (scope.floor(), self.scope.floor()) {
            self.scope.set_floor(guard);
        }
    }

    pub fn leave_level(&mut self) {
        self.level = None;
    }

    /// The scope of the answer sets that are optimal at this priority, once they are known.
    pub fn optimal_scope(&self) -> Option<Scope> {
        self.level.as_ref()?.is_proven.then(|| self.scope.fork())
    }

    /// The values below the best cost that the lower bound has taken since the last call.
    pub fn take_lower_bounds(&mut self, level: usize) -> Vec<i64> {
        let rises = self
            .level
            .as_mut()
            .and_then(Level::rises)
            .into_iter()
            .flat_map(|rises| rises.drain(..));
        rises.filter(|&lower| lower < self.best.cost[level]).collect()
    }

    /// Works until it has a better bound or a proof. Returns false if it was stopped before.
    pub fn run(&mut self, lane: Lane<'_, '_>, context: Context<'_>) -> bool {
        let Optimizer { best, scope, level: Some(level), neighbourhoods, .. } = self else {
            return false;
        };
        let searcher = &mut Searcher { lane, scope };
        let interval = if self.reports_at_once { 0 } else { context.tuning.sharing_interval };
        // An update of a bound waits until then, since sharing it stops all threads.
        let sharing_time = searcher.lane.ticks() + interval;
        let mut has_update = false;
        while !searcher.lane.is_stopped() {
            let (start, method) = (searcher.lane.ticks(), level.schedule.method);
            let end_of_turn = start.saturating_add(level.schedule.left);
            let limit = if has_update { end_of_turn.min(sharing_time) } else { end_of_turn };
            let found = level.step(searcher, best, neighbourhoods, context, limit);
            if let Some(solution) = found
                && solution.cost < best.cost
            {
                (*best, has_update) = (solution, true);
            }
            let halvings = neighbourhoods.failures / context.tuning.failures_per_halving;
            level.schedule.charge(searcher.lane.ticks() - start, halvings);
            if method != Method::Bounds && level.schedule.method == Method::Bounds {
                // The other methods have left the phases far from the best answer set.
                searcher.lane.prefer_values(&best.values);
            }
            has_update |= level.rises().is_some_and(|rises| !rises.is_empty());
            if level.is_proven || (has_update && searcher.lane.ticks() >= sharing_time) {
                return true;
            }
        }
        false
    }
}

impl Level {
    /// The values that the lower bound has taken, for the caller to drain.
    fn rises(&mut self) -> Option<&mut Vec<i64>> {
        let of_steps = self.steps.as_mut().map(|steps| &mut steps.rises);
        of_steps.or(self.cores.as_mut().map(|cores| &mut cores.rises))
    }

    /// Lets the method whose turn it is go on, until it finds an answer set or the ticks reach
    /// `limit`.
    fn step(
        &mut self,
        searcher: &mut Searcher<'_, '_>,
        best: &Arc<Solution>,
        neighbourhoods: &mut Neighbourhoods,
        context: Context<'_>,
        limit: u64,
    ) -> Option<Arc<Solution>> {
        let objective = context.objective;
        let (cost, upper) = (&objective.costs[objective.level], best.cost[objective.level]);
        if let Some(cores) = &mut self.cores
            && cores.lower >= upper
        {
            if cores.lower == upper && !cores.is_refuted {
                cores.fix(searcher);
            } else {
                // Only a nogood that came after the best answer set can leave none as good.
                searcher.scope.assume([Lit::FALSE]);
            }
            self.is_proven = true;
            return None;
        }
        if let Some(steps) = &mut self.steps
            && (self.schedule.method != Method::Neighbourhoods || steps.lower >= upper)
        {
            if steps.lower < upper {
                return steps.advance(searcher, upper, context, limit);
            }
            let optimal = searcher.below(cost, upper + 1);
            searcher.scope.assume([optimal]);
            self.is_proven = true;
            return None;
        }
        let is_found = match self.schedule.method {
            Method::Cores => self
                .cores
                .get_or_insert_with(|| Cores::new(&cost.sum))
                .advance(searcher, upper, limit),
            Method::Bounds => {
                let cheaper = searcher.below(cost, upper);
                let reply = searcher.search(Purpose::Descent, &[cheaper], None, limit);
                if reply == Reply::Exhausted {
                    let optimal = searcher.below(cost, upper + 1);
                    searcher.scope.assume([optimal]);
                    self.is_proven = true;
                }
                reply == Reply::Found
            }
            Method::Neighbourhoods => {
                match neighbourhoods.advance(searcher, best, context, limit) {
                    Progress::Better(solution) => {
                        self.schedule.renew();
                        return Some(solution);
                    }
                    Progress::Paused => {}
                    Progress::Impossible => self.schedule.left = 0,
                }
                false
            }
        };
        is_found.then(|| Arc::new(objective.evaluate(searcher.lane.answer())))
    }
}
