//! The positive dependency graph of the ground rules of one component.
//!
//! Predicates often depend on each other where their atoms do not, as when time only moves forward.
//! Only cycles among atoms call for disjunctive rules.

use crate::program::{Atom, Literal};
use crate::structure::{membership, strongly_connected};
use crate::table::Table;
use hashbrown::HashMap;
use std::ops::Range;

/// The rules that have both a head and a positive body. Rows with one number are one rule.
pub(in crate::ground) struct Dependencies {
    /// The number of atoms that there were before the component.
    first_new: usize,
    heads: Table<Atom>,
    bodies: Table<Atom>,
}

/// The strongly connected components of [`Dependencies`].
pub(in crate::ground) struct Cycles {
    vertices: Vertices,
    component_of: Vec<u32>,
}

/// Numbers the atoms of a component in time and space that do not depend on earlier components.
struct Vertices {
    /// The indices of its own atoms, which are the first vertices.
    new: Range<usize>,
    /// The older atoms that it has in heads. The other older ones are on no cycle with it.
    older: HashMap<Atom, u32>,
}

impl Vertices {
    fn new(heads: &[Atom], first_new: usize) -> Vertices {
        let end = heads.iter().map(|atom| atom.index() + 1).fold(first_new, usize::max);
        let mut vertices = Vertices { new: first_new..end, older: HashMap::new() };
        for &atom in heads.iter().filter(|atom| atom.index() < first_new) {
            let next = vertices.len() as u32;
            vertices.older.entry(atom).or_insert(next);
        }
        vertices
    }

    fn len(&self) -> usize {
        self.new.len() + self.older.len()
    }

    #[inline]
    fn get(&self, atom: Atom) -> Option<u32> {
        if self.new.contains(&atom.index()) {
            return Some((atom.index() - self.new.start) as u32);
        }
        self.older.get(&atom).copied()
    }
}

impl Dependencies {
    /// For a component that starts when the program has so many atoms.
    pub fn new(first_new: usize) -> Dependencies {
        Dependencies { first_new, heads: Table::default(), bodies: Table::default() }
    }

    /// Notes that each atom of the head depends on the positive literals of the body.
    pub fn add(&mut self, head: &[Atom], body: &[Literal]) {
        let positive = body.iter().filter(|literal| literal.is_positive());
        if !head.is_empty() && positive.clone().next().is_some() {
            self.heads.push(head.iter().copied());
            self.bodies.push(positive.map(|literal| literal.atom()));
        }
    }

    pub fn cycles(self) -> Cycles {
        let vertices = Vertices::new(self.heads.items(), self.first_new);
        let (mut count, mut edges) = (vertices.len(), Vec::new());
        let vertex = |atom: &Atom| vertices.get(*atom);
        for (head, body) in self.heads.rows().zip(self.bodies.rows()) {
            let mut sources = head.iter().filter_map(vertex);
            let source = if head.len() == 1 {
                sources.next().expect("an atom in a head is a vertex")
            } else {
                // A vertex for the rule keeps the graph linear in the rule's size.
                let rule = count as u32;
                count += 1;
                edges.extend(sources.map(|source| (source, rule)));
                rule
            };
            edges.extend(body.iter().filter_map(vertex).map(|target| (source, target)));
        }
        let successors = Table::<u32, u32>::grouped(count, edges.iter().copied());
        Cycles { component_of: membership(&strongly_connected(&successors), count), vertices }
    }
}

impl Cycles {
    /// Whether the literal is an atom that depends on `atom`, and the other way round.
    pub fn joins(&self, atom: Atom, literal: Literal) -> bool {
        let component = |atom| Some(self.component_of[self.vertices.get(atom)? as usize]);
        let own = component(atom);
        literal.is_positive() && own.is_some() && own == component(literal.atom())
    }
}
