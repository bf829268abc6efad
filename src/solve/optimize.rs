//! Lexicographic optimisation, one priority at a time.
//!
//! Core-guided search raises a lower bound, and model-guided search lowers the upper one. Each is
//! hopeless on some problems, so they take turns under a growing allowance until the bounds meet.

use super::AnswerSet;
use super::cores::Cores;
use super::oracle::{Oracle, Reply};
use crate::encode::Sum;
use crate::{Error, Stop};
use std::ops::ControlFlow;

/// The effort of the first turn, and more for each term of the sum, since it may take a few cores.
const FIRST_TURN: u64 = if cfg!(debug_assertions) { 40 } else { 30_000 };
const EFFORT_PER_TERM: u64 = if cfg!(debug_assertions) { 5 } else { 50 };

/// Where better answer sets go.
pub(super) struct Improvements<'a> {
    pub best: &'a mut Option<AnswerSet>,
    pub report: &'a mut dyn FnMut(&AnswerSet) -> ControlFlow<()>,
}

impl Improvements<'_> {
    /// Takes the oracle's answer set if it is better. Returns the best cost at `level`.
    fn offer(&mut self, oracle: &mut Oracle<'_>, level: usize) -> Result<i64, Error> {
        let answer = oracle.answer_set()?;
        if let Some(best) = self.best.as_ref().filter(|best| best.cost <= answer.cost) {
            return Ok(best.cost[level]);
        }
        log::debug!("cost {:?}", answer.cost);
        oracle.statistics.best_cost = Some(answer.cost.clone());
        let best = self.best.insert(answer);
        match (self.report)(best) {
            ControlFlow::Continue(()) => Ok(best.cost[level]),
            ControlFlow::Break(()) => Err(Error::Stopped(Stop::Callback)),
        }
    }
}

/// Starts from the oracle's current answer set, and ends with an optimal one there and with only
/// the optimal ones in scope.
pub(super) fn optimize(
    oracle: &mut Oracle<'_>,
    mut improvements: Improvements<'_>,
) -> Result<(), Error> {
    improvements.offer(oracle, 0)?;
    for (level, sum) in oracle.engine.encoding.costs(oracle.program).iter().enumerate() {
        minimize(oracle, &mut improvements, level, sum)?;
    }
    let Some(best) = improvements.best else { return Ok(()) };
    let encoding = &oracle.engine.encoding;
    let gates: Vec<_> =
        oracle.program.atoms().map(|atom| encoding.gate(atom.is(best.contains(atom)))).collect();
    oracle.exists(&gates, None).map(drop)
}

fn minimize(
    oracle: &mut Oracle<'_>,
    improvements: &mut Improvements<'_>,
    level: usize,
    sum: &Sum,
) -> Result<(), Error> {
    let mut upper = improvements.best.as_ref().map_or(i64::MAX, |best| best.cost[level]);
    let mut cores = Cores::new(sum);
    let mut allowance = FIRST_TURN + EFFORT_PER_TERM * sum.terms.len() as u64;
    loop {
        let limit = oracle.effort() + allowance;
        while cores.advance(oracle, upper, limit)? {
            upper = improvements.offer(oracle, level)?;
        }
        log::debug!("bounds {} {upper}", cores.lower);
        if cores.lower >= upper {
            cores.fix(oracle);
            return Ok(());
        }
        let limit = oracle.effort() + allowance;
        while cores.lower < upper {
            let cheaper = !oracle.engine.build(|circuit, _| sum.at_least(circuit, upper));
            match oracle.search(&[cheaper], None, limit)? {
                Reply::Found => upper = improvements.offer(oracle, level)?,
                Reply::OutOfEffort => break,
                Reply::Exhausted(_) => {
                    let optimal =
                        !oracle.engine.build(|circuit, _| sum.at_least(circuit, upper + 1));
                    oracle.scope.push(optimal);
                    return Ok(());
                }
            }
        }
        allowance *= 2;
    }
}
