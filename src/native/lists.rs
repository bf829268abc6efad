//! Many growing lists in one allocation.
//!
//! A full list moves to a place with twice the room, and leaves its old one to the next list that
//! grows to that size.

use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    len: u32,
    room: u32,
}

/// A list for each number. Those that never had an item are empty.
pub(super) struct Lists<T> {
    spans: Vec<Span>,
    items: Vec<T>,
    /// The places that were left, by the logarithm of their room.
    vacant: [Vec<u32>; u32::BITS as usize],
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Lists { spans: Vec::new(), items: Vec::new(), vacant: Default::default() }
    }
}

impl<T: Copy> Lists<T> {
    #[inline]
    pub fn push(&mut self, list: usize, item: T) {
        match self.spans.get_mut(list) {
            Some(span) if span.len < span.room => {
                self.items[(span.start + span.len) as usize] = item;
                span.len += 1;
            }
            _ => self.grow_and_push(list, item),
        }
    }

    #[inline(never)]
    fn grow_and_push(&mut self, list: usize, item: T) {
        if self.spans.len() <= list {
            self.spans.resize((list + 1).next_multiple_of(64), Span::default());
        }
        let old = self.spans[list];
        let room = (2 * old.room).max(2);
        let start = self.vacant[room.ilog2() as usize].pop().unwrap_or_else(|| {
            self.items.resize(self.items.len() + room as usize, item);
            self.items.len() as u32 - room
        });
        if let Some(class) = old.room.checked_ilog2() {
            self.items
                .copy_within(old.start as usize..(old.start + old.len) as usize, start as usize);
            self.vacant[class as usize].push(old.start);
        }
        self.items[(start + old.len) as usize] = item;
        self.spans[list] = Span { start, len: old.len + 1, room };
    }

    #[inline]
    pub fn truncate(&mut self, list: usize, len: usize) {
        if let Some(span) = self.spans.get_mut(list) {
            span.len = span.len.min(len as u32);
        }
    }

    pub fn retain(&mut self, list: usize, mut keep: impl FnMut(T) -> bool) {
        let (items, mut len) = (&mut self[list], 0);
        for at in 0..items.len() {
            items[len] = items[at];
            len += usize::from(keep(items[at]));
        }
        self.truncate(list, len);
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        match self.spans.get(list) {
            Some(span) => &self.items[span.start as usize..][..span.len as usize],
            None => &[],
        }
    }
}

impl<T> IndexMut<usize> for Lists<T> {
    #[inline]
    fn index_mut(&mut self, list: usize) -> &mut [T] {
        match self.spans.get(list) {
            Some(span) => &mut self.items[span.start as usize..][..span.len as usize],
            None => &mut [],
        }
    }
}
