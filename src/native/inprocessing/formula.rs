//! A copy of the clauses that were not learnt, with a full list of occurrences for each literal.
//!
//! Subsumption and elimination work on it, on level 0. The units that they find go on the trail.

use crate::index::{Key, index_type};
use crate::native::lists::Lists;
use crate::native::literal::{ByLit, ByVar, Lit, Var};
use crate::native::trail::{Reason, Trail};
use crate::table::Table;
use index_vec::IndexVec;

index_type!(pub(super) struct ClauseId);

/// A clause subsumes nothing if all its variables occur more often than this.
const MAX_OCCURRENCES: u32 = 500;

/// The signature of a clause that is gone. It passes for no superset.
const REMOVED: u32 = 0;

pub(super) struct Formula<'a> {
    pub trail: &'a mut Trail,
    pub is_refuted: bool,
    clauses: Table<Lit, ClauseId>,
    /// For each clause, a bit for each of its variables modulo 32.
    signatures: IndexVec<ClauseId, u32>,
    /// These lists still have clauses that are gone, unlike the counts.
    occurrences: Lists<Lit, ClauseId>,
    counts: ByLit<u32>,
    /// Whether a variable has lost a clause since this was last reset.
    pub is_touched: ByVar<bool>,
    /// How much of the trail is propagated, and how many clauses have tried to subsume others.
    head: usize,
    subsumers: usize,
    is_marked: ByLit<bool>,
    scratch: Vec<Lit>,
}

impl<'a> Formula<'a> {
    pub fn new(trail: &'a mut Trail) -> Formula<'a> {
        let variables = trail.variables();
        Formula {
            is_refuted: false,
            clauses: Table::default(),
            signatures: IndexVec::new(),
            occurrences: Lists::default(),
            counts: vec![0; 2 * variables].into(),
            is_touched: vec![true; variables].into(),
            head: trail.len(),
            subsumers: 0,
            is_marked: vec![false; 2 * variables].into(),
            scratch: Vec::new(),
            trail,
        }
    }

    #[inline]
    pub fn literals(&self, clause: ClauseId) -> &[Lit] {
        &self.clauses[clause]
    }

    /// The number of clauses with a literal.
    pub fn count(&self, lit: Lit) -> u32 {
        self.counts[lit]
    }

    /// The clauses with a literal.
    pub fn occurrences(&mut self, lit: Lit) -> &[ClauseId] {
        self.trail.ticks += 2 + self.occurrences[lit].len() as u64 / 2;
        self.occurrences.retain(lit, |clause| self.signatures[clause] != REMOVED);
        &self.occurrences[lit]
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        let all = self.clauses.rows().zip(&self.signatures);
        all.filter(|(_, signature)| **signature != REMOVED).map(|(literals, _)| literals)
    }

    pub fn add(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.scratch.clear();
        self.scratch.extend(literals);
        self.add_scratch();
    }

    fn add_scratch(&mut self) {
        self.trail.ticks += 4 + 4 * self.scratch.len() as u64;
        if !self.trail.normalize(&mut self.scratch) {
            return;
        }
        match self.scratch[..] {
            [] => self.is_refuted = true,
            [unit] => self.trail.assign(unit, Reason::None),
            _ => {
                let bits = self.scratch.iter().map(|lit| 1 << (lit.var().position() % 32));
                let clause = self.signatures.push(bits.fold(0, |all, bit| all | bit));
                self.clauses.push(self.scratch.iter().copied());
                for &lit in &self.scratch {
                    self.occurrences.push(lit, clause);
                    self.counts[lit] += 1;
                }
            }
        }
    }

    pub fn remove(&mut self, clause: ClauseId) {
        debug_assert_ne!(self.signatures[clause], REMOVED);
        self.signatures[clause] = REMOVED;
        for &lit in &self.clauses[clause] {
            self.counts[lit] -= 1;
            self.is_touched[lit.var()] = true;
        }
    }

    /// Takes a variable out of a clause.
    fn strengthen(&mut self, clause: ClauseId, var: Var) {
        self.remove(clause);
        self.scratch.clear();
        self.scratch.extend(self.clauses[clause].iter().filter(|lit| lit.var() != var));
        self.add_scratch();
    }

    /// Propagates the new units. Until the ticks reach `limit`, it also has each new clause subsume
    /// and strengthen others.
    pub fn simplify(&mut self, limit: u64) {
        while !self.is_refuted {
            if let Some(&unit) = self.trail.literals().get(self.head) {
                self.head += 1;
                self.occurrences(unit).to_vec().into_iter().for_each(|clause| self.remove(clause));
                for clause in self.occurrences(!unit).to_vec() {
                    self.strengthen(clause, unit.var());
                }
            } else if self.subsumers < self.clauses.len() && self.trail.ticks < limit {
                self.subsumers += 1;
                self.subsume_with(ClauseId::from_position(self.subsumers - 1));
            } else {
                self.subsumers = self.clauses.len();
                return;
            }
        }
    }

    /// Removes the supersets of a clause, and strengthens those that would be supersets but for the
    /// sign of one literal (Eén and Biere, "Effective Preprocessing in SAT").
    fn subsume_with(&mut self, clause: ClauseId) {
        let (signature, literals) = (self.signatures[clause], &self.clauses[clause]);
        let count = |lit: &Lit| self.counts[*lit] + self.counts[!*lit];
        let Some(rarest) = literals.iter().copied().min_by_key(count) else { return };
        if signature == REMOVED || count(&rarest) > MAX_OCCURRENCES {
            return;
        }
        let len = literals.len();
        literals.iter().for_each(|&lit| self.is_marked[lit] = true);
        for lit in [rarest, !rarest] {
            let end = self.occurrences[lit].len();
            self.trail.ticks += 3 + end as u64 / 2;
            for at in 0..end {
                let other = self.occurrences[lit][at];
                if signature & !self.signatures[other] != 0 || other == clause {
                    continue;
                }
                let others = &self.clauses[other];
                self.trail.ticks += 3 + others.len() as u64 / 2;
                let shared = others.iter().filter(|&&lit| self.is_marked[lit]).count();
                if shared == len {
                    self.remove(other);
                } else if shared + 1 == len
                    && let Some(&opposite) = others.iter().find(|&&lit| self.is_marked[!lit])
                {
                    self.strengthen(other, opposite.var());
                }
            }
        }
        self.clauses[clause].iter().for_each(|&lit| self.is_marked[lit] = false);
    }
}
