//! The search for a smaller model on a SAT instance of its own, for large backdoors.
//!
//! The instance holds the component's rules once. A candidate only sets assumptions, so what is
//! learnt in one check serves the next.

use crate::encode::{Assignment, Circuit, Cnf, Component, Lit, Phases, Sum};
use crate::sat::{Answer, Sat, SatLit};
use crate::tune;
use hashbrown::HashMap;

pub(super) struct SatCheck {
    sat: Sat,
    /// Whether each atom is in the smaller model.
    smaller: Vec<Option<SatLit>>,
    /// Gates of the candidate with their copies here. A copy only ever makes a smaller model harder
    /// to find, so it needs to be assumed only when its gate holds.
    copies: Vec<(Lit, SatLit)>,
    assumptions: Vec<SatLit>,
}

/// Copies of the candidate's gates, in order of first use.
#[derive(Default)]
struct Copies {
    by_node: HashMap<usize, Lit>,
    used: Vec<Lit>,
}

impl Copies {
    fn of(&mut self, circuit: &mut Circuit, gate: Lit) -> Lit {
        if gate.constant().is_some() {
            return gate;
        }
        self.used.push(gate);
        self.by_node.entry(gate.node()).or_insert_with(|| circuit.input()).is(!gate.is_negated())
    }
}

impl SatCheck {
    pub fn new(component: &Component) -> SatCheck {
        let (mut circuit, mut copies) = (Circuit::default(), Copies::default());
        let flip = tune("CPH", 1) == 1;
        let smaller: Vec<Lit> = component.truth.iter().map(|_| circuit.input().is(flip)).collect();
        let mut clause = Vec::new();
        for rule in component.rules() {
            let premises = component.premises[rule].iter().map(|&atom| smaller[atom as usize]);
            if let Some(weights) = &component.weights[rule] {
                let outside =
                    weights.outside.iter().map(|&(gate, w)| (copies.of(&mut circuit, gate), w));
                let sum = Sum::new(premises.zip(weights.inside.iter().copied()).chain(outside));
                clause.push(!sum.at_least(&mut circuit, weights.bound));
            } else {
                let conditions =
                    component.conditions[rule].iter().map(|&gate| copies.of(&mut circuit, gate));
                clause.extend(premises.chain(conditions).map(|lit| !lit));
            }
            clause.extend(component.heads[rule].iter().map(|&atom| smaller[atom as usize]));
            circuit.require(clause.drain(..));
        }
        for (&truth, &kept) in component.truth.iter().zip(&smaller) {
            let (absent, present) =
                (copies.of(&mut circuit, !truth), copies.of(&mut circuit, truth));
            circuit.require([!absent, !kept]);
            clause.push(circuit.and([present, !kept]));
        }
        circuit.require(clause);

        let mut sat = Sat::new(&[
            (c"lucky", 0),
            (c"elim", tune("CELIM", 1) as i32),
            (c"ilbassumptions", tune("CILB", 0) as i32),
            (c"reverse", tune("CREV", 0) as i32),
        ]);
        let mut cnf = Cnf::new(Phases::default());
        cnf.add(&circuit, &mut sat, &circuit.clauses, 0);
        copies.used.sort_unstable();
        copies.used.dedup();
        let copy = |gate: Lit| cnf.existing(copies.by_node[&gate.node()].is(!gate.is_negated()));
        let copies: Vec<(Lit, SatLit)> =
            copies.used.iter().filter_map(|&g| Some((g, copy(g)?))).collect();
        copies.iter().for_each(|copy| sat.freeze(copy.1));
        let smaller = smaller.iter().map(|&atom| cnf.existing(atom)).collect();
        SatCheck { sat, smaller, copies, assumptions: Vec::new() }
    }

    pub fn conflicts(&self) -> u64 {
        self.sat.conflicts()
    }

    /// Whether there is a smaller model, which is then left in `model`. `None` if stopped.
    pub fn smaller_model(
        &mut self,
        candidate: &Assignment,
        model: &mut Vec<bool>,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Option<bool> {
        self.assumptions.clear();
        self.assumptions.extend(self.copies.iter().filter(|c| candidate.holds(c.0)).map(|c| c.1));
        match self.sat.solve(&self.assumptions, None, &mut |_| should_stop()) {
            Answer::Satisfiable(found) => {
                model.clear();
                model.extend(self.smaller.iter().map(|atom| atom.is_some_and(|a| found.holds(a))));
                Some(true)
            }
            Answer::Unsatisfiable(_) => Some(false),
            Answer::Stopped => None,
        }
    }
}
