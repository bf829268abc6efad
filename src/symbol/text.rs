//! The text of names and strings.
//!
//! A text lies in words that can be reused, so no `&str` can point at it. It is copied out to be
//! read, and gets a permanent copy only when a caller asks for a `&'static str`.
//!
//! | Word | Content |
//! |---|---|
//! | 0 | The length in bytes |
//! | 1 | The number of the permanent copy, counted from 1, or 0 |
//! | 2, 3, ... | The bytes, four to a word with the first lowest, and zeros after the last |

use super::arena::{Chunks, Words};
use std::cmp::Ordering;
use std::fmt;
use std::sync::OnceLock;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

static TEXTS: Words = Words::new();
static COPIES: Chunks<OnceLock<Box<str>>> = Chunks::new();

/// A text of up to this many words is read on the stack.
const SHORT: usize = 16;

/// The number of words for a text of this length.
pub(super) fn size(length: usize) -> usize {
    2 + length.div_ceil(4)
}

/// The words that hold the bytes of a text.
#[inline]
pub(super) fn pack(text: &str) -> impl Iterator<Item = u32> + Clone {
    let (whole, rest) = text.as_bytes().as_chunks();
    let last = rest.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
    let whole = whole.iter().map(|&bytes| u32::from_le_bytes(bytes));
    whole.chain((!rest.is_empty()).then_some(last))
}

#[derive(Clone, Copy)]
pub(super) struct Text(&'static [AtomicU32]);

impl Text {
    #[inline]
    pub fn at(position: u32) -> Text {
        Text(TEXTS.get(position as usize).expect("a node follows its text"))
    }

    /// Writes a text into free words.
    pub fn create(position: usize, text: &str) {
        let content = [text.len() as u32, 0].into_iter().chain(pack(text));
        let words = TEXTS.get_or_create(position);
        content.enumerate().for_each(|(place, value)| words[place].store(value, Relaxed));
    }

    /// The length in bytes.
    #[inline]
    pub fn len(self) -> usize {
        self.0[0].load(Relaxed) as usize
    }

    /// The words, as [`pack`] gives them.
    #[inline]
    pub fn words(self) -> impl ExactSizeIterator<Item = u32> + Clone {
        self.0[2..size(self.len())].iter().map(|word| word.load(Relaxed))
    }

    #[inline]
    pub fn equals(self, text: &str) -> bool {
        self.len() == text.len() && self.words().eq(pack(text))
    }

    /// The order of the bytes.
    pub fn compare(self, other: Text) -> Ordering {
        match self.words().zip(other.words()).find(|(ours, theirs)| ours != theirs) {
            Some((ours, theirs)) => ours.swap_bytes().cmp(&theirs.swap_bytes()),
            None => self.len().cmp(&other.len()),
        }
    }

    #[inline]
    pub fn read<R>(self, reader: impl FnOnce(&str) -> R) -> R {
        let (mut short, long);
        let words = self.words().map(u32::to_le_bytes);
        let bytes: &[[u8; 4]] = if words.len() <= SHORT {
            short = [[0; 4]; SHORT];
            short.iter_mut().zip(words).for_each(|(place, word)| *place = word);
            &short
        } else {
            long = words.collect::<Vec<_>>();
            &long
        };
        let text = str::from_utf8(&bytes.as_flattened()[..self.len()]);
        reader(text.expect("a text is stored from a string"))
    }

    /// Hands over the characters in order, until `write` fails.
    #[inline]
    pub fn try_for_each_char(self, mut write: impl FnMut(char) -> fmt::Result) -> fmt::Result {
        // Most texts are ASCII, which needs neither a copy nor a check.
        if self.words().any(|word| word & 0x8080_8080 != 0) {
            return self.read(|text| text.chars().try_for_each(write));
        }
        let words = &self.0[2..];
        (0..self.len()).try_for_each(|at| {
            let byte = (words[at / 4].load(Relaxed) >> (at % 4 * 8)) as u8 & 0x7f;
            write(byte.into())
        })
    }

    /// The permanent copy, if there is one.
    #[inline]
    pub fn copy(self) -> Option<&'static str> {
        let number = self.0[1].load(Acquire).checked_sub(1)?;
        COPIES.get(number as usize)?[0].get().map(|copy| &**copy)
    }

    /// Makes the permanent copy, as the one with a number that no other has.
    pub fn make_copy(self, number: u32) -> &'static str {
        let place = &COPIES.get_or_create(number as usize)[0];
        let copy = place.get_or_init(|| self.read(|text| text.into()));
        self.0[1].store(number + 1, Release);
        copy
    }
}
