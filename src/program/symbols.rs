//! Giving names to atoms, and saying when names are shown.
//!
//! A name is a symbol, or text as aspif has it. It is stored once however many output statements
//! have it. Two symbols are two names even if they print alike. A text is the same name as the
//! symbol that prints as it.

use super::atom::{Atom, Literal};
use super::conditions::{ConditionId, Occurrences};
use super::name_index::NameIndex;
use super::name_table::{Entry, NameId, NameTable};
use super::selection::Selection;
use crate::symbol::Held;
use crate::syntax::ast::Signature;
use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

/// Stands for no name in [`Symbols::by_atom`].
const UNNAMED: NameId = NameId::MAX;

/// A [`NameTable`], with all that only a program needs to look names up and to change them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Symbols {
    table: NameTable,
    /// The copy of the table that answer sets share, until the next change.
    snapshot: OnceLock<Arc<NameTable>>,
    index: NameIndex,
    /// The first name of each atom.
    by_atom: Vec<NameId>,
    /// Present once there is a `#show` statement that hides the predicates which are not selected.
    selection: Option<Selection>,
    occurrences: Occurrences,
    /// The names that became visible, or got another atom, after they were added.
    revealed: Vec<NameId>,
    /// The number of names that have been given a meaning. The latest may not have one yet.
    defined: NameId,
}

/// How much of what a program shows has been seen.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct OutputCursor {
    names: usize,
    revealed: usize,
    pub conditions: usize,
}

/// A name that has news since an [`OutputCursor`].
#[derive(Clone, Copy)]
pub(crate) struct ChangedName {
    pub name: NameId,
    /// Whether it is newly visible. Otherwise only its conditions can be new.
    pub is_revealed: bool,
}

impl Deref for Symbols {
    type Target = NameTable;

    fn deref(&self) -> &NameTable {
        &self.table
    }
}

impl Symbols {
    /// The names as they are now, for an answer set.
    pub fn snapshot(&self) -> Arc<NameTable> {
        Arc::clone(self.snapshot.get_or_init(|| Arc::new(self.table.clone())))
    }

    /// The name with this text. The first call spells all names.
    pub fn find(&self, text: &str) -> Option<NameId> {
        self.index.find_text(&self.table, text)
    }

    /// The name that is this symbol.
    pub fn find_held(&self, symbol: &Held) -> Option<NameId> {
        self.index.find_held(&self.table, symbol)
    }

    pub fn of_atom(&self, atom: Atom) -> Option<NameId> {
        self.by_atom.get(atom.index()).copied().filter(|&name| name != UNNAMED)
    }

    /// Whether a predicate is selected, if there is a selection.
    pub fn is_selected(&self, signature: Signature) -> Option<bool> {
        Some(self.selection.as_ref()?.contains(signature))
    }

    /// The number of selected predicates, if there is a selection.
    pub fn selected_count(&self) -> Option<usize> {
        self.selection.as_ref().map(Selection::len)
    }

    /// Makes room for this many more names that come as text.
    pub fn reserve(&mut self, count: usize) {
        self.index.reserve_texts(&self.table, count);
    }

    /// The name with this text, which is added if there is none.
    pub fn intern(&mut self, text: &str) -> NameId {
        self.snapshot.take();
        self.index.intern_text(&mut self.table, text)
    }

    fn intern_symbol(&mut self, symbol: Held) -> NameId {
        self.snapshot.take();
        self.index.intern_symbol(&mut self.table, symbol)
    }

    /// Changes what a name stands for, and works out whether it is visible then.
    #[inline]
    fn update(&mut self, name: NameId, change: impl FnOnce(&mut Entry)) {
        self.snapshot.take();
        let mut entry = *self.table.entry(name);
        change(&mut entry);
        let is_visible = if entry.is_selectable { self.admit(name) } else { entry.atom.is_open() };
        if is_visible && !entry.was_visible && name < self.defined {
            self.revealed.push(name);
        }
        entry.was_visible |= is_visible;
        self.defined = self.defined.max(name + 1);
        self.table.set(name, entry, is_visible);
    }

    /// Whether the selection lets a name be visible. If not, it remembers the name.
    fn admit(&mut self, name: NameId) -> bool {
        let Some(selection) = &mut self.selection else { return true };
        let Some((predicate, arguments)) = self.table.held(name).symbol().split() else {
            return false;
        };
        let signature = Signature { name: predicate, arity: arguments.len() };
        let is_selected = selection.contains(signature);
        if !is_selected {
            selection.hide(signature, name);
        }
        is_selected
    }

    /// Makes a name stand for an atom. Unless it is selectable, it is always visible.
    pub fn bind(&mut self, name: NameId, atom: Atom, is_selectable: bool) {
        self.update(name, |entry| {
            entry.was_visible &= entry.atom == atom.into();
            (entry.atom, entry.is_selectable) = (atom.into(), is_selectable);
        });
        if self.by_atom.len() <= atom.index() {
            self.by_atom.resize(atom.index() + 1, UNNAMED);
        }
        if self.by_atom[atom.index()] == UNNAMED {
            self.by_atom[atom.index()] = name;
        }
    }

    /// Names the atom of a positive literal, or with [`Literal::TRUE`] a fact that needs no atom.
    /// It is visible if its predicate is selected. The symbol has to be
    /// [short](crate::Symbol::require_short).
    pub fn add_atom(&mut self, symbol: impl Into<Held>, literal: Literal) {
        let name = self.intern_symbol(symbol.into());
        if literal == Literal::TRUE {
            self.update(name, |entry| (entry.is_fact, entry.is_selectable) = (true, true));
        } else {
            self.bind(name, literal.atom(), true);
        }
    }

    /// Shows a term under a condition. The symbol has to be [short](crate::Symbol::require_short).
    pub fn add_term(&mut self, symbol: impl Into<Held>, condition: &[Literal]) {
        let name = self.intern_symbol(symbol.into());
        self.add_condition(name, condition);
    }

    /// See [`Program::add_output`](super::Program::add_output).
    pub fn add_output(&mut self, text: &str, condition: &[Literal]) -> NameId {
        let name = self.intern(text);
        match condition {
            [only] if only.is_positive() && self.atom(name).is_none() => {
                self.bind(name, only.atom(), false);
            }
            _ => self.add_condition(name, condition),
        }
        name
    }

    pub fn add_condition(&mut self, name: NameId, condition: &[Literal]) {
        self.snapshot.take();
        let last = self.table.entry(name).last_condition;
        let id = self.table.conditions.push(name, last, condition);
        self.update(name, |entry| entry.last_condition = Some(id));
    }

    /// Notes that an atom which is created for this name later has to be a fact.
    pub fn mark_fact(&mut self, name: NameId) {
        self.update(name, |entry| entry.is_fact = true);
    }

    /// Hides the predicates that are never selected, and selects these.
    pub fn select_signatures(&mut self, signatures: &[Signature]) {
        let is_first = self.selection.is_none();
        let selection = self.selection.get_or_insert_default();
        let mut affected: Vec<_> = signatures.iter().map(|&s| selection.select(s)).collect();
        if is_first {
            affected.push(0..self.len() as NameId);
        }
        // The ranges of predicates can overlap, and each name is visited once.
        affected.sort_unstable_by_key(|range| range.start);
        let mut visited = 0;
        for range in affected {
            for name in range.start.max(visited)..range.end {
                if self.entry(name).is_selectable && self.admit(name) != self.is_visible(name) {
                    self.update(name, |_| {});
                }
            }
            visited = visited.max(range.end);
        }
    }

    /// Takes in that an atom is false for good. Its name is free for another atom.
    pub fn unbind(&mut self, atom: Atom) {
        if let Some(name) = self.of_atom(atom) {
            self.by_atom[atom.index()] = UNNAMED;
            self.update(name, |entry| {
                (entry.atom, entry.is_selectable, entry.was_visible) =
                    (Literal::FALSE, false, false);
            });
        }
        self.falsify(atom.into());
    }

    /// Drops the conditions that have a literal which is false for good.
    pub fn falsify(&mut self, literal: Literal) {
        for id in self.occurrences.take(literal, &self.table.conditions) {
            self.snapshot.take();
            let Some(link) = self.table.conditions.unlink(id) else { continue };
            if link.newer.is_none() {
                self.update(link.name, |entry| entry.last_condition = link.older);
            }
        }
    }

    /// The cursor that has seen everything.
    pub fn output_cursor(&self) -> OutputCursor {
        let conditions = self.table.conditions.len();
        OutputCursor { names: self.len(), revealed: self.revealed.len(), conditions }
    }

    /// The names that may have become visible or got a condition since a cursor, in order.
    pub fn changed_names(
        &self,
        seen: OutputCursor,
    ) -> impl Iterator<Item = ChangedName> + Clone + use<'_> {
        let conditions = &self.table.conditions;
        let conditional = (seen.conditions..conditions.len())
            .map(|position| (conditions.link(ConditionId::at(position)).name, false));
        let revealed = self.revealed.iter().skip(seen.revealed).map(|&name| (name, true));
        let mut old = BTreeMap::new();
        old.extend(conditional.chain(revealed).filter(|&(name, _)| (name as usize) < seen.names));
        let new = (seen.names..self.len()).map(|name| (name as NameId, true));
        Vec::from_iter(old).into_iter().chain(new).map(|(name, is_new)| ChangedName {
            name,
            is_revealed: is_new && self.is_visible(name),
        })
    }
}
