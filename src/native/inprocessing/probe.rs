//! Failed-literal probing: a literal whose propagation ends in a conflict is false.

use crate::index::{Key, keys};
use crate::native::analysis::Analysis;
use crate::native::arena::Usage;
use crate::native::constraints::Constraints;
use crate::native::literal::{ByLit, Lit};
use crate::native::trail::Conflict;

#[derive(Default)]
pub(super) struct Prober {
    /// The literals from this position on have had their turn.
    end: usize,
    analysis: Analysis,
    conflict: Vec<Lit>,
}

impl Prober {
    /// On level 0: probes the literals in turn, until the ticks reach `limit`. Returns how many
    /// have failed.
    pub fn run(&mut self, constraints: &mut Constraints, limit: u64) -> u64 {
        let count = 2 * constraints.trail.variables();
        // What follows from a literal that does not fail cannot fail either.
        let mut is_implied = ByLit::from(vec![false; count]);
        let mut failed = 0;
        // Gates come after their inputs, and imply more.
        for lit in keys::<Lit>(self.end..count).chain(keys(0..self.end)).rev() {
            self.end = lit.position() + 1;
            if constraints.trail.ticks >= limit || constraints.is_refuted {
                break;
            }
            if is_implied[lit]
                || !constraints.trail.is_open(lit)
                || constraints.extension.is_eliminated(lit.var())
            {
                continue;
            }
            constraints.trail.ticks += 4;
            constraints.trail.decide(lit);
            match constraints.propagate() {
                Ok(()) => constraints.backtrack(0, |lit| is_implied[lit] = true),
                Err(conflict) => {
                    self.refute(constraints, lit, conflict);
                    failed += 1;
                }
            }
        }
        failed
    }

    /// Makes a failed literal false, and the first unique implication point of its conflict too.
    fn refute(&mut self, constraints: &mut Constraints, lit: Lit, conflict: Conflict) {
        constraints.spell_out(conflict, &mut self.conflict);
        let unit = if self.conflict.iter().any(|&lit| constraints.trail.level_of(lit) > 0) {
            self.analysis.learn(constraints, &self.conflict);
            self.analysis.clause[0]
        } else {
            Lit::FALSE
        };
        constraints.backtrack(0, |_| {});
        constraints.add_learnt([unit], Usage::default());
        constraints.add_learnt([!lit], Usage::default());
        constraints.propagate_facts();
    }
}
