//! Clauses of three or more literals, stored back to back.
//!
//! A clause is a header and its literals. The first two literals are the watched ones, and a
//! clause that is a reason has the literal that it implied first.
//!
//! Most clauses are short, and their header is one word. A long one has two more, for the numbers
//! that do not fit a byte.

use super::literal::Lit;
use std::ops::Range;

/// Where a clause starts. Compaction moves clauses, and keeps their order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClauseRef(u32);

/// The bytes of the first word: the length, where the search for a watch resumes, and the
/// [`Usage`].
const LEN: usize = 0;
const RESUME: usize = 1;
const GLUE: usize = 2;
const USED: usize = 3;

/// Stands for the length of a long clause, and for the `used` counter of garbage.
const MARK: u8 = u8::MAX;

/// The bit beside the `used` counter.
const VIVIFIED: u8 = 64;

/// What the search knows of a clause's worth.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Usage {
    /// The fewest decision levels that the literals have spanned (LBD). Zero unless learnt.
    pub glue: u8,
    /// How many more reductions the clause survives without taking part in a conflict.
    pub used: u8,
    pub is_vivified: bool,
}

impl Usage {
    pub fn is_learnt(self) -> bool {
        self.glue > 0
    }

    /// The last byte of a header.
    #[inline]
    fn flags(self) -> u8 {
        debug_assert!(self.used < VIVIFIED);
        self.used | (u8::from(self.is_vivified) * VIVIFIED)
    }
}

#[derive(Default)]
pub(super) struct Arena {
    words: Vec<Lit>,
}

impl ClauseRef {
    #[inline]
    fn start(self) -> usize {
        self.0 as usize
    }
}

impl Arena {
    /// Where the next clause will start.
    pub fn end(&self) -> ClauseRef {
        ClauseRef(self.words.len() as u32)
    }

    /// The number of words in use.
    pub fn size(&self) -> usize {
        self.words.len()
    }

    pub fn reserve(&mut self, words: usize) {
        self.words.reserve(words);
    }

    pub fn push(&mut self, literals: &[Lit], usage: Usage) -> ClauseRef {
        debug_assert!(literals.len() > 2);
        let (clause, len) = (self.end(), u8::try_from(literals.len()).unwrap_or(MARK));
        self.words.push(Lit(u32::from_le_bytes([len, 2, usage.glue, usage.flags()])));
        if len == MARK {
            self.words.extend([Lit(literals.len() as u32), Lit(2)]);
        }
        self.words.extend_from_slice(literals);
        clause
    }

    #[inline]
    fn byte(&self, clause: ClauseRef, at: usize) -> u8 {
        self.words[clause.start()].0.to_le_bytes()[at]
    }

    #[inline]
    fn set_byte(&mut self, clause: ClauseRef, at: usize, value: u8) {
        let word = &mut self.words[clause.start()].0;
        *word = *word & !(0xff << (8 * at)) | u32::from(value) << (8 * at);
    }

    /// Some word of a clause. Reading it brings the clause into the cache.
    #[inline]
    pub fn peek(&self, clause: ClauseRef) -> u32 {
        self.words[clause.start()].0
    }

    /// Where the literals are, and the position among them at which the last search ended.
    #[inline]
    fn layout(&self, clause: ClauseRef) -> (Range<usize>, usize) {
        let after = clause.start() + 1;
        let (start, len, resume) = match self.byte(clause, LEN) {
            MARK => (after + 2, self.words[after].0, self.words[after + 1].0),
            len => (after, len.into(), self.byte(clause, RESUME).into()),
        };
        (start..start + len as usize, resume as usize)
    }

    #[inline]
    pub fn literals(&self, clause: ClauseRef) -> &[Lit] {
        &self.words[self.layout(clause).0]
    }

    /// The position at which the last search for a watch ended, and the literals.
    #[inline]
    pub fn open(&mut self, clause: ClauseRef) -> (usize, &mut [Lit]) {
        let (literals, resume) = self.layout(clause);
        (resume, &mut self.words[literals])
    }

    #[inline]
    pub fn set_resume(&mut self, clause: ClauseRef, position: usize) {
        match self.byte(clause, LEN) {
            MARK => self.words[clause.start() + 2].0 = position as u32,
            _ => self.set_byte(clause, RESUME, position as u8),
        }
    }

    #[inline]
    pub fn usage(&self, clause: ClauseRef) -> Usage {
        debug_assert!(!self.is_garbage(clause));
        let (glue, flags) = (self.byte(clause, GLUE), self.byte(clause, USED));
        Usage { glue, used: flags % VIVIFIED, is_vivified: flags >= VIVIFIED }
    }

    #[inline]
    pub fn set_usage(&mut self, clause: ClauseRef, usage: Usage) {
        self.set_byte(clause, GLUE, usage.glue);
        self.set_byte(clause, USED, usage.flags());
    }

    /// Has the next [compaction](Self::compact) drop a clause.
    pub fn mark_garbage(&mut self, clause: ClauseRef) {
        self.set_byte(clause, USED, MARK);
    }

    fn is_garbage(&self, clause: ClauseRef) -> bool {
        self.byte(clause, USED) == MARK
    }

    /// The clause after this one, or the [end](Self::end).
    pub fn next(&self, clause: ClauseRef) -> ClauseRef {
        ClauseRef(self.layout(clause).0.end as u32)
    }

    /// The clauses from `first` on.
    pub fn iter_from(&self, first: ClauseRef) -> impl Iterator<Item = ClauseRef> {
        let within = |clause: ClauseRef| (clause < self.end()).then_some(clause);
        std::iter::successors(within(first), move |&clause| within(self.next(clause)))
    }

    /// Drops the garbage from `first` on. `moved` gets the old and the new place of each clause
    /// that stays, and its literals.
    pub fn compact(&mut self, first: ClauseRef, mut moved: impl FnMut([ClauseRef; 2], &[Lit])) {
        let (mut from, mut to) = (first, first);
        while from < self.end() {
            let next = self.next(from);
            if !self.is_garbage(from) {
                self.words.copy_within(from.start()..next.start(), to.start());
                moved([from, to], self.literals(to));
                to = self.next(to);
            }
            from = next;
        }
        self.words.truncate(to.start());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clauses_around_the_longest_short_one_survive_compaction() {
        let (mut arena, lengths) = (Arena::default(), [3, 254, 255, 256, 70_000]);
        let literals = |len: usize| Vec::from_iter((0..len as u32).map(Lit));
        for len in lengths {
            let garbage = arena.push(&literals(len), Usage::default());
            arena.mark_garbage(garbage);
            let clause =
                arena.push(&literals(len), Usage { glue: 255, used: 30, is_vivified: true });
            arena.set_resume(clause, len - 1);
        }
        arena.compact(ClauseRef::default(), |_, _| {});
        let clauses = Vec::from_iter(arena.iter_from(ClauseRef::default()));
        assert_eq!(clauses.len(), lengths.len());
        for (clause, len) in clauses.into_iter().zip(lengths) {
            assert_eq!((arena.usage(clause).glue, arena.usage(clause).used), (255, 30));
            assert_eq!(arena.open(clause), (len - 1, &mut literals(len)[..]));
        }
    }
}
