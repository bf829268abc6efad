//! The search one step at a time, for a caller that reads the trail and adds clauses in between.
//!
//! No variable may be eliminated meanwhile.

use super::arena::Usage;
use super::literal::{Lit, Var};
use super::reduce::grace;
use super::search::Search;
use super::trail::{Conflict, Reason};
use std::cmp::Reverse;

/// How much of the trail has stayed since some moment.
#[derive(Clone, Copy)]
pub(crate) struct Kept {
    pub level: u32,
    pub len: usize,
}

impl Kept {
    pub(super) const ALL: Kept = Kept { level: u32::MAX, len: usize::MAX };
}

/// What has to wait for a backjump, since the caller still reads the trail.
#[derive(Default)]
pub(crate) struct Postponed {
    conflict: Option<Conflict>,
    clauses: Vec<PostponedClause>,
    has_false_clause: bool,
}

struct PostponedClause {
    literals: Vec<Lit>,
    is_locked: bool,
}

impl Postponed {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.conflict.is_none() && self.clauses.is_empty()
    }

    #[inline]
    pub fn has_conflict(&self) -> bool {
        self.conflict.is_some() || self.has_false_clause
    }
}

/// Reading the trail.
impl Search {
    #[inline]
    pub fn trail(&self) -> &[Lit] {
        self.constraints.trail.literals()
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        let trail = &self.constraints.trail;
        (!trail.is_open(lit)).then(|| trail.is_true(lit))
    }

    /// Where a literal that has a value is on the trail.
    #[inline]
    pub fn position(&self, lit: Lit) -> usize {
        self.constraints.trail.position(lit) as usize
    }

    #[inline]
    pub fn level(&self) -> u32 {
        self.constraints.trail.level()
    }

    /// Where a level from 1 on starts on the trail, unless its assumption was true already.
    #[inline]
    pub fn start_of(&self, level: u32) -> Option<usize> {
        let trail = &self.constraints.trail;
        let start = trail.end_of(level - 1);
        (start < trail.end_of(level)).then_some(start)
    }

    pub fn assumption_count(&self) -> usize {
        self.assumptions.len()
    }

    /// Whether there is no model, whatever is assumed.
    #[inline]
    pub fn is_refuted(&self) -> bool {
        self.constraints.is_refuted
    }

    /// What backtracking has left of the trail since the last call, if there was any.
    #[inline]
    pub fn take_kept(&mut self) -> Option<Kept> {
        (self.kept.level < u32::MAX).then(|| std::mem::replace(&mut self.kept, Kept::ALL))
    }
}

impl Search {
    /// Counts the caller's steps as [work](Self::work).
    #[inline]
    pub fn charge(&mut self, ticks: u64) {
        self.constraints.trail.ticks += ticks;
    }

    /// Gives up the trail, and propagates on level 0.
    pub fn propagate_facts(&mut self) {
        self.constraints().propagate_facts();
    }

    /// Has models give values to all variables from `first` on, even to the switches.
    pub fn decide_all_from(&mut self, first: usize) {
        for var in crate::index::keys::<Var>(first..self.variables()) {
            if !self.decisions.is_decided(var) {
                self.make_decided(var);
            }
        }
    }

    /// What the heuristic would decide next, if the next level is its to open.
    #[inline]
    pub fn next_choice(&mut self) -> Option<Lit> {
        let trail = &mut self.constraints.trail;
        let level = trail.level() as usize;
        let is_open = |clause: &Vec<Lit>| !clause.iter().any(|&lit| trail.is_true(lit));
        if level < self.assumptions.len()
            || level == self.assumptions.len() && self.one_of.as_ref().is_some_and(is_open)
        {
            return None;
        }
        self.domain.update(trail, &mut self.decisions);
        let var = self.decisions.next_variable(trail)?;
        Some(self.phase(var))
    }

    /// Decides an open literal in place of the [next choice](Self::next_choice).
    pub fn choose(&mut self, lit: Lit) {
        self.choices += 1;
        self.constraints.trail.decide(lit);
    }

    /// Propagates without a backjump. Returns false if one is due.
    pub fn propagate_or_postpone(&mut self, postponed: &mut Postponed) -> bool {
        if postponed.is_empty() {
            postponed.conflict = self.constraints.propagate().err();
        }
        postponed.is_empty()
    }

    /// Adds a clause without a backjump. Returns false if one is due, because the clause is false
    /// or implies a literal on a lower level. It may be forgotten unless it `is_locked`.
    pub fn add_or_postpone(
        &mut self,
        mut literals: Vec<Lit>,
        is_locked: bool,
        postponed: &mut Postponed,
    ) -> bool {
        let is_needed = self.order_for_watching(&mut literals);
        if !is_needed {
            return postponed.is_empty();
        }
        let trail = &self.constraints.trail;
        let is_false = literals.first().is_none_or(|&first| trail.is_false(first));
        let needs_backjump = match literals[..] {
            [] => true,
            [_] => trail.level() > 0,
            [first, second, ..] => {
                is_false
                    || trail.is_open(first)
                        && trail.is_false(second)
                        && trail.level_of(second) < trail.level()
            }
        };
        if needs_backjump || !postponed.is_empty() {
            postponed.has_false_clause |= is_false;
            postponed.clauses.push(PostponedClause { literals, is_locked });
            return false;
        }
        self.integrate(&literals, is_locked);
        true
    }

    /// Makes the backjumps that were postponed.
    pub fn resume(&mut self, postponed: &mut Postponed) {
        postponed.has_false_clause = false;
        if let Some(conflict) = postponed.conflict.take() {
            self.learn(conflict);
        }
        for PostponedClause { mut literals, is_locked } in postponed.clauses.drain(..) {
            let is_needed = !self.is_refuted() && self.order_for_watching(&mut literals);
            if is_needed {
                self.integrate(&literals, is_locked);
            }
        }
    }

    /// Drops what is false on level 0, and puts the true literals first, then the open ones, and
    /// then the false ones from the latest level on. Returns false if the clause always holds.
    fn order_for_watching(&mut self, clause: &mut Vec<Lit>) -> bool {
        self.charge(4 + clause.len() as u64);
        clause.sort_unstable();
        clause.dedup();
        let has_both_signs = clause.windows(2).any(|pair| pair[0] == !pair[1]);
        if has_both_signs || clause.iter().any(|&lit| self.fixed_value(lit) == Some(true)) {
            return false;
        }
        clause.retain(|&lit| self.fixed_value(lit).is_none());
        clause.sort_by_key(|&lit| match self.value(lit) {
            Some(true) => Reverse(u32::MAX),
            None => Reverse(u32::MAX - 1),
            Some(false) => Reverse(self.constraints.trail.level_of(lit)),
        });
        true
    }

    /// Adds a clause that is [in order](Self::order_for_watching), with any backjump that it takes.
    fn integrate(&mut self, clause: &[Lit], is_locked: bool) {
        let [first, second, ..] = *clause else {
            return self.constraints().add_clause(clause.iter().copied());
        };
        let trail = &self.constraints.trail;
        let level = |lit: Lit| trail.is_false(lit).then(|| trail.level_of(lit));
        let spanned = clause.chunk_by(|&a, &b| level(a).is_some() && level(a) == level(b)).count();
        let glue = (spanned - 1).clamp(1, u8::MAX.into()) as u8;
        let usage = match is_locked {
            true => Usage::default(),
            false => Usage { glue, used: grace(glue), is_vivified: false },
        };
        self.constraints.count += u64::from(is_locked);
        match (level(first), level(second)) {
            (Some(latest), next) => {
                // With one literal on the latest level, the analysis learns this very clause.
                if is_locked || next == Some(latest) {
                    self.constraints.clauses.add(clause, usage);
                }
                clause.clone_into(&mut self.conflict);
                self.analyse(Reason::None);
            }
            (None, Some(implying)) if trail.is_open(first) => {
                self.backtrack(implying);
                let reason = self.constraints.clauses.add(clause, usage);
                self.constraints.trail.assign(first, reason);
                self.reductions.count_conflict();
            }
            _ => {
                self.constraints.clauses.add(clause, usage);
                self.reductions.count_conflict();
            }
        }
    }
}
