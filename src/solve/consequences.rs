//! Brave and skeptical consequences: each answer set has to settle a name that is still open.

use super::answer::{Consequences, Reasoning};
use super::call::Call;
use crate::encode::Lit;
use crate::error::Error;
use crate::program::Symbol;
use crate::search::{Purpose, Reply};

pub(super) struct Tightening {
    is_brave: bool,
    /// Each name with the reported gate that settles it by holding: as brave, or as not skeptical.
    open: Vec<(Symbol, Lit)>,
    pub bounds: Option<Consequences>,
}

impl Tightening {
    /// This comes before the search for the first answer set, which has to report the gates.
    pub fn new(call: &mut Call<'_>, reasoning: Reasoning) -> Tightening {
        let is_brave = reasoning == Reasoning::Brave;
        let symbols: Vec<_> = call.program.symbols.shown().collect();
        let gates = call.shown(&symbols).into_iter().map(|gate| gate.is(is_brave));
        Tightening { is_brave, open: symbols.into_iter().zip(gates).collect(), bounds: None }
    }

    /// The next bounds, unless the last were exact. The first come from the current answer set.
    pub fn advance(&mut self, call: &mut Call<'_>) -> Result<Option<&Consequences>, Error> {
        if self.bounds.is_some() {
            let gates: Vec<Lit> = self.open.iter().map(|name| name.1).collect();
            if gates.is_empty()
                || call.search(Purpose::Many, &[], Some(&gates), u64::MAX)? != Reply::Found
            {
                return Ok(None);
            }
        }
        let example = call.answer_set()?;
        let mut certain = self.bounds.take().map(|bounds| bounds.certain).unwrap_or_default();
        self.open.retain(|&(symbol, gate)| {
            let (settled, never) = (call.holds(gate), gate == Lit::FALSE);
            certain.extend((if self.is_brave { settled } else { never }).then_some(symbol));
            !settled && !never
        });
        let open = self.open.iter().map(|name| name.0).collect();
        Ok(Some(self.bounds.insert(Consequences { certain, open, example })))
    }

    /// The consequences, once the bounds cannot be tightened.
    pub fn finish(self) -> Consequences {
        let mut result = self.bounds.expect("the first step gives bounds");
        result.certain.extend(result.open.drain(..).filter(|_| !self.is_brave));
        result.certain.sort_unstable();
        result
    }
}
