//! From a conflict to a learnt clause: the first unique implication point, then shrinking and
//! minimisation.

use super::arena::{ClauseRef, Usage};
use super::constraints::Constraints;
use super::literal::{ByVar, Lit};
use super::reduce::grace;
use super::trail::{Reason, Trail};
use std::collections::BinaryHeap;
use std::ops::Range;

/// Minimisation follows reasons no deeper than this.
const MAX_DEPTH: u32 = 100;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Mark {
    #[default]
    None,
    /// In the clause, or implied by literals that are.
    Covered,
    /// Known not to be implied by them.
    Needed,
}

/// Counts distinct levels.
#[derive(Default)]
struct LevelSet {
    stamps: Vec<u64>,
    stamp: u64,
}

impl LevelSet {
    /// Makes this the set of the levels of some literals, and returns its size.
    #[inline]
    fn fill(&mut self, literals: &[Lit], trail: &Trail) -> u32 {
        self.stamp += 1;
        if self.stamps.len() <= trail.level() as usize {
            self.stamps.resize(trail.level() as usize + 1, 0);
        }
        let mut insert = |lit: &Lit| {
            std::mem::replace(&mut self.stamps[trail.level_of(*lit) as usize], self.stamp)
                != self.stamp
        };
        literals.iter().map(|lit| u32::from(insert(lit))).sum()
    }

    #[inline]
    fn contains(&self, level: u32) -> bool {
        self.stamps[level as usize] == self.stamp
    }
}

#[derive(Default)]
pub(super) struct Analysis {
    /// The learnt clause: the asserting literal, and then one of the highest other level.
    pub clause: Vec<Lit>,
    /// The number of levels that the clause spans, beside that of the conflict.
    pub glue: u32,
    /// The literals that took part in the conflict.
    pub involved: Vec<Lit>,
    /// Whether a propagator has given one of the reasons.
    pub has_used_propagator: bool,
    /// Whether the literals of a level are replaced with one that implies them.
    pub shrinks: bool,
    marks: ByVar<Mark>,
    /// The other literals that have a mark.
    marked: Vec<Lit>,
    levels: LevelSet,
    /// For each of those levels, the first position on the trail that the clause has.
    earliest: Vec<u32>,
    /// The positions on the trail of the literals that wait to be resolved, all on one level.
    pending: BinaryHeap<u32>,
    /// The literals that shrinking has come by on that level.
    is_visited: ByVar<bool>,
    visited: Vec<Lit>,
    /// The reasons that are being read, innermost last.
    reasons: Vec<Lit>,
}

impl Analysis {
    /// Learns from a clause that is false, and has a literal on the current level.
    pub fn learn(&mut self, constraints: &mut Constraints, conflict: &[Lit]) {
        self.marks.resize(constraints.trail.variables(), Mark::None);
        self.is_visited.resize(constraints.trail.variables(), false);
        self.involved.clear();
        self.has_used_propagator = false;
        self.resolve(constraints, conflict);
        self.minimize(constraints);
        for lit in self.marked.drain(..).chain(self.involved.iter().copied()) {
            self.marks[lit.var()] = Mark::None;
        }
        let (trail, clause) = (&constraints.trail, &mut self.clause);
        clause[1..].reverse();
        self.glue = self.levels.fill(&clause[1..], trail);
    }

    /// Resolves along the trail until one literal of the current level is left.
    fn resolve(&mut self, constraints: &mut Constraints, conflict: &[Lit]) {
        self.clause.clear();
        self.clause.push(Lit::FALSE);
        self.reasons.extend(conflict);

        loop {
            let trail = &mut constraints.trail;
            trail.ticks += 4 + self.reasons.len() as u64;
            for lit in self.reasons.drain(..) {
                debug_assert!(trail.is_false(lit));
                let mark = &mut self.marks[lit.var()];
                if *mark == Mark::None && trail.level_of(lit) > 0 {
                    *mark = Mark::Covered;
                    self.involved.push(lit);
                    if trail.level_of(lit) == trail.level() {
                        self.pending.push(trail.position(lit));
                    } else {
                        self.clause.push(lit);
                    }
                }
            }
            let Some(latest) = self.pending.pop() else { return };
            let pivot = trail.literals()[latest as usize];
            if self.pending.is_empty() {
                self.clause[0] = !pivot;
                return;
            }
            let reason = trail.reason(pivot);
            match reason {
                Reason::Clause(clause) => self.note_use(constraints, clause),
                Reason::Propagator(..) => self.has_used_propagator = true,
                _ => {}
            }
            constraints.explain(reason, &mut self.reasons);
        }
    }

    /// Resets the `used` counter of a learnt clause whose literals all have values, and lowers its glue.
    #[inline]
    pub fn note_use(&mut self, constraints: &mut Constraints, clause: ClauseRef) {
        let arena = &mut constraints.clauses.arena;
        let usage = arena.usage(clause);
        if usage.glue > 2 {
            let levels = self.levels.fill(arena.literals(clause), &constraints.trail);
            let glue = u32::from(usage.glue).min(levels.max(2) - 1) as u8;
            arena.set_usage(clause, Usage { glue, used: grace(glue), ..usage });
        } else if usage.glue > 0 {
            arena.set_usage(clause, Usage { used: grace(usage.glue), ..usage });
        }
    }

    /// Replaces the literals of each level with one that implies them, or else drops those that
    /// the others imply. This leaves them in the order of the trail.
    fn minimize(&mut self, constraints: &mut Constraints) {
        let trail = &constraints.trail;
        self.clause[1..].sort_unstable_by_key(|&lit| trail.position(lit));
        self.levels.fill(&self.clause[1..], trail);
        self.earliest.resize(self.levels.stamps.len(), 0);
        let (mut start, mut kept, mut ticks) = (1, 1, self.clause.len() as u64);
        while let Some(&first) = self.clause.get(start) {
            let level = trail.level_of(first);
            let is_on_level = |lit: &&Lit| trail.level_of(**lit) == level;
            let end = start + self.clause[start..].iter().take_while(is_on_level).count();
            self.earliest[level as usize] = trail.position(first);
            let point = if self.shrinks && end - start > 1 {
                self.shrink(constraints, start..end, &mut ticks)
            } else {
                None
            };
            self.clause[kept] = point.unwrap_or(first);
            kept += 1;
            if let Some(point) = point {
                self.earliest[level as usize] = trail.position(point);
                self.marks[point.var()] = Mark::Covered;
                self.marked.push(point);
            } else {
                for at in start + 1..end {
                    let lit = self.clause[at];
                    self.clause[kept] = lit;
                    kept += usize::from(!self.is_implied(constraints, lit, 0, &mut ticks));
                }
            }
            start = end;
        }
        self.clause.truncate(kept);
        constraints.trail.ticks += ticks;
    }

    /// The unique implication point of the clause's literals on one level, if the way there needs
    /// no new literal of a lower one (Fleury and Biere, "Efficient All-UIP Learned Clause
    /// Minimization").
    fn shrink(&mut self, all: &Constraints, block: Range<usize>, ticks: &mut u64) -> Option<Lit> {
        let trail = &all.trail;
        let level = trail.level_of(self.clause[block.start]);
        self.reasons.extend(&self.clause[block]);
        let point = 'resolution: loop {
            *ticks += 4 + self.reasons.len() as u64;
            while let Some(lit) = self.reasons.pop() {
                if trail.level_of(lit) < level {
                    if !self.is_covered(all, lit, 0, ticks) {
                        break 'resolution None;
                    }
                } else if !self.is_visited[lit.var()] {
                    self.is_visited[lit.var()] = true;
                    self.visited.push(lit);
                    self.pending.push(trail.position(lit));
                }
            }
            let Some(latest) = self.pending.pop() else { break None };
            let lit = trail.literals()[latest as usize];
            if self.pending.is_empty() {
                break Some(!lit);
            }
            all.explain(trail.reason(lit), &mut self.reasons);
        };
        self.reasons.clear();
        self.pending.clear();
        for lit in self.visited.drain(..) {
            self.is_visited[lit.var()] = false;
            if point.is_some() {
                self.marks[lit.var()] = Mark::Covered;
                self.marked.push(lit);
            }
        }
        point
    }

    /// Whether the reason of a false literal is covered.
    fn is_implied(&mut self, all: &Constraints, lit: Lit, depth: u32, ticks: &mut u64) -> bool {
        *ticks += 2;
        match all.trail.reason(lit) {
            Reason::None => false,
            Reason::Binary(other) => self.is_covered(all, other, depth, ticks),
            Reason::Clause(clause) => {
                let others = &all.clauses.arena.literals(clause)[1..];
                others.iter().all(|&other| self.is_covered(all, other, depth, ticks))
            }
            reason @ Reason::Propagator(..) => {
                let start = self.reasons.len();
                all.explain(reason, &mut self.reasons);
                *ticks += (self.reasons.len() - start) as u64 / 4;
                let mut others = start..self.reasons.len();
                let covered = others.all(|at| self.is_covered(all, self.reasons[at], depth, ticks));
                self.reasons.truncate(start);
                covered
            }
        }
    }

    #[inline]
    fn is_covered(&mut self, all: &Constraints, lit: Lit, depth: u32, ticks: &mut u64) -> bool {
        match self.marks[lit.var()] {
            Mark::None => {}
            mark => return mark == Mark::Covered,
        }
        let level = all.trail.level_of(lit);
        if level == 0 || depth == MAX_DEPTH || !self.levels.contains(level) {
            return level == 0;
        }
        // What comes before the clause's literals of a level rests on the decision of that level.
        if all.trail.position(lit) < self.earliest[level as usize] {
            return false;
        }
        let is_covered = self.is_implied(all, lit, depth + 1, ticks);
        self.marks[lit.var()] = if is_covered { Mark::Covered } else { Mark::Needed };
        self.marked.push(lit);
        is_covered
    }
}
