//! The assumptions that a refutation needs.

use super::search::Search;

impl Search {
    /// After a refutation without [`require_one_of`](Self::require_one_of): sets of assumptions
    /// that cannot hold together with the first `given` ones, as positions after those. The first
    /// is that of the refutation. With `wants_more`, others follow that propagation reveals.
    pub fn cores(&mut self, given: usize, wants_more: bool) -> Vec<Vec<usize>> {
        let (failed, floor) = (self.constraints.trail.level() as usize, given as u32);
        if self.constraints.is_refuted || failed < given {
            return vec![Vec::new()];
        }
        self.final_analysis.start_series(&self.constraints);
        // Those that fail are passed over, so levels and positions part ways.
        let (mut cores, mut positions) = (Vec::new(), Vec::from_iter(0..failed - given));
        for at in failed..if wants_more { self.assumptions.len() } else { failed + 1 } {
            let (assumption, level) = (self.assumptions[at], self.constraints.trail.level());
            positions.push(at - given);
            let levels = if self.constraints.trail.is_false(assumption) {
                let others = self.final_analysis.trace(&mut self.constraints, &[assumption], floor);
                others.map(|others| [others, vec![level + 1]].concat())
            } else {
                self.constraints.trail.decide(assumption);
                let Err(conflict) = self.constraints.propagate() else { continue };
                self.constraints.spell_out(conflict, &mut self.conflict);
                self.final_analysis.trace(&mut self.constraints, &self.conflict, floor)
            };
            let position = |level: &u32| positions[(level - floor - 1) as usize];
            cores.extend(levels.map(|levels| levels.iter().map(position).collect()));
            positions.pop();
            self.backtrack(level);
        }
        self.backtrack(failed as u32);
        cores
    }
}
