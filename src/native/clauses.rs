//! Unit propagation, by two watched literals.
//!
//! A clause is visited when a watched literal turns false. Backtracking needs no update, since it
//! frees a false watch no later than the literals that could have replaced it.

use super::arena::{Arena, ClauseRef, Usage};
use super::lists::Lists;
use super::literal::{ByLit, Lit};
use super::trail::{Conflict, Reason, Trail};
use crate::index::keys;

#[derive(Clone, Copy, Default)]
struct Watch {
    /// Another literal of the clause. While it is true, the clause need not be read.
    blocker: Lit,
    clause: ClauseRef,
}

#[derive(Default)]
pub(super) struct Clauses {
    pub arena: Arena,
    /// For each literal, the literals that have to be true when it is false.
    binary: Lists<Lit, Lit>,
    watches: Lists<Lit, Watch>,
    /// Watches on their way to other lists, which cannot grow while one is being read.
    moving: Vec<(Lit, Watch)>,
    /// How much of the trail is propagated.
    head: usize,
}

impl Clauses {
    /// Watches the first two literals. Returns the clause as a reason for the first.
    #[inline]
    pub fn add(&mut self, literals: &[Lit], usage: Usage) -> Reason {
        if let [first, second] = *literals {
            self.binary.push(first, second);
            self.binary.push(second, first);
            return Reason::Binary(second);
        }
        let clause = self.arena.push(literals, usage);
        watch(&mut self.watches, clause, literals);
        Reason::Clause(clause)
    }

    /// Makes room for this many more variables, and for clauses with this many literals in all.
    pub fn reserve(&mut self, variables: usize, literals: usize) {
        self.arena.reserve(literals);
        self.binary.reserve(2 * variables, literals / 2);
        self.watches.reserve(2 * variables, literals / 2);
    }

    pub fn backtrack(&mut self, trail: &Trail) {
        self.head = self.head.min(trail.len());
    }

    #[inline]
    pub fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        while let Some(&lit) = trail.literals().get(self.head) {
            self.head += 1;
            let implied = &self.binary[!lit];
            trail.ticks += 2 + implied.len() as u64 / 4;
            for &other in implied {
                trail.imply(other, Reason::Binary(!lit))?;
            }
            if !self.watches[!lit].is_empty() {
                self.visit(!lit, trail)?;
            }
        }
        Ok(())
    }

    /// Visits the clauses that watch a literal that has just turned false.
    #[inline]
    fn visit(&mut self, lit: Lit, trail: &mut Trail) -> Result<(), Conflict> {
        let watches = &mut self.watches[lit];
        let (mut next, mut kept, mut result) = (0, 0, Ok(()));
        let mut ticks = 1 + watches.len() / 4;
        while let Some(&Watch { blocker, clause }) = watches.get(next) {
            next += 1;
            if trail.is_true(blocker) {
                watches[kept] = Watch { blocker, clause };
                kept += 1;
                continue;
            }
            ticks += 2;
            let (start, literals) = self.arena.open(clause);
            debug_assert!(literals[..2].contains(&lit));
            let other = Lit(literals[0].0 ^ literals[1].0 ^ lit.0);
            let watch = Watch { blocker: other, clause };
            if trail.is_true(other) {
                watches[kept] = watch;
                kept += 1;
                continue;
            }
            // Resuming where the last search ended keeps a long clause linear along a branch.
            let is_free = |lit: &Lit| !trail.is_false(*lit);
            let found = match literals[start..].iter().position(is_free) {
                Some(at) => Some(start + at),
                None => literals[2..start].iter().position(is_free).map(|at| 2 + at),
            };
            ticks += literals.len() / 16;
            if let Some(at) = found {
                let free = literals[at];
                if trail.is_true(free) {
                    watches[kept] = Watch { blocker: free, clause };
                    kept += 1;
                } else {
                    (literals[0], literals[1], literals[at]) = (other, free, lit);
                    self.moving.push((free, watch));
                }
                self.arena.set_resume(clause, at);
                continue;
            }
            (literals[0], literals[1]) = (other, lit);
            watches[kept] = watch;
            kept += 1;
            result = trail.imply(other, Reason::Clause(clause));
            if result.is_err() {
                watches.copy_within(next.., kept);
                kept += watches.len() - next;
                break;
            }
        }
        trail.ticks += (ticks + self.moving.len()) as u64;
        self.watches.truncate(lit, kept);
        for (lit, watch) in self.moving.drain(..) {
            self.watches.push(lit, watch);
        }
        result
    }

    /// Frees the garbage from `first` on, none of which may be a reason above level 0. The cost is
    /// that of those clauses, whatever lies before them.
    pub fn collect_garbage(&mut self, first: ClauseRef, trail: &mut Trail) {
        let Clauses { arena, watches, .. } = self;
        let mut is_cleared = ByLit::from(vec![false; 2 * trail.variables()]);
        for lit in arena.iter_from(first).flat_map(|clause| &arena.literals(clause)[..2]) {
            if !is_cleared[*lit] {
                is_cleared[*lit] = true;
                watches.retain(*lit, |watch| watch.clause < first);
            }
        }
        arena.compact(first, |[from, to], literals| {
            watch(watches, to, literals);
            if trail.reason(literals[0]) == Reason::Clause(from) {
                trail.set_reason(literals[0], Reason::Clause(to));
            }
        });
    }

    /// On level 0 and after propagation: drops the binary clauses that are satisfied or repeated.
    pub fn tidy_binaries(&mut self, trail: &Trail) {
        debug_assert_eq!((trail.level(), self.head), (0, trail.len()));
        let mut is_seen = ByLit::from(vec![false; 2 * trail.variables()]);
        for lit in keys(0..is_seen.len()) {
            let is_new =
                |other| trail.is_open(other) && !std::mem::replace(&mut is_seen[other], true);
            self.binary.retain(lit, is_new);
            self.binary[lit].iter().for_each(|&other| is_seen[other] = false);
        }
    }
}

#[inline]
fn watch(watches: &mut Lists<Lit, Watch>, clause: ClauseRef, literals: &[Lit]) {
    watches.push(literals[0], Watch { blocker: literals[1], clause });
    watches.push(literals[1], Watch { blocker: literals[0], clause });
}
