//! Many growing lists in one allocation.
//!
//! A full list moves to the end with twice the room, so the gaps never outweigh the room in use.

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
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Lists { spans: Vec::new(), items: Vec::new() }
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
        let Span { start, len, .. } = self.spans[list];
        let moved = Span { start: self.items.len() as u32, len: len + 1, room: (2 * len).max(2) };
        self.items.extend_from_within(start as usize..(start + len) as usize);
        self.items.resize(moved.start as usize + moved.room as usize, item);
        self.spans[list] = moved;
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
