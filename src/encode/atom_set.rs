//! The true atoms of an answer set, as bits.
//!
//! After many steps, most atoms of a program are settled. The words of bits in which all are so are
//! shared among the answer sets, so that each costs only what can still differ.

use super::literal::Lit;
use crate::program::Atom;
use std::ops::Range;
use std::sync::Arc;

const BITS: usize = u64::BITS as usize;

#[derive(Clone, Copy)]
enum Word {
    Settled(u64),
    /// Each answer set has its own, at this position.
    Open(u32),
}

/// Where the bits of the atoms are. Those of later atoms follow the open words.
#[derive(Clone, Default)]
pub(super) struct Layout {
    words: Vec<Word>,
    /// The numbers of the open words, in the order of their positions.
    open: Vec<u32>,
}

impl Layout {
    /// Settles the full words, open so far, whose atoms `are_constant`. `truth` has their gates.
    pub fn new(
        old: Option<&Layout>,
        truth: &[Lit],
        are_constant: impl Fn(Range<usize>) -> bool,
    ) -> Layout {
        let mut words = old.map(|old| old.words.clone()).unwrap_or_default();
        words.resize(truth.len() / BITS, Word::Settled(0));
        let mut open = Vec::new();
        for atoms in Layout::open_words(old, truth.len()).filter(|atoms| atoms.len() == BITS) {
            let number = atoms.start / BITS;
            if are_constant(atoms.clone()) {
                words[number] = Word::Settled(pack(&truth[atoms], |gate| gate == Lit::TRUE));
            } else {
                words[number] = Word::Open(open.len() as u32);
                open.push(number as u32);
            }
        }
        Layout { words, open }
    }

    #[inline]
    pub fn is_settled(&self, atom: Atom) -> bool {
        matches!(self.words.get(atom.index() / BITS), Some(Word::Settled(_)))
    }

    /// Opens the settled word of an atom that was unused.
    pub fn reopen(&mut self, atom: Atom) {
        self.words[atom.index() / BITS] = Word::Open(self.open.len() as u32);
        self.open.push((atom.index() / BITS) as u32);
    }

    /// The atoms of each word that an answer set has for itself, among so many atoms.
    pub fn open_words(
        layout: Option<&Layout>,
        atoms: usize,
    ) -> impl Iterator<Item = Range<usize>> + Clone {
        let (open, later) = layout.map_or((&[][..], 0), |l| (&l.open, l.words.len()));
        let numbers = open.iter().map(|&number| number as usize).chain(later..atoms.div_ceil(BITS));
        numbers.map(move |number| number * BITS..atoms.min((number + 1) * BITS))
    }

    #[inline]
    fn word(&self, number: usize) -> Word {
        let later = || Word::Open((number - self.words.len() + self.open.len()) as u32);
        self.words.get(number).copied().unwrap_or_else(later)
    }
}

#[inline]
fn pack(gates: &[Lit], holds: impl Fn(Lit) -> bool) -> u64 {
    gates.iter().rev().fold(0, |word, &gate| word << 1 | u64::from(holds(gate)))
}

#[derive(Clone, Default)]
pub(crate) struct AtomSet {
    own: Vec<u64>,
    layout: Option<Arc<Layout>>,
}

impl AtomSet {
    #[inline]
    pub(super) fn fill(
        &mut self,
        layout: Option<&Arc<Layout>>,
        truth: &[Lit],
        holds: impl Fn(Lit) -> bool,
    ) {
        self.layout = layout.cloned();
        self.own.clear();
        let words = Layout::open_words(self.layout.as_deref(), truth.len());
        self.own.extend(words.map(|atoms| pack(&truth[atoms], &holds)));
    }

    /// Adds or removes the atom at this position among the [live ones](super::Encoding::live_atoms).
    #[inline]
    pub fn flip(&mut self, position: usize) {
        self.own[position / BITS] ^= 1 << (position % BITS);
    }

    #[inline]
    fn word(&self, number: usize) -> u64 {
        let position = match self.layout.as_ref().map(|layout| layout.word(number)) {
            None => number,
            Some(Word::Open(position)) => position as usize,
            Some(Word::Settled(bits)) => return bits,
        };
        self.own.get(position).copied().unwrap_or(0)
    }

    #[inline]
    pub fn contains(&self, atom: Atom) -> bool {
        self.word(atom.index() / BITS) >> (atom.index() % BITS) & 1 == 1
    }

    /// In ascending order.
    pub fn iter(&self) -> impl Iterator<Item = Atom> {
        let shared =
            self.layout.as_ref().map_or(0, |layout| layout.words.len() - layout.open.len());
        (0..shared + self.own.len()).flat_map(|number| {
            let rests = std::iter::successors(Some(self.word(number)), |bits| {
                Some(bits & bits.wrapping_sub(1))
            });
            let rests = rests.take_while(|&bits| bits != 0);
            rests.map(move |bits| Atom::new(number * BITS + bits.trailing_zeros() as usize))
        })
    }
}
