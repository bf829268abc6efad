//! Clauses of three or more literals, stored back to back.
//!
//! A clause is a header and its literals. The first two literals are the watched ones, and a
//! clause that is a reason has the literal that it implied first.

use super::literal::Lit;

/// Where a clause starts. Compaction moves clauses, and keeps their order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClauseRef(u32);

/// The words of the header: the length, the [`Usage`], and where the search for a watch resumes.
const LEN: usize = 0;
const USAGE: usize = 1;
const RESUME: usize = 2;
const HEADER: usize = 3;

/// What the search knows of a clause's worth.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Usage {
    /// The fewest decision levels that its literals have spanned. Zero unless it is learnt.
    pub glue: u16,
    /// How many more reductions it survives without taking part in a conflict.
    pub lives: u8,
    pub is_garbage: bool,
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

    pub fn push(&mut self, literals: &[Lit], usage: Usage) -> ClauseRef {
        debug_assert!(literals.len() > 2);
        let clause = self.end();
        self.words.extend([Lit(literals.len() as u32), Lit(0), Lit(2)]);
        self.words.extend_from_slice(literals);
        self.set_usage(clause, usage);
        clause
    }

    #[inline]
    pub fn literals(&self, clause: ClauseRef) -> &[Lit] {
        let len = self.words[clause.start() + LEN].0 as usize;
        &self.words[clause.start() + HEADER..][..len]
    }

    /// The position at which the last search for a watch ended, and the literals.
    #[inline]
    pub fn open(&mut self, clause: ClauseRef) -> (&mut u32, &mut [Lit]) {
        let (header, rest) = self.words[clause.start()..].split_at_mut(HEADER);
        let len = header[LEN].0 as usize;
        (&mut header[RESUME].0, &mut rest[..len])
    }

    #[inline]
    pub fn usage(&self, clause: ClauseRef) -> Usage {
        let [low, high, lives, flags] = self.words[clause.start() + USAGE].0.to_le_bytes();
        let glue = u16::from_le_bytes([low, high]);
        Usage { glue, lives, is_garbage: flags != 0 }
    }

    #[inline]
    pub fn set_usage(&mut self, clause: ClauseRef, usage: Usage) {
        let [low, high] = usage.glue.to_le_bytes();
        let flags = u8::from(usage.is_garbage);
        self.words[clause.start() + USAGE].0 = u32::from_le_bytes([low, high, usage.lives, flags]);
    }

    pub fn mark_garbage(&mut self, clause: ClauseRef) {
        self.set_usage(clause, Usage { is_garbage: true, ..self.usage(clause) });
    }

    /// The clause after this one, or the [end](Self::end).
    pub fn next(&self, clause: ClauseRef) -> ClauseRef {
        ClauseRef(clause.0 + HEADER as u32 + self.words[clause.start() + LEN].0)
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
            if !self.usage(from).is_garbage {
                self.words.copy_within(from.start()..next.start(), to.start());
                moved([from, to], self.literals(to));
                to = self.next(to);
            }
            from = next;
        }
        self.words.truncate(to.start());
    }
}
