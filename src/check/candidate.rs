//! A candidate as one component sees it, and the linear part of the check.

use super::reduct::Reduct;
use crate::encode::{Assignment, ByAtom, ByRule, Component, LocalAtom, LocalRule};

/// The rule is not in the reduct, or can never apply below the candidate.
const INACTIVE: i64 = i64::MAX;

#[derive(Default)]
pub(super) struct Candidate {
    /// Whether each atom is in M.
    pub member: ByAtom<bool>,
    /// For each rule, the weight that its premises must bring, or [`INACTIVE`].
    needed: ByRule<i64>,
    /// After [`derive`](Self::derive), the needed weight less that of the forced premises.
    missing: ByRule<i64>,
    /// The atoms that every model of the reduct inside M has.
    pub forced: ByAtom<bool>,
    queue: Vec<LocalAtom>,
    /// `missing` and `forced` as they were before a probe, which assumes one more atom.
    saved_missing: ByRule<i64>,
    saved_forced: ByAtom<bool>,
}

/// What the linear pass shows.
pub(super) enum Forced {
    /// The forced atoms are all of M, so M is minimal.
    Everything,
    /// The forced atoms are a smaller model.
    Model,
    /// A disjunction is left open.
    Undecided,
}

impl Candidate {
    /// Reads a new candidate. Returns whether it has the atoms of the one before and a reduct at
    /// least as strict, in which case it is minimal if that one was.
    pub fn load(&mut self, component: &Component, assignment: &Assignment) -> bool {
        let mut stricter = self.member.len() == component.len();
        self.member.resize(component.len(), false);
        self.needed.resize(component.rules().len(), INACTIVE);
        for (member, &truth) in self.member.iter_mut().zip(component.truth) {
            stricter &= std::mem::replace(member, assignment.holds(truth)) == *member;
        }
        for rule in component.rules() {
            let premises = &component.premises[rule];
            let is_member = |atom: &LocalAtom| self.member[*atom];
            let needed = if let Some(weights) = component.weights(rule) {
                let outside = weights.outside.iter().filter(|term| assignment.holds(term.0));
                let inside = premises.iter().zip(weights.inside).filter(|term| is_member(term.0));
                let needed = weights.bound - outside.map(|term| term.1).sum::<i64>();
                (inside.map(|term| term.1).sum::<i64>() >= needed).then_some(needed)
            } else {
                let enabled = component.conditions[rule].iter().all(|&lit| assignment.holds(lit));
                (enabled && premises.iter().all(is_member)).then_some(premises.len() as i64)
            };
            let needed = needed.unwrap_or(INACTIVE);
            stricter &= std::mem::replace(&mut self.needed[rule], needed) >= needed;
        }
        stricter
    }

    /// Whether the rule's body holds in M.
    #[inline]
    pub fn is_active(&self, rule: LocalRule) -> bool {
        self.needed[rule] != INACTIVE
    }

    /// Finds the forced atoms, by the rules that have only one head atom in M. In a component
    /// without head cycles, that is the whole check.
    pub fn derive(&mut self, component: &Component) -> Forced {
        self.missing.clone_from(&self.needed);
        self.forced.clear();
        self.forced.resize(component.len(), false);
        for rule in component.rules() {
            if self.missing[rule] <= 0 {
                self.fire(component, rule);
            }
        }
        self.propagate(component);
        debug_assert!(component.atoms().all(|atom| self.member[atom] || !self.forced[atom]));
        if self.forced == self.member {
            Forced::Everything
        } else if component.k > 0
            && component.rules().any(|r| self.missing[r] <= 0 && self.is_open(component, r))
        {
            Forced::Undecided
        } else {
            Forced::Model
        }
    }

    /// Whether a model of the reduct that has `atom` is all of M. Follows [`derive`](Self::derive).
    pub fn is_saturated_by(&mut self, component: &Component, atom: LocalAtom) -> bool {
        if !self.is_doubtful(atom) {
            return false;
        }
        self.saved_missing.clone_from(&self.missing);
        self.saved_forced.clone_from(&self.forced);
        self.forced[atom] = true;
        self.queue.push(atom);
        self.propagate(component);
        std::mem::swap(&mut self.missing, &mut self.saved_missing);
        std::mem::swap(&mut self.forced, &mut self.saved_forced);
        self.saved_forced == self.member
    }

    fn propagate(&mut self, component: &Component) {
        while let Some(atom) = self.queue.pop() {
            for &(rule, at) in &component.using[atom] {
                let weight = component.weights(rule).map_or(1, |w| w.inside[at as usize]);
                self.missing[rule] -= weight;
                if (1 - weight..=0).contains(&self.missing[rule]) {
                    self.fire(component, rule);
                }
            }
        }
    }

    fn fire(&mut self, component: &Component, rule: LocalRule) {
        let mut heads = component.heads[rule].iter().filter(|&&atom| self.member[atom]);
        if let (Some(&atom), None) = (heads.next(), heads.next())
            && !self.forced[atom]
        {
            self.forced[atom] = true;
            self.queue.push(atom);
        }
    }

    /// Whether the rule is active, and not satisfied by a forced head atom.
    fn is_open(&self, component: &Component, rule: LocalRule) -> bool {
        self.is_active(rule) && !component.heads[rule].iter().any(|&atom| self.forced[atom])
    }

    /// Whether these atoms are a proper subset of M.
    pub fn exceeds(&self, atoms: &ByAtom<bool>) -> bool {
        *atoms != self.member && atoms.iter().zip(&self.member).all(|(atom, member)| atom <= member)
    }

    /// Whether the atom is in M but not forced.
    #[inline]
    pub fn is_doubtful(&self, atom: LocalAtom) -> bool {
        self.member[atom] && !self.forced[atom]
    }

    /// Writes the open rules, in the given order, over the doubtful atoms. `numbers` gets the
    /// number that each of those has in the reduct.
    pub fn reduce(
        &self,
        component: &Component,
        order: &[LocalRule],
        numbers: &mut ByAtom<u32>,
        reduct: &mut Reduct,
    ) {
        reduct.clear();
        numbers.resize(component.len(), 0);
        for backdoor in [true, false] {
            reduct.k = reduct.atoms;
            for atom in component
                .atoms()
                .filter(|&a| self.is_doubtful(a) && component.in_backdoor[a] == backdoor)
            {
                numbers[atom] = reduct.atoms as u32;
                reduct.atoms += 1;
            }
        }
        let renumber = |atom: &LocalAtom| self.is_doubtful(*atom).then(|| numbers[*atom]);
        for rule in order.iter().copied().filter(|&rule| self.is_open(component, rule)) {
            let premises = &component.premises[rule];
            reduct.heads.push(component.heads[rule].iter().filter_map(renumber));
            reduct.premises.push(premises.iter().filter_map(renumber));
            reduct.sums.push(component.weights(rule).into_iter().flat_map(|weights| {
                let doubtful =
                    premises.iter().zip(weights.inside).filter(|term| renumber(term.0).is_some());
                [self.missing[rule]].into_iter().chain(doubtful.map(|term| *term.1))
            }));
        }
    }

    /// Adds the disabled rules that a smaller model can violate to the result of
    /// [`reduce`](Self::reduce). Weight bodies are left out.
    pub fn add_disabled(&self, component: &Component, numbers: &ByAtom<u32>, reduct: &mut Reduct) {
        let renumber = |atom: &LocalAtom| self.is_doubtful(*atom).then(|| numbers[*atom]);
        for rule in component.rules().filter(|&rule| !self.is_active(rule)) {
            let (heads, premises) = (&component.heads[rule], &component.premises[rule]);
            if !component.has_weights(rule)
                && premises.iter().all(|&atom| self.member[atom])
                && !heads.iter().any(|&atom| self.forced[atom])
            {
                reduct.disabled_heads.push(heads.iter().filter_map(renumber));
                reduct.disabled_premises.push(premises.iter().filter_map(renumber));
            }
        }
    }
}
