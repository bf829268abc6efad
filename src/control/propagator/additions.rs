//! What the propagators of one thread have added during its search.

use crate::native::{Lit, Search};

#[derive(Default)]
pub(super) struct Additions {
    /// What the present step assumes, and its own clauses depend on. It is the same in all threads,
    /// so a learnt clause that has it can be passed between them.
    pub guard: Option<Lit>,
    /// The variables that end with the step, in ascending order.
    pub volatile: Vec<Lit>,
    /// The clauses for all steps that the ledger has yet to take down.
    pub locked: Vec<Box<[Lit]>>,
}

impl Additions {
    pub fn guard(&self) -> Lit {
        self.guard.unwrap_or(Lit::TRUE)
    }

    /// Whether a literal is one of the present step alone.
    pub fn is_volatile(&self, lit: Lit) -> bool {
        let variable = lit.var().is(true);
        self.guard == Some(variable) || self.volatile.binary_search(&variable).is_ok()
    }

    /// Makes the step's variables false, and returns them. A false guard satisfies all clauses that
    /// have any of them, and all that were learnt from those.
    pub fn retire(&mut self, search: &mut Search) -> Vec<Lit> {
        let retired: Vec<Lit> =
            self.guard.take().into_iter().chain(self.volatile.drain(..)).collect();
        retired.iter().for_each(|&lit| search.constraints().add_clause([!lit]));
        retired
    }
}
