//! Lexicographic optimisation, one priority at a time.
//!
//! Core-guided search raises a lower bound, and model-guided search lowers the upper one. Each is
//! hopeless on some problems, so they take turns under a growing allowance until the bounds meet.

use super::answer::AnswerSet;
use super::call::Call;
use super::cores::Cores;
use crate::encode::{Lit, Sum};
use crate::error::Error;
use crate::search::{Purpose, Reply};
use std::collections::VecDeque;

/// A step towards the optimum.
pub(super) enum Gain {
    Better(AnswerSet),
    /// The least costs of the priorities so far, and a lower bound for the current one.
    Bound(Vec<i64>),
}

/// The work on one priority.
struct Turn {
    cores: Cores,
    allowance: u64,
    /// The work at which the other search takes over.
    limit: u64,
    is_model_guided: bool,
}

impl Turn {
    fn new(call: &Call<'_>, sum: &Sum) -> Turn {
        let tuning = call.portfolio.tuning;
        let allowance = tuning.first_descent + tuning.descent_per_term * sum.terms.len() as u64;
        let (cores, limit) = (Cores::new(sum), call.work() + allowance);
        Turn { cores, allowance, limit, is_model_guided: false }
    }

    fn pass(&mut self, call: &Call<'_>) {
        self.allowance *= if self.is_model_guided { 2 } else { 1 };
        (self.limit, self.is_model_guided) = (call.work() + self.allowance, !self.is_model_guided);
    }
}

/// It starts from the call's current answer set, and ends with only the optimal ones in scope.
pub(super) struct Descent {
    best: AnswerSet,
    sums: Vec<Sum>,
    level: usize,
    turn: Option<Turn>,
    gains: VecDeque<Gain>,
}

impl Descent {
    pub fn new(call: &mut Call<'_>) -> Result<Descent, Error> {
        let (best, sums) = (call.answer_set()?, call.encoding().costs(call.program));
        let mut descent = Descent { best, sums, level: 0, turn: None, gains: VecDeque::new() };
        descent.announce(call);
        Ok(descent)
    }

    fn announce(&mut self, call: &mut Call<'_>) {
        log::debug!("cost {:?}", self.best.cost);
        call.statistics.best_cost = Some(self.best.cost.clone());
        self.gains.push_back(Gain::Better(self.best.clone()));
    }

    /// Searches for the next gain. There is none once the best answer set is proven optimal.
    pub fn advance(&mut self, call: &mut Call<'_>) -> Result<Option<Gain>, Error> {
        while self.gains.is_empty() && self.level < self.sums.len() {
            if self.search(call)? {
                let answer = call.answer_set()?;
                if answer.cost < self.best.cost {
                    self.best = answer;
                    self.announce(call);
                }
            }
        }
        Ok(self.gains.pop_front())
    }

    /// Lets the search whose turn it is go on. Returns whether it has found an answer set.
    fn search(&mut self, call: &mut Call<'_>) -> Result<bool, Error> {
        let (sum, costs) = (&self.sums[self.level], &self.best.cost);
        let (settled, upper) = (&costs[..self.level], costs[self.level]);
        let bound = |lower: i64| Gain::Bound([settled, &[lower]].concat());
        let turn = self.turn.get_or_insert_with(|| Turn::new(call, sum));
        if !turn.is_model_guided {
            let is_found = turn.cores.advance(call, upper, turn.limit)?;
            self.gains.extend(turn.cores.rises.drain(..).filter(|&l| l < upper).map(bound));
            if is_found {
                return Ok(true);
            }
            log::debug!("bounds {} {upper} after {} steps", turn.cores.lower, call.work());
            if turn.cores.lower < upper {
                turn.pass(call);
                return Ok(false);
            } else if turn.cores.lower == upper && !turn.cores.is_refuted {
                turn.cores.fix(call);
            } else {
                // Only a nogood that came after the best answer set can leave none as good.
                call.scope.assume([Lit::FALSE]);
            }
        } else {
            let reply = if turn.cores.lower < upper {
                let cheaper = !call.build(|circuit, _| sum.cost_bound(circuit, upper));
                call.search(Purpose::Descent, &[cheaper], None, turn.limit)?
            } else {
                Reply::Paused
            };
            if reply == Reply::Paused {
                turn.pass(call);
            }
            if reply != Reply::Exhausted {
                return Ok(reply == Reply::Found);
            }
            let optimal = !call.build(|circuit, _| sum.cost_bound(circuit, upper + 1));
            call.scope.assume([optimal]);
        }
        self.gains.push_back(bound(upper));
        (self.level, self.turn) = (self.level + 1, None);
        Ok(false)
    }

    /// At the end, makes an optimal answer set the call's current one: the best so far, unless a
    /// nogood has ruled that out. Returns false if nogoods have left none.
    pub fn settle(&self, call: &mut Call<'_>) -> Result<bool, Error> {
        let (encoding, best) = (call.encoding(), &self.best);
        let gates: Vec<_> =
            call.program.atoms().map(|atom| encoding.gate(atom.is(best.contains(atom)))).collect();
        Ok(call.exists(&gates, None)? || call.exists(&[], None)?)
    }
}
