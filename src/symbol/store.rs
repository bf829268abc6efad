//! The process's one store of terms, in which each is kept once, for as long as it is held.
//!
//! # Invariants
//!
//! - A node's count is the number of its holders: each [`Held`](super::Held) handle, each lease
//!   that has it, and each place where a stored compound term has it as its name or an argument.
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
use std::hash::{BuildHasher, Hasher};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

static STORE: LazyLock<Mutex<Store>> = LazyLock::new(|| Mutex::new(Store::new()));

/// Whether an allocator has only its reserve left.
static IS_LOW: AtomicBool = AtomicBool::new(false);

/// A table of up to this capacity is never shrunk.
const SMALL_TABLE: usize = 1 << 14;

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
        let (table, hasher, copies, leases, vacant_leases, pending) = Default::default();
        let (nodes, texts) = (Allocator::new(), Allocator::new());
        let mut store =
            Store { table, hasher, nodes, texts, copies, leases, vacant_leases, pending };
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

    /// The offset of a stored term, which gets this holder too.
    #[inline]
    fn find(&mut self, hash: u32, holder: Holder, same: impl Fn(Node) -> bool) -> Option<u32> {
        let matches = |slot: &Slot| slot.hash == hash && same(Node::at(slot.offset));
        let offset = self.table.find(widen(hash), matches)?.offset;
        self.hold(offset, holder);
        Some(offset)
    }

    /// Stores a new term, with this holder.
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
        match holder {
            Holder::Process => node.make_permanent(),
            Holder::Lease(lease) => _ = self.add_to_lease(lease, offset),
            Holder::Handle => {}
        }
        self.table.insert_unique(widen(hash), Slot { offset, hash }, |slot| widen(slot.hash));
        self.publish_room();
        Some(offset)
    }

    #[inline]
    fn publish_room(&self) {
        let is_low = self.nodes.is_low() || self.texts.is_low();
        // Other threads keep reading the flag, and a write would take it out of their caches.
        if IS_LOW.load(Relaxed) != is_low {
            IS_LOW.store(is_low, Relaxed);
        }
    }

    /// The offset of a name or a string, unless the store is full.
    pub fn text(&mut self, tag: Tag, text: &str, holder: Holder) -> Option<u32> {
        let hash = self.hash(text.len() as u32, text::pack(text));
        let same = |node: Node| node.tag() == tag && node.text().equals(text);
        self.find(hash, holder, same).or_else(|| {
            let size = text::size(text.len());
            let position = self.texts.allocate(size)?;
            Text::create(position, text);
            let offset = self.insert(hash, holder, tag, position as u32, [].into_iter());
            if offset.is_none() {
                self.texts.free(position, size);
            }
            offset
        })
    }

    /// The offset of a large number, unless the store is full.
    pub fn number(&mut self, value: i32, holder: Holder) -> Option<u32> {
        let (tag, payload) = (Tag::Number, value.cast_unsigned());
        let hash = self.hash(payload, [].into_iter());
        let found = self.find(hash, holder, |node| node.tag() == tag && node.payload() == payload);
        found.or_else(|| self.insert(hash, holder, tag, payload, [].into_iter()))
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
        let hash = self.hash(name.0, handles.clone());
        let same = |node: Node| {
            node.tag() == Tag::Compound
                && node.payload() == name.0
                && node.arguments().iter().map(load).eq(arguments.clone())
        };
        self.find(hash, holder, same).or_else(|| {
            let offset = self.insert(hash, holder, Tag::Compound, name.0, handles)?;
            arguments.chain([name]).filter_map(Symbol::node).for_each(Node::retain);
            Some(offset)
        })
    }

    /// Gives a stored term one more holder. A lease counts once.
    #[inline]
    pub fn hold(&mut self, offset: u32, holder: Holder) {
        let node = Node::at(offset);
        match holder {
            _ if node.is_permanent() => {}
            Holder::Process => node.make_permanent(),
            Holder::Handle => node.retain(),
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
                let parts = arguments.clone().chain([Symbol(payload)]);
                self.pending.extend(parts.filter_map(Symbol::offset));
                self.hash(payload, arguments.map(Symbol::bits))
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
    /// The number of stored terms.
    pub fn terms() -> usize {
        lock().table.len()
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
