//! Takes the atoms out of an unfounded set that only lengthen its nogood.

use super::candidate::Candidate;
use crate::encode::{ByAtom, ByRule, Component, Lit, LocalAtom, LocalRule};

/// How often an atom is tried, which keeps the pass linear.
const MAX_TRIES: u8 = 3;

#[derive(Default)]
pub(super) struct Shrinker {
    in_set: ByAtom<bool>,
    /// For each rule with a head in the set, how many of its premises are in it.
    blockers: ByRule<u32>,
    tries: ByAtom<u8>,
    pending: Vec<LocalAtom>,
}

impl Shrinker {
    /// Removes atoms one by one, as long as the set stays unfounded, keeps an atom of the
    /// candidate, and gets no longer a nogood.
    pub fn shrink(
        &mut self,
        component: &Component,
        candidate: &Candidate,
        set: &mut Vec<LocalAtom>,
    ) {
        self.in_set.resize(component.len(), false);
        self.tries.resize(component.len(), 0);
        self.blockers.resize(component.rules().len(), 0);
        let uses = |atom| component.users(atom);
        let rules = |atom: LocalAtom| component.deriving[atom].iter().copied();
        let atoms = || set.iter().copied();
        for atom in atoms() {
            (self.in_set[atom], self.tries[atom]) = (true, 0);
            rules(atom).chain(uses(atom)).for_each(|rule| self.blockers[rule] = 0);
        }
        atoms().flat_map(uses).for_each(|rule| self.blockers[rule] += 1);

        let mut members = atoms().filter(|&atom| candidate.member[atom]).count();
        self.pending.clone_from(set);
        while let Some(atom) = self.pending.pop() {
            let left = members - usize::from(self.in_set[atom] && candidate.member[atom]);
            if left == 0 || !self.in_set[atom] || self.tries[atom] == MAX_TRIES {
                continue;
            }
            self.tries[atom] += 1;
            self.in_set[atom] = false;
            if !self.is_removable(component, candidate, atom) {
                self.in_set[atom] = true;
                continue;
            }
            members = left;
            uses(atom).for_each(|rule| self.blockers[rule] -= 1);
            let premises = rules(atom).flat_map(|rule| &component.premises[rule]);
            self.pending.extend(premises.filter(|&&premise| self.in_set[premise]));
        }
        set.retain(|&atom| self.in_set[atom]);
        set.iter().for_each(|&atom| self.in_set[atom] = false);
    }

    /// Whether the set is unfounded without `atom`, and its nogood no longer. The atom is unmarked
    /// already, but still counted among the blockers.
    fn is_removable(&self, component: &Component, candidate: &Candidate, atom: LocalAtom) -> bool {
        let outside =
            |rule: LocalRule| component.heads[rule].iter().filter(|&&head| !self.in_set[head]);
        let is_member = |head: &LocalAtom| candidate.member[*head];
        let is_constant = |head: &LocalAtom| component.truth[*head] == Lit::TRUE;
        let leaves_set = |rule: LocalRule| outside(rule).count() == component.heads[rule].len();
        let mut growth = 0;
        for rule in component.users(atom) {
            if component.has_weights(rule) && !leaves_set(rule) {
                return false;
            }
            if self.blockers[rule] == 1 && !leaves_set(rule) {
                if candidate.is_active(rule) && !outside(rule).any(is_member) {
                    return false;
                }
                growth += i32::from(!outside(rule).any(is_constant));
            }
        }
        for &rule in &component.deriving[atom] {
            let others = || outside(rule).filter(|&&head| head != atom);
            let was_listed = self.blockers[rule] == 0 && !others().any(is_constant);
            growth -= i32::from(was_listed && (leaves_set(rule) || is_constant(&atom)));
        }
        growth <= 0
    }
}
