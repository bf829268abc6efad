//! What is known of a problem, which decides whose turn it is.

use super::statistics::Side;
use crate::native::Search;

/// So many conflicts say something about the problem.
const ENOUGH_CONFLICTS: u64 = 200;

#[derive(Default)]
pub(super) struct Evidence {
    pub gates: u64,
    pub has_head_cycles: bool,
    /// Whether there is a domain heuristic, which guides the native search alone.
    pub has_heuristic: bool,
    /// The models of the SAT instance that the native search would not have proposed, because
    /// they were wrong about a sum or a loop.
    pub wrong_models: u64,
    /// The percentage of the native search's latest conflicts that went through a propagator.
    pub propagator_share: u64,
    /// Whether sums were decomposed, whose conflicts then look like those of plain clauses.
    pub has_decomposed: bool,
    /// Whether the native search gets further with nearly every conflict, as in a large program
    /// that is easy throughout.
    pub is_advancing: bool,
    /// Whether there have been cost bounds. What the native search learns from cores serves those.
    pub has_costs: bool,
    pub is_loaded: [bool; 2],
    /// The native search's counts when they were last measured.
    pub conflicts: u64,
    propagator_conflicts: u64,
    depth: Option<usize>,
}

impl Evidence {
    /// Whether the SAT instance has been started.
    pub fn has_sat(&self) -> bool {
        self.is_loaded[Side::Sat as usize]
    }

    /// Measures how many of the latest conflicts went through a sum, loop or edge, if there are
    /// enough of them.
    #[inline]
    pub fn measure_propagator_share(&mut self, search: &Search) {
        let conflicts = search.conflicts - self.conflicts;
        if conflicts >= ENOUGH_CONFLICTS {
            let share = 100 * (search.propagator_conflicts - self.propagator_conflicts) / conflicts;
            let floor = if self.has_decomposed { self.propagator_share } else { 0 };
            self.propagator_share = floor.max(share);
            self.conflicts = search.conflicts;
            self.propagator_conflicts = search.propagator_conflicts;
        }
    }

    /// Measures how much longer the trail has grown. To be called as the conflicts double.
    pub fn measure_advance(&mut self, search: &Search) {
        let gain = self.depth.map(|before| search.depth - before);
        self.is_advancing = gain.is_some_and(|gain| gain > search.conflicts as usize);
        self.depth = Some(search.depth);
    }
}

/// What the SAT instance's ticks are estimated by.
#[derive(Clone, Copy, Default)]
pub(super) struct NativeScale {
    /// Zero until the native search has had enough conflicts to tell.
    pub ticks_per_conflict: u64,
    pub variables: usize,
}

impl NativeScale {
    pub fn of(search: &Search) -> NativeScale {
        let is_known = search.conflicts >= ENOUGH_CONFLICTS;
        let ticks_per_conflict = if is_known { search.work() / search.conflicts } else { 0 };
        NativeScale { ticks_per_conflict, variables: search.variables() }
    }
}
