//! Brave and skeptical consequences: each answer set has to settle a name that is still open.

use super::answer::{Consequences, Reasoning};
use super::solver::Solver;
use crate::encode::Lit;
use crate::error::Error;
use crate::program::NameId;
use crate::search::{Purpose, Reply};

/// A name that may or may not be a consequence.
struct OpenName {
    name: NameId,
    /// The reported gate that settles it by holding: as brave, or as not skeptical.
    gate: Lit,
}

pub(super) struct ConsequenceBounds {
    is_brave: bool,
    certain: Vec<NameId>,
    open: Vec<OpenName>,
    has_started: bool,
}

impl ConsequenceBounds {
    /// This comes before the search for the first answer set, which has to report the gates.
    pub fn new(solver: &mut Solver, reasoning: Reasoning) -> ConsequenceBounds {
        let is_brave = reasoning == Reasoning::Brave;
        let names: Vec<_> = solver.program.symbols.shown().collect();
        let gates = solver.shown_gates(&names).into_iter().map(|gate| gate.is(is_brave));
        let open = names.into_iter().zip(gates).map(|(name, gate)| OpenName { name, gate });
        ConsequenceBounds {
            is_brave,
            certain: Vec::new(),
            open: open.collect(),
            has_started: false,
        }
    }

    /// The next bounds, unless the last were exact. The first come from the current answer set.
    pub fn advance(&mut self, solver: &mut Solver) -> Result<Option<Consequences>, Error> {
        if self.has_started {
            let gates: Vec<Lit> = self.open.iter().map(|open| open.gate).collect();
            if gates.is_empty() {
                return Ok(None);
            }
            let reply = solver.search(Purpose::Many, &[], Some(&gates))?;
            if reply != Reply::Found {
                return Ok(None);
            }
        }
        self.has_started = true;
        let example = solver.answer_set()?;
        self.open.retain(|&OpenName { name, gate }| {
            let (is_settled, is_impossible) = (solver.holds(gate), gate == Lit::FALSE);
            let is_certain = if self.is_brave { is_settled } else { is_impossible };
            if is_certain {
                self.certain.push(name);
            }
            !is_settled && !is_impossible
        });
        let open = self.open.iter().map(|open| open.name).collect();
        Ok(Some(Consequences { certain: self.certain.clone(), open, example }))
    }
}

impl Consequences {
    /// The exact consequences, from bounds that cannot be tightened.
    pub(crate) fn conclude(mut self, reasoning: Reasoning) -> Consequences {
        if reasoning == Reasoning::Skeptical {
            self.certain.append(&mut self.open);
        }
        self.open.clear();
        self.certain.sort_unstable();
        self
    }
}
