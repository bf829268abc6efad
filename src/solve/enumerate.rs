//! Each assignment to some gates that an answer set has, exactly once.
//!
//! The first answers get a blocking clause each. Those would slow the solver as they pile up, so
//! from then on the space is split into cubes that each hold one known answer. A cube is searched
//! under a temporary clause against that answer, and split again if it holds another. Nothing is
//! stored but the path to the current cube, so time per answer and memory stay flat.

use super::oracle::Oracle;
use crate::Error;
use crate::encode::Lit;

const MAX_BLOCKING_CLAUSES: usize = if cfg!(debug_assertions) { 8 } else { 128 };

pub(super) struct Enumeration {
    /// Assumed throughout.
    cube: Vec<Lit>,
    /// The gates that tell answers apart, as they are in the known answer of the current cube.
    /// The first `depth` of them are in the cube.
    known: Vec<Lit>,
    depth: usize,
    /// Cubes still to search, each as the depth and the known answer.
    postponed: Vec<(usize, Vec<Lit>)>,
    guard: Option<Lit>,
    found: usize,
    exhausted: bool,
    clause: Vec<Lit>,
}

impl Enumeration {
    /// Enumerates over watched `gates`, under the assumptions `within`.
    pub fn new(gates: &[Lit], within: Vec<Lit>) -> Enumeration {
        let mut known: Vec<Lit> = gates.iter().map(|gate| Lit::of_node(gate.node())).collect();
        known.retain(|gate| gate.constant().is_none());
        known.sort_unstable();
        known.dedup();
        let (postponed, clause) = (Vec::new(), Vec::new());
        Enumeration {
            cube: within,
            known,
            depth: 0,
            postponed,
            guard: None,
            found: 0,
            exhausted: false,
            clause,
        }
    }

    /// Whether it is known, without search, that no answer is left.
    pub fn is_exhausted(&self) -> bool {
        self.exhausted || (self.found > 0 && self.known.is_empty())
    }

    /// Counts the oracle's current answer set, which must be a new one.
    pub fn record(&mut self, oracle: &Oracle<'_>) {
        self.found += 1;
        self.known.iter_mut().for_each(|gate| *gate = gate.is(oracle.holds(*gate)));
    }

    /// Makes the oracle find the next answer set. Returns false if there is none.
    pub fn advance(&mut self, oracle: &mut Oracle<'_>) -> Result<bool, Error> {
        let found = if self.is_exhausted() {
            false
        } else if self.found <= MAX_BLOCKING_CLAUSES {
            self.block_and_search(oracle)?
        } else {
            self.search_cubes(oracle)?
        };
        self.exhausted = !found;
        if found {
            self.record(oracle);
        }
        Ok(found)
    }

    fn block_and_search(&mut self, oracle: &mut Oracle<'_>) -> Result<bool, Error> {
        if self.found > 0 {
            let guard = *self.guard.get_or_insert_with(|| {
                self.cube.push(oracle.guard());
                self.cube[self.cube.len() - 1]
            });
            oracle.require(guard, self.known.iter().map(|&gate| !gate));
        }
        oracle.exists(&self.cube, None)
    }

    fn search_cubes(&mut self, oracle: &mut Oracle<'_>) -> Result<bool, Error> {
        let fixed = self.cube.len();
        loop {
            let (inside, free) = self.known.split_at(self.depth);
            self.clause.clear();
            self.clause.extend(free.iter().map(|&gate| !gate));
            self.cube.extend(inside);
            let found = if free.is_empty() {
                Ok(false)
            } else {
                oracle.exists(&self.cube, Some(&self.clause))
            };
            self.cube.truncate(fixed);
            if found? {
                let differing = free.iter().position(|&gate| !oracle.holds(gate)).unwrap_or(0);
                self.known.swap(self.depth, self.depth + differing);
                self.depth += 1;
                self.postponed.push((self.depth, self.known.clone()));
                return Ok(true);
            }
            let Some(next) = self.postponed.pop() else { return Ok(false) };
            (self.depth, self.known) = next;
        }
    }
}
