//! Takes the atoms out of an unfounded set that only lengthen its nogood.

use super::candidate::Candidate;
use crate::encode::{Component, Lit};

/// How often an atom is tried, which keeps the pass linear.
const MAX_TRIES: u8 = 3;

#[derive(Default)]
pub(super) struct Shedding {
    in_set: Vec<bool>,
    /// For each rule with a head in the set, how many of its premises are in it.
    blockers: Vec<u32>,
    tries: Vec<u8>,
    pending: Vec<u32>,
}

impl Shedding {
    /// Removes atoms one by one, as long as the set stays unfounded, keeps an atom of the
    /// candidate, and gets no longer a nogood.
    pub fn shed(&mut self, component: &Component, candidate: &Candidate, set: &mut Vec<u32>) {
        self.in_set.resize(component.len(), false);
        self.tries.resize(component.len(), 0);
        self.blockers.resize(component.rules().len(), 0);
        let uses = |atom: usize| component.using[atom].iter().map(|entry| entry.0 as usize);
        let rules = |atom: usize| component.deriving[atom].iter().map(|&rule| rule as usize);
        let atoms = || set.iter().map(|&atom| atom as usize);
        for atom in atoms() {
            (self.in_set[atom], self.tries[atom]) = (true, 0);
            rules(atom).chain(uses(atom)).for_each(|rule| self.blockers[rule] = 0);
        }
        atoms().flat_map(uses).for_each(|rule| self.blockers[rule] += 1);

        let mut members = atoms().filter(|&atom| candidate.member[atom]).count();
        self.pending.clone_from(set);
        while let Some(atom) = self.pending.pop().map(|atom| atom as usize) {
            let left = members - usize::from(self.in_set[atom] && candidate.member[atom]);
            if left == 0 || !self.in_set[atom] || self.tries[atom] == MAX_TRIES {
                continue;
            }
            self.tries[atom] += 1;
            self.in_set[atom] = false;
            if !self.pays(component, candidate, atom) {
                self.in_set[atom] = true;
                continue;
            }
            members = left;
            uses(atom).for_each(|rule| self.blockers[rule] -= 1);
            let premises = rules(atom).flat_map(|rule| &component.premises[rule]);
            self.pending.extend(premises.filter(|&&premise| self.in_set[premise as usize]));
        }
        set.retain(|&atom| std::mem::take(&mut self.in_set[atom as usize]));
    }

    /// Judges the set without `atom`, which is unmarked but still counted among the blockers.
    fn pays(&self, component: &Component, candidate: &Candidate, atom: usize) -> bool {
        let outside =
            |rule: usize| component.heads[rule].iter().filter(|&&head| !self.in_set[head as usize]);
        let is_member = |head: &u32| candidate.member[*head as usize];
        let is_constant = |head: &u32| component.truth[*head as usize] == Lit::TRUE;
        let leaves_set = |rule: usize| outside(rule).count() == component.heads[rule].len();
        let mut growth = 0;
        for rule in component.using[atom].iter().map(|entry| entry.0 as usize) {
            if component.weights[rule].is_some() && !leaves_set(rule) {
                return false;
            }
            if self.blockers[rule] == 1 && !leaves_set(rule) {
                if candidate.is_active(rule) && !outside(rule).any(is_member) {
                    return false;
                }
                growth += i32::from(!outside(rule).any(is_constant));
            }
        }
        for rule in component.deriving[atom].iter().map(|&rule| rule as usize) {
            let others = || outside(rule).filter(|&&head| head as usize != atom);
            let was_listed = self.blockers[rule] == 0 && !others().any(is_constant);
            growth -= i32::from(was_listed && (leaves_set(rule) || is_constant(&(atom as u32))));
        }
        growth <= 0
    }
}
