//! The atoms of a component that no assignment can derive any more.
//!
//! Counts are right without this, since a component in which only derivations are left has no
//! model. It saves the search for that.

use super::Residual;
use crate::count::formula::{ConstraintId, Formula, Kind, Role};
use crate::encode::{ByNode, Lit, Node};
use index_vec::IndexVec;

pub(in crate::count) struct Unfounded {
    /// For each rule, the weight that its premises still have to add.
    missing: IndexVec<ConstraintId, i64>,
    is_founded: ByNode<bool>,
    queue: Vec<Node>,
}

impl Unfounded {
    pub fn new(formula: &Formula) -> Unfounded {
        Unfounded {
            missing: vec![0; formula.constraints.len()].into(),
            is_founded: vec![false; formula.roles.len()].into(),
            queue: Vec::new(),
        }
    }

    /// Given all derivations of a component, lists the literals that deny the unfounded atoms.
    pub fn find(&mut self, residual: &mut Residual<'_>, atoms: &[Node], denials: &mut Vec<Lit>) {
        let formula = residual.formula;
        for &atom in atoms {
            self.is_founded[atom] = false;
            residual.ticks += 3 * formula.occurrences[atom].len() as u64;
            for place in &formula.occurrences[atom] {
                let rule = place.constraint;
                if place.term.weight == 0 && residual.is_live(rule) {
                    let conditions = formula.terms[rule].iter().filter(|term| {
                        !formula.is_derivation(term.lit.node()) && residual.is_open(term.lit.node())
                    });
                    let possible: i64 = conditions.map(|term| term.weight).sum();
                    self.missing[rule] = residual.counters[rule].missing - possible;
                    if self.missing[rule] <= 0 {
                        self.found(atom);
                    }
                }
            }
        }
        while let Some(atom) = self.queue.pop() {
            residual.paths.targets(atom).iter().for_each(|&target| self.found(target));
            for place in &formula.occurrences[atom] {
                let rule = formula.constraints[place.constraint];
                if rule.kind == Kind::Rule && residual.is_live(place.constraint) {
                    self.missing[place.constraint] -= place.term.weight;
                    if self.missing[place.constraint] <= 0 {
                        self.found(rule.result.node());
                    }
                }
            }
        }
        for &atom in atoms.iter().filter(|&&atom| !self.is_founded[atom]) {
            if let Role::Derivation(truth) = formula.roles[atom] {
                denials.push(!truth);
            }
        }
    }

    fn found(&mut self, atom: Node) {
        if !self.is_founded[atom] {
            self.is_founded[atom] = true;
            self.queue.push(atom);
        }
    }
}
