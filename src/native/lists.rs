//! Many growing lists in one allocation.
//!
//! A full list moves to a place with more room, and leaves its old one to the next list that grows
//! to that size. Once too many places are vacant, the lists close ranks.

use crate::index::Key;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut, Range};

/// The room of each class of places: 0, 2, 3, 4, 6, 8, 12 and so on.
const ROOM: [u32; 63] = {
    let (mut room, mut class) = ([0; 63], 1);
    while class < room.len() {
        room[class] = (2 + (class as u32 - 1) % 2) << ((class - 1) / 2);
        class += 1;
    }
    room
};

/// The lists close ranks once there is one vacant item for so many lists and items.
const VACANCY_RATIO: usize = 8;

#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    len: u32,
}

/// A list for each key. Those that never had an item are empty.
pub(super) struct Lists<K, T> {
    spans: Vec<Span>,
    /// The class of each list's place. Readers have no need of it, so it is not in the span.
    classes: Vec<u8>,
    items: Vec<T>,
    /// The starts of the places that were left, by class, and their room in all.
    vacant: Vec<Vec<u32>>,
    vacancy: usize,
    key: PhantomData<K>,
}

impl<K, T> Default for Lists<K, T> {
    fn default() -> Self {
        let (spans, classes, items, vacant) = Default::default();
        Lists { spans, classes, items, vacant, vacancy: 0, key: PhantomData }
    }
}

impl<K: Key, T: Copy> Lists<K, T> {
    #[inline(always)]
    pub fn push(&mut self, key: K, item: T) {
        let list = key.position();
        if self.spans.get(list).is_none_or(|span| span.len == self.room(list)) {
            self.grow(list, item);
        }
        let span = &mut self.spans[list];
        self.items[(span.start + span.len) as usize] = item;
        span.len += 1;
    }

    pub fn reserve(&mut self, lists: usize, items: usize) {
        self.spans.reserve(lists);
        self.classes.reserve(lists);
        self.items.reserve(items);
    }

    #[inline]
    fn room(&self, list: usize) -> u32 {
        ROOM[usize::from(self.classes[list])]
    }

    /// Moves a list to a place of the next class. `filler` stands in the new room.
    #[inline(never)]
    fn grow(&mut self, list: usize, filler: T) {
        if self.spans.len() <= list {
            self.spans.resize((list + 1).next_multiple_of(64), Span::default());
            self.classes.resize(self.spans.len(), 0);
        }
        if self.vacancy > (self.spans.len() + self.items.len()) / VACANCY_RATIO {
            self.compact();
        }
        let (Span { start: from, len }, class) =
            (self.spans[list], usize::from(self.classes[list]));
        self.vacant.resize_with(self.vacant.len().max(class + 2), Vec::new);
        let room = ROOM[class + 1] as usize;
        let to = if let Some(start) = self.vacant[class + 1].pop() {
            self.vacancy -= room;
            start
        } else {
            self.items.resize(self.items.len() + room, filler);
            Key::from_position(self.items.len() - room)
        };
        if class > 0 {
            self.items.copy_within(from as usize..(from + len) as usize, to as usize);
            self.vacant[class].push(from);
            self.vacancy += ROOM[class] as usize;
        }
        self.spans[list].start = to;
        self.classes[list] += 1;
    }

    /// Closes the gaps. Each list keeps its room, and they keep their order.
    fn compact(&mut self) {
        let mut lists = Vec::from_iter(0..self.spans.len() as u32);
        lists.retain(|&list| self.classes[list as usize] > 0);
        lists.sort_unstable_by_key(|&list| self.spans[list as usize].start);
        let mut end = 0;
        for list in lists.into_iter().map(Key::position) {
            let Span { start, len } = self.spans[list];
            self.items.copy_within(start as usize..(start + len) as usize, end as usize);
            self.spans[list].start = end;
            end += self.room(list);
        }
        debug_assert_eq!(end as usize + self.vacancy, self.items.len());
        self.items.truncate(end as usize);
        (self.vacant, self.vacancy) = (Vec::new(), 0);
    }

    /// Puts the lists in the order of their keys, each in the least place that holds it.
    pub fn defragment(&mut self) {
        let mut items = Vec::with_capacity(self.items.len() - self.vacancy);
        for (span, class) in self.spans.iter_mut().zip(&mut self.classes) {
            let (list, start) =
                (&self.items[span.start as usize..][..span.len as usize], items.len());
            *class = ROOM.iter().take_while(|&&room| room < span.len).count() as u8;
            span.start = start as u32;
            if let Some(&filler) = list.first() {
                items.extend_from_slice(list);
                items.resize(start + ROOM[usize::from(*class)] as usize, filler);
            } else {
                span.start = 0;
            }
        }
        (self.items, self.vacant, self.vacancy) = (items, Vec::new(), 0);
    }

    /// The items of all lists, with gaps.
    #[inline]
    pub fn items(&self) -> &[T] {
        &self.items
    }

    #[inline]
    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    /// Where a list is among the [items](Self::items), until the next push to any list.
    #[inline]
    pub fn places(&self, key: K) -> Range<usize> {
        let span = self.spans.get(key.position()).copied().unwrap_or_default();
        span.start as usize..span.start as usize + span.len as usize
    }

    /// Replaces the item in one of a list's [places](Self::places) with its last.
    #[inline]
    pub fn swap_remove(&mut self, key: K, place: usize) {
        let span = &mut self.spans[key.position()];
        span.len -= 1;
        self.items[place] = self.items[(span.start + span.len) as usize];
    }

    /// The first item of a list, or any if it is empty. Reading it brings the list into the cache.
    #[inline]
    pub fn peek(&self, key: K) -> T
    where
        T: Default,
    {
        self.items.get(self.places(key).start).copied().unwrap_or_default()
    }

    #[inline]
    pub fn truncate(&mut self, key: K, len: usize) {
        if let Some(span) = self.spans.get_mut(key.position()) {
            span.len = span.len.min(len as u32);
        }
    }

    pub fn retain(&mut self, key: K, mut keep: impl FnMut(T) -> bool) {
        let (items, mut len) = (&mut self[key], 0);
        for at in 0..items.len() {
            items[len] = items[at];
            len += usize::from(keep(items[at]));
        }
        self.truncate(key, len);
    }
}

impl<K: Key, T> Index<K> for Lists<K, T> {
    type Output = [T];

    #[inline]
    fn index(&self, key: K) -> &[T] {
        match self.spans.get(key.position()) {
            Some(span) => &self.items[span.start as usize..][..span.len as usize],
            None => &[],
        }
    }
}

impl<K: Key, T> IndexMut<K> for Lists<K, T> {
    #[inline]
    fn index_mut(&mut self, key: K) -> &mut [T] {
        match self.spans.get(key.position()) {
            Some(span) => &mut self.items[span.start as usize..][..span.len as usize],
            None => &mut [],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::random;

    #[test]
    fn lists_keep_their_items_as_they_move_and_waste_little_room() {
        let (mut lists, mut expected) = (Lists::<usize, u32>::default(), vec![Vec::new(); 100]);
        let seed = &mut 0;
        for item in 0..20_000 {
            let list = random(seed) as usize % expected.len();
            lists.push(list, item);
            expected[list].push(item);
            if item % 50 == 0 {
                lists.retain(list, |item| item % 5 > 0);
                expected[list].retain(|item| item % 5 > 0);
                assert!(expected.iter().enumerate().all(|(list, items)| lists[list] == items[..]));
            }
        }
        assert!(lists.items.len() < 2 * expected.iter().map(Vec::len).sum::<usize>());
    }
}
