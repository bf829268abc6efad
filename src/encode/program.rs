//! The encoding of a program that grows: one layer for each batch of additions.
//!
//! Layers combine as long as no atom is defined in two of them and no positive cycle spans two
//! (the module theorem). An open external stays a free input until a layer defines it.

use super::circuit::Circuit;
use super::completion::complete;
use super::components::Components;
use super::guidance::Guidance;
use super::literal::Lit;
use crate::program::{Atom, External, Literal, Program, RuleRef};
use crate::simplify::Layer;
use crate::structure::cyclic_components;
use hashbrown::{HashMap, HashSet};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    /// In no rule so far, and so false.
    Unused,
    /// An external without rules.
    Open,
    /// Its definition is complete.
    Closed,
}

/// What a circuit holds of a program.
#[derive(Default)]
pub(crate) struct Encoding {
    truth: Vec<Lit>,
    status: Vec<Status>,
    has_rules: Vec<bool>,
    /// The inputs that tell answer sets apart: every atom is a function of them.
    pub inputs: Vec<Lit>,
    open: Vec<Atom>,
    rules: usize,
    pub components: Components,
    /// Each from a vertex to a vertex, with its condition. The true ones must form no cycle.
    pub edges: Vec<(u32, u32, Lit)>,
    /// The dense number of each of the program's vertices.
    vertices: HashMap<u32, u32>,
}

/// What is known of a new layer only while it is added.
pub(crate) struct Addition {
    /// The program's atom for each of the layer's that has one.
    pub origin: Vec<Option<Atom>>,
    pub guidance: Guidance,
}

impl Encoding {
    #[inline]
    pub fn gate(&self, literal: Literal) -> Lit {
        self.truth[literal.atom().index()].is(literal.is_positive())
    }

    /// Whether nothing of a program is encoded.
    pub fn is_empty(&self) -> bool {
        self.truth.is_empty() && self.rules == 0
    }

    /// The gate of each atom.
    pub fn truth(&self) -> &[Lit] {
        &self.truth
    }

    fn status(&self, atom: Atom) -> Status {
        self.status.get(atom.index()).copied().unwrap_or(Status::Unused)
    }

    fn new_rules<'a>(
        &self,
        program: &'a Program,
    ) -> impl Iterator<Item = RuleRef<'a>> + Clone + use<'a> {
        (self.rules..program.rules.len()).map(|index| program.rules.get(index))
    }

    /// Whether [`extend`](Self::extend) has nothing to do.
    pub fn is_current(&self, program: &Program) -> bool {
        let settled = |(&atom, &value): (&Atom, &External)| match self.status(atom) {
            Status::Unused => false,
            Status::Open => value != External::Released,
            Status::Closed => true,
        };
        (self.truth.len(), self.rules, self.edges.len())
            == (program.atoms().len(), program.rules.len(), program.edges.len())
            && program.externals.iter().all(settled)
    }

    /// Whether the additions to `program` leave all that is encoded valid.
    pub fn can_extend(&self, program: &Program) -> bool {
        if self.truth.is_empty() {
            return true;
        }
        let mut heads = self.new_rules(program).flat_map(|rule| rule.head.iter().copied());
        if heads.clone().any(|atom| self.status(atom) == Status::Closed) {
            return false;
        }
        let reopened = |(&atom, &value): (&Atom, &External)| {
            value != External::Released && self.is_undefined(atom)
        };
        if program.externals.iter().any(reopened) {
            return false;
        }
        // Only a rule for an external can lead from old atoms back to new ones.
        let spans = |members: &[u32]| {
            let closed =
                members.iter().filter(|&&a| self.status(Atom::new(a as usize)) == Status::Closed);
            (1..members.len()).contains(&closed.count())
        };
        !heads.any(|atom| self.status(atom) == Status::Open)
            || !cyclic_components(program.atoms().len(), &program.rules).rows().any(spans)
    }

    /// Whether an atom was taken as false for lack of rules.
    fn is_undefined(&self, atom: Atom) -> bool {
        self.status(atom) == Status::Closed && !self.has_rules[atom.index()]
    }

    /// Encodes what `program` has gained, which [`can_extend`](Self::can_extend) must allow.
    pub fn extend(
        &mut self,
        circuit: &mut Circuit,
        program: &Program,
        backdoor: &HashSet<Atom>,
    ) -> Addition {
        self.truth.resize(program.atoms().len(), Lit::FALSE);
        self.status.resize(program.atoms().len(), Status::Unused);
        self.has_rules.resize(program.atoms().len(), false);
        for atom in self.new_rules(program).flat_map(|rule| rule.head) {
            self.has_rules[atom.index()] = true;
        }
        let first_node = circuit.len();
        self.update_externals(circuit, program);

        let (mut layer, mut origin) = self.new_layer(program);
        layer.simplify();
        origin.resize(layer.values.len(), None);
        let given = |(origin, &is_input): (&Option<Atom>, &bool)| {
            origin.filter(|_| is_input).map(|atom| self.gate(atom.into()))
        };
        let completion =
            complete(circuit, &layer, origin.iter().zip(&layer.is_input).map(given).collect());
        self.inputs.extend(&completion.inputs);
        for ((atom, &truth), &is_input) in origin.iter().zip(&completion.truth).zip(&layer.is_input)
        {
            let Some(index) = atom.filter(|_| !is_input).map(Atom::index) else { continue };
            if std::mem::replace(&mut self.status[index], Status::Closed) == Status::Open {
                circuit.require([self.truth[index], !truth]);
                circuit.require([!self.truth[index], truth]);
            }
            self.truth[index] = truth;
        }
        self.open.retain(|atom| self.status[atom.index()] == Status::Open);
        self.rules = program.rules.len();
        self.add_edges(circuit, program);
        let in_backdoor =
            |atom: Atom| origin[atom.index()].is_some_and(|atom| backdoor.contains(&atom));
        let first = self.components.len();
        self.components.add_layer(circuit, &layer, &completion.truth, in_backdoor);
        let guidance = Guidance::new(circuit, first_node, completion, self.components.since(first));
        Addition { origin, guidance }
    }

    fn update_externals(&mut self, circuit: &mut Circuit, program: &Program) {
        for (&atom, &value) in
            program.externals.iter().filter(|(atom, _)| !self.has_rules[atom.index()])
        {
            let (truth, status) = (&mut self.truth[atom.index()], &mut self.status[atom.index()]);
            if value == External::Released {
                circuit.require([!*truth]);
                (*truth, *status) = (Lit::FALSE, Status::Closed);
            } else if *status == Status::Unused {
                (*truth, *status) = (circuit.input(), Status::Open);
                self.inputs.push(*truth);
                self.open.push(atom);
            }
        }
    }

    /// The new rules, over atoms numbered in the order in which they occur.
    fn new_layer(&self, program: &Program) -> (Layer, Vec<Option<Atom>>) {
        let (mut layer, mut origin) = (Layer::default(), Vec::new());
        // Zero stands for none, so that a small layer touches little of this memory.
        let mut numbers = vec![0u32; self.truth.len()];
        let (mut head, mut body) = (Vec::new(), Vec::new());
        for rule in self.new_rules(program) {
            let mut local = |atom: Atom| {
                if numbers[atom.index()] == 0 {
                    let local = match self.status(atom) {
                        Status::Closed => layer.input_atom(self.gate(atom.into()).constant()),
                        Status::Open if !self.has_rules[atom.index()] => layer.input_atom(None),
                        _ => layer.defined_atom(),
                    };
                    origin.resize(local.index(), None);
                    origin.push(Some(atom));
                    numbers[atom.index()] = origin.len() as u32;
                }
                Atom::new(numbers[atom.index()] as usize - 1)
            };
            head.clear();
            head.extend(rule.head.iter().map(|&atom| local(atom)));
            body.clear();
            body.extend(rule.body.iter().map(|l| local(l.atom()).is(l.is_positive())));
            layer.add(RuleRef { head: &head, body: &body, ..rule });
        }
        (layer, origin)
    }

    fn add_edges(&mut self, circuit: &mut Circuit, program: &Program) {
        for edge in &program.edges[self.edges.len()..] {
            let [from, to] = [edge.from, edge.to].map(|vertex| {
                let next = self.vertices.len() as u32;
                *self.vertices.entry(vertex).or_insert(next)
            });
            for literal in &edge.condition {
                let status = &mut self.status[literal.atom().index()];
                *status = if *status == Status::Open { Status::Open } else { Status::Closed };
            }
            let present = circuit.and(edge.condition.iter().map(|&literal| self.gate(literal)));
            self.edges.push((from, to, present));
        }
    }

    /// What every call assumes: the values of the externals, and the program's own assumptions.
    pub fn assumptions(&self, program: &Program) -> Vec<Lit> {
        let externals = self.open.iter().filter_map(|atom| match program.externals.get(atom) {
            Some(External::True) => Some(atom.is(true)),
            Some(External::False) => Some(atom.is(false)),
            _ => None,
        });
        externals.chain(program.assumptions().iter().copied()).map(|l| self.gate(l)).collect()
    }
}
