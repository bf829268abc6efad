//! What neighbourhoods are made of: the choices of a program, and the rules that connect them.

use crate::encode::{Encoding, Lit};
use crate::index::Key;
use crate::program::{Atom, Program, RuleRef};
use crate::random::random;
use crate::search::Lane;
use crate::table::Table;
use bitvec::vec::BitVec;
use std::collections::VecDeque;

/// A rule with more atoms than this, or an atom in more rules, connects too much to mean anything.
const MAX_DEGREE: usize = 2_000;

/// Gates that tell answer sets apart, of which a neighbourhood fixes most.
///
/// No one kind suits all encodings. Fixing the false atoms of an assignment forbids most moves,
/// and fixing the true ones of an order encoding forbids all earlier times.
#[derive(PartialEq, Eq)]
pub(super) struct Pool {
    /// Sorted. Only those that hold are fixed, so a node may be there with both signs.
    pub gates: Vec<Lit>,
}

pub(super) struct Structure {
    /// They all differ, and none is empty.
    pub pools: Vec<Pool>,
    /// For each atom that is no constant, the rules that it occurs in.
    occurrences: Table<u32>,
}

fn atoms_of(rule: RuleRef<'_>) -> impl Iterator<Item = Atom> + Clone {
    rule.head.iter().copied().chain(rule.body.iter().map(|literal| literal.atom()))
}

impl Structure {
    /// About how many bytes it takes.
    pub fn bytes(program: &Program) -> usize {
        4 * program.rules.size() + 16 * program.atoms().len()
    }

    pub fn new(program: &Program, lane: &Lane<'_, '_>) -> Structure {
        let encoding = lane.encoding();
        let rules = program.rules.iter().zip(0..);
        let narrow = rules.filter(|(rule, _)| rule.head.len() + rule.body.len() <= MAX_DEGREE);
        let occurrences = narrow.flat_map(|(rule, number)| {
            let open =
                atoms_of(rule).filter(|&atom| encoding.gate(atom.into()).constant().is_none());
            open.map(move |atom| (atom.index(), number))
        });
        let occurrences = Table::grouped(program.atoms().len(), occurrences);
        Structure { pools: pools(program, lane), occurrences }
    }
}

fn pools(program: &Program, lane: &Lane<'_, '_>) -> Vec<Pool> {
    let encoding = lane.encoding();
    let mut choices = encoding.inputs.clone();
    choices.sort_unstable();
    let contested = lane.first_true().filter(|gate| choices.binary_search(gate).is_ok()).collect();
    let conditions = program.symbols.shown().flat_map(|name| program.symbols.conditions(name));
    let shown = conditions.flatten().map(|&literal| encoding.gate(literal)).collect();
    let both_signs = choices.iter().flat_map(|&choice| [choice, !choice]).collect();
    let mut pools = Vec::new();
    for mut gates in [shown, contested, choices, both_signs] {
        gates.retain(|gate: &Lit| gate.constant().is_none());
        gates.sort_unstable();
        gates.dedup();
        let pool = Pool { gates };
        if !pool.gates.is_empty() && !pools.contains(&pool) {
            pools.push(pool);
        }
    }
    pools
}

/// Visits the atoms of a program by their distance from a seed, and each once over all seeds.
pub(super) struct Traversal<'a> {
    program: &'a Program,
    encoding: &'a Encoding,
    structure: &'a Structure,
    seen_atoms: BitVec,
    seen_rules: BitVec,
    queue: VecDeque<Atom>,
    /// The occurrences that it has read.
    pub steps: usize,
}

impl<'a> Traversal<'a> {
    pub fn new(program: &'a Program, encoding: &'a Encoding, structure: &'a Structure) -> Self {
        Traversal {
            program,
            encoding,
            structure,
            seen_atoms: BitVec::repeat(false, program.atoms().len()),
            seen_rules: BitVec::repeat(false, program.rules.len()),
            queue: VecDeque::new(),
            steps: 0,
        }
    }

    /// Shows `visit` the gates of new atoms around `seed`, until it returns false.
    pub fn spread(&mut self, seed: Atom, chance: &mut u64, mut visit: impl FnMut(Lit) -> bool) {
        self.queue.clear();
        self.queue.push_back(seed);
        self.seen_atoms.set(seed.index(), true);
        if !visit(self.encoding.gate(seed.into())) {
            return;
        }
        while let Some(atom) = self.queue.pop_front() {
            let rules = &self.structure.occurrences[atom.index()];
            if rules.is_empty() || rules.len() > MAX_DEGREE {
                continue;
            }
            // The input's order would otherwise make a seed's neighbourhood the same each time.
            let (front, back) = rules.split_at(random(chance) as usize % rules.len());
            self.steps += rules.len();
            for rule in back.iter().chain(front).map(|rule| rule.position()) {
                let was_seen = self.seen_rules.replace(rule, true);
                if was_seen {
                    continue;
                }
                for other in atoms_of(self.program.rules.get(rule)) {
                    self.steps += 1;
                    let was_seen = self.seen_atoms.replace(other.index(), true);
                    if was_seen {
                        continue;
                    }
                    self.queue.push_back(other);
                    if !visit(self.encoding.gate(other.into())) {
                        return;
                    }
                }
            }
        }
    }
}
