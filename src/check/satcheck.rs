//! The search for a smaller model on a SAT instance of its own, for large backdoors.
//!
//! The lasting instance holds the component's rules once, with a switch for each gate that they
//! read from the candidate. A candidate only sets assumptions, so what is learnt in one check
//! serves the next. A hard check gets an instance of its own, in which those gates are constants.

use super::candidate::Candidate;
use super::minimality::Minimality;
use crate::encode::{
    Assignment, ByAtom, Circuit, Cnf, Component, Cone, Lit, LocalAtom, Phase, require_smaller_model,
};
use crate::sat::{Answer, Sat, SatLit};
use hashbrown::HashMap;

/// The clauses and definitions that are written between two looks at the limits.
const LOAD_BATCH: usize = 500;

/// A question on its SAT instance.
struct Instance {
    circuit: Circuit,
    /// How many of its clauses the SAT solver has.
    loaded: usize,
    cnf: Cnf,
    sat: Sat,
    /// Whether each atom is in the smaller model.
    kept: ByAtom<Lit>,
    cone: Cone,
    values: Assignment,
}

impl Instance {
    fn new(circuit: Circuit, kept: ByAtom<Lit>, cnf: Cnf, sat: Sat) -> Instance {
        let mut cone = Cone::default();
        cone.extend(&circuit, kept.iter().copied());
        Instance { circuit, loaded: 0, cnf, sat, kept, cone, values: Assignment::default() }
    }

    /// Gives the SAT solver a few more clauses, and returns whether it has them all.
    fn load_some(&mut self) -> bool {
        let Instance { circuit, loaded, cnf, sat, .. } = self;
        for _ in 0..LOAD_BATCH {
            if !cnf.is_defined() {
                cnf.define_next(circuit, sat);
            } else if *loaded < circuit.clauses.len() {
                cnf.add_undefined(circuit, sat, &circuit.clauses[*loaded]);
                *loaded += 1;
            } else {
                if *loaded > 0 {
                    (circuit.clauses, *loaded) = Default::default();
                }
                return true;
            }
        }
        false
    }

    fn solve(
        &mut self,
        assumptions: &[SatLit],
        should_stop: &mut dyn FnMut(u64, usize) -> bool,
    ) -> Minimality {
        loop {
            let is_loaded = self.load_some();
            if is_loaded {
                break;
            }
            let bytes =
                self.sat.bytes_to_admit(&[SatLit::after(self.cnf.variables + 4 * LOAD_BATCH)]);
            if should_stop(0, bytes) {
                return Minimality::Stopped;
            }
        }
        match self.sat.solve(assumptions, None, &mut |conflicts| should_stop(conflicts, 0)) {
            Answer::Satisfiable(model) => {
                let input = |lit: Lit| self.cnf.existing(lit).is_some_and(|l| model.holds(l));
                self.values.evaluate(&self.circuit, &self.cone, input);
                Minimality::NotMinimal
            }
            Answer::Unsatisfiable(_) => Minimality::Minimal,
            Answer::Stopped => Minimality::Stopped,
        }
    }

    fn read_model(&self, candidate: &Candidate, model: &mut ByAtom<bool>) {
        let atoms = self.kept.iter().zip(&candidate.member);
        model.clear();
        model.extend(atoms.map(|(&kept, &member)| member && self.values.holds(kept)));
    }
}

struct Switch {
    /// In the candidate's circuit.
    gate: Lit,
    literal: SatLit,
}

pub(super) struct SatCheck {
    instance: Instance,
    switches: Vec<Switch>,
    on: Vec<SatLit>,
}

impl SatCheck {
    /// A check for the candidates whose smaller models all lack `saturation_atom`, or for any.
    pub fn new(component: &Component, saturation_atom: Option<LocalAtom>) -> SatCheck {
        let (mut circuit, mut by_gate) = (Circuit::default(), HashMap::new());
        let mut gates = Vec::new();
        let switch = |circuit: &mut Circuit, gate: Lit| match gate.constant() {
            Some(_) => gate,
            None => *by_gate.entry(gate).or_insert_with(|| {
                gates.push(gate);
                circuit.input()
            }),
        };
        let kept =
            require_smaller_model(&mut circuit, component, saturation_atom, |_| None, switch);
        let mut cnf = Cnf::new(Phase::Opposite);
        // Its checks are many and short, so simplifying between them costs more than it saves.
        let mut sat =
            Sat::new(&[(c"lucky", 0), (c"ilb", 0), (c"reverse", 1), (c"inprocessing", 0)]);
        // A switch that is not assumed is decided first and starts on, because a model that
        // survives more rules refutes more candidates.
        let switch = |gate| Switch { gate, literal: cnf.number(&circuit, by_gate[&gate]) };
        let switches: Vec<Switch> = gates.into_iter().map(switch).collect();
        switches.iter().for_each(|switch| sat.freeze(switch.literal));
        SatCheck {
            instance: Instance::new(circuit, kept.gates, cnf, sat),
            switches,
            on: Vec::new(),
        }
    }

    /// Leaves a smaller model in `model`, if there is one. `should_stop` gets the conflicts, and
    /// the bytes that are about to be allocated at once.
    pub fn check(
        &mut self,
        assignment: &Assignment,
        candidate: &Candidate,
        model: &mut ByAtom<bool>,
        should_stop: &mut dyn FnMut(u64, usize) -> bool,
    ) -> Minimality {
        self.on.clear();
        self.on
            .extend(self.switches.iter().filter(|s| assignment.holds(s.gate)).map(|s| s.literal));
        let result = self.instance.solve(&self.on, should_stop);
        if result == Minimality::NotMinimal {
            self.instance.read_model(candidate, model);
        }
        result
    }
}

/// The check of one candidate, on an instance that is made for it.
pub(super) fn check_once(
    component: &Component,
    saturation_atom: Option<LocalAtom>,
    assignment: &Assignment,
    candidate: &Candidate,
    model: &mut ByAtom<bool>,
    should_stop: &mut dyn FnMut(usize) -> bool,
) -> Minimality {
    let settled = |atom| (!candidate.is_doubtful(atom)).then_some(candidate.member[atom]);
    let mut circuit = Circuit::default();
    let constant = |_: &mut Circuit, gate| Lit::TRUE.is(assignment.holds(gate));
    let kept = require_smaller_model(&mut circuit, component, saturation_atom, settled, constant);
    let mut instance = Instance::new(circuit, kept.gates, Cnf::new(Phase::Opposite), Sat::new(&[]));
    let result = instance.solve(&[], &mut |_, bytes| should_stop(bytes));
    if result == Minimality::NotMinimal {
        instance.read_model(candidate, model);
    }
    result
}
