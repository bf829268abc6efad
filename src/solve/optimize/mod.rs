//! Lexicographic optimisation, one priority at a time.
//!
//! Cores raise a lower bound. The upper one falls by searching below it, in the whole program and in
//! neighbourhoods of the best answer set. Each method is hopeless on some problems, so one thread
//! gives them turns, and several threads take a role each. A priority is settled when the lower
//! bound meets the upper one, or the whole program has nothing below that. A neighbourhood proves
//! nothing.

mod cores;
mod moves;
mod neighbourhoods;
mod objective;
mod optimizer;
mod schedule;
mod searcher;
mod steps;
mod structure;

use super::answer::AnswerSet;
use super::plan::Event;
use super::solver::Solver;
use crate::encode::{AtomSet, Lit};
use crate::error::Error;
use crate::search::Meter;
use objective::{Objective, Solution};
use optimizer::{Context, Optimizer};
use schedule::Role;
use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};
use std::time::Instant;
use structure::Structure;

/// An optimisation starts from the solver's current answer set, and ends with only the optimal ones
/// in scope.
pub(super) struct Optimization {
    objective: Objective,
    best: AnswerSet,
    /// One for each thread.
    optimizers: Vec<Optimizer>,
    /// Built for the first neighbourhood.
    structure: OnceLock<Structure>,
    start: Instant,
    updates: VecDeque<Event>,
}

impl Optimization {
    pub fn new(solver: &mut Solver) -> Result<Optimization, Error> {
        let best = solver.answer_set()?;
        let objective = Objective { costs: solver.encoding().costs(&solver.program), level: 0 };
        let first = Arc::new(objective.evaluate(solver.portfolio.answer()));
        let threads = solver.portfolio.threads();
        let has_theory = solver.portfolio.has_theory();
        let optimizer = |number| {
            let role = if has_theory { Role::with_theory(number) } else { Role::of(number) };
            // A theory has to stand at the answer set that is handed out.
            let reports_at_once = threads == 1 || has_theory;
            Optimizer::new(role, number, reports_at_once, Arc::clone(&first))
        };
        let mut optimization = Optimization {
            objective,
            best,
            optimizers: (0..threads).map(optimizer).collect(),
            structure: OnceLock::new(),
            start: Instant::now(),
            updates: VecDeque::new(),
        };
        optimization.announce(solver);
        Ok(optimization)
    }

    fn announce(&mut self, solver: &mut Solver) {
        log::debug!("cost {:?} after {} ticks", self.best.cost, solver.statistics.ticks);
        solver.statistics.best_cost = Some(self.best.cost.clone());
        self.updates.push_back(Event::Improvement(self.best.clone()));
    }

    /// Searches for the next update of a bound. There is none once the best answer set is proven
    /// optimal.
    pub fn advance(&mut self, solver: &mut Solver) -> Result<Option<Event>, Error> {
        while self.updates.is_empty() && !self.objective.is_settled() {
            if let Some(reason) = solver.monitor.stop() {
                return Err(solver.monitor.error(reason));
            }
            self.objective.require_floor(&self.best.cost, &solver.program)?;
            self.search(solver);
            if let Some(error) = solver.monitor.take_failure() {
                return Err(error);
            }
            self.share_best(solver)?;
            self.report_lower_bounds();
            self.settle_level(solver);
        }
        Ok(self.updates.pop_front())
    }

    /// Lets all optimizers work until one has a better bound or a proof.
    fn search(&mut self, solver: &mut Solver) {
        let Solver { program, portfolio, statistics, monitor, scope, .. } = solver;
        let (objective, structure, tuning) = (&self.objective, &self.structure, portfolio.tuning);
        let context = Context { program, objective, structure, tuning: &tuning };
        self.optimizers.iter_mut().for_each(|optimizer| optimizer.enter(scope, context));
        let head_start = tuning.head_start.saturating_sub(self.start.elapsed());
        let meter = &mut Meter { statistics, limit: u64::MAX, monitor, is_race_over: None };
        portfolio.run_lanes(&mut self.optimizers, head_start, meter, |optimizer, lane| {
            optimizer.run(lane, context)
        });
    }

    /// Only the first optimizer looks for cores, so the bounds rise.
    fn report_lower_bounds(&mut self) {
        for lower in self.optimizers[0].take_lower_bounds(self.objective.level) {
            self.updates.push_back(self.lower_bound(lower));
        }
    }

    fn lower_bound(&self, lower: i64) -> Event {
        Event::LowerBound([&self.best.cost[..self.objective.level], &[lower]].concat())
    }

    /// Announces the best answer set of all optimizers, and gives it to each, if it is new.
    fn share_best(&mut self, solver: &mut Solver) -> Result<(), Error> {
        let solutions = self.optimizers.iter().map(|optimizer| &optimizer.best).enumerate();
        let cheapest = solutions.min_by_key(|(_, solution)| &solution.cost);
        if let Some((number, solution)) = cheapest
            && solution.cost < self.best.cost
        {
            let solution = Arc::clone(solution);
            self.objective.require_floor(&solution.cost, &solver.program)?;
            // A theory's part of the cost is verified against that lane's assignment.
            solver.portfolio.set_winner(number);
            self.best = answer_set(solver, &solution)?;
            self.optimizers.iter_mut().for_each(|optimizer| optimizer.best = Arc::clone(&solution));
            solver.statistics.winner = number;
            self.announce(solver);
        }
        Ok(())
    }

    /// Goes on to the next priority if an optimizer has proven the cost at this one.
    fn settle_level(&mut self, solver: &mut Solver) {
        if let Some(optimal) = self.optimizers.iter().find_map(Optimizer::optimal_scope) {
            solver.scope = optimal;
            self.updates.push_back(self.lower_bound(self.best.cost[self.objective.level]));
            self.objective.level += 1;
            self.optimizers.iter_mut().for_each(Optimizer::leave_level);
        }
    }

    /// At the end, makes an optimal answer set the solver's current one: the best so far, unless a
    /// nogood has ruled that out. Returns false if nogoods have left none.
    pub fn find_optimum(&self, solver: &mut Solver) -> Result<bool, Error> {
        let (encoding, best) = (solver.encoding(), &self.best);
        let mut gates: Vec<_> = solver
            .program
            .atoms()
            .map(|atom| encoding.gate(atom.is(best.contains(atom))))
            .collect();
        gates.retain(|&gate| gate != Lit::TRUE);
        let is_left = solver.exists(&gates, None)?;
        if is_left { Ok(true) } else { solver.exists(&[], None) }
    }
}

fn answer_set(solver: &mut Solver, solution: &Solution) -> Result<AnswerSet, Error> {
    let (mut atoms, cost) = (AtomSet::default(), solution.cost.clone());
    solver.encoding().read_atoms(|gate| solution.values.holds(gate), &mut atoms);
    let values = solver.encoding().integers.values(&solver.program, &solution.values);
    let answer = AnswerSet { atoms, cost, values, names: solver.program.symbols.snapshot() };
    if solver.options.verify {
        solver.verify(&answer)?;
    }
    Ok(answer)
}
