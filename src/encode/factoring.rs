//! Takes a shared literal out of the bodies of one atom.
//!
//! A rule such as `h(X) :- a(X,Y), b(X)` gives an atom many bodies of two literals, and the
//! completion has a gate for each. As `b ∧ (a₁ ∨ a₂ ∨ …)` they take two gates, and propagate at
//! least as much.

use super::circuit::Circuit;
use super::literal::Lit;
use crate::program::Literal;

/// A literal is taken out of so many bodies or more.
pub(super) const SMALLEST_GROUP: usize = 4;

/// Bodies of two literals of a layer.
#[derive(Default)]
pub(super) struct Pairs {
    pairs: Vec<[Literal; 2]>,
    /// In how many of the pairs each literal is.
    counts: Vec<u32>,
}

impl Pairs {
    pub fn push(&mut self, pair: [Literal; 2]) {
        for lit in pair {
            if self.counts.len() <= lit.code() {
                self.counts.resize(lit.code() + 1, 0);
            }
            self.counts[lit.code()] += 1;
        }
        self.pairs.push(pair);
    }

    /// Takes out all pairs, and appends gates that have the same disjunction. Each pair joins the
    /// group of its more frequent literal.
    pub fn drain_into(
        &mut self,
        circuit: &mut Circuit,
        gate: impl Fn(Literal) -> Lit,
        gates: &mut Vec<Lit>,
    ) {
        let Pairs { pairs, counts } = self;
        for pair in pairs.iter_mut() {
            let rank = |lit: Literal| (counts[lit.code()], lit);
            if rank(pair[0]) < rank(pair[1]) {
                pair.reverse();
            }
        }
        pairs.iter().flatten().for_each(|&lit| counts[lit.code()] = 0);
        pairs.sort_unstable();
        for group in pairs.chunk_by(|a, b| a[0] == b[0]) {
            if group.len() >= SMALLEST_GROUP {
                let any = circuit.or(group.iter().map(|pair| gate(pair[1])));
                gates.push(circuit.and([gate(group[0][0]), any]));
            } else {
                gates.extend(group.iter().map(|&pair| circuit.and(pair.map(&gate))));
            }
        }
        pairs.clear();
    }
}
