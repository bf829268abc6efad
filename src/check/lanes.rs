//! Runs MinCheck on a component: compiles the reduct of a candidate, and reads the witness back.

use super::candidate::Candidate;
use super::mincheck::{MinCheck, Subsets, Width};
use super::reduct::Reduct;
use crate::encode::{ByAtom, Component, LocalAtom, LocalRule};
use crate::index::Key;
use crate::structure::{membership, strongly_connected};
use crate::table::Table;

/// Which smaller model is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Witness {
    Any,
    /// One that violates few disabled rules, which takes a pass over those.
    Best,
}

#[derive(Default)]
pub(super) struct LaneCheck {
    order: Vec<LocalRule>,
    /// The number that each doubtful atom has in the reduct.
    numbers: ByAtom<u32>,
    reduct: Reduct,
    mincheck: MinCheck,
    model: Vec<bool>,
}

impl LaneCheck {
    pub fn new(component: &Component) -> LaneCheck {
        LaneCheck { order: dependency_order(component), ..LaneCheck::default() }
    }

    /// Whether one of the subsets gives a smaller model. If so, it is left in `smaller`.
    pub fn smaller_model(
        &mut self,
        component: &Component,
        candidate: &Candidate,
        subsets: Subsets,
        witness: Witness,
        smaller: &mut ByAtom<bool>,
    ) -> bool {
        let LaneCheck { order, numbers, reduct, mincheck, model } = self;
        candidate.reduce(component, order, numbers, reduct);
        if witness == Witness::Best {
            candidate.add_disabled(component, numbers, reduct);
        }
        let found = mincheck.smaller_model(reduct, subsets, Width::best(reduct, subsets), model);
        if found {
            smaller.clone_from(&candidate.forced);
            for atom in component.atoms().filter(|&atom| candidate.is_doubtful(atom)) {
                smaller[atom] = model[numbers[atom] as usize];
            }
        }
        found
    }
}

/// The rules, each after those that derive its premises as far as cycles allow.
///
/// Backdoor atoms are given, not derived. An atom that yields one by itself, as the saturating
/// atom does, mostly ends a lane, so nothing waits for it either.
fn dependency_order(component: &Component) -> Vec<LocalRule> {
    let target = |rule: LocalRule| {
        component.heads[rule].iter().copied().find(|&a| !component.in_backdoor[a])
    };
    let mut awaited: ByAtom<bool> = component.in_backdoor.iter().map(|&x| !x).collect();
    for rule in component.rules().filter(|&rule| target(rule).is_none()) {
        if let ([_], &[premise]) = (&component.heads[rule], &component.premises[rule]) {
            awaited[premise] = false;
        }
    }
    let mut graph = Table::<_, LocalAtom>::default();
    for rules in component.deriving.rows() {
        let premises = rules.iter().flat_map(|&rule| &component.premises[rule]);
        graph.push(premises.copied().filter(|&premise| awaited[premise]));
    }
    let rank = membership(&strongly_connected(&graph), component.len());
    let mut order = Vec::from_iter(component.rules());
    order.sort_by_cached_key(|&rule| target(rule).map_or(u32::MAX, |atom| rank[atom.position()]));
    order
}
