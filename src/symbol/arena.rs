//! Words that any thread can read without a lock, and the allocator that hands them out.
//!
//! Allocation is next fit: blocks are cut from one free run after another, so terms that are made
//! together lie together. The search starts over from the front only when a good share of the
//! words has been freed, which pays for the pass.

use bitvec::vec::BitVec;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::AtomicU32;

/// Chunk `i` has `FIRST_CHUNK << i` places, so that a few chunks cover 30 bits.
const FIRST_CHUNK: usize = 1 << 10;
const CHUNKS: usize = 20;

/// The number of places in all chunks.
pub(super) const CAPACITY: usize = (FIRST_CHUNK << CHUNKS) - FIRST_CHUNK;

/// The words that are taken into use at a time.
const GROWTH: usize = 1 << 14;

/// The chunk of a position, and the place in it.
#[inline]
fn locate(position: usize) -> (usize, usize) {
    let chunk = (position / FIRST_CHUNK + 1).ilog2() as usize;
    (chunk, position + FIRST_CHUNK - (FIRST_CHUNK << chunk))
}

/// An array that grows without moving.
pub(super) struct Chunks<T>([OnceLock<Box<[T]>>; CHUNKS]);

impl<T: Default> Chunks<T> {
    pub const fn new() -> Self {
        Chunks([const { OnceLock::new() }; CHUNKS])
    }

    /// The places from a position to the end of its chunk, if that chunk exists.
    #[inline]
    pub fn get(&self, position: usize) -> Option<&[T]> {
        let (chunk, place) = locate(position);
        Some(&self.0[chunk].get()?[place..])
    }

    /// As [`get`](Self::get), but creates the chunk.
    #[inline]
    pub fn get_or_create(&self, position: usize) -> &[T] {
        let (chunk, place) = locate(position);
        let fresh = || (0..FIRST_CHUNK << chunk).map(|_| T::default()).collect();
        &self.0[chunk].get_or_init(fresh)[place..]
    }
}

pub(super) type Words = Chunks<AtomicU32>;

/// Knows which places of some [`Words`] are free. No block spans two chunks.
pub(super) struct Allocator {
    /// The free words that blocks are cut from now.
    run: Range<usize>,
    /// For each word that was ever taken into use, whether it is free and outside `run`.
    is_free: BitVec,
    /// The words that were freed since the search last started from the front.
    freed: usize,
    capacity: usize,
    /// Whether the run lies in the reserve.
    is_low: bool,
}

impl Allocator {
    pub fn new() -> Allocator {
        Allocator { run: 0..0, is_free: BitVec::new(), freed: 0, capacity: CAPACITY, is_low: false }
    }

    /// The number of words that were ever taken into use.
    pub fn extent(&self) -> usize {
        self.is_free.len()
    }

    pub fn set_capacity(&mut self, capacity: usize) {
        self.end_run();
        (self.run, self.capacity, self.is_low) = (0..0, capacity.min(CAPACITY), false);
    }

    /// Whether only the reserve is left, which lasts until the callers have noticed.
    pub fn is_low(&self) -> bool {
        self.is_low
    }

    /// Where the reserve starts.
    fn reserve(&self) -> usize {
        self.capacity - self.capacity / 8
    }

    /// The position of a block of `size` words, unless there is no room.
    #[inline]
    pub fn allocate(&mut self, size: usize) -> Option<usize> {
        if self.run.len() < size {
            self.start_run(size)?;
        }
        self.run.start += size;
        Some(self.run.start - size)
    }

    pub fn free(&mut self, position: usize, size: usize) {
        // For the few bits of most blocks, a loop beats `fill`.
        for word in position..position + size {
            let was_free = self.is_free.replace(word, true);
            debug_assert!(!was_free, "a block is freed twice");
        }
        self.freed += size;
        if self.is_low && self.should_start_over() {
            self.end_run();
            self.is_low = false;
        }
    }

    fn should_start_over(&self) -> bool {
        let used = self.extent().min(self.capacity);
        self.freed >= if used >= self.reserve() { used / 64 } else { GROWTH.max(used / 4) }
    }

    fn end_run(&mut self) {
        self.is_free[self.run.clone()].fill(true);
        self.run.start = self.run.end;
    }

    #[cold]
    fn start_run(&mut self, size: usize) -> Option<()> {
        self.end_run();
        let mut hole = self.find_hole(self.run.end, size);
        let is_good = hole.as_ref().is_some_and(|hole| hole.start < self.reserve());
        if !is_good && self.should_start_over() {
            self.freed = 0;
            hole = self.find_hole(0, size);
        }
        self.run = hole.or_else(|| self.grow(size))?;
        self.is_free[self.run.clone()].fill(false);
        self.is_low = self.run.start >= self.reserve();
        Some(())
    }

    /// Where a run from this position has to end.
    fn boundary(&self, position: usize) -> usize {
        let (chunk, place) = locate(position);
        let limit = if position < self.reserve() { self.reserve() } else { self.capacity };
        limit.min(position - place + (FIRST_CHUNK << chunk))
    }

    /// The first free run from `start` on that has `size` words.
    fn find_hole(&self, mut start: usize, size: usize) -> Option<Range<usize>> {
        let limit = self.extent().min(self.capacity);
        loop {
            start += self.is_free.get(start..limit)?.first_one()?;
            let room = &self.is_free[start..self.boundary(start).min(limit)];
            let end = start + room.first_zero().unwrap_or(room.len());
            if end - start >= size {
                return Some(start..end);
            }
            start = end;
        }
    }

    /// Takes more words into use.
    fn grow(&mut self, size: usize) -> Option<Range<usize>> {
        let mut start = self.extent();
        while start < self.capacity {
            let end = self.boundary(start).min(start + size.max(GROWTH));
            if end - start >= size {
                self.is_free.resize(end, true);
                return Some(start..end);
            }
            start = end;
        }
        None
    }
}
