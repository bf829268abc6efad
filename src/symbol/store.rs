//! The process's one store of terms, in which each is kept once and for good.
//!
//! A node is a few words that never change once its offset has been handed out, so reading takes
//! no lock. Whatever carries an offset to another thread also orders the words before it.

use hashbrown::{DefaultHashBuilder, HashTable};
use std::hash::{BuildHasher, Hasher};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{LazyLock, Mutex, MutexGuard, OnceLock, PoisonError};

/// What a node is. The first word of a node has this in its low bits, and the arity above.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tag {
    Infimum,
    /// A number too large for a handle. The second word is its value.
    Number,
    /// The second word is the index of its text, as for a string. `()` is the empty name.
    Name,
    String,
    /// The second word is the handle of its name, and the arguments follow.
    Compound,
    Supremum,
}

const TAGS: [Tag; 6] =
    [Tag::Infimum, Tag::Number, Tag::Name, Tag::String, Tag::Compound, Tag::Supremum];
const TAG_BITS: u32 = 3;

/// The offsets of the nodes that are there from the start.
pub(super) const INFIMUM: u32 = 0;
pub(super) const SUPREMUM: u32 = 2;
pub(super) const EMPTY_NAME: u32 = 4;

/// Chunk `i` has `FIRST_CHUNK << i` places, so that a few chunks cover 30 bits.
const FIRST_CHUNK: usize = 1 << 10;
const CHUNKS: usize = 20;

type Chunks<T> = [OnceLock<Box<[T]>>; CHUNKS];

static WORDS: Chunks<AtomicU32> = [const { OnceLock::new() }; CHUNKS];
static TEXTS: Chunks<OnceLock<Box<str>>> = [const { OnceLock::new() }; CHUNKS];
static WRITER: LazyLock<Mutex<Writer>> = LazyLock::new(|| Mutex::new(Writer::new()));

/// The chunk of a position, and the place in it.
#[inline]
fn locate(position: usize) -> (usize, usize) {
    let chunk = (position / FIRST_CHUNK + 1).ilog2() as usize;
    (chunk, position + FIRST_CHUNK - (FIRST_CHUNK << chunk))
}

/// A stored term.
#[derive(Clone, Copy)]
pub(super) struct Node(&'static [AtomicU32]);

impl Node {
    #[inline]
    pub fn at(offset: u32) -> Node {
        let (chunk, place) = locate(offset as usize);
        let words = WORDS[chunk].get().unwrap_or_else(|| {
            // Only the constants can be named before anything is stored.
            LazyLock::force(&WRITER);
            WORDS[chunk].wait()
        });
        Node(&words[place..])
    }

    #[inline]
    pub fn tag(self) -> Tag {
        TAGS[(self.0[0].load(Relaxed) % (1 << TAG_BITS)) as usize]
    }

    #[inline]
    pub fn payload(self) -> u32 {
        self.0[1].load(Relaxed)
    }

    #[inline]
    pub fn arguments(self) -> &'static [AtomicU32] {
        &self.0[2..2 + (self.0[0].load(Relaxed) >> TAG_BITS) as usize]
    }

    /// The text of a name or a string.
    pub fn text(self) -> &'static str {
        let (chunk, place) = locate(self.payload() as usize);
        TEXTS[chunk].get().and_then(|texts| texts[place].get()).expect("a node follows its text")
    }
}

struct Writer {
    /// The offset of each node, with half its hash, so that growing reads no node.
    table: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
    words: usize,
    texts: usize,
}

fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Writer {
    fn new() -> Writer {
        let (table, hasher) = Default::default();
        let mut writer = Writer { table, hasher, words: 0, texts: 0 };
        writer.append(Tag::Infimum, 0, [].into_iter());
        writer.append(Tag::Supremum, 0, [].into_iter());
        writer.text(Tag::Name, "");
        writer
    }

    fn append(
        &mut self,
        tag: Tag,
        payload: u32,
        arguments: impl ExactSizeIterator<Item = u32>,
    ) -> u32 {
        let (mut chunk, mut place) = locate(self.words);
        while place + 2 + arguments.len() > FIRST_CHUNK << chunk {
            self.words += (FIRST_CHUNK << chunk) - place;
            (chunk, place) = (chunk + 1, 0);
        }
        let fresh = || (0..FIRST_CHUNK << chunk).map(|_| AtomicU32::new(0)).collect();
        let words = WORDS.get(chunk).unwrap_or_else(|| exhausted()).get_or_init(fresh);
        let (offset, arity) = (self.words as u32, arguments.len());
        let content = [(arity as u32) << TAG_BITS | tag as u32, payload].into_iter();
        for (word, value) in words[place..].iter().zip(content.chain(arguments)) {
            word.store(value, Relaxed);
        }
        self.words += 2 + arity;
        offset
    }

    fn find(&self, hash: u32, same: impl Fn(Node) -> bool) -> Option<u32> {
        let found = self.table.find(widen(hash), |&(at, h)| h == hash && same(Node::at(at)));
        found.map(|entry| entry.0)
    }

    fn record(&mut self, hash: u32, offset: u32) -> u32 {
        self.table.insert_unique(widen(hash), (offset, hash), |entry| widen(entry.1));
        offset
    }

    fn text(&mut self, tag: Tag, text: &str) -> u32 {
        let hash = self.hasher.hash_one(text) as u32;
        self.find(hash, |node| node.tag() == tag && node.text() == text).unwrap_or_else(|| {
            let (chunk, place) = locate(self.texts);
            let fresh = || (0..FIRST_CHUNK << chunk).map(|_| OnceLock::new()).collect();
            let texts = TEXTS.get(chunk).unwrap_or_else(|| exhausted()).get_or_init(fresh);
            texts[place].get_or_init(|| text.into());
            self.texts += 1;
            let offset = self.append(tag, self.texts as u32 - 1, [].into_iter());
            self.record(hash, offset)
        })
    }
}

/// With 4 GiB of terms the store is full, which counts as running out of memory.
fn exhausted() -> ! {
    std::alloc::handle_alloc_error(std::alloc::Layout::new::<[u32; FIRST_CHUNK]>())
}

fn writer() -> MutexGuard<'static, Writer> {
    WRITER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The offset of a name or a string.
pub(super) fn intern_text(tag: Tag, text: &str) -> u32 {
    writer().text(tag, text)
}

/// The offset of a large number or a compound term.
pub(super) fn intern(
    tag: Tag,
    payload: u32,
    arguments: impl ExactSizeIterator<Item = u32> + Clone,
) -> u32 {
    let mut writer = writer();
    let mut hasher = writer.hasher.build_hasher();
    hasher.write_u32(payload);
    arguments.clone().for_each(|argument| hasher.write_u32(argument));
    let hash = hasher.finish() as u32;
    let same = |node: Node| {
        let stored = node.arguments().iter().map(|word| word.load(Relaxed));
        node.tag() == tag && node.payload() == payload && stored.eq(arguments.clone())
    };
    writer.find(hash, same).unwrap_or_else(|| {
        let offset = writer.append(tag, payload, arguments);
        writer.record(hash, offset)
    })
}
