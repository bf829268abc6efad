//! The predicates that `#show` statements have selected.

use super::name_table::NameId;
use crate::symbol::Held;
use crate::syntax::ast::Signature;
use hashbrown::HashMap;
use std::ops::Range;

#[derive(Clone, Debug, Default)]
pub(super) struct Selection {
    /// Each selected predicate, with a handle that keeps its name valid.
    selected: HashMap<Signature, Held>,
    /// For each other predicate with names, a range that has them all. They keep its name valid.
    hidden: HashMap<Signature, Range<NameId>>,
}

impl Selection {
    pub fn len(&self) -> usize {
        self.selected.len()
    }

    pub fn contains(&self, signature: Signature) -> bool {
        self.selected.contains_key(&signature)
    }

    /// Notes a name of a predicate that is not selected.
    pub fn hide(&mut self, signature: Signature, name: NameId) {
        let range = self.hidden.entry(signature).or_insert(name..name);
        *range = range.start.min(name)..range.end.max(name + 1);
    }

    /// Selects a predicate, and returns a range with the names that were hidden for lack of it.
    pub fn select(&mut self, signature: Signature) -> Range<NameId> {
        self.selected.entry(signature).or_insert_with(|| Held::new(signature.name));
        self.hidden.remove(&signature).unwrap_or_default()
    }
}
