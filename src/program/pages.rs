//! A list of pages that is cheap to copy, and whose copies do not see later changes.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

/// Full pages are shared with the copies, until one is written to. The last page is not, since
/// most writes go there and would each have to ask whether it is shared.
#[derive(Clone, Debug, Default)]
pub(super) struct Pages<P> {
    full: Vec<Arc<P>>,
    last: P,
}

impl<P> Pages<P> {
    /// Takes the last page as full, and goes on with this one.
    pub fn push(&mut self, page: P) {
        self.full.push(Arc::new(std::mem::replace(&mut self.last, page)));
    }
}

impl<P> Index<usize> for Pages<P> {
    type Output = P;

    #[inline]
    fn index(&self, number: usize) -> &P {
        debug_assert!(number <= self.full.len());
        self.full.get(number).map_or(&self.last, |page| page)
    }
}

impl<P: Clone> IndexMut<usize> for Pages<P> {
    #[inline]
    fn index_mut(&mut self, number: usize) -> &mut P {
        debug_assert!(number <= self.full.len());
        self.full.get_mut(number).map_or(&mut self.last, Arc::make_mut)
    }
}
