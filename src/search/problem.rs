//! What all searches have in common. Its lists only grow, and each search reads on where it was.

use super::heuristic::DomainHeuristic;
use crate::encode::{ByNode, Circuit, ComponentId, Encoding, Guidance, Lit};
use crate::tuning::Tuning;
use std::sync::atomic::AtomicUsize;
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

/// The most literals of a [minor](Problem::is_minor) component.
const MINOR_SIZE: usize = 200;

/// The encoded program. Searches share nogoods by requiring them of the one circuit.
#[derive(Default)]
pub(super) struct Problem {
    pub circuit: RwLock<Circuit>,
    pub encoding: Encoding,
    /// For each layer of the program.
    pub guidance: Vec<Guidance>,
    /// The gates that are read from a candidate, each node once.
    pub reported: Vec<Lit>,
    is_reported: ByNode<bool>,
    /// Inputs that make a candidate more likely to be minimal.
    pub favourites: Vec<Lit>,
    pub heuristic: DomainHeuristic,
    /// How often the heuristic was replaced.
    pub heuristic_version: usize,
    /// Nodes and clauses made for queries.
    pub leftovers: AtomicUsize,
    /// Counts the changes to all but the circuit's gates, and the clauses that searches add.
    pub version: AtomicUsize,
}

/// How much of a problem a search has taken over.
#[derive(Default)]
pub(super) struct Cursor {
    pub version: usize,
    pub clauses: usize,
    pub layers: usize,
    pub reported: usize,
    pub edges: usize,
}

impl Problem {
    pub fn read(&self) -> RwLockReadGuard<'_, Circuit> {
        self.circuit.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn write(&self) -> RwLockWriteGuard<'_, Circuit> {
        self.circuit.write().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether a component is a small one among very many. State for all of those would take
    /// several times the memory of the program, and most of them never fail.
    #[inline]
    pub fn is_minor(&self, id: ComponentId, tuning: &Tuning) -> bool {
        let components = &self.encoding.components;
        components.len() > tuning.major_components && components.get(id).size() <= MINOR_SIZE
    }

    /// The circuit to change, and the encoding.
    pub fn open(&mut self) -> (&mut Circuit, &mut Encoding) {
        *self.version.get_mut() += 1;
        (self.circuit.get_mut().unwrap_or_else(PoisonError::into_inner), &mut self.encoding)
    }

    /// Makes these gates readable in the candidates found from now on.
    pub fn report(&mut self, gates: impl IntoIterator<Item = Lit>) {
        let nodes = self.open().0.len();
        self.is_reported.resize(nodes, false);
        for gate in gates {
            if !self.is_reported[gate.node()] {
                self.is_reported[gate.node()] = true;
                self.reported.push(gate);
            }
        }
    }

    /// The same for all that the checks read, of the components from `first` on.
    pub fn report_components(&mut self, first: usize) {
        if first == self.encoding.components.len() {
            return;
        }
        let components = std::mem::take(&mut self.encoding.components);
        components.since(first).for_each(|component| self.report(component.gates()));
        self.encoding.components = components;
    }
}

/// The items from `cursor` on, which moves to the end.
pub(super) fn read_on<'a, T>(items: &'a [T], cursor: &mut usize) -> &'a [T] {
    &items[std::mem::replace(cursor, items.len())..]
}
