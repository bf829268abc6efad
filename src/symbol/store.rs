//! The process's one store of terms, in which each is kept once, for as long as it is held.
//!
//! # Invariants
//!
//! - A node's count is the number of its holders: each [`Held`](super::Held) handle, each lease
//!   that has it, each place where a stored compound term has it as its name or an argument, and
//!   the list of recent terms.
//!   A permanent node is not counted. It never lets go of its parts, so they last too.
//! - The table has exactly the nodes with a holder, other than `#inf` and `#sup`.
//! - A count rises without the lock only through a caller for whom the node is held already. It
//!   falls to zero only under the lock, in the same section that takes the node out of the table.
//!   So a look-up never finds a node that is being freed.

use super::arena::Allocator;
use super::node::{self, Node, Tag};
use super::text::{self, Text};
use super::{Symbol, load};
use crate::error::Error;
use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use std::borrow::Borrow;
use std::collections::VecDeque;
use std::hash::{BuildHasher, Hasher};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

static STORE: LazyLock<Mutex<Store>> = LazyLock::new(|| Mutex::new(Store::new()));

/// Whether an allocator has only its reserve left.
static IS_LOW: AtomicBool = AtomicBool::new(false);

/// A table of up to this capacity is never shrunk.
const SMALL_TABLE: usize = 1 << 14;

/// The store itself holds this many of the latest small terms that were made as temporaries.
/// One that is made again and again is then found, rather than stored and freed each time.
const RECENT: usize = 256;

/// The most arguments, and bytes in each text, that a small term has.
const SMALL_ARITY: usize = 8;
const SMALL_TEXT: usize = 64;

/// A lease, by its position in [`Store::leases`].
pub(super) type LeaseId = u32;

/// Who is to hold a term.
#[derive(Clone, Copy)]
pub(super) enum Holder {
    /// The process, for good.
    Process,
    Lease(LeaseId),
    /// A new handle.
    Handle,
    /// A new handle that may well be dropped at once.
    Temporary,
}

/// A set of offsets: for each group of 64 that has members, a bit for each.
type Offsets = HashMap<u32, u64>;

/// A node in the table. It has half its hash, so that growing reads no node.
#[derive(Clone, Copy)]
struct Slot {
    offset: u32,
    hash: u32,
}

fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

pub(super) struct Store {
    table: HashTable<Slot>,
    hasher: DefaultHashBuilder,
    nodes: Allocator,
    texts: Allocator,
    /// The number of texts that have a permanent copy.
    copies: u32,
    /// What each lease holds.
    leases: Vec<Offsets>,
    vacant_leases: Vec<LeaseId>,
    recent: VecDeque<u32>,
    /// The nodes that [`release`](Self::release) has yet to visit.
    pending: Vec<u32>,
}

pub(super) fn initialise() {
    LazyLock::force(&STORE);
}

pub(super) fn lock() -> MutexGuard<'static, Store> {
    STORE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn full() -> Error {
    Error::TooLarge("the store of terms is full: it holds 4 GiB of terms and 4 GiB of text".into())
}

/// Fails when the store is nearly full. An eighth of it is then left, so work that asks now and
/// then never runs into the end.
#[inline]
pub(crate) fn require_room() -> Result<(), Error> {
    if IS_LOW.load(Relaxed) { Err(full()) } else { Ok(()) }
}

/// Where no error can be returned, a full store counts as running out of memory.
pub(super) fn exhausted() -> ! {
    std::alloc::handle_alloc_error(std::alloc::Layout::new::<[u32; 1 << 10]>())
}

impl Store {
    fn new() -> Store {
        let (table, hasher, copies, leases, vacant_leases, recent, pending) = Default::default();
        let (nodes, texts) = (Allocator::new(), Allocator::new());
        let mut store =
            Store { table, hasher, nodes, texts, copies, leases, vacant_leases, recent, pending };
        for (offset, tag) in [(node::INFIMUM, Tag::Infimum), (node::SUPREMUM, Tag::Supremum)] {
            let position = store.nodes.allocate(node::size(tag, 0));
            debug_assert_eq!(position, Some(offset as usize));
            Node::create(offset, tag, 0, [].into_iter()).make_permanent();
        }
        let empty = store.text(Tag::Name, "", Holder::Process);
        debug_assert_eq!(empty, Some(node::EMPTY_NAME));
        store
    }

    #[inline]
    fn hash(&self, first: u32, rest: impl Iterator<Item = u32>) -> u32 {
        let mut hasher = self.hasher.build_hasher();
        hasher.write_u32(first);
        rest.for_each(|word| hasher.write_u32(word));
        hasher.finish() as u32
    }

    /// The hash of a compound term. Terms that differ a little in their last argument often arrive
    /// together. They get neighbouring places, which spares most misses of the cache.
    #[inline]
    fn hash_compound(
        &self,
        name: u32,
        mut arguments: impl DoubleEndedIterator<Item = Symbol>,
    ) -> u32 {
        let (block, place) = arguments.next_back().map_or((0, 0), Symbol::neighbourhood);
        let mut hasher = self.hasher.build_hasher();
        hasher.write_u64(u64::from(name) << 32 | u64::from(block));
        arguments.for_each(|argument| hasher.write_u32(argument.0));
        // The table takes the place from the low bits, and a tag from the top seven.
        (hasher.finish() as u32).wrapping_add(place * (1 << 25 | 1))
    }

    #[inline]
    fn find(&self, hash: u32, same: impl Fn(Node) -> bool) -> Option<u32> {
        let matches = |slot: &Slot| slot.hash == hash && same(Node::at(slot.offset));
        Some(self.table.find(widen(hash), matches)?.offset)
    }

    /// Stores a new term, with this holder. It holds its parts before anything is released.
    #[inline]
    fn insert(
        &mut self,
        hash: u32,
        holder: Holder,
        tag: Tag,
        payload: u32,
        arguments: impl ExactSizeIterator<Item = u32>,
    ) -> Option<u32> {
        let offset = self.nodes.allocate(node::size(tag, arguments.len()))? as u32;
        let node = Node::create(offset, tag, payload, arguments);
        node.parts().for_each(|part| Node::at(part).retain());
        self.table.insert_unique(widen(hash), Slot { offset, hash }, |slot| widen(slot.hash));
        match holder {
            Holder::Process => node.make_permanent(),
            Holder::Lease(lease) => _ = self.add_to_lease(lease, offset),
            Holder::Handle => {}
            Holder::Temporary => self.remember(offset),
        }
        self.publish_room();
        Some(offset)
    }

    /// Lists a new term among the recent ones, if it is small.
    fn remember(&mut self, offset: u32) {
        let term = Symbol::stored(offset);
        let is_short = |part: Symbol| part.text().is_none_or(|text| text.len() <= SMALL_TEXT);
        let is_small_leaf = |part: Symbol| part.tag() != Tag::Compound && is_short(part);
        let mut arguments = term.arguments();
        if arguments.len() > SMALL_ARITY || !is_short(term) || !arguments.all(is_small_leaf) {
            return;
        }
        Node::at(offset).retain();
        self.recent.push_back(offset);
        self.forget_recent(RECENT);
    }

    fn forget_recent(&mut self, kept: usize) {
        while self.recent.len() > kept {
            let oldest = self.recent.pop_front().expect("the list is not empty");
            self.release(oldest);
        }
    }

    #[inline]
    fn publish_room(&self) {
        let is_low = self.nodes.is_low() || self.texts.is_low();
        // Other threads keep reading the flag, and a write would take it out of their caches.
        if IS_LOW.load(Relaxed) != is_low {
            IS_LOW.store(is_low, Relaxed);
        }
    }

    /// The hash of a name or a string, and its offset if it is stored.
    #[inline]
    fn find_text(&self, tag: Tag, text: &str) -> (u32, Option<u32>) {
        let hash = self.hash(text.len() as u32, text::pack(text));
        (hash, self.find(hash, |node| node.tag() == tag && node.text().equals(text)))
    }

    /// The offset of a name or a string, unless the store is full.
    pub fn text(&mut self, tag: Tag, text: &str, holder: Holder) -> Option<u32> {
        let (hash, found) = self.find_text(tag, text);
        if let Some(offset) = found {
            self.hold(offset, holder);
            return Some(offset);
        }
        let size = text::size(text.len());
        let position = self.texts.allocate(size)?;
        Text::create(position, text);
        let offset = self.insert(hash, holder, tag, position as u32, [].into_iter());
        if offset.is_none() {
            self.texts.free(position, size);
        }
        offset
    }

    /// The offset of a large number, unless the store is full.
    pub fn number(&mut self, value: i32, holder: Holder) -> Option<u32> {
        let (tag, payload) = (Tag::Number, value.cast_unsigned());
        let hash = self.hash(payload, [].into_iter());
        if let Some(offset) = self.find(hash, |node| node.tag() == tag && node.payload() == payload)
        {
            self.hold(offset, holder);
            return Some(offset);
        }
        self.insert(hash, holder, tag, payload, [].into_iter())
    }

    /// The offset of a function without a sign, unless the store is full.
    pub fn function(
        &mut self,
        name: &str,
        arguments: &[impl Borrow<Symbol>],
        holder: Holder,
    ) -> Option<u32> {
        if arguments.is_empty() {
            return self.text(Tag::Name, name, holder);
        }
        // Nobody else can free a stored name while the lock is held.
        if let (_, Some(name)) = self.find_text(Tag::Name, name) {
            return self.compound(Symbol::stored(name), arguments, holder);
        }
        let name = self.text(Tag::Name, name, Holder::Handle)?;
        let compound = self.compound(Symbol::stored(name), arguments, holder);
        self.release(name);
        compound
    }

    /// The offset of a function with arguments and without a sign, unless the store is full.
    #[inline]
    pub fn compound(
        &mut self,
        name: Symbol,
        arguments: &[impl Borrow<Symbol>],
        holder: Holder,
    ) -> Option<u32> {
        let arguments = arguments.iter().map(|argument| *argument.borrow());
        let handles = arguments.clone().map(Symbol::bits);
        let hash = self.hash_compound(name.0, arguments.clone());
        let same = |node: Node| {
            node.tag() == Tag::Compound
                && node.payload() == name.0
                && node.arguments().iter().map(load).eq(arguments.clone())
        };
        if let Some(offset) = self.find(hash, same) {
            self.hold(offset, holder);
            return Some(offset);
        }
        self.insert(hash, holder, Tag::Compound, name.0, handles)
    }

    /// Gives a stored term one more holder. A lease counts once.
    #[inline]
    pub fn hold(&mut self, offset: u32, holder: Holder) {
        let node = Node::at(offset);
        match holder {
            _ if node.is_permanent() => {}
            Holder::Process => node.make_permanent(),
            Holder::Handle | Holder::Temporary => node.retain(),
            Holder::Lease(lease) => {
                let is_new = self.add_to_lease(lease, offset);
                if is_new {
                    node.retain();
                }
            }
        }
    }

    /// Says whether the lease lacked the node.
    #[inline]
    fn add_to_lease(&mut self, lease: LeaseId, offset: u32) -> bool {
        let group = self.leases[lease as usize].entry(offset / 64).or_default();
        let before = *group;
        *group |= 1 << (offset % 64);
        *group != before
    }

    /// Takes one holder from a term, and frees all that nothing holds then.
    pub fn release(&mut self, offset: u32) {
        self.pending.push(offset);
        while let Some(offset) = self.pending.pop() {
            let has_holders = Node::at(offset).release_shared();
            if !has_holders {
                self.remove(offset);
            }
        }
        self.publish_room();
    }

    /// Frees a node, and leaves its parts to be released.
    fn remove(&mut self, offset: u32) {
        let node = Node::at(offset);
        let (tag, payload, mut arity) = (node.tag(), node.payload(), 0);
        let hash = match tag {
            Tag::Name | Tag::String => {
                let text = node.text();
                self.texts.free(payload as usize, text::size(text.len()));
                self.hash(text.len() as u32, text.words())
            }
            Tag::Compound => {
                let arguments = node.arguments().iter().map(load);
                arity = arguments.len();
                node.parts().for_each(|part| self.pending.push(part));
                self.hash_compound(payload, arguments)
            }
            _ => self.hash(payload, [].into_iter()),
        };
        let slot = self.table.find_entry(widen(hash), |slot| slot.offset == offset);
        slot.ok().expect("a held term is in the table").remove();
        node.mark_freed();
        self.nodes.free(offset as usize, node::size(tag, arity));
        if self.table.capacity() > SMALL_TABLE.max(16 * self.table.len()) {
            self.table.shrink_to(2 * self.table.len(), |slot| widen(slot.hash));
        }
    }

    /// The permanent copy of the text of a name or a string, which is then permanent itself.
    pub fn permanent_text(&mut self, node: Node) -> &'static str {
        node.text().copy().unwrap_or_else(|| {
            node.make_permanent();
            self.copies += 1;
            node.text().make_copy(self.copies - 1)
        })
    }

    pub fn open_lease(&mut self) -> LeaseId {
        self.vacant_leases.pop().unwrap_or_else(|| {
            self.leases.push(Offsets::new());
            self.leases.len() as LeaseId - 1
        })
    }

    /// The offsets that the lease held, in order, which the caller has to release.
    pub fn close_lease(&mut self, lease: LeaseId) -> impl Iterator<Item = u32> + use<> {
        let mut groups = Vec::from_iter(std::mem::take(&mut self.leases[lease as usize]));
        self.vacant_leases.push(lease);
        groups.sort_unstable();
        groups.into_iter().flat_map(|(group, members)| {
            let rests =
                std::iter::successors(Some(members), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| 64 * group + rest.trailing_zeros())
        })
    }
}

/// Measures and limits the process's store of terms, for tests.
#[derive(Debug)]
pub struct TermStore;

impl TermStore {
    /// The number of terms that anybody but the store itself holds.
    pub fn terms() -> usize {
        let mut store = lock();
        store.forget_recent(0);
        store.table.len()
    }

    /// The bytes for terms and their text that were ever taken into use.
    pub fn extent() -> usize {
        let store = lock();
        4 * (store.nodes.extent() + store.texts.extent())
    }

    /// Lets terms take at most this many bytes from now on, and their text as many.
    pub fn set_capacity(bytes: usize) {
        let mut store = lock();
        store.nodes.set_capacity(bytes / 4);
        store.texts.set_capacity(bytes / 4);
        store.publish_room();
    }
}
