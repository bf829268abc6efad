//! Final conflict analysis: from false literals back to the assumptions that made them so.

use super::constraints::Constraints;
use super::literal::{ByVar, Lit};
use super::trail::Reason;

#[derive(Default)]
pub(super) struct FinalAnalysis {
    /// For each variable, the last trace that came by.
    visits: ByVar<u64>,
    trace: u64,
    /// The first trace of the current series.
    first: u64,
    stack: Vec<Lit>,
}

impl FinalAnalysis {
    /// Starts a series of traces that share no literal.
    pub fn start_series(&mut self, constraints: &Constraints) {
        self.visits.resize(constraints.trail.variables(), 0);
        self.first = self.trace + 1;
    }

    /// The levels on whose decisions some literals rest.
    pub fn trace_alone(&mut self, constraints: &mut Constraints, literals: &[Lit]) -> Vec<u32> {
        self.start_series(constraints);
        self.trace(constraints, literals, 0).expect("the first trace of a series meets no other")
    }

    /// The levels above `floor` on whose decisions some false literals rest. There is no result if
    /// the way there meets an earlier trace, so a whole series takes linear time.
    pub fn trace(
        &mut self,
        constraints: &mut Constraints,
        literals: &[Lit],
        floor: u32,
    ) -> Option<Vec<u32>> {
        self.trace += 1;
        self.stack.clear();
        self.stack.extend(literals);
        let mut levels = Vec::new();
        while let Some(lit) = self.stack.pop() {
            constraints.trail.ticks += 1;
            if constraints.trail.level_of(lit) <= floor {
                continue;
            }
            let last = std::mem::replace(&mut self.visits[lit.var()], self.trace);
            match constraints.trail.reason(lit) {
                _ if last == self.trace => {}
                _ if last >= self.first => return None,
                Reason::None => levels.push(constraints.trail.level_of(lit)),
                reason => constraints.explain(reason, &mut self.stack),
            }
        }
        Some(levels)
    }
}
