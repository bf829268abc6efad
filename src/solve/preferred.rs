//! What domain heuristics promise, whichever search is asked.
//!
//! The native search decides in the order of the levels, so its answer sets keep the promise by
//! themselves. The SAT instance cannot be told an order. Its answer set is improved level by
//! level instead, under assumptions.

use super::solver::Solver;
use crate::encode::Lit;
use crate::error::Error;
use crate::search::DomainHeuristic;
use hashbrown::HashSet;

/// Makes the solver's current answer set, which its scope alone has led to, the preferred one.
pub(super) fn prefer(solver: &mut Solver) -> Result<(), Error> {
    if solver.portfolio.heuristic().statements.is_empty() || solver.portfolio.is_native_answer() {
        return Ok(());
    }
    let (depth, mut settled) = (solver.scope.depth(), HashSet::new());
    loop {
        let holding = entailed_conditions(solver)?;
        let heuristic = solver.portfolio.heuristic();
        let subjects =
            heuristic.subjects.iter().zip(heuristic.scores(|gate| holding.contains(&gate)));
        let open = subjects.filter(|subject| !settled.contains(&subject.0.node()));
        let mut preferred: Vec<(i32, Lit)> = open
            .filter_map(|(gate, score)| Some((score.level(), gate.is(score.sign()?))))
            .collect();
        preferred.sort_by_key(|literal| std::cmp::Reverse(literal.0));
        // A condition may change what comes after the first level.
        let levels = if heuristic.conditions().next().is_some() { 1 } else { usize::MAX };
        for level in preferred.chunk_by(|a, b| a.0 == b.0).take(levels) {
            settled.extend(level.iter().map(|literal| literal.1.node()));
            maximize(solver, level.iter().map(|literal| literal.1).collect())?;
        }
        if preferred.is_empty() {
            solver.scope.retract(depth);
            return Ok(());
        }
    }
}

/// Narrows the scope by a set of the preferred that cannot grow. It starts and ends at an answer set.
fn maximize(solver: &mut Solver, mut preferred: Vec<Lit>) -> Result<(), Error> {
    loop {
        let holding: Vec<Lit> =
            preferred.extract_if(.., |literal| solver.holds(*literal)).collect();
        solver.scope.assume(holding);
        if preferred.is_empty() {
            return Ok(());
        } else if !solver.exists(&[], Some(&preferred))? {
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
pub(super) fn departures(heuristic: &DomainHeuristic) -> Vec<Lit> {
    let subjects = heuristic.subjects.iter().zip(heuristic.scores(|_| false));
    let raised = subjects.filter(|(_, score)| score.level() > 0);
    let departing = raised.flat_map(|(gate, score)| {
        let values = [true, false].into_iter().filter(move |&value| score.sign() != Some(value));
        values.map(|value| gate.is(value))
    });
    departing.collect()
}

/// Whether there would be departures among the atoms that a compaction has taken from the
/// heuristic. They are constants, but without any, all answer sets are preferred.
pub(super) fn has_settled_departures(solver: &mut Solver) -> bool {
    let (Some(domain), true) = (&solver.options.domain, solver.encoding().is_compacted()) else {
        return false;
    };
    let whole = solver.portfolio.build(|circuit, encoding| {
        DomainHeuristic::new(&solver.program, domain, circuit, encoding, true)
    });
    !departures(&whole).is_empty()
}
