//! Unit propagation, by two watched literals.
//!
//! A clause is visited when a watched literal turns false. Backtracking needs no update, since it
//! frees a false watch no later than the literals that could have replaced it.
//!
//! One literal at a time, the processor would spend most of its time waiting: for the place of a
//! list, then for the list, then for a clause, with a branch that it cannot predict after each. So
//! literals are propagated in batches, by passes that hardly branch. The reads of one pass do not
//! depend on each other, and their cache misses overlap.

use super::arena::{Arena, ClauseRef, Usage};
use super::lists::Lists;
use super::literal::{ByLit, Lit};
use super::trail::{Conflict, Reason, Trail};
use crate::index::keys;
use std::hint::black_box;

/// A batch ends with this many literals, or clauses to read.
const BATCH: usize = 24;

#[derive(Clone, Copy, Default)]
struct Watch {
    /// Another literal of the clause. While it is true, the clause need not be read.
    blocker: Lit,
    clause: ClauseRef,
}

/// A binary clause that has a false literal, and no true one.
#[derive(Clone, Copy, Default)]
struct Implication {
    falsified: Lit,
    implied: Lit,
}

/// A watch on a false literal, whose blocker is not true.
#[derive(Clone, Copy, Default)]
struct Visit {
    falsified: Lit,
    /// Where the watch is among the items of all lists.
    place: u32,
}

/// A watch on its way to the list of another literal.
struct Move {
    from: Visit,
    to: Lit,
    watch: Watch,
}

#[derive(Default)]
pub(super) struct Clauses {
    pub arena: Arena,
    /// For each literal, the literals that have to be true when it is false.
    binary: Lists<Lit, Lit>,
    watches: Lists<Lit, Watch>,
    /// Room for the passes over a batch.
    implications: Vec<Implication>,
    visits: Vec<Visit>,
    moves: Vec<Move>,
    /// How much of the trail is propagated by the binary clauses, and by all.
    binary_head: usize,
    head: usize,
    /// A clause that implies nothing for now.
    pub ignored: Option<ClauseRef>,
    /// No learnt clause comes before this one.
    first_learnt: Option<ClauseRef>,
    /// The number of binary clauses.
    binaries: usize,
}

impl Clauses {
    /// Watches the first two literals. Returns the clause as a reason for the first.
    #[inline]
    pub fn add(&mut self, literals: &[Lit], usage: Usage) -> Reason {
        if let [first, second] = *literals {
            self.binary.push(first, second);
            self.binary.push(second, first);
            self.binaries += 1;
            return Reason::Binary(second);
        }
        let clause = self.arena.push(literals, usage);
        if usage.is_learnt() {
            self.first_learnt.get_or_insert(clause);
        }
        watch(&mut self.watches, clause, literals);
        Reason::Clause(clause)
    }

    /// About the number of words that the clauses take.
    pub fn size(&self) -> usize {
        self.arena.size() + 3 * self.binaries
    }

    /// No learnt clause comes before this one.
    pub fn first_learnt(&self) -> ClauseRef {
        self.first_learnt.unwrap_or(self.arena.end())
    }

    /// The literals that binary clauses make true with this one.
    pub fn implied_by(&self, lit: Lit) -> impl Iterator<Item = Lit> {
        self.binary[!lit].iter().copied()
    }

    /// On level 0: hands over all clauses, without their watches.
    pub fn take(&mut self) -> Clauses {
        self.watches = Lists::default();
        std::mem::replace(
            self,
            Clauses { binary_head: self.head, head: self.head, ..Clauses::default() },
        )
    }

    pub fn into_arena(self) -> Arena {
        self.arena
    }

    /// Makes room for this many more variables, and for clauses with this many literals in all.
    pub fn reserve(&mut self, variables: usize, literals: usize) {
        self.arena.reserve(literals);
        self.binary.reserve(2 * variables, literals / 2);
        self.watches.reserve(2 * variables, literals / 2);
    }

    pub fn backtrack(&mut self, trail: &Trail) {
        self.binary_head = self.binary_head.min(trail.len());
        self.head = self.head.min(trail.len());
    }

    #[inline]
    pub fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        while self.head < trail.len() {
            while self.binary_head < trail.len() {
                self.propagate_binaries(trail)?;
            }
            let count = self.gather_visits(trail);
            let result = self.visit(count, trail);
            self.move_watches();
            result?;
        }
        Ok(())
    }

    /// Propagates the binary clauses of the next batch.
    #[inline]
    fn propagate_binaries(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        let batch = &trail.literals()[self.binary_head..trail.len().min(self.binary_head + BATCH)];
        self.binary_head += batch.len();
        let mut fetched = 0;
        for &lit in batch {
            fetched ^= self.binary.peek(!lit).0 ^ self.watches.peek(!lit).blocker.0;
        }
        black_box(fetched);
        let (mut count, mut ticks) = (0, 2 * batch.len());
        for falsified in batch.iter().map(|&lit| !lit) {
            let others = &self.binary[falsified];
            ticks += others.len() / 4;
            let room = room_for(&mut self.implications, count + others.len());
            for &implied in others {
                room[count] = Implication { falsified, implied };
                count += usize::from(!trail.is_true(implied));
            }
        }
        trail.ticks += ticks as u64;
        for &Implication { falsified, implied } in &self.implications[..count] {
            trail.imply(implied, Reason::Binary(falsified))?;
        }
        Ok(())
    }

    /// Finds the watches of the next batch whose clauses have to be read, and returns their number.
    #[inline]
    fn gather_visits(&mut self, trail: &mut Trail) -> usize {
        let (mut count, mut ticks) = (0, 0);
        for falsified in trail.literals()[self.head..].iter().map(|&lit| !lit) {
            self.head += 1;
            let places = self.watches.places(falsified);
            ticks += places.len().div_ceil(4);
            let room = room_for(&mut self.visits, count + places.len());
            for (watch, place) in self.watches.items()[places.clone()].iter().zip(places) {
                room[count] = Visit { falsified, place: place as u32 };
                count += usize::from(!trail.is_true(watch.blocker));
            }
            if count >= BATCH {
                break;
            }
        }
        let clause = |visit: &Visit| self.watches.items()[visit.place as usize].clause;
        black_box(self.visits[..count].iter().fold(0, |all, v| all ^ self.arena.peek(clause(v))));
        trail.ticks += ticks as u64;
        count
    }

    /// Reads the clauses of the first `count` visits.
    #[inline]
    fn visit(&mut self, count: usize, trail: &mut Trail) -> Result<(), Conflict> {
        let watches = self.watches.items_mut();
        for &visit in &self.visits[..count] {
            let (lit, watch) = (visit.falsified, &mut watches[visit.place as usize]);
            let clause = watch.clause;
            let (start, literals) = self.arena.open(clause);
            trail.ticks += 2 + literals.len() as u64 / 16;
            debug_assert!(literals[..2].contains(&lit));
            let other = Lit(literals[0].0 ^ literals[1].0 ^ lit.0);
            watch.blocker = other;
            if trail.is_true(other) {
                continue;
            }
            // Resuming where the last search ended keeps a long clause linear along a branch.
            let is_free = |lit: &Lit| !trail.is_false(*lit);
            let found = match literals[start..].iter().position(is_free) {
                Some(at) => Some(start + at),
                None => literals[2..start].iter().position(is_free).map(|at| 2 + at),
            };
            if let Some(at) = found {
                let free = literals[at];
                if trail.is_true(free) {
                    watch.blocker = free;
                } else {
                    (literals[0], literals[1], literals[at]) = (other, free, lit);
                    self.moves.push(Move { from: visit, to: free, watch: *watch });
                    trail.ticks += 1;
                }
                self.arena.set_resume(clause, at);
            } else if self.ignored != Some(clause) {
                (literals[0], literals[1]) = (other, lit);
                trail.imply(other, Reason::Clause(clause))?;
            }
        }
        Ok(())
    }

    /// Lists cannot change while visits hold places in them, so watches move afterwards.
    #[inline]
    fn move_watches(&mut self) {
        for Move { from, .. } in self.moves.iter().rev() {
            self.watches.swap_remove(from.falsified, from.place as usize);
        }
        for Move { to, watch, .. } in self.moves.drain(..) {
            self.watches.push(to, watch);
        }
    }

    /// Puts the lists in the order of their literals, since neighbours are often read together.
    pub fn defragment(&mut self) {
        self.binary.defragment();
        self.watches.defragment();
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
        if self.first_learnt.is_some_and(|learnt| first < learnt) {
            let is_learnt = |&clause: &ClauseRef| self.arena.usage(clause).is_learnt();
            self.first_learnt = self.arena.iter_from(first).find(is_learnt);
        }
    }

    /// On level 0 and after propagation: drops the binary clauses that are satisfied or repeated.
    pub fn tidy_binaries(&mut self, trail: &Trail) {
        debug_assert_eq!((trail.level(), self.head), (0, trail.len()));
        let mut is_seen = ByLit::from(vec![false; 2 * trail.variables()]);
        let mut occurrences = 0;
        for lit in keys(0..is_seen.len()) {
            let is_new =
                |other| trail.is_open(other) && !std::mem::replace(&mut is_seen[other], true);
            self.binary.retain(lit, is_new);
            self.binary[lit].iter().for_each(|&other| is_seen[other] = false);
            occurrences += self.binary[lit].len();
        }
        self.binaries = occurrences / 2;
    }
}

#[inline]
fn watch(watches: &mut Lists<Lit, Watch>, clause: ClauseRef, literals: &[Lit]) {
    watches.push(literals[0], Watch { blocker: literals[1], clause });
    watches.push(literals[1], Watch { blocker: literals[0], clause });
}

/// A buffer with at least this length.
#[inline]
fn room_for<T: Copy + Default>(buffer: &mut Vec<T>, len: usize) -> &mut [T] {
    if buffer.len() < len {
        buffer.resize(2 * len, T::default());
    }
    buffer
}
