//! From a smaller model to unfounded sets that make short nogoods.
//!
//! All that the smaller model lacks is unfounded, but its nogood lists every rule that could
//! support any part of it. So only parts that are unfounded by themselves are kept.

use super::candidate::Candidate;
use super::shed::Shedding;
use crate::encode::{Component, LONG_SUM, Lit};
use crate::structure::{membership, strongly_connected};
use crate::table::Table;

#[derive(Default)]
pub(super) struct Unfounded {
    /// The whole unfounded set, and each atom's position in it.
    whole: Vec<u32>,
    position: Vec<Option<u32>>,
    /// For each atom, the number of its rules that have no premise in the whole set.
    unblocked: Vec<u32>,
    is_blocked: Vec<bool>,
    part: Vec<u32>,
    in_part: Vec<bool>,
    choices: Vec<usize>,
    graph: Table<u32>,
    shedding: Shedding,
    /// The result, each set sorted.
    pub sets: Table<u32>,
}

impl Unfounded {
    pub fn find(&mut self, component: &Component, candidate: &Candidate, smaller: &[bool]) {
        let lacks = |atom: usize| candidate.member[atom] && !smaller[atom];
        self.sets.truncate(0);
        self.whole.clear();
        self.whole.extend((0..component.len() as u32).filter(|&atom| lacks(atom as usize)));
        let has_long_sum = || component.weights.iter().flatten().any(|w| w.inside.len() > LONG_SUM);
        if (component.k > 0 || has_long_sum()) && candidate.member.contains(&false) {
            self.add_dependents(component, candidate);
        }
        self.position.resize(component.len(), None);
        self.whole.iter().zip(0..).for_each(|(&atom, at)| self.position[atom as usize] = Some(at));
        match component.hub.filter(|&hub| lacks(hub) && component.truth[hub] == Lit::TRUE) {
            Some(hub) => self.find_cone(component, candidate, hub),
            None => self.find_sinks(component, candidate),
        }
        self.whole.iter().for_each(|&atom| self.position[atom as usize] = None);
    }

    /// Adds the atoms outside the candidate that no rule derives without the set. Otherwise they
    /// would count as supports, and the next candidate would only make one of them true.
    fn add_dependents(&mut self, component: &Component, candidate: &Candidate) {
        self.unblocked.clear();
        self.unblocked.extend(component.deriving.rows().map(|rules| rules.len() as u32));
        self.is_blocked.clear();
        self.is_blocked.resize(component.rules().len(), false);
        let mut next = 0;
        while let Some(&atom) = self.whole.get(next) {
            next += 1;
            for rule in component.using[atom as usize].iter().map(|entry| entry.0 as usize) {
                if component.weights[rule].is_some()
                    || std::mem::replace(&mut self.is_blocked[rule], true)
                {
                    continue;
                }
                for &head in
                    component.heads[rule].iter().filter(|&&a| !candidate.member[a as usize])
                {
                    self.unblocked[head as usize] -= 1;
                    self.whole.extend((self.unblocked[head as usize] == 0).then_some(head));
                }
            }
        }
    }

    /// The part that keeps `root` unfounded: one premise of each rule that the whole set blocks.
    fn find_cone(&mut self, component: &Component, candidate: &Candidate, root: usize) {
        let Unfounded { position, part, in_part, choices, .. } = self;
        in_part.clear();
        in_part.resize(component.len(), false);
        in_part[root] = true;
        part.clear();
        part.push(root as u32);
        let blockers = |rule: usize| {
            component.premises[rule].iter().copied().filter(|&p| position[p as usize].is_some())
        };
        let mut next = 0;
        // A rule with several blockers waits, since other rules may bring in one of them.
        while next < part.len() || !choices.is_empty() {
            if let Some(&atom) = part.get(next) {
                next += 1;
                for rule in component.deriving[atom as usize].iter().map(|&rule| rule as usize) {
                    if component.weights[rule].is_none() && blockers(rule).nth(1).is_some() {
                        choices.push(rule);
                    } else {
                        part.extend(
                            blockers(rule)
                                .filter(|&p| !std::mem::replace(&mut in_part[p as usize], true)),
                        );
                    }
                }
            } else if let Some(rule) = choices.pop() {
                let cost = |&p: &u32| {
                    let p = p as usize;
                    (!in_part[p], candidate.member[p], component.deriving[p].len())
                };
                let cheapest = blockers(rule).min_by_key(cost);
                part.extend(
                    cheapest.filter(|&p| !std::mem::replace(&mut in_part[p as usize], true)),
                );
            }
        }
        self.keep_part(component, candidate);
    }

    /// The strongly connected parts that need no other part to be unfounded.
    fn find_sinks(&mut self, component: &Component, candidate: &Candidate) {
        // An atom points to the premises that keep its rules from supporting it. Without head
        // cycles only the active rules of true atoms count, which gives more and smaller sets.
        self.graph.truncate(0);
        for &atom in &self.whole {
            let rules = component.deriving[atom as usize].iter().map(|&rule| rule as usize);
            let all_count = component.k > 0 || !candidate.member[atom as usize];
            let relevant = rules.filter(|&rule| all_count || candidate.is_active(rule));
            let premises = relevant.flat_map(|rule| &component.premises[rule]);
            self.graph.push(premises.filter_map(|&premise| self.position[premise as usize]));
        }
        let parts = strongly_connected(&self.graph);
        let part_of = membership(&parts, self.whole.len());
        for (members, part) in parts.rows().zip(0..) {
            let mut targets = members.iter().flat_map(|&member| &self.graph[member as usize]);
            if targets.all(|&target| part_of[target as usize] == part) {
                self.part.clear();
                self.part.extend(members.iter().map(|&member| self.whole[member as usize]));
                self.keep_part(component, candidate);
            }
        }
    }

    fn keep_part(&mut self, component: &Component, candidate: &Candidate) {
        self.part.sort_unstable();
        if component.k > 0 {
            self.shedding.shed(component, candidate, &mut self.part);
        }
        self.sets.push(self.part.iter().copied());
    }
}
