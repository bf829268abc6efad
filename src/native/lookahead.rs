//! Picks a variable to split a problem on, by propagating both of its values (Heule, Kullmann,
//! Wieringa and Biere, "Cube and Conquer").

use super::literal::Lit;
use super::search::Search;

/// Only so many of the most active candidates are tried.
const PROBES: usize = 48;

impl Search {
    /// The position of the open candidate that shortens both halves most. This gives up the trail.
    pub fn look_ahead(&mut self, assumptions: &[Lit], candidates: &[Lit]) -> Option<usize> {
        self.backtrack(0);
        assumptions.iter().chain(candidates).for_each(|lit| self.freeze(lit.var()));
        self.constraints.propagate_facts();
        if self.constraints.is_refuted {
            return None;
        }
        let is_consistent = assumptions.iter().all(|&lit| self.try_out(lit));
        let best = if is_consistent { self.best_candidate(candidates) } else { None };
        self.backtrack(0);
        best
    }

    /// Opens a level for a literal. Returns false if that fails.
    fn try_out(&mut self, lit: Lit) -> bool {
        if self.constraints.trail.is_false(lit) {
            return false;
        }
        self.constraints.trail.decide(lit);
        self.constraints.propagate().is_ok()
    }

    /// How many literals follow from one, unless it fails.
    fn gain(&mut self, lit: Lit) -> Option<usize> {
        let (level, before) = (self.constraints.trail.level(), self.constraints.trail.len());
        let gain = self.try_out(lit).then(|| self.constraints.trail.len() - before);
        self.backtrack(level);
        gain
    }

    fn best_candidate(&mut self, candidates: &[Lit]) -> Option<usize> {
        let activity = |&at: &usize| self.decisions.priority(candidates[at]).activity;
        let mut open = Vec::from_iter(0..candidates.len());
        open.retain(|&at| self.constraints.trail.is_open(candidates[at]));
        open.sort_by(|a, b| activity(b).total_cmp(&activity(a)));
        // A candidate with a value that fails would leave one half empty.
        let scored = open
            .into_iter()
            .filter_map(|at| Some((self.gain(candidates[at])? * self.gain(!candidates[at])?, at)));
        scored.take(PROBES).min_by_key(|&(score, _)| std::cmp::Reverse(score)).map(|best| best.1)
    }
}
