//! Looks back on the native search's conflicts: for sums to decompose, and for evidence on whose
//! turn it should be.

use super::loader::Loader;
use super::problem::Problem;
use super::turns::Evidence;
use crate::encode::{Lit, add_definition, diagram_shape};
use crate::native::Search;
use crate::tuning::Tuning;

/// The most nodes in the diagram of a sum that is decomposed.
const MAX_DECOMPOSITION: u64 = 3_000;

/// So many conflicts say something about the problem.
const ENOUGH: u64 = 200;

pub(super) struct Review {
    /// The conflicts at which the next one is due.
    next: u64,
    busy_sum: u64,
    /// The search's depth at the last one.
    depth: Option<usize>,
    /// Whether sums were decomposed, whose conflicts then look like those of plain clauses.
    has_decomposed: bool,
    /// The conflicts, and those that went through a propagator, when they were last compared.
    counted: (u64, u64),
}

/// The work of a conflict, once there have been enough to tell, and the number of variables.
pub(super) fn yardstick(search: &Search) -> (u64, usize) {
    let work = if search.conflicts < ENOUGH { 0 } else { search.work() / search.conflicts };
    (work, search.variables())
}

impl Review {
    pub fn new(tuning: &Tuning) -> Review {
        let Tuning { first_review: next, busy_sum, .. } = *tuning;
        Review { next, busy_sum, depth: None, has_decomposed: false, counted: (0, 0) }
    }

    #[inline]
    pub fn is_due(&self, search: &Search) -> bool {
        search.conflicts >= self.next
    }

    /// Reviews the second half of the conflicts so far.
    pub fn conduct(&mut self, loader: &mut Loader, problem: &Problem, evidence: &mut Evidence) {
        let Search { conflicts, depth, .. } = loader.search;
        self.next = 2 * conflicts + 1;
        evidence.is_advancing =
            self.depth.replace(depth).is_some_and(|old| depth - old > conflicts as usize);
        self.decompose(loader, problem);
    }

    /// Tells how many of the latest conflicts went through a sum, loop or edge, if they are enough.
    #[inline]
    pub fn measure_reliance(&mut self, search: &Search, evidence: &mut Evidence) {
        let (now, before) = ((search.conflicts, search.propagator_conflicts), self.counted);
        if now.0 >= before.0 + ENOUGH {
            let floor = if self.has_decomposed { evidence.reliance } else { 0 };
            evidence.reliance = floor.max(100 * (now.1 - before.1) / (now.0 - before.0));
            self.counted = now;
        }
    }

    /// Adds the definitions of small sums that keep taking part in conflicts. Clauses over their
    /// partial sums can say what would take exponentially many over the terms (Abío and Stuckey,
    /// "Conflict Directed Lazy Decomposition").
    fn decompose(&mut self, loader: &mut Loader, problem: &Problem) {
        let circuit = &mut *problem.write();
        let is_due = |thresholds: &[Lit], explanations: u64| {
            let shapes = thresholds.iter().map(|&lit| diagram_shape(circuit, lit));
            let nodes = || shapes.map(|(count, width)| count.saturating_mul(width.max(1))).max();
            let pays = |nodes| nodes <= MAX_DECOMPOSITION && explanations >= self.busy_sum * nodes;
            explanations > 0 && nodes().is_some_and(pays)
        };
        let busy = loader.take_thresholds(circuit, is_due);
        self.has_decomposed |= !busy.is_empty();
        let clauses = circuit.apart(|c| busy.iter().for_each(|&lit| add_definition(c, lit)));
        loader.grow(circuit);
        clauses.rows().for_each(|clause| loader.add_clause(circuit, clause));
        loader.finish(circuit);
    }
}
