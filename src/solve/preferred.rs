//! What domain heuristics promise, whichever search is asked.
//!
//! The native search decides in the order of the levels, so its answer sets keep the promise by
//! themselves. The SAT instance cannot be told an order. Its answer set is improved level by
//! level instead, under assumptions.

use super::solver::Solver;
use crate::encode::Lit;
use crate::error::Error;
use crate::search::Advice;
use hashbrown::HashSet;

/// Makes the solver's current answer set, which its scope alone has led to, the preferred one.
pub(super) fn prefer(solver: &mut Solver) -> Result<(), Error> {
    if solver.portfolio.heuristic().statements.is_empty() || solver.portfolio.is_native_answer() {
        return Ok(());
    }
    let (depth, mut settled) = (solver.scope.depth(), HashSet::new());
    loop {
        let holding = entailed_conditions(solver)?;
        let advice = solver.portfolio.heuristic();
        let subjects = advice.subjects.iter().zip(advice.scores(|gate| holding.contains(&gate)));
        let open = subjects.filter(|subject| !settled.contains(&subject.0.node()));
        let mut wishes: Vec<(i32, Lit)> = open
            .filter_map(|(gate, score)| Some((score.level(), gate.is(score.sign()?))))
            .collect();
        wishes.sort_by_key(|wish| std::cmp::Reverse(wish.0));
        // A condition may change what comes after the first level.
        let levels = if advice.conditions().next().is_some() { 1 } else { usize::MAX };
        for level in wishes.chunk_by(|a, b| a.0 == b.0).take(levels) {
            settled.extend(level.iter().map(|wish| wish.1.node()));
            grant(solver, level.iter().map(|wish| wish.1).collect())?;
        }
        if wishes.is_empty() {
            solver.scope.retract(depth);
            return Ok(());
        }
    }
}

/// Narrows the scope by a set of the wishes that cannot grow. It starts and ends at an answer set.
fn grant(solver: &mut Solver, mut wishes: Vec<Lit>) -> Result<(), Error> {
    loop {
        let granted: Vec<Lit> = wishes.extract_if(.., |wish| solver.holds(*wish)).collect();
        solver.scope.assume(granted);
        if wishes.is_empty() {
            return Ok(());
        } else if !solver.exists(&[], Some(&wishes))? {
            return solver.exists(&[], None).map(drop);
        }
    }
}

/// The conditions that hold in all answer sets of the scope. It starts and ends at one of those.
fn entailed_conditions(solver: &mut Solver) -> Result<HashSet<Lit>, Error> {
    let mut failures: Vec<Lit> =
        solver.portfolio.heuristic().conditions().map(|gate| !gate).collect();
    loop {
        failures.retain(|&gate| !solver.holds(gate));
        if failures.is_empty() {
            break;
        } else if !solver.exists(&[], Some(&failures))? {
            solver.exists(&[], None)?;
            break;
        }
    }
    Ok(failures.into_iter().map(|gate| !gate).collect())
}

/// The gates that say that a subject with an unconditional level above 0 departs from its sign.
/// One without a sign departs either way, so that both of its values are listed.
pub(super) fn departures(advice: &Advice) -> Vec<Lit> {
    let subjects = advice.subjects.iter().zip(advice.scores(|_| false));
    let raised = subjects.filter(|(_, score)| score.level() > 0);
    let departing = raised.flat_map(|(gate, score)| {
        let values = [true, false].into_iter().filter(move |&value| score.sign() != Some(value));
        values.map(|value| gate.is(value))
    });
    departing.collect()
}
