//! From a smaller model to unfounded sets that make short nogoods.
//!
//! All that the smaller model lacks is unfounded, but its nogood lists every rule that could
//! support any part of it. So the set is split into parts that are unfounded by themselves, and
//! each then sheds the atoms that only add such rules.

use super::candidate::Candidate;
use crate::encode::{Component, Lit};
use crate::structure::{membership, strongly_connected};
use crate::table::Table;

/// How often an atom is tried for shedding, which keeps that pass linear.
const MAX_TRIES: u8 = 3;

#[derive(Default)]
pub(super) struct Unfounded {
    /// Each atom's position in the set at hand.
    position: Vec<Option<u32>>,
    /// For each rule with a head in that set, how many of its premises are in it.
    blockers: Vec<u32>,
    tries: Vec<u8>,
    graph: Table<u32>,
    /// The result, each set sorted.
    pub sets: Table<u32>,
}

impl Unfounded {
    pub fn find(&mut self, component: &Component, candidate: &Candidate, smaller: &[bool]) {
        self.position.resize(component.len(), None);
        let lacking: Vec<u32> = (0..component.len() as u32)
            .filter(|&a| candidate.member[a as usize] && !smaller[a as usize])
            .collect();
        self.mark(&lacking);
        // An atom points to the premises that keep its rules from supporting it. Without head
        // cycles only the active rules count, which gives more and smaller sets.
        self.graph.truncate(0);
        let all = component.k > 0 && crate::tune("UALL", 1) == 1;
        for &atom in &lacking {
            let rules = component.deriving[atom as usize].iter().map(|&rule| rule as usize);
            let relevant = rules.filter(|&rule| all || candidate.is_active(rule));
            let premises = relevant.flat_map(|rule| &component.premises[rule]);
            self.graph.push(premises.filter_map(|&premise| self.position[premise as usize]));
        }
        lacking.iter().for_each(|&atom| self.position[atom as usize] = None);

        self.sets.truncate(0);
        let parts = strongly_connected(&self.graph);
        let part_of = membership(&parts, lacking.len());
        for (members, part) in parts.rows().zip(0..) {
            if members
                .iter()
                .flat_map(|&m| &self.graph[m as usize])
                .all(|&m| part_of[m as usize] == part)
            {
                let mut set: Vec<u32> =
                    members.iter().map(|&member| lacking[member as usize]).collect();
                set.sort_unstable();
                if crate::tune("SHED", 1) >= 1 + i64::from(component.k == 0) {
                    self.shed(component, candidate, &mut set);
                }
                self.sets.push(set);
            }
        }
    }

    fn mark(&mut self, set: &[u32]) {
        set.iter().zip(0..).for_each(|(&atom, at)| self.position[atom as usize] = Some(at));
    }

    fn contains(&self, atom: u32) -> bool {
        self.position[atom as usize].is_some()
    }

    /// Removes atoms one by one, as long as the set stays unfounded and its nogood gets no longer.
    fn shed(&mut self, component: &Component, candidate: &Candidate, set: &mut Vec<u32>) {
        self.mark(set);
        self.blockers.resize(component.rules().len(), 0);
        self.tries.resize(component.len(), 0);
        for &atom in set.iter() {
            self.tries[atom as usize] = 0;
            component.deriving[atom as usize]
                .iter()
                .for_each(|&rule| self.blockers[rule as usize] = 0);
            component.using[atom as usize]
                .iter()
                .for_each(|&(rule, _)| self.blockers[rule as usize] = 0);
        }
        for &(rule, _) in set.iter().flat_map(|&atom| &component.using[atom as usize]) {
            self.blockers[rule as usize] += 1;
        }
        let (mut pending, mut left) = (set.clone(), set.len());
        while let Some(atom) = pending.pop() {
            if left == 1 || !self.contains(atom) || self.tries[atom as usize] == MAX_TRIES {
                continue;
            }
            self.tries[atom as usize] += 1;
            let position = self.position[atom as usize].take();
            if !self.pays_to_shed(component, candidate, atom as usize) {
                self.position[atom as usize] = position;
                continue;
            }
            left -= 1;
            component.using[atom as usize]
                .iter()
                .for_each(|&(rule, _)| self.blockers[rule as usize] -= 1);
            let rules = component.deriving[atom as usize].iter().map(|&rule| rule as usize);
            pending.extend(
                rules.flat_map(|rule| &component.premises[rule]).filter(|&&p| self.contains(p)),
            );
        }
        set.retain(|&atom| self.position[atom as usize].take().is_some());
    }

    /// Judges the set without `atom`, which is unmarked but still counted among the blockers.
    fn pays_to_shed(&self, component: &Component, candidate: &Candidate, atom: usize) -> bool {
        let outside =
            |rule: usize| component.heads[rule].iter().filter(|&&head| !self.contains(head));
        let is_constant = |head: &u32| component.truth[*head as usize] == Lit::TRUE;
        let leaves_set = |rule: usize| outside(rule).count() == component.heads[rule].len();
        let mut growth = 0;
        for rule in component.using[atom].iter().map(|entry| entry.0 as usize) {
            if component.weights[rule].is_some() && !leaves_set(rule) {
                return false;
            }
            if self.blockers[rule] == 1 && !leaves_set(rule) {
                if candidate.is_active(rule)
                    && !outside(rule).any(|&head| candidate.member[head as usize])
                {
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
