//! The names of a program and when each is shown, in a form that answer sets can share.
//!
//! A name is shown when its atom is visible and true, or when one of its conditions holds. Names
//! lie in pages that are copied on write, so a copy of the table costs one pointer for each page,
//! and a later change copies only its own page.

use super::atom::{Atom, Literal};
use super::conditions::{ConditionId, Conditions};
use super::pages::Pages;
use crate::symbol::{Held, Lease, Symbol};
use crate::syntax::name::read_symbol;
use std::sync::OnceLock;

/// A name, by its position in a [`NameTable`].
pub(crate) type NameId = u32;

const PAGE: usize = 512;
const MASKS: usize = PAGE / 64;

/// What a name stands for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    /// The positive literal of the atom with this name, or without one [`Literal::FALSE`].
    pub atom: Literal,
    pub last_condition: Option<ConditionId>,
    /// Whether the name came as text, rather than as a symbol.
    pub is_text: bool,
    /// Whether it is a fact, of a grounder or of a file that shows it unconditionally.
    pub is_fact: bool,
    /// Whether `#show` statements decide if it is visible.
    pub is_selectable: bool,
    /// Whether it has been visible since it got its atom.
    pub was_visible: bool,
}

/// The texts of a page's names, back to back.
#[derive(Clone, Debug, Default)]
struct Texts {
    text: String,
    ends: Vec<usize>,
}

impl Texts {
    #[inline]
    fn get(&self, place: usize) -> &str {
        let start = if place == 0 { 0 } else { self.ends[place - 1] };
        &self.text[start..self.ends[place]]
    }

    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.ends.push(self.text.len());
    }

    fn push_symbol(&mut self, symbol: Symbol) {
        symbol.spell(&mut self.text).expect("writing to a string cannot fail");
        self.ends.push(self.text.len());
    }
}

/// The symbol of a name that came as text. What is no term counts as a string.
fn symbol_of_text(text: &str) -> Held {
    Held::new(read_symbol(text).unwrap_or_else(|| Symbol::string(text)))
}

/// A page has its names as symbols, as texts, or both. The missing form is made when it is first
/// asked for, and from then on is kept complete.
#[derive(Clone, Debug, Default)]
struct Page {
    entries: Vec<Entry>,
    symbols: OnceLock<Vec<Held>>,
    texts: OnceLock<Texts>,
    /// A bit for each name that is shown whenever its atom is true, or that is a visible fact.
    visible: [u64; MASKS],
    /// A bit for each name that is visible or has a condition.
    listed: [u64; MASKS],
}

impl Page {
    #[inline]
    fn symbols(&self) -> &[Held] {
        self.symbols.get_or_init(|| {
            let Some(texts) = self.texts.get() else { return Vec::new() };
            let _lease = Lease::new().enter();
            (0..self.entries.len()).map(|place| symbol_of_text(texts.get(place))).collect()
        })
    }

    #[inline]
    fn texts(&self) -> &Texts {
        self.texts.get_or_init(|| {
            let mut texts = Texts::default();
            self.symbols.get().into_iter().flatten().for_each(|s| texts.push_symbol(s.symbol()));
            texts.text.shrink_to_fit();
            texts
        })
    }

    fn push_text(&mut self, text: &str) {
        self.texts();
        self.texts.get_mut().expect("the texts were just made").push(text);
        if let Some(symbols) = self.symbols.get_mut() {
            let _lease = Lease::new().enter();
            symbols.push(symbol_of_text(text));
        }
    }

    fn push_symbol(&mut self, symbol: Held) {
        self.symbols();
        if let Some(texts) = self.texts.get_mut() {
            texts.push_symbol(symbol.symbol());
        }
        self.symbols.get_mut().expect("the symbols were just made").push(symbol);
    }

    #[inline]
    fn is_visible(&self, place: usize) -> bool {
        self.visible[place / 64] >> (place % 64) & 1 != 0
    }
}

/// A name, with its page at hand.
#[derive(Clone, Copy)]
pub(crate) struct Name<'a> {
    page: &'a Page,
    id: NameId,
}

impl<'a> Name<'a> {
    #[inline]
    pub fn text(self) -> &'a str {
        self.page.texts().get(self.id as usize % PAGE)
    }

    #[inline]
    pub fn held(self) -> &'a Held {
        &self.page.symbols()[self.id as usize % PAGE]
    }
}

#[inline]
fn set_bit(masks: &mut [u64; MASKS], place: usize, value: bool) {
    let mask = &mut masks[place / 64];
    *mask = *mask & !(1 << (place % 64)) | u64::from(value) << (place % 64);
}

#[derive(Clone, Debug, Default)]
pub(crate) struct NameTable {
    pages: Pages<Page>,
    len: usize,
    /// The pages with a name that can be shown, in order.
    listed_pages: Vec<u32>,
    pub(super) conditions: Conditions,
}

impl NameTable {
    /// The number of names.
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    fn locate(&self, name: NameId) -> (&Page, usize) {
        (&self.pages[name as usize / PAGE], name as usize % PAGE)
    }

    #[inline]
    pub(super) fn entry(&self, name: NameId) -> &Entry {
        let (page, place) = self.locate(name);
        &page.entries[place]
    }

    /// The text of a name.
    #[inline]
    pub fn name(&self, name: NameId) -> &str {
        let (page, place) = self.locate(name);
        page.texts().get(place)
    }

    /// The term of a name, as the table holds it. Text that is no term is a string.
    #[inline]
    pub fn held(&self, name: NameId) -> &Held {
        let (page, place) = self.locate(name);
        &page.symbols()[place]
    }

    /// The term of a name, valid for the lease that the thread is in, or else for good.
    #[inline]
    pub fn symbol(&self, name: NameId) -> Symbol {
        self.held(name).symbol().pinned()
    }

    pub fn atom(&self, name: NameId) -> Option<Atom> {
        let literal = self.entry(name).atom;
        literal.is_open().then(|| literal.atom())
    }

    /// The atom with this name, or [`Literal::TRUE`] if it is a fact.
    pub fn literal(&self, name: NameId) -> Option<Literal> {
        if self.entry(name).is_fact { Some(Literal::TRUE) } else { self.atom(name).map(Into::into) }
    }

    /// Whether a name has an atom or is a predicate's fact, and is shown whenever it is true.
    #[inline]
    pub fn is_visible(&self, name: NameId) -> bool {
        let (page, place) = self.locate(name);
        page.is_visible(place)
    }

    /// Whether a file showed a name unconditionally, and no text has it as a fact.
    pub fn is_bare_fact(&self, name: NameId) -> bool {
        let entry = self.entry(name);
        entry.is_fact && !entry.is_selectable
    }

    /// The conjunctions under which a name is shown. Its own atom, if visible, comes first.
    pub fn conditions(&self, name: NameId) -> impl Iterator<Item = &[Literal]> {
        self.own_condition(name).into_iter().chain(self.listed_conditions(name, 0))
    }

    /// For a visible name, its atom, or nothing if it is a fact without one.
    #[inline]
    pub fn own_condition(&self, name: NameId) -> Option<&[Literal]> {
        let atom = &self.entry(name).atom;
        let condition = if atom.is_open() { std::slice::from_ref(atom) } else { &[] };
        self.is_visible(name).then_some(condition)
    }

    /// The other conditions of a name, newest first, leaving out the first `skipped` of all names.
    #[inline]
    pub fn listed_conditions(
        &self,
        name: NameId,
        skipped: usize,
    ) -> impl Iterator<Item = &[Literal]> {
        self.conditions.chain(self.entry(name).last_condition, skipped)
    }

    /// The names that can be shown, in order. The others cost no time.
    pub fn shown(&self) -> impl Iterator<Item = NameId> {
        self.listed(|_, _| true).map(|name| name.id)
    }

    /// The names that are shown where exactly these literals hold, in order.
    #[inline]
    pub fn shown_where(&self, holds: impl Fn(Literal) -> bool) -> impl Iterator<Item = Name<'_>> {
        self.listed(move |page, place| {
            let Entry { atom, last_condition, .. } = page.entries[place];
            // A listed name without conditions is visible.
            let is_visible = last_condition.is_none() || page.is_visible(place);
            is_visible && (!atom.is_open() || holds(atom))
                || last_condition.is_some()
                    && self.conditions.chain(last_condition, 0).any(|c| c.iter().all(|&l| holds(l)))
        })
    }

    /// The names that can be shown and pass a test.
    #[inline]
    fn listed(&self, wanted: impl Fn(&Page, usize) -> bool) -> impl Iterator<Item = Name<'_>> {
        // The names of one mask that are yet to come are the bits of `rest`, counted from `first`.
        let (mut next_mask, mut page, mut first, mut rest) = (0, &self.pages[0], 0, 0u64);
        std::iter::from_fn(
            #[inline(always)]
            move || loop {
                while rest == 0 {
                    let number = *self.listed_pages.get(next_mask / MASKS)? as usize;
                    page = &self.pages[number];
                    rest = page.listed[next_mask % MASKS];
                    first = (number * PAGE + next_mask % MASKS * 64) as NameId;
                    next_mask += 1;
                }
                let id = first + rest.trailing_zeros();
                rest &= rest - 1;
                if wanted(page, id as usize % PAGE) {
                    return Some(Name { page, id });
                }
            },
        )
    }

    /// Adds a name that stands for nothing yet.
    pub(super) fn push_text(&mut self, text: &str) -> NameId {
        self.push(true, |page| page.push_text(text))
    }

    /// As [`push_text`](Self::push_text).
    pub(super) fn push_symbol(&mut self, symbol: Held) -> NameId {
        self.push(false, |page| page.push_symbol(symbol))
    }

    #[inline]
    fn push(&mut self, is_text: bool, add: impl FnOnce(&mut Page)) -> NameId {
        if self.len > 0 && self.len.is_multiple_of(PAGE) {
            self.pages.push(Page { entries: Vec::with_capacity(PAGE), ..Page::default() });
        }
        let page = &mut self.pages[self.len / PAGE];
        add(page);
        page.entries.push(Entry {
            atom: Literal::FALSE,
            last_condition: None,
            is_text,
            is_fact: false,
            is_selectable: false,
            was_visible: false,
        });
        self.len += 1;
        self.len as NameId - 1
    }

    #[inline]
    pub(super) fn set(&mut self, name: NameId, entry: Entry, is_visible: bool) {
        let (number, place) = (name / PAGE as u32, name as usize % PAGE);
        let page = &mut self.pages[number as usize];
        let was_listed = page.listed != [0; MASKS];
        page.entries[place] = entry;
        set_bit(&mut page.visible, place, is_visible);
        set_bit(&mut page.listed, place, is_visible || entry.last_condition.is_some());
        if was_listed != (page.listed != [0; MASKS]) {
            match self.listed_pages.binary_search(&number) {
                Ok(at) => _ = self.listed_pages.remove(at),
                Err(at) => self.listed_pages.insert(at, number),
            }
        }
    }
}
