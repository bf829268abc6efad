//! When a failed check gets a strong block, and which.
//!
//! Whether a way of guessing generalises cannot be read off the program, but one pass tries it on
//! the last 64 failed candidates. A way earns gates when its block would have refuted more of them
//! than constant guesses do, and it pays for the gates that it builds.

use super::policy::surcharged;
use crate::encode::{Assignment, ByAtom, Circuit, Component, Guessing, Lit, LocalAtom, Template};

/// The gates that a way of guessing earns each time that it doubles the reach of a block.
const REWARD: f64 = 100.0;

/// After a trial without gain, this part of all such trials in a row is skipped.
const BACK_OFF: u32 = 8;

pub(super) struct Generaliser {
    template: Template,
    /// The ways of guessing, with what each has earned and not spent.
    accounts: Vec<(Guessing, i64)>,
    /// For each of the template's gates, its values in the last candidates, the latest in bit 0.
    history: Vec<u64>,
    /// The bits of those that are in use.
    known: u64,
    /// The size of the checks so far, until the search for partners that they pay for.
    checked: Option<usize>,
    /// The trials in a row without gain, and the failures to skip before the next.
    idle: u32,
    wait: u32,
}

impl Generaliser {
    /// There is none if most guesses are on cycles, where a plain block has the least model.
    pub fn new(
        component: &Component<'_>,
        saturation_atom: Option<LocalAtom>,
    ) -> Option<Generaliser> {
        let template = Template::new(component, saturation_atom);
        (template.guesses() <= 2 * component.k).then(|| Generaliser {
            accounts: template.guessings().map(|guessing| (guessing, 0)).collect(),
            history: vec![0; template.gates.len()],
            template,
            known: 0,
            checked: Some(0),
            idle: 0,
            wait: 0,
        })
    }

    /// Takes note of a failed candidate, and returns whether it has required a block against it.
    /// The `inputs` are those of the program.
    pub fn refine(
        &mut self,
        circuit: &mut Circuit,
        inputs: &[Lit],
        component: &Component<'_>,
        candidate: &Assignment,
        witness: &ByAtom<bool>,
    ) -> bool {
        self.checked = self.checked.map(|size| size + component.size());
        let is_paid = self.checked.take_if(|size| *size >= circuit.clauses.items().len()).is_some();
        if is_paid && self.template.match_partners(circuit, inputs) {
            self.accounts.push((Guessing::Copied, 0));
            self.history.resize(self.template.gates.len(), 0);
            (self.known, self.idle, self.wait) = (0, 0, 0);
        }
        for (lanes, &gate) in self.history.iter_mut().zip(&self.template.gates) {
            *lanes = *lanes << 1 | u64::from(candidate.holds(gate));
        }
        self.known = self.known << 1 | 1;
        let Some(chosen) = self.choose(witness) else { return false };
        let ((guessing, credit), before) = (&mut self.accounts[chosen], circuit.size());
        self.template.add_block(circuit, witness, *guessing);
        *credit -= surcharged((circuit.size() - before) as u64) as i64;
        log::debug!("{guessing:?} block of {} gates and clauses", circuit.size() - before);
        true
    }

    /// The account of a block that refutes the latest candidate, if one is worth building.
    fn choose(&mut self, witness: &ByAtom<bool>) -> Option<usize> {
        if self.wait > 0 || self.accounts.is_empty() {
            self.wait = self.wait.saturating_sub(1);
            return None;
        }
        let reach = |guessing| {
            let refuted = self.template.refuted(&self.history, witness, guessing) & self.known;
            refuted.count_ones() * (refuted & 1) as u32
        };
        let (constant, mut chosen, mut furthest) = (reach(Guessing::Constant), None, 0);
        self.idle += 1;
        for (at, (guessing, credit)) in self.accounts.iter_mut().enumerate() {
            let reach = reach(*guessing);
            if reach > constant {
                *credit += (REWARD * (f64::from(reach) / f64::from(constant.max(1))).log2()) as i64;
                self.idle = 0;
            }
            // Definitions mostly share their gates with earlier blocks. The later ways do not, so
            // each has to reach much further.
            let is_useful = reach > constant || *guessing == Guessing::Defined;
            if *credit > 0 && is_useful && reach > 2 * furthest {
                (chosen, furthest, self.idle) = (Some(at), reach, 0);
            }
        }
        self.wait = self.idle / BACK_OFF;
        chosen
    }
}
