//! What is left of positive loops and of edges, in a form that forgets how it came about.
//!
//! Clauses alone are no sound key for a component with loops, which must also say which true atoms
//! lack a derivation, and from what they can get one. Here a rule whose body is true, and which
//! waits for the derivation of one premise, dies and becomes a *path* from that premise to its head.
//!
//! An *entry* is an underived atom that a live rule can derive, and an *exit* is a premise of one.
//! The paths are kept transitively closed, and only from entries to entries and exits. A true atom
//! that is neither is dropped: some entry leads to it, and that has to be derived anyway. So two
//! assignments that join the atoms on their frontier alike leave the same residual, which makes the
//! cache a dynamic programme over connectivity.
//!
//! Edges use the same paths. A vertex is never derived, and a path back to it is a conflict.

use super::paths::Path;
use super::{Conflict, Residual};
use crate::count::formula::{ConstraintId, Role};
use crate::encode::{Lit, Node};

impl Residual<'_> {
    /// The live rules that can derive an atom. An entry has some.
    fn rules_for(&self, derivation: Node) -> impl Iterator<Item = ConstraintId> {
        let heads = self.formula.occurrences[derivation].iter().filter(|p| p.term.weight == 0);
        heads.map(|place| place.constraint).filter(|&rule| self.is_live(rule))
    }

    /// For a true atom, since the clause that ties any other to its derivation is live too.
    fn is_exit(&self, derivation: Node) -> bool {
        let mut places = self.formula.occurrences[derivation].iter();
        places.any(|place| place.term.weight > 0 && self.is_live(place.constraint))
    }

    /// Replaces a rule with one open term by paths, if that term is the derivation of a true atom.
    /// The completion has then made the head true.
    pub(super) fn contract(&mut self, rule: ConstraintId) -> Result<(), Conflict> {
        let formula = self.formula;
        if !self.is_live(rule) {
            return Ok(());
        }
        let mut variables = formula.variables(rule);
        let premise = variables.find(|&variable| self.is_open(variable)).expect("a term is open");
        let head = formula.constraints[rule].result.node();
        match formula.roles[premise] {
            Role::Derivation(truth) if self.value(truth) == Some(true) => {}
            Role::Vertex if premise == head || self.paths.sources(premise).contains(&head) => {
                return Err(Conflict);
            }
            Role::Vertex => {}
            _ => return Ok(()),
        }
        // No path that is added here starts at the head or ends at the premise unless it is
        // there already, so the two lists stay as they are.
        let (sources, targets) =
            (self.paths.sources(premise).len(), self.paths.targets(head).len());
        let is_entry = self.rules_for(premise).next().is_some();
        for source in 0..sources + usize::from(is_entry) {
            let from = if source < sources { self.paths.sources(premise)[source] } else { premise };
            for target in 0..targets {
                self.paths.add(Path { from, to: self.paths.targets(head)[target] });
            }
            self.paths.add(Path { from, to: head });
        }
        self.ticks += 4 * ((1 + sources) * (1 + targets)) as u64;
        self.kill(rule);
        Ok(())
    }

    /// Draws the consequences of what an atom or vertex has lost, and removes the paths that it needs
    /// no more.
    pub(super) fn settle(&mut self, derivation: Node) -> Result<(), Conflict> {
        self.ticks += 2;
        if !self.is_open(derivation) {
            return Ok(());
        }
        if self.paths.sources(derivation).is_empty() {
            return self.require_rule(derivation);
        }
        if self.rules_for(derivation).next().is_some() {
            return Ok(());
        }
        self.remove_paths_from(derivation);
        if !self.is_exit(derivation) {
            self.remove_paths_to(derivation);
            self.drop_variable(derivation);
        }
        Ok(())
    }

    /// An atom or vertex that no path leads to is false without a rule. If a true atom has only one,
    /// the conditions of that must hold.
    fn require_rule(&mut self, derivation: Node) -> Result<(), Conflict> {
        let formula = self.formula;
        let mut rules = self.rules_for(derivation);
        let (first, second) = (rules.next(), rules.next());
        drop(rules);
        match (formula.roles[derivation], first, second) {
            (Role::Derivation(truth), None, _) => self.assign(!truth)?,
            (_, None, _) => self.assign(!Lit::of_node(derivation))?,
            (Role::Derivation(truth), Some(rule), None) if self.value(truth) == Some(true) => {
                let slack = self.counters[rule].slack;
                for term in formula.terms[rule].iter().filter(|term| term.weight > slack) {
                    if self.is_open(term.lit.node()) && !formula.is_derivation(term.lit.node()) {
                        self.assign(term.lit)?;
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Passes a derivation that has got a value on along its paths, and removes them.
    pub(super) fn follow_paths(&mut self, lit: Lit) -> Result<(), Conflict> {
        let derivation = lit.node();
        if !lit.is_negated() {
            for target in 0..self.paths.targets(derivation).len() {
                self.assign(Lit::of_node(self.paths.targets(derivation)[target]))?;
            }
        }
        self.remove_paths_from(derivation);
        self.remove_paths_to(derivation);
        Ok(())
    }

    fn remove_paths_from(&mut self, from: Node) {
        while let Some(&to) = self.paths.targets(from).last() {
            self.paths.remove(Path { from, to });
            self.loosened.push(to);
        }
    }

    fn remove_paths_to(&mut self, to: Node) {
        while let Some(&from) = self.paths.sources(to).last() {
            self.paths.remove(Path { from, to });
        }
    }
}
