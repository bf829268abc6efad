//! Lexicographic optimisation, one priority at a time.
//!
//! Core-guided search raises a lower bound, and model-guided search lowers the upper one. Each is
//! hopeless on some problems, so they take turns under a growing allowance until the bounds meet.

use super::answer::AnswerSet;
use super::cores::Cores;
use super::plan::Event;
use super::solver::Solver;
use crate::encode::{Lit, Sum};
use crate::error::Error;
use crate::search::{Purpose, Reply};
use std::collections::VecDeque;

/// The work on one priority.
struct Turn {
    cores: Cores,
    allowance: u64,
    /// The work at which the other search takes over.
    limit: u64,
    is_model_guided: bool,
}

impl Turn {
    fn new(solver: &Solver, sum: &Sum) -> Turn {
        let tuning = solver.portfolio.tuning;
        let allowance = tuning.first_descent + tuning.descent_per_term * sum.terms.len() as u64;
        let (cores, limit) = (Cores::new(sum), solver.ticks() + allowance);
        Turn { cores, allowance, limit, is_model_guided: false }
    }

    fn pass(&mut self, solver: &Solver) {
        self.allowance *= if self.is_model_guided { 2 } else { 1 };
        (self.limit, self.is_model_guided) =
            (solver.ticks() + self.allowance, !self.is_model_guided);
    }
}

/// An optimisation starts from the solver's current answer set, and ends with only the optimal ones in scope.
pub(super) struct Optimization {
    best: AnswerSet,
    sums: Vec<Sum>,
    level: usize,
    turn: Option<Turn>,
    updates: VecDeque<Event>,
}

impl Optimization {
    pub fn new(solver: &mut Solver) -> Result<Optimization, Error> {
        let (best, sums) = (solver.answer_set()?, solver.encoding().costs(&solver.program));
        let mut optimization =
            Optimization { best, sums, level: 0, turn: None, updates: VecDeque::new() };
        optimization.announce(solver);
        Ok(optimization)
    }

    fn announce(&mut self, solver: &mut Solver) {
        log::debug!("cost {:?}", self.best.cost);
        solver.statistics.best_cost = Some(self.best.cost.clone());
        self.updates.push_back(Event::Improvement(self.best.clone()));
    }

    /// Searches for the next update of a bound. There is none once the best answer set is proven optimal.
    pub fn advance(&mut self, solver: &mut Solver) -> Result<Option<Event>, Error> {
        while self.updates.is_empty() && self.level < self.sums.len() {
            let is_found = self.search(solver)?;
            if is_found {
                let answer = solver.answer_set()?;
                if answer.cost < self.best.cost {
                    self.best = answer;
                    self.announce(solver);
                }
            }
        }
        Ok(self.updates.pop_front())
    }

    /// Lets the search whose turn it is go on. Returns whether it has found an answer set.
    fn search(&mut self, solver: &mut Solver) -> Result<bool, Error> {
        let (sum, costs) = (&self.sums[self.level], &self.best.cost);
        let (settled, upper) = (&costs[..self.level], costs[self.level]);
        let bound = |lower: i64| Event::LowerBound([settled, &[lower]].concat());
        let turn = self.turn.get_or_insert_with(|| Turn::new(solver, sum));
        if !turn.is_model_guided {
            let is_found = turn.cores.advance(solver, upper, turn.limit)?;
            self.updates.extend(turn.cores.rises.drain(..).filter(|&l| l < upper).map(bound));
            if is_found {
                return Ok(true);
            }
            log::debug!("bounds {} {upper} after {} steps", turn.cores.lower, solver.ticks());
            if turn.cores.lower < upper {
                turn.pass(solver);
                return Ok(false);
            } else if turn.cores.lower == upper && !turn.cores.is_refuted {
                turn.cores.fix(solver);
            } else {
                // Only a nogood that came after the best answer set can leave none as good.
                solver.scope.assume([Lit::FALSE]);
            }
        } else {
            let reply = if turn.cores.lower < upper {
                let cheaper = !solver.portfolio.build(|circuit, _| sum.cost_bound(circuit, upper));
                solver.search(Purpose::Descent, &[cheaper], None, turn.limit)?
            } else {
                Reply::Paused
            };
            if reply == Reply::Paused {
                turn.pass(solver);
            }
            if reply != Reply::Exhausted {
                return Ok(reply == Reply::Found);
            }
            let optimal = !solver.portfolio.build(|circuit, _| sum.cost_bound(circuit, upper + 1));
            solver.scope.assume([optimal]);
        }
        self.updates.push_back(bound(upper));
        (self.level, self.turn) = (self.level + 1, None);
        Ok(false)
    }

    /// At the end, makes an optimal answer set the solver's current one: the best so far, unless a
    /// nogood has ruled that out. Returns false if nogoods have left none.
    pub fn find_optimum(&self, solver: &mut Solver) -> Result<bool, Error> {
        let (encoding, best) = (solver.encoding(), &self.best);
        let mut gates: Vec<_> =
            encoding.live_atoms().map(|atom| encoding.gate(atom.is(best.contains(atom)))).collect();
        gates.retain(|&gate| gate != Lit::TRUE);
        let is_left = solver.exists(&gates, None)?;
        if is_left { Ok(true) } else { solver.exists(&[], None) }
    }
}
