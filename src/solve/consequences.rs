//! Brave and skeptical consequences: each answer set has to settle a name that is still open.

use super::answer::outcome;
use super::oracle::Oracle;
use super::{Consequences, Outcome, Reasoning};
use crate::encode::Lit;
use crate::program::Symbol;
use crate::{Error, Stop};
use std::ops::ControlFlow;

/// Starts from the oracle's current answer set. `open` has each name with its watched gate.
pub(super) fn tighten(
    oracle: &mut Oracle<'_>,
    reasoning: Reasoning,
    mut open: Vec<(Symbol, Lit)>,
    report: &mut dyn FnMut(&Consequences) -> ControlFlow<()>,
) -> Result<Outcome<Consequences>, Error> {
    let brave = reasoning == Reasoning::Brave;
    // From here on, a gate settles its name by holding: as brave, or as not skeptical.
    open.iter_mut().for_each(|name| name.1 = name.1.is(brave));
    let mut bounds: Option<Consequences> = None;
    let mut search = || loop {
        let example = oracle.answer_set()?;
        let mut certain = bounds.take().map(|bounds| bounds.certain).unwrap_or_default();
        open.retain(|&(symbol, gate)| {
            let (settled, never) = (oracle.holds(gate), gate == Lit::FALSE);
            certain.extend((if brave { settled } else { never }).then_some(symbol));
            !settled && !never
        });
        let (names, gates): (Vec<Symbol>, Vec<Lit>) = open.iter().copied().unzip();
        let bounds = bounds.insert(Consequences { certain, open: names, example });
        if report(bounds).is_break() {
            return Err(Error::Stopped(Stop::Callback));
        }
        if gates.is_empty() || !oracle.exists(&[], Some(&gates))? {
            let mut result = bounds.clone();
            result.certain.extend(result.open.drain(..).filter(|_| !brave));
            result.certain.sort_unstable();
            return Ok(Outcome::Found(result));
        }
    };
    let result = search();
    outcome(result, bounds)
}
