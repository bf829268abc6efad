//! "Is there a smaller model of the reduct?" as a circuit.
//!
//! This is MinCheck with the subset X_1 left open: backdoor atoms are inputs, and each other atom
//! is the gate that says a rule derives it. So the two atoms of a guess share a variable, and
//! equal derivations share a gate.

use super::circuit::Circuit;
use super::component::{ByAtom, Component, LocalAtom, LocalRule};
use super::literal::Lit;
use super::sum::Sum;
use crate::structure::strongly_connected;
use crate::table::Table;

/// The smaller model that a question is about.
pub(crate) struct Kept {
    /// Whether it has each atom.
    pub gates: ByAtom<Lit>,
    /// The atoms whose gates are inputs, in ascending order.
    pub guessed: Vec<LocalAtom>,
}

/// Requires a smaller model. With a `saturation_atom`, that lacks this atom of the candidate.
///
/// `settled` gives the other atoms whose value is known. `read` stands in for a gate of the
/// candidate. It may hold where that gate does not, which only makes a smaller model harder to find.
pub(crate) fn require_smaller_model(
    circuit: &mut Circuit,
    component: &Component,
    saturation_atom: Option<LocalAtom>,
    settled: impl Fn(LocalAtom) -> Option<bool>,
    read: impl FnMut(&mut Circuit, Lit) -> Lit,
) -> Kept {
    let value = |atom| if Some(atom) == saturation_atom { Some(false) } else { settled(atom) };
    let settled: ByAtom<Option<bool>> = component.atoms().map(value).collect();
    let kept = settled.iter().map(|value| Lit::TRUE.is(*value == Some(true))).collect();
    let mut question = Question { circuit, component, kept, read, body: Vec::new() };
    let guessed = question.derive(&settled);
    question.stay_inside(saturation_atom.is_some());
    Kept { gates: question.kept, guessed }
}

struct Question<'a, R> {
    circuit: &'a mut Circuit,
    component: &'a Component<'a>,
    kept: ByAtom<Lit>,
    read: R,
    body: Vec<Lit>,
}

impl<R: FnMut(&mut Circuit, Lit) -> Lit> Question<'_, R> {
    /// Returns the atoms that are guessed.
    fn derive(&mut self, settled: &ByAtom<Option<bool>>) -> Vec<LocalAtom> {
        let component = self.component;
        let is_derived = |atom: LocalAtom| settled[atom].is_none() && !component.in_backdoor[atom];
        let mut graph = Table::<_, LocalAtom>::default();
        for (atom, rules) in component.atoms().zip(component.deriving.rows()) {
            let rules = if is_derived(atom) { rules } else { &[] };
            graph.push(rules.iter().flat_map(|&rule| &component.premises[rule]).copied());
        }
        let parts = strongly_connected(&graph);
        let mut is_gate = component.by_atom(false);
        for members in parts.rows() {
            let is_acyclic = matches!(members, &[only] if !graph[only].contains(&only));
            for &atom in members {
                is_gate[atom] = is_acyclic && is_derived(atom);
                if settled[atom].is_none() && !is_gate[atom] {
                    self.kept[atom] = self.circuit.input();
                }
            }
        }
        let mut supports = Vec::new();
        for &atom in parts.items().iter().filter(|&&atom| is_gate[atom]) {
            for &rule in &component.deriving[atom] {
                self.gather_violation(rule);
                supports.push(self.circuit.and(self.body.iter().copied()));
            }
            self.kept[atom] = self.circuit.or(supports.drain(..));
        }
        for rule in component.rules() {
            if !component.heads[rule].iter().any(|&atom| is_gate[atom]) {
                self.gather_violation(rule);
                self.circuit.require(self.body.iter().map(|&lit| !lit));
            }
        }
        component.atoms().filter(|&atom| settled[atom].is_none() && !is_gate[atom]).collect()
    }

    /// Leaves gates in `body` that all hold when the rule applies and none of its head is kept.
    fn gather_violation(&mut self, rule: LocalRule) {
        let Question { circuit, component, kept, read, body } = self;
        let premises = component.premises[rule].iter().map(|&atom| kept[atom]);
        body.clear();
        if let Some(weights) = component.weights(rule) {
            let outside = weights.outside.iter().map(|&(gate, w)| (read(circuit, gate), w));
            let sum = Sum::new(premises.zip(weights.inside.iter().copied()).chain(outside));
            body.push(sum.at_least(circuit, weights.bound));
        } else {
            body.extend(premises);
            body.extend(component.conditions[rule].iter().map(|&gate| read(circuit, gate)));
        }
        body.extend(component.heads[rule].iter().map(|&atom| !kept[atom]));
    }

    /// The candidate is closed under normal rules, so only a disjunction can lead out of it.
    fn stay_inside(&mut self, is_proper: bool) {
        let Question { circuit, component, kept, read, body } = self;
        body.clear();
        for (atom, rules) in component.atoms().zip(component.deriving.rows()) {
            let is_guessed = rules.iter().any(|&rule| component.heads[rule].len() > 1);
            if is_guessed || !is_proper {
                let absent = read(circuit, !component.truth[atom]);
                circuit.require([!absent, !kept[atom]]);
                body.push(if is_proper { Lit::TRUE } else { circuit.and([!absent, !kept[atom]]) });
            }
        }
        if !is_proper {
            circuit.require(body.iter().copied());
        }
    }
}
