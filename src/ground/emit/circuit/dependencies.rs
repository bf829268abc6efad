//! The positive dependency graph of the ground rules of one component.
//!
//! Predicates often depend on each other where their atoms do not, as when time only moves forward.
//! Only cycles among atoms call for disjunctive rules.

use crate::program::{Atom, Literal};
use crate::structure::{membership, strongly_connected};
use crate::table::Table;
use hashbrown::HashMap;

/// The rules that have both a head and a positive body. Rows with one number are one rule.
#[derive(Default)]
pub(in crate::ground) struct Dependencies {
    heads: Table<Atom>,
    bodies: Table<Atom>,
}

/// The strongly connected components of [`Dependencies`].
#[derive(Default)]
pub(in crate::ground) struct Cycles {
    /// An atom that is in no head is on no cycle, and has no entry.
    component_of: HashMap<Atom, u32>,
}

impl Dependencies {
    /// Notes that each atom of the head depends on the positive literals of the body.
    pub fn add(&mut self, head: &[Atom], body: &[Literal]) {
        let positive = body.iter().filter(|literal| literal.is_positive());
        if !head.is_empty() && positive.clone().next().is_some() {
            self.heads.push(head.iter().copied());
            self.bodies.push(positive.map(|literal| literal.atom()));
        }
    }

    pub fn cycles(self) -> Cycles {
        // The rules are the first vertices, so the graph is linear in their size.
        let rules = self.heads.len();
        let mut vertex_of = HashMap::<Atom, u32>::new();
        let mut rules_of_atoms = Vec::with_capacity(self.heads.items().len());
        for (rule, head) in (0..).zip(self.heads.rows()) {
            for &atom in head {
                let next = (rules + vertex_of.len()) as u32;
                let vertex = *vertex_of.entry(atom).or_insert(next);
                rules_of_atoms.push((vertex as usize - rules, rule));
            }
        }
        let mut successors = Table::<u32>::default();
        for body in self.bodies.rows() {
            successors.push(body.iter().filter_map(|atom| vertex_of.get(atom).copied()));
        }
        successors.append_grouped(vertex_of.len(), rules_of_atoms.iter().copied());
        let components = membership(&strongly_connected(&successors), successors.len());
        let mut component_of = vertex_of;
        component_of.values_mut().for_each(|vertex| *vertex = components[*vertex as usize]);
        Cycles { component_of }
    }
}

impl Cycles {
    /// Whether the literal is an atom that depends on `atom`, and the other way round.
    pub fn joins(&self, atom: Atom, literal: Literal) -> bool {
        let component = self.component_of.get(&literal.atom());
        literal.is_positive() && component.is_some() && component == self.component_of.get(&atom)
    }
}
