//! Adds what a program has gained to its encoding, as one layer.
//!
//! This has two stages, and a stop in either loses nothing. The first reads the new rules. The
//! second needs the program no more, and so can be put aside with all that it works on.

use super::circuit::Circuit;
use super::completion::complete;
use super::guidance::Guidance;
use super::literal::Lit;
use super::program::{Edge, Encoding, Status};
use super::reader::{LayerReader, Reserve};
use crate::error::Stop;
use crate::limits::{resume, without_pauses};
use crate::program::{self, Atom, External, Literal, Program};
use crate::structure::cyclic_components;
use hashbrown::HashSet;
use std::ops::Range;
use std::pin::pin;

/// The bytes that the encoding takes for each atom, before it has read any rule.
const ATOM_BYTES: usize = 12;

/// A layer on its way into the circuit.
pub(crate) struct Extension {
    reader: LayerReader,
    /// The rules to read: those that a compaction has kept, and then the new ones.
    kept_rules: Vec<u32>,
    new_rules: Range<usize>,
    units: Vec<Literal>,
    edges: Vec<program::Edge>,
    first_node: usize,
    first_atom: usize,
    /// The earlier atoms that get another gate.
    changed: Vec<Atom>,
    backdoor: HashSet<Atom>,
}

/// What is known of a new layer only while it is added.
pub(crate) struct Addition {
    /// The program's atom for each of the layer's that has one.
    pub origin: Vec<Option<Atom>>,
    pub guidance: Guidance,
    /// The new gates of atoms.
    pub gates: Vec<Lit>,
}

impl Encoding {
    /// The encoding of a whole program, made without a look at any limit.
    pub fn of(program: &Program, circuit: &mut Circuit) -> Encoding {
        let mut encoding = Encoding::default();
        let mut extension = encoding.start_extension(circuit, program, &HashSet::new());
        extension.read(&encoding, program, &mut |_| Ok(())).expect("nothing stops it");
        without_pauses(extension.encode(&mut encoding, circuit));
        encoding
    }

    /// Whether the additions to `program` leave all that is encoded valid.
    pub fn can_extend(&mut self, program: &Program, reserve: Reserve<'_>) -> Result<bool, Stop> {
        if self.truth.is_empty() {
            return Ok(true);
        }
        let rules = (self.cursor.rules..program.rules.len()).map(|at| program.rules.get(at));
        let mut heads = rules.flat_map(|rule| rule.head.iter().copied());
        if heads.clone().any(|atom| self.status(atom).is_closed()) {
            return Ok(false);
        }
        let is_reopened = |atom: Atom| {
            let was_taken_as_false = self.status(atom).is_closed() && !self.has_rules[atom.index()];
            was_taken_as_false && program.external(atom) != Some(External::Released)
        };
        let mut cursor = self.cursor.externals;
        if program.changed_externals(&mut cursor).into_iter().any(is_reopened) {
            return Ok(false);
        }
        // Only a rule for an external can lead from old atoms back to new ones.
        if !heads.any(|atom| self.status(atom).is_open()) {
            return Ok(true);
        }
        Ok(!self.has_spanning_cycle(program, reserve)?)
    }

    /// Whether a positive cycle passes through closed atoms and others. None passes through a
    /// settled atom, so the remaining rules suffice.
    fn has_spanning_cycle(
        &mut self,
        program: &Program,
        reserve: Reserve<'_>,
    ) -> Result<bool, Stop> {
        let mut reader = LayerReader::rereading(self, program);
        reader.read(self, program, self.remainder.rules.positions(program.rules.len()), reserve)?;
        let (layer, origin) = reader.finish(self);
        let cycles = pin!(cyclic_components(layer.values.len(), &layer.rules));
        let cycles = resume(cycles, || reserve(layer.largest_table()))?;
        Ok(cycles.rows().any(|members| {
            let atoms = members.iter().filter_map(|&local| *origin.get(local as usize)?);
            let mut are_closed = atoms.map(|atom| self.status(atom).is_closed());
            are_closed.next().is_some_and(|first| are_closed.any(|other| other != first))
        }))
    }

    /// The bytes that [`start_extension`](Self::start_extension) allocates at once.
    pub fn extension_bytes(&self, program: &Program) -> usize {
        ATOM_BYTES * (program.atoms().len() - self.truth.len())
    }

    /// Begins with what `program` has gained, which [`can_extend`](Self::can_extend) must allow.
    /// The encoding means nothing until the result is [encoded](Extension::encode).
    pub fn start_extension(
        &mut self,
        circuit: &mut Circuit,
        program: &Program,
        backdoor: &HashSet<Atom>,
    ) -> Extension {
        let (first_node, first_atom) = (circuit.len(), self.truth.len());
        self.truth.resize(program.atoms().len(), Lit::FALSE);
        self.status.resize(program.atoms().len(), Status::Unused);
        self.has_rules.resize(program.atoms().len(), false);
        let new_rules = self.cursor.rules..program.rules.len();
        for atom in new_rules.clone().flat_map(|at| program.rules.get(at).head) {
            self.has_rules[atom.index()] = true;
        }
        let mut changed = self.update_externals(circuit, program);
        changed.retain(|atom| atom.index() < first_atom);
        let (mut kept_rules, mut units, mut edges) = (Vec::new(), Vec::new(), Vec::new());
        if self.awaits_remainder {
            let remainder = &self.remainder;
            kept_rules.extend(remainder.rules.positions(new_rules.start).map(|at| at as u32));
            units.extend(&remainder.units);
            edges.extend(
                remainder.edges.positions(self.cursor.edges).map(|at| program.edges[at].clone()),
            );
        }
        edges.extend_from_slice(&program.edges[self.cursor.edges..]);
        (self.cursor.rules, self.cursor.edges) = (program.rules.len(), program.edges.len());
        self.awaits_remainder = false;
        Extension {
            reader: LayerReader::new(self, program),
            kept_rules,
            new_rules,
            units,
            edges,
            first_node,
            first_atom,
            changed,
            backdoor: backdoor.clone(),
        }
    }

    /// Returns the externals that have got an input.
    fn update_externals(&mut self, circuit: &mut Circuit, program: &Program) -> Vec<Atom> {
        let first = if self.awaits_remainder { 0 } else { self.open.len() };
        for atom in program.changed_externals(&mut self.cursor.externals) {
            match program.external(atom) {
                _ if self.has_rules[atom.index()] => {}
                Some(External::Released) => {
                    circuit.require([!self.truth[atom.index()]]);
                    self.truth[atom.index()] = Lit::FALSE;
                    self.set_status(atom, Status::Settled);
                }
                Some(value) => {
                    if self.status(atom) == Status::Unused {
                        self.open.push(atom);
                    }
                    self.set_status(atom, Status::open(value));
                }
                None => {}
            }
        }
        // An external that gets rules as the circuit is renewed is defined like any other atom. An
        // input for it would be no atom's gate, and so not be read from the candidates.
        for atom in self.open[first..].iter().filter(|atom| self.has_rules[atom.index()]) {
            self.status[atom.index()] = Status::Unused;
        }
        let mut opened = self.open[first..].to_vec();
        opened.retain(|&atom| self.status(atom).is_open());
        for atom in &opened {
            self.truth[atom.index()] = circuit.input();
            self.inputs.push(self.truth[atom.index()]);
        }
        opened
    }

    /// Gives an atom the gate of its definition. An external's input stays, as an equal.
    #[inline]
    fn close(&mut self, circuit: &mut Circuit, atom: Atom, gate: Lit) {
        let old = std::mem::replace(&mut self.truth[atom.index()], gate);
        if self.status(atom).is_open() {
            circuit.require([old, !gate]);
            circuit.require([!old, gate]);
        }
        self.set_status(atom, Status::Closed);
    }

    fn add_edge(&mut self, circuit: &mut Circuit, edge: &program::Edge) {
        let [from, to] = [edge.from, edge.to].map(|vertex| {
            let next = self.vertices.len() as u32;
            *self.vertices.entry(vertex).or_insert(next)
        });
        for atom in edge.condition.iter().map(|literal| literal.atom()) {
            if self.status(atom) == Status::Unused {
                self.set_status(atom, Status::Closed);
            }
        }
        let condition = circuit.and(edge.condition.iter().map(|&literal| self.gate(literal)));
        self.edges.push(Edge { from, to, condition });
    }
}

impl Extension {
    /// Reads the rules. After a stop it goes on where it was, also if the program has grown.
    pub fn read(
        &mut self,
        encoding: &Encoding,
        program: &Program,
        reserve: Reserve<'_>,
    ) -> Result<(), Stop> {
        let numbers = self.kept_rules.iter().map(|&at| at as usize).chain(self.new_rules.clone());
        self.reader.read(encoding, program, numbers, reserve)
    }

    /// The most bytes that [`encode`](Self::encode) allocates at once.
    pub fn largest_table(&self) -> usize {
        self.reader.layer.largest_table()
    }

    /// Simplifies and encodes the rules, once they are read.
    pub async fn encode(mut self, encoding: &mut Encoding, circuit: &mut Circuit) -> Addition {
        self.reader.require(encoding, &self.units);
        let (mut layer, mut origin) = self.reader.finish(encoding);
        layer.simplify().await;
        origin.resize(layer.values.len(), None);
        let given = origin.iter().zip(&layer.is_input).map(|(&atom, &is_input)| match atom {
            Some(atom) if is_input => Some(encoding.gate(atom.into())),
            _ => None,
        });
        let given = given.collect();
        let cyclic = cyclic_components(layer.values.len(), &layer.rules).await;
        let completion = complete(circuit, &layer, given, &cyclic).await;
        encoding.inputs.extend(&completion.inputs);
        for (local, &gate) in completion.truth.iter().enumerate() {
            let (Some(atom), false) = (origin[local], layer.is_input[local]) else { continue };
            encoding.close(circuit, atom, gate);
            if atom.index() < self.first_atom {
                self.changed.push(atom);
            }
        }
        encoding.open.retain(|atom| encoding.status[atom.index()].is_open());
        self.edges.iter().for_each(|edge| encoding.add_edge(circuit, edge));
        let in_backdoor =
            |atom: Atom| origin[atom.index()].is_some_and(|atom| self.backdoor.contains(&atom));
        let first_component = encoding.components.len();
        encoding
            .components
            .add_layer(circuit, &layer, &completion.truth, &cyclic, in_backdoor)
            .await;
        drop(layer);
        let components = encoding.components.since(first_component);
        let guidance = Guidance::new(circuit, self.first_node, completion, components);
        self.changed.sort_unstable();
        let mut gates = Vec::from_iter(self.changed.iter().map(|&atom| encoding.gate(atom.into())));
        gates.extend(&encoding.truth[self.first_atom..]);
        Addition { origin, guidance, gates }
    }
}
