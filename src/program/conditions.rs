//! The conditions under which terms are shown.
//!
//! Those of one name form a doubly linked chain, so that one which is false for good can leave it
//! in constant time. Like names, they lie in pages that are copied on write.

use super::atom::Literal;
use super::pages::Pages;
use crate::table::Table;
use hashbrown::HashMap;
use std::num::NonZeroU32;

const PAGE: usize = 512;

/// A condition, by its position counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ConditionId(NonZeroU32);

impl ConditionId {
    pub fn at(position: usize) -> ConditionId {
        ConditionId(NonZeroU32::MIN.saturating_add(position as u32))
    }

    #[inline]
    fn position(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// A condition's place in the chain of its name.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    /// The position of the name.
    pub name: u32,
    /// A condition that has left its chain is its own older one.
    pub older: Option<ConditionId>,
    pub newer: Option<ConditionId>,
}

#[derive(Clone, Debug, Default)]
struct Page {
    literals: Table<Literal>,
    links: Vec<Link>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Conditions {
    pages: Pages<Page>,
    len: usize,
}

impl Conditions {
    /// The number of conditions that were ever added.
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    fn literals(&self, id: ConditionId) -> &[Literal] {
        &self.pages[id.position() / PAGE].literals[id.position() % PAGE]
    }

    #[inline]
    pub fn link(&self, id: ConditionId) -> Link {
        self.pages[id.position() / PAGE].links[id.position() % PAGE]
    }

    fn link_mut(&mut self, id: ConditionId) -> &mut Link {
        &mut self.pages[id.position() / PAGE].links[id.position() % PAGE]
    }

    /// The chain that ends in `last`, newest first, without the first `skipped` of all conditions.
    #[inline]
    pub fn chain(
        &self,
        last: Option<ConditionId>,
        skipped: usize,
    ) -> impl Iterator<Item = &[Literal]> {
        let ids = std::iter::successors(last, |&id| self.link(id).older);
        ids.take_while(move |id| id.position() >= skipped).map(|id| self.literals(id))
    }

    /// Adds a condition to the chain of a name, which ended in `last`.
    pub fn push(
        &mut self,
        name: u32,
        last: Option<ConditionId>,
        literals: &[Literal],
    ) -> ConditionId {
        if self.len > 0 && self.len.is_multiple_of(PAGE) {
            self.pages.push(Page::default());
        }
        let (id, page) = (ConditionId::at(self.len), &mut self.pages[self.len / PAGE]);
        page.literals.push(literals.iter().copied());
        page.links.push(Link { name, older: last, newer: None });
        self.len += 1;
        if let Some(last) = last {
            self.link_mut(last).newer = Some(id);
        }
        id
    }

    /// Takes a condition out of its chain, and returns the link that it had, if it was still in.
    pub fn unlink(&mut self, id: ConditionId) -> Option<Link> {
        let link = self.link(id);
        if link.older == Some(id) {
            return None;
        }
        self.link_mut(id).older = Some(id);
        if let Some(older) = link.older {
            self.link_mut(older).newer = link.newer;
        }
        if let Some(newer) = link.newer {
            self.link_mut(newer).older = link.older;
        }
        Some(link)
    }
}

/// The conditions in which each literal occurs. They are only entered once somebody asks.
#[derive(Clone, Debug, Default)]
pub(super) struct Occurrences {
    by_literal: HashMap<Literal, Vec<ConditionId>>,
    entered: usize,
}

impl Occurrences {
    /// The conditions with this literal, other than those that an earlier call returned for it.
    pub fn take(&mut self, literal: Literal, conditions: &Conditions) -> Vec<ConditionId> {
        for id in (self.entered..conditions.len()).map(ConditionId::at) {
            for &literal in conditions.literals(id) {
                self.by_literal.entry(literal).or_default().push(id);
            }
        }
        self.entered = conditions.len();
        self.by_literal.remove(&literal).unwrap_or_default()
    }
}
