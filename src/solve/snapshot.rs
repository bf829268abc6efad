//! Reads answer sets off the searches.
//!
//! The answer sets of an enumeration mostly differ in a few atoms, so each is made from the one
//! before where the search can tell what has changed.

use super::answer::AnswerSet;
use crate::encode::{AtomSet, Encoding, Lit, Node};
use crate::index::Key;
use crate::program::Program;
use crate::search::{Changes, Portfolio};
use crate::table::Table;

/// This many answer sets are read whole, since the index costs several such readings.
const WHOLE_READINGS: u64 = 4;

#[derive(Default)]
pub(super) struct Snapshot {
    atoms: AtomSet,
    cost: Vec<i64>,
    readings: u64,
    changes: Changes,
    index: Option<Index>,
}

#[derive(Clone, Copy, Default)]
struct CostTerm {
    gate: Lit,
    /// The place of its priority in a cost.
    place: u32,
    weight: i64,
}

/// What a change of each node does to an answer set.
struct Index {
    /// The positions of its atoms among the live ones.
    atoms: Table<u32, Node>,
    costs: Table<CostTerm, Node>,
}

impl Index {
    fn new(program: &Program, encoding: &Encoding) -> Index {
        let nodes = encoding.live_atoms().map(|atom| encoding.gate(atom.into()).node());
        let added = encoding.theory_costs.values().flatten().map(|term| term.0.node());
        let count = nodes.clone().chain(added).max().map_or(1, |last| last.position() + 1);
        let costs = encoding.cost_terms(program).zip(0..).flat_map(|(terms, place)| {
            terms.map(move |(gate, weight)| (gate.node(), CostTerm { gate, place, weight }))
        });
        Index { atoms: Table::grouped(count, nodes.zip(0..)), costs: Table::grouped(count, costs) }
    }
}

impl Snapshot {
    /// The answer set of the last search.
    #[inline]
    pub fn read(&mut self, program: &Program, portfolio: &mut Portfolio) -> AnswerSet {
        self.readings += 1;
        let mut knows_changes = false;
        if self.readings > WHOLE_READINGS {
            knows_changes = portfolio.read_changes(&mut self.changes);
        }
        if knows_changes {
            self.update(program, portfolio.encoding());
        } else {
            self.read_whole(program, portfolio);
        }
        let (atoms, mut cost) = (self.atoms.clone(), self.cost.clone());
        let (integers, answer) = (&portfolio.encoding().integers, portfolio.answer());
        integers.add_costs(program, answer, &mut cost);
        let values = integers.values(program, answer);
        AnswerSet { atoms, cost, values, names: program.symbols.snapshot() }
    }

    fn read_whole(&mut self, program: &Program, portfolio: &Portfolio) {
        let (answer, encoding) = (portfolio.answer(), portfolio.encoding());
        encoding.read_atoms(|gate| answer.holds(gate), &mut self.atoms);
        self.cost.clear();
        self.cost.extend(encoding.cost_terms(program).map(|terms| {
            terms.map(|(gate, weight)| weight * i64::from(answer.holds(gate))).sum::<i64>()
        }));
    }

    #[inline]
    fn update(&mut self, program: &Program, encoding: &Encoding) {
        let index = self.index.get_or_insert_with(|| Index::new(program, encoding));
        for &lit in self.changes.literals.iter().filter(|lit| lit.node() < index.atoms.next_key()) {
            index.atoms[lit.node()].iter().for_each(|&position| self.atoms.flip(position as usize));
            if !self.cost.is_empty() {
                for &CostTerm { gate, place, weight } in &index.costs[lit.node()] {
                    self.cost[place as usize] += if gate == lit { weight } else { -weight };
                }
            }
        }
    }
}
