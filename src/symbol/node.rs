//! One stored term: its words, and the count of those who hold it.
//!
//! | Word | Content |
//! |---|---|
//! | 0 | The [`Tag`] in the low bits, and the count above |
//! | 1 | A number's value, the position of a text, or the handle of a compound term's name |
//! | 2, 3, ... | Only in a compound term: the arity, and the handles of the arguments |
//!
//! Only the count changes while a node is held, so reading takes no lock. Whatever carries an
//! offset to another thread also orders the words before it.

use super::arena::Words;
use super::load;
use super::text::Text;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

static NODES: Words = Words::new();

/// What a node is, in the order of terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tag {
    Infimum,
    /// A number too large for a handle.
    Number,
    /// A function without arguments. `()` is the empty name.
    Name,
    String,
    Compound,
    Supremum,
}

const TAGS: [Tag; 6] =
    [Tag::Infimum, Tag::Number, Tag::Name, Tag::String, Tag::Compound, Tag::Supremum];
const TAG_MASK: u32 = 7;

/// The first word of a freed node, which has no valid tag.
const FREED: u32 = TAG_MASK;

/// A count of one, as it stands in the first word.
const ONE: u32 = TAG_MASK + 1;

/// The greatest count. It never falls again, so its node is kept for good.
const PERMANENT: u32 = !TAG_MASK;

/// The offsets of the nodes that are there from the start.
pub(super) const INFIMUM: u32 = 0;
pub(super) const SUPREMUM: u32 = 2;
pub(super) const EMPTY_NAME: u32 = 4;

/// The number of words in a node.
pub(super) fn size(tag: Tag, arity: usize) -> usize {
    if tag == Tag::Compound { 3 + arity } else { 2 }
}

#[derive(Clone, Copy)]
pub(super) struct Node(&'static [AtomicU32]);

impl Node {
    #[inline]
    pub fn at(offset: u32) -> Node {
        Node(NODES.get(offset as usize).unwrap_or_else(|| {
            // Only the constants can be named before anything is stored.
            super::store::initialise();
            NODES.get_or_create(offset as usize)
        }))
    }

    /// Writes a node with one holder into free words.
    #[inline]
    pub fn create(
        offset: u32,
        tag: Tag,
        payload: u32,
        arguments: impl ExactSizeIterator<Item = u32>,
    ) -> Node {
        let words = NODES.get_or_create(offset as usize);
        words[0].store(ONE | tag as u32, Relaxed);
        words[1].store(payload, Relaxed);
        if tag == Tag::Compound {
            words[2].store(arguments.len() as u32, Relaxed);
            words[3..].iter().zip(arguments).for_each(|(word, handle)| word.store(handle, Relaxed));
        }
        Node(words)
    }

    #[inline]
    pub fn tag(self) -> Tag {
        let tag = TAGS.get((self.0[0].load(Relaxed) & TAG_MASK) as usize);
        *tag.expect("a term is used after it was freed")
    }

    #[inline]
    pub fn payload(self) -> u32 {
        self.0[1].load(Relaxed)
    }

    /// The arguments of a compound term.
    #[inline]
    pub fn arguments(self) -> &'static [AtomicU32] {
        &self.0[3..3 + self.0[2].load(Relaxed) as usize]
    }

    /// The offsets of the nodes that this one holds: a compound term's name and stored arguments.
    #[inline]
    pub fn parts(self) -> impl Iterator<Item = u32> {
        let is_compound = self.tag() == Tag::Compound;
        let (name, arguments) =
            if is_compound { (&self.0[1..2], self.arguments()) } else { (&[][..], &[][..]) };
        arguments.iter().chain(name).filter_map(|word| load(word).offset())
    }

    /// The text of a name or a string.
    #[inline]
    pub fn text(self) -> Text {
        Text::at(self.payload())
    }

    #[inline]
    fn count(self) -> u32 {
        let word = self.0[0].load(Relaxed);
        debug_assert!(word >= ONE, "a term is used after it was freed");
        word & !TAG_MASK
    }

    #[inline]
    pub fn is_permanent(self) -> bool {
        self.count() == PERMANENT
    }

    #[inline]
    pub fn has_one_holder(self) -> bool {
        self.count() == ONE
    }

    #[inline]
    pub fn make_permanent(self) {
        if !self.is_permanent() {
            self.0[0].fetch_or(PERMANENT, Relaxed);
        }
    }

    /// Counts one more holder of a node that has one.
    #[inline]
    pub fn retain(self) {
        if !self.is_permanent() {
            let raised = |word| (word < PERMANENT).then(|| word + ONE);
            _ = self.0[0].fetch_update(Relaxed, Relaxed, raised);
        }
    }

    /// Counts one holder less, unless that is the last one, who gets `false`. The ordering puts
    /// all that a holder has read before the reuse of the words.
    #[inline]
    pub fn release_shared(self) -> bool {
        let lowered = |word| (2 * ONE..PERMANENT).contains(&word).then(|| word - ONE);
        match self.0[0].fetch_update(AcqRel, Acquire, lowered) {
            Ok(_) => true,
            Err(word) => {
                debug_assert!(word >= ONE, "a term is released after it was freed");
                word >= PERMANENT
            }
        }
    }

    /// Makes any use of the node panic, until its words are reused.
    pub fn mark_freed(self) {
        self.0[0].store(FREED, Relaxed);
    }
}
