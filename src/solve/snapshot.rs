//! Reads answer sets off the searches.
//!
//! The answer sets of an enumeration mostly differ in a few atoms, so each is made from the one
//! before where the search can tell what has changed.

use super::answer::AnswerSet;
use crate::encode::Node;
use crate::index::Key;
use crate::program::{Atom, Program};
use crate::search::{Changes, Portfolio};
use crate::table::Table;
use bitvec::vec::BitVec;

const BITS: usize = usize::BITS as usize;

/// This many answer sets are read whole, since the index costs several such readings.
const WHOLE_READINGS: u64 = 4;

#[derive(Default)]
pub(super) struct Snapshot {
    words: Vec<usize>,
    cost: Vec<i64>,
    readings: u64,
    changes: Changes,
    index: Option<Index>,
}

struct Index {
    /// For each node, its atoms.
    atoms: Table<u32, Node>,
    /// For each atom, what its turning true adds to the cost at a priority.
    costs: Table<(usize, i64)>,
}

impl Index {
    fn new(program: &Program, portfolio: &Portfolio) -> Index {
        let nodes = portfolio.encoding().truth().iter().map(|gate| gate.node());
        let costs = program.levels.values().rev().enumerate().flat_map(|(at, level)| {
            let terms = level.terms.iter();
            terms.map(move |&(l, w)| (l.atom().index(), (at, if l.is_positive() { w } else { -w })))
        });
        Index {
            atoms: Table::grouped(
                nodes.clone().max().map_or(0, |last| last.position() + 1),
                nodes.zip(0..),
            ),
            costs: Table::grouped(program.atoms().len(), costs),
        }
    }
}

impl Snapshot {
    /// The answer set of the last search.
    #[inline]
    pub fn read(&mut self, program: &Program, portfolio: &mut Portfolio) -> AnswerSet {
        self.readings += 1;
        if self.readings > WHOLE_READINGS && portfolio.read_changes(&mut self.changes) {
            self.update(program, portfolio);
        } else {
            self.read_whole(program, portfolio);
        }
        let atoms = BitVec::from_vec(self.words.clone());
        AnswerSet { atoms, cost: self.cost.clone(), names: program.symbols.snapshot() }
    }

    fn read_whole(&mut self, program: &Program, portfolio: &Portfolio) {
        let (answer, encoding) = (portfolio.answer(), portfolio.encoding());
        self.words.clear();
        self.words.extend(encoding.truth().chunks(BITS).map(|gates| {
            gates.iter().rev().fold(0, |word, &gate| word << 1 | usize::from(answer.holds(gate)))
        }));
        self.cost.clear();
        self.cost.extend(program.levels.values().rev().map(|level| {
            let paid = level.terms.iter().filter(|term| answer.holds(encoding.gate(term.0)));
            paid.map(|term| term.1).sum::<i64>()
        }));
    }

    #[inline]
    fn update(&mut self, program: &Program, portfolio: &Portfolio) {
        let index = self.index.get_or_insert_with(|| Index::new(program, portfolio));
        for &lit in self.changes.literals.iter().filter(|lit| lit.node() < index.atoms.next_key()) {
            for atom in index.atoms[lit.node()].iter().map(|&atom| atom as usize) {
                self.words[atom / BITS] ^= 1 << (atom % BITS);
                if !self.cost.is_empty() {
                    let is_true = portfolio.encoding().gate(Atom::new(atom).into()) == lit;
                    for &(priority, weight) in &index.costs[atom] {
                        self.cost[priority] += if is_true { weight } else { -weight };
                    }
                }
            }
        }
    }
}
