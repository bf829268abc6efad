//! Gives the native search the rules of positive cycles.

use super::gates::Loader;
use crate::encode::{ByAtom, Circuit, Component, ComponentId, Components, Lit, LocalRule};
use crate::native::{self, LoopAtom, Term};
use crate::search::request::{Meter, Stopped};

/// The bytes that an atom on a cycle takes in the search.
const ATOM_BYTES: usize = 100;

/// A rule of one of the queued components.
#[derive(Default)]
struct Position {
    component: usize,
    rule: usize,
}

/// The components whose loops the search is yet to get.
#[derive(Default)]
pub(super) struct LoopQueue {
    components: Vec<ComponentId>,
    /// The gate of each of their rules, up to the one at `built`.
    bodies: Vec<Lit>,
    built: Position,
    /// The next rule to load, and its place among the bodies.
    loaded: Position,
    next_body: usize,
    /// What stands for each atom of the component that is being loaded.
    literals: ByAtom<native::Lit>,
    atoms: ByAtom<LoopAtom>,
    premises: Vec<LoopAtom>,
}

impl LoopQueue {
    pub fn push(&mut self, id: ComponentId) {
        self.components.push(id);
    }

    pub fn is_empty(&self) -> bool {
        self.components.is_empty()
    }

    pub fn build_bodies(
        &mut self,
        circuit: &mut Circuit,
        components: &Components,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        for &id in &self.components[self.built.component..] {
            let component = components.get(id);
            for rule in component.rules().skip(self.built.rule) {
                meter.step(2 + component.premises[rule].len())?;
                self.bodies.push(component.body(circuit, rule));
                self.built.rule += 1;
            }
            self.built = Position { component: self.built.component + 1, rule: 0 };
        }
        Ok(())
    }

    /// Gives the search the rules, once their bodies are built, and empties the queue.
    pub fn load(
        &mut self,
        loader: &mut Loader,
        circuit: &Circuit,
        components: &Components,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        while let Some(&id) = self.components.get(self.loaded.component) {
            let component = &components.get(id);
            if self.atoms.is_empty() {
                meter.reserve(ATOM_BYTES * component.len())?;
                self.literals.extend(component.truth.iter().map(|&l| loader.using(circuit, l)));
                let constraints = loader.search.constraints();
                self.atoms.extend(self.literals.iter().map(|&l| constraints.add_loop_atom(l)));
            }
            for rule in component.rules().skip(self.loaded.rule) {
                meter.step(4 + component.premises[rule].len())?;
                self.add_rule(loader, circuit, component, rule);
                self.loaded.rule += 1;
                self.next_body += 1;
            }
            self.literals.clear();
            self.atoms.clear();
            self.loaded = Position { component: self.loaded.component + 1, rule: 0 };
        }
        *self = LoopQueue::default();
        Ok(())
    }

    fn add_rule(
        &mut self,
        loader: &mut Loader,
        circuit: &Circuit,
        component: &Component,
        rule: LocalRule,
    ) {
        let LoopQueue { literals, atoms, premises, .. } = self;
        let heads = &component.heads[rule];
        if let Some(weights) = component.weights(rule) {
            let inside = component.premises[rule].iter().zip(weights.inside);
            let inside = inside.map(|(&atom, &weight)| Term {
                lit: literals[atom],
                weight,
                premise: Some(atoms[atom]),
            });
            let outside = weights.outside.iter().map(|&(lit, weight)| Term {
                lit: loader.using(circuit, lit),
                weight,
                premise: None,
            });
            let terms: Vec<Term> = inside.chain(outside).collect();
            loader.search.constraints().add_loop_sum(atoms[heads[0]], weights.bound, &terms);
            return;
        }
        premises.clear();
        premises.extend(component.premises[rule].iter().map(|&atom| atoms[atom]));
        // Other head atoms in the component are left to the minimality check.
        let body = loader.using(circuit, self.bodies[self.next_body]);
        for &head in heads {
            loader.search.constraints().add_loop_rule(atoms[head], body, premises);
        }
    }
}
