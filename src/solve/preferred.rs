//! What domain heuristics promise, whichever search is asked.
//!
//! The native search decides in the order of the levels, so its answer sets keep the promise by
//! themselves. The SAT instance cannot be told an order. Its answer set is improved level by
//! level instead, under assumptions.

use super::call::Call;
use crate::encode::Lit;
use crate::error::Error;
use crate::search::Advice;
use hashbrown::HashSet;

/// Makes the call's current answer set, which its scope alone has led to, the preferred one.
pub(super) fn prefer(call: &mut Call<'_>) -> Result<(), Error> {
    if call.portfolio.advice().statements.is_empty() || call.portfolio.is_native_answer() {
        return Ok(());
    }
    let (depth, mut settled) = (call.scope.depth(), HashSet::new());
    loop {
        let holding = entailed_conditions(call)?;
        let advice = call.portfolio.advice();
        let subjects = advice.subjects.iter().zip(advice.standings(|gate| holding.contains(&gate)));
        let open = subjects.filter(|subject| !settled.contains(&subject.0.node()));
        let mut wishes: Vec<(i32, Lit)> = open
            .filter_map(|(gate, standing)| Some((standing.level(), gate.is(standing.sign()?))))
            .collect();
        wishes.sort_by_key(|wish| std::cmp::Reverse(wish.0));
        // A condition may change what comes after the first level.
        let levels = if advice.conditions().next().is_some() { 1 } else { usize::MAX };
        for level in wishes.chunk_by(|a, b| a.0 == b.0).take(levels) {
            settled.extend(level.iter().map(|wish| wish.1.node()));
            grant(call, level.iter().map(|wish| wish.1).collect())?;
        }
        if wishes.is_empty() {
            call.scope.retract(depth);
            return Ok(());
        }
    }
}

/// Narrows the scope by a set of the wishes that cannot grow. It starts and ends at an answer set.
fn grant(call: &mut Call<'_>, mut wishes: Vec<Lit>) -> Result<(), Error> {
    loop {
        let granted: Vec<Lit> = wishes.extract_if(.., |wish| call.holds(*wish)).collect();
        call.scope.assume(granted);
        if wishes.is_empty() {
            return Ok(());
        } else if !call.exists(&[], Some(&wishes))? {
            return call.exists(&[], None).map(drop);
        }
    }
}

/// The conditions that hold in all answer sets of the scope. It starts and ends at one of those.
fn entailed_conditions(call: &mut Call<'_>) -> Result<HashSet<Lit>, Error> {
    let mut failures: Vec<Lit> = call.portfolio.advice().conditions().map(|gate| !gate).collect();
    loop {
        failures.retain(|&gate| !call.holds(gate));
        if failures.is_empty() {
            break;
        } else if !call.exists(&[], Some(&failures))? {
            call.exists(&[], None)?;
            break;
        }
    }
    Ok(failures.into_iter().map(|gate| !gate).collect())
}

/// The gates that say that a subject with an unconditional level above 0 departs from its sign.
/// One without a sign departs either way, so that both of its values are listed.
pub(super) fn departures(advice: &Advice) -> Vec<Lit> {
    let subjects = advice.subjects.iter().zip(advice.standings(|_| false));
    let raised = subjects.filter(|(_, standing)| standing.level() > 0);
    let departing = raised.flat_map(|(gate, standing)| {
        let values = [true, false].into_iter().filter(move |&value| standing.sign() != Some(value));
        values.map(|value| gate.is(value))
    });
    departing.collect()
}
