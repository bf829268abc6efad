//! Lexicographic optimisation, one priority at a time.
//!
//! Core-guided search raises a lower bound, and model-guided search lowers the upper one. Each is
//! hopeless on some problems, so they take turns under a growing allowance until the bounds meet.

use super::answer::AnswerSet;
use super::call::Call;
use super::cores::Cores;
use crate::encode::Sum;
use crate::error::{Error, Stop};
use crate::search::{Purpose, Reply};
use std::ops::ControlFlow;

/// Where better answer sets go.
pub(super) struct Improvements<'a> {
    pub best: &'a mut Option<AnswerSet>,
    pub report: &'a mut dyn FnMut(&AnswerSet) -> ControlFlow<()>,
}

impl Improvements<'_> {
    /// Takes the call's answer set if it is better. Returns the best cost at `level`.
    fn offer(&mut self, call: &mut Call<'_>, level: usize) -> Result<i64, Error> {
        let answer = call.answer_set()?;
        if let Some(best) = self.best.as_ref().filter(|best| best.cost <= answer.cost) {
            return Ok(best.cost[level]);
        }
        log::debug!("cost {:?}", answer.cost);
        call.statistics.best_cost = Some(answer.cost.clone());
        let best = self.best.insert(answer);
        match (self.report)(best) {
            ControlFlow::Continue(()) => Ok(best.cost[level]),
            ControlFlow::Break(()) => Err(Error::Stopped(Stop::Callback)),
        }
    }
}

/// Starts from the call's current answer set, and ends with an optimal one there and with only
/// the optimal ones in scope.
pub(super) fn optimize(
    call: &mut Call<'_>,
    mut improvements: Improvements<'_>,
) -> Result<(), Error> {
    improvements.offer(call, 0)?;
    for (level, sum) in call.encoding().costs(call.program).iter().enumerate() {
        minimize(call, &mut improvements, level, sum)?;
    }
    let Some(best) = improvements.best else { return Ok(()) };
    let encoding = call.encoding();
    let gates: Vec<_> =
        call.program.atoms().map(|atom| encoding.gate(atom.is(best.contains(atom)))).collect();
    call.exists(&gates, None).map(drop)
}

fn minimize(
    call: &mut Call<'_>,
    improvements: &mut Improvements<'_>,
    level: usize,
    sum: &Sum,
) -> Result<(), Error> {
    let mut upper = improvements.best.as_ref().map_or(i64::MAX, |best| best.cost[level]);
    let mut cores = Cores::new(sum);
    let tuning = call.portfolio.tuning;
    let mut allowance = tuning.first_descent + tuning.descent_per_term * sum.terms.len() as u64;
    loop {
        let limit = call.work() + allowance;
        while cores.advance(call, upper, limit)? {
            upper = improvements.offer(call, level)?;
        }
        log::debug!("bounds {} {upper} after {} steps", cores.lower, call.work());
        if cores.lower >= upper {
            cores.fix(call);
            return Ok(());
        }
        let limit = call.work() + allowance;
        while cores.lower < upper {
            let cheaper = !call.build(|circuit, _| sum.cost_bound(circuit, upper));
            match call.search(Purpose::Descent, &[cheaper], None, limit)? {
                Reply::Found => upper = improvements.offer(call, level)?,
                Reply::Paused => break,
                Reply::Exhausted => {
                    let optimal = !call.build(|circuit, _| sum.cost_bound(circuit, upper + 1));
                    call.assume([optimal]);
                    return Ok(());
                }
            }
        }
        allowance *= 2;
    }
}
