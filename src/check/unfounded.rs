//! From a smaller model to unfounded sets that make short nogoods.
//!
//! All that the smaller model lacks is unfounded, but its nogood lists every rule that could
//! support any part of it. So only parts that are unfounded by themselves are kept.

use super::candidate::Candidate;
use super::shrink::Shrinker;
use crate::encode::{ByAtom, ByRule, Component, Lit, LocalAtom, LocalRule};
use crate::structure::{membership, strongly_connected};
use crate::table::Table;

#[derive(Default)]
pub(super) struct Unfounded {
    /// The whole unfounded set, and each atom's position in it.
    whole: Vec<LocalAtom>,
    position: ByAtom<Option<u32>>,
    /// For each atom, the number of its rules that have no premise in the whole set.
    unblocked: ByAtom<u32>,
    is_blocked: ByRule<bool>,
    part: Vec<LocalAtom>,
    in_part: ByAtom<bool>,
    choices: Vec<LocalRule>,
    graph: Table<u32>,
    shrinker: Shrinker,
    /// The result, each set sorted.
    pub sets: Table<LocalAtom>,
}

impl Unfounded {
    /// A weight body with more premises than `long_sum` asks for larger sets.
    pub fn find(
        &mut self,
        component: &Component,
        candidate: &Candidate,
        smaller: &ByAtom<bool>,
        long_sum: usize,
    ) {
        let lacks = |atom: LocalAtom| candidate.member[atom] && !smaller[atom];
        self.sets.truncate(0);
        self.whole.clear();
        self.whole.extend(component.atoms().filter(|&atom| lacks(atom)));
        if (component.k > 0 || component.longest_sum() > long_sum)
            && candidate.member.contains(&false)
        {
            self.add_dependents(component, candidate);
        }
        self.position.resize(component.len(), None);
        self.whole.iter().zip(0..).for_each(|(&atom, at)| self.position[atom] = Some(at));
        match component.saturation_atom.filter(|&saturation_atom| {
            lacks(saturation_atom) && component.truth[saturation_atom] == Lit::TRUE
        }) {
            Some(saturation_atom) => self.find_cone(component, candidate, saturation_atom),
            None => self.find_sinks(component, candidate),
        }
        self.whole.iter().for_each(|&atom| self.position[atom] = None);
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
            for rule in component.users(atom) {
                if component.has_weights(rule) || self.is_blocked[rule] {
                    continue;
                }
                self.is_blocked[rule] = true;
                for &head in component.heads[rule].iter().filter(|&&a| !candidate.member[a]) {
                    self.unblocked[head] -= 1;
                    if self.unblocked[head] == 0 {
                        self.whole.push(head);
                    }
                }
            }
        }
    }

    /// The part that keeps `root` unfounded: one premise of each rule that the whole set blocks.
    fn find_cone(&mut self, component: &Component, candidate: &Candidate, root: LocalAtom) {
        let Unfounded { position, part, in_part, choices, .. } = self;
        in_part.clear();
        in_part.resize(component.len(), false);
        in_part[root] = true;
        part.clear();
        part.push(root);
        let blockers = |rule: LocalRule| {
            component.premises[rule].iter().copied().filter(|&p| position[p].is_some())
        };
        let mut next = 0;
        // A rule with several blockers waits, since other rules may bring in one of them.
        while next < part.len() || !choices.is_empty() {
            if let Some(&atom) = part.get(next) {
                next += 1;
                for &rule in &component.deriving[atom] {
                    if !component.has_weights(rule) && blockers(rule).nth(1).is_some() {
                        choices.push(rule);
                    } else {
                        part.extend(
                            blockers(rule).filter(|&p| !std::mem::replace(&mut in_part[p], true)),
                        );
                    }
                }
            } else if let Some(rule) = choices.pop() {
                let cost = |&p: &LocalAtom| {
                    (!in_part[p], candidate.member[p], component.deriving[p].len())
                };
                let cheapest = blockers(rule).min_by_key(cost);
                part.extend(cheapest.filter(|&p| !std::mem::replace(&mut in_part[p], true)));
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
            let rules = component.deriving[atom].iter().copied();
            let all_count = component.k > 0 || !candidate.member[atom];
            let relevant = rules.filter(|&rule| all_count || candidate.is_active(rule));
            let premises = relevant.flat_map(|rule| &component.premises[rule]);
            self.graph.push(premises.filter_map(|&premise| self.position[premise]));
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
            self.shrinker.shrink(component, candidate, &mut self.part);
        }
        self.sets.push(self.part.iter().copied());
    }
}
