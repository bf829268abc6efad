//! Brave and skeptical consequences: each answer set has to settle a name that is still open.

use super::answer::{Consequences, Outcome, Reasoning, outcome};
use super::call::Call;
use crate::encode::Lit;
use crate::error::{Error, Stop};
use crate::program::Symbol;
use crate::search::{Purpose, Reply};
use std::ops::ControlFlow;

/// Starts from the call's current answer set. `open` has each name with its reported gate.
pub(super) fn tighten(
    call: &mut Call<'_>,
    reasoning: Reasoning,
    mut open: Vec<(Symbol, Lit)>,
    report: &mut dyn FnMut(&Consequences) -> ControlFlow<()>,
) -> Result<Outcome<Consequences>, Error> {
    let brave = reasoning == Reasoning::Brave;
    // From here on, a gate settles its name by holding: as brave, or as not skeptical.
    open.iter_mut().for_each(|name| name.1 = name.1.is(brave));
    let mut bounds: Option<Consequences> = None;
    let mut search = || loop {
        let example = call.answer_set()?;
        let mut certain = bounds.take().map(|bounds| bounds.certain).unwrap_or_default();
        open.retain(|&(symbol, gate)| {
            let (settled, never) = (call.holds(gate), gate == Lit::FALSE);
            certain.extend((if brave { settled } else { never }).then_some(symbol));
            !settled && !never
        });
        let (names, gates): (Vec<Symbol>, Vec<Lit>) = open.iter().copied().unzip();
        let bounds = bounds.insert(Consequences { certain, open: names, example });
        if report(bounds).is_break() {
            return Err(Error::Stopped(Stop::Callback));
        }
        if gates.is_empty()
            || call.search(Purpose::Many, &[], Some(&gates), u64::MAX)? != Reply::Found
        {
            let mut result = bounds.clone();
            result.certain.extend(result.open.drain(..).filter(|_| !brave));
            result.certain.sort_unstable();
            return Ok(Outcome::Found(result));
        }
    };
    let result = search();
    outcome(result, bounds)
}
