//! What the search does at a conflict: it learns a clause, jumps back, and asserts the clause.

use super::arena::Usage;
use super::literal::Lit;
use super::reduce::grace;
use super::restarts::Mode;
use super::search::Search;
use super::trail::{Conflict, Reason};

impl Search {
    pub(super) fn learn(&mut self, conflict: Conflict) {
        if self.has_integers() {
            return self.learn_with_integers(conflict);
        }
        self.constraints.spell_out(conflict, &mut self.conflict);
        self.analyse(conflict.reason);
    }

    /// The same for the conflict that is spelt out, and that comes from `source`.
    pub(super) fn analyse(&mut self, source: Reason) {
        if self.has_integers() {
            return self.analyse_with_integers(source);
        }
        let trail = &self.constraints.trail;
        let level = self.conflict.iter().map(|&lit| trail.level_of(lit)).max().unwrap_or(0);
        self.enter_conflict(level, source);
        if level == 0 {
            return;
        }
        self.analysis.shrinks = self.conflicts >= self.tuning.schedule.first_shrinking;
        self.analysis.learn(&mut self.constraints, &self.conflict);
        let is_direct = matches!(source, Reason::Propagator(..));
        self.propagator_conflicts += u64::from(is_direct || self.analysis.has_used_propagator);
        self.analysis.involved.iter().for_each(|lit| self.decisions.bump(lit.var()));
        self.constraints.trail.ticks += 2 * self.analysis.involved.len() as u64;
        let jump =
            self.analysis.clause.get(1).map_or(0, |&lit| self.constraints.trail.level_of(lit));
        self.leave_conflict(level, jump, self.analysis.glue);
        self.assert_clause(self.analysis.glue);
    }

    /// Counts a conflict and goes back to its level. One on level 0 is a refutation.
    #[inline]
    pub(super) fn enter_conflict(&mut self, level: u32, source: Reason) {
        self.conflicts += 1;
        let trail = &self.constraints.trail;
        self.depth = self.depth.max(trail.len());
        if level == 0 {
            self.constraints.is_refuted = true;
            return;
        }
        let consistent = &trail.literals()[..trail.end_of(level - 1)];
        self.rephasing.count_conflict(consistent);
        if self.restarts.mode == Mode::Stable {
            self.decisions.offer_target(consistent);
        }
        if let Reason::Clause(clause) = source {
            self.analysis.note_use(&mut self.constraints, clause);
        }
        self.backtrack(level);
    }

    /// Counts a learnt clause, and jumps back from the conflict's level to the clause's next.
    #[inline]
    pub(super) fn leave_conflict(&mut self, level: u32, jump: u32, glue: u32) {
        self.decisions.decay(self.restarts.mode);
        self.restarts.count_conflict(glue);
        self.reductions.count_conflict();
        self.rounds.count_conflict();
        // A long jump would mostly redo the same decisions. The literal is then asserted later
        // than it could be, which may cost a propagation, but the clause still sees its conflicts.
        let is_long = jump > 0 && level - jump > self.tuning.longest_jump;
        self.backtrack(if is_long { level - 1 } else { jump });
    }

    /// Adds the clause of the analysis, and makes its first literal true.
    #[inline]
    pub(super) fn assert_clause(&mut self, glue: u32) {
        let (clause, glue) = (&self.analysis.clause, glue.min(u8::MAX.into()) as u8);
        let usage = Usage { glue, used: grace(glue), is_vivified: false };
        let reason = match clause[..] {
            [_] => Reason::None,
            _ => self.constraints.clauses.add(clause, usage),
        };
        self.lemmas.extend(<[Lit; 2]>::try_from(&clause[..]));
        self.constraints.trail.assign(clause[0], reason);
    }
}
