//! Ground terms as values: one word each, in clingo's order.
//!
//! A [`Symbol`] is a plain copy of a handle, and is valid while something holds its term: the
//! process, a [`Lease`], a [`Held`] handle, or a larger term that is held. Callers of the public
//! interface only ever see symbols that the process holds. `store.rs` has the invariants.

mod arena;
mod held;
mod lease;
mod node;
mod spell;
mod store;
mod text;

pub use held::Held;
pub use lease::Lease;
pub use store::TermStore;
pub(crate) use store::require_room;

use node::{Node, Tag};
use std::cmp::Ordering;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use store::{Holder, Store};

/// A ground term: a number, a string, a function such as `a` or `-f(1,"x")`, a tuple, `#inf` or
/// `#sup`. It displays as program text, parses from it, and is ordered as in clingo.
///
/// A symbol is four bytes, so copying, hashing and testing for equality take one step. In
/// return, each distinct term that a caller has made or been given stays in memory until the
/// process ends, and its hash differs from one process to the next.
///
/// ```
/// use lazyasp::Symbol;
///
/// let edge = Symbol::function("edge", [Symbol::from(1), Symbol::constant("b")]);
/// assert_eq!(edge, "edge(1, b)".parse()?);
/// assert_eq!(edge.argument(0).and_then(Symbol::as_number), Some(1));
/// assert!(Symbol::from(7) < Symbol::constant("a") && Symbol::string("a") < edge);
/// # Ok::<(), lazyasp::Error>(())
/// ```
// With bit 0 set, the other bits are a number. Otherwise bit 1 is the sign of a function, and the
// rest is an offset in the store.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

/// The sorts of [`Symbol`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SymbolKind {
    /// `#inf`, the least term.
    Infimum,
    /// A 32-bit integer.
    Number,
    /// Text in quotes.
    String,
    /// A name with any number of arguments. A tuple has the empty name.
    Function,
    /// `#sup`, the greatest term.
    Supremum,
}

const INLINE: u32 = 1;
const NEGATIVE: u32 = 2;

impl Symbol {
    /// `#inf`
    pub const INFIMUM: Symbol = Symbol::stored(node::INFIMUM);
    /// `#sup`
    pub const SUPREMUM: Symbol = Symbol::stored(node::SUPREMUM);
    /// `()`, which is also the name of all tuples.
    pub(crate) const EMPTY: Symbol = Symbol::stored(node::EMPTY_NAME);

    const fn stored(offset: u32) -> Symbol {
        Symbol(offset << 2)
    }

    /// The term that `intern` stores for the thread's lease, or outside one for good.
    #[inline]
    fn store(intern: impl FnOnce(&mut Store, Holder) -> Option<u32>) -> Symbol {
        let offset = intern(&mut store::lock(), lease::current_holder());
        Symbol::stored(offset.unwrap_or_else(|| store::exhausted()))
    }

    /// A number that fits in the handle.
    #[inline]
    fn inline(value: i32) -> Option<Symbol> {
        (value << 1 >> 1 == value).then_some(Symbol((value << 1).cast_unsigned() | INLINE))
    }

    /// A number.
    #[inline]
    pub fn number(value: i32) -> Symbol {
        Symbol::inline(value).unwrap_or_else(|| Symbol::large_number(value))
    }

    #[cold]
    fn large_number(value: i32) -> Symbol {
        Symbol::store(|store, holder| store.number(value, holder))
    }

    /// A string with this content, which needs no quotes or escapes.
    pub fn string(text: &str) -> Symbol {
        Symbol::store(|store, holder| store.text(Tag::String, text, holder))
    }

    /// A function without arguments. The name is not checked.
    pub fn constant(name: &str) -> Symbol {
        Symbol::store(|store, holder| store.text(Tag::Name, name, holder))
    }

    /// A function. The name is not checked.
    pub fn function(name: &str, arguments: impl IntoIterator<Item = impl Into<Symbol>>) -> Symbol {
        let arguments: Vec<Symbol> = arguments.into_iter().map(Into::into).collect();
        Symbol::store(|store, holder| store.function(name, &arguments, holder))
    }

    /// A tuple.
    pub fn tuple(elements: impl IntoIterator<Item = impl Into<Symbol>>) -> Symbol {
        Symbol::function("", elements)
    }

    /// The function with this constant as its name and sign.
    pub(crate) fn apply(self, arguments: &[Symbol]) -> Symbol {
        if arguments.is_empty() {
            return self;
        }
        Symbol::store(|store, holder| store.compound(self.unsigned(), arguments, holder))
            .with_sign(self.is_negative())
    }

    /// A function that has no sign yet, with this one.
    #[inline]
    fn with_sign(self, is_negative: bool) -> Symbol {
        if is_negative { Symbol(self.0 | NEGATIVE) } else { self }
    }

    /// The value of `-symbol`, which only numbers and functions have.
    pub fn negated(self) -> Option<Symbol> {
        match self.kind() {
            SymbolKind::Function => Some(Symbol(self.0 ^ NEGATIVE)),
            _ => Some(Symbol::number(self.as_number()?.wrapping_neg())),
        }
    }

    #[inline]
    fn offset(self) -> Option<u32> {
        (self.0 & INLINE == 0).then_some(self.0 >> 2)
    }

    #[inline]
    fn node(self) -> Option<Node> {
        self.offset().map(Node::at)
    }

    #[inline]
    fn tag(self) -> Tag {
        self.node().map_or(Tag::Number, Node::tag)
    }

    /// What sort of term this is.
    pub fn kind(self) -> SymbolKind {
        match self.tag() {
            Tag::Infimum => SymbolKind::Infimum,
            Tag::Number => SymbolKind::Number,
            Tag::String => SymbolKind::String,
            Tag::Name | Tag::Compound => SymbolKind::Function,
            Tag::Supremum => SymbolKind::Supremum,
        }
    }

    /// The value, if this is a number.
    #[inline]
    pub fn as_number(self) -> Option<i32> {
        if self.0 & INLINE != 0 { Some(self.0.cast_signed() >> 1) } else { self.as_large_number() }
    }

    #[inline(never)]
    fn as_large_number(self) -> Option<i32> {
        self.node().filter(|node| node.tag() == Tag::Number).map(|n| n.payload().cast_signed())
    }

    /// The content, if this is a string.
    pub fn as_string(self) -> Option<&'static str> {
        self.node().filter(|node| node.tag() == Tag::String).map(permanent_text)
    }

    /// The name without its sign, if this is a function.
    pub fn name(self) -> Option<&'static str> {
        self.split()?.0.node().map(permanent_text)
    }

    /// Reads the name of a function or the content of a string. Unlike [`name`](Self::name) and
    /// [`as_string`](Self::as_string), this does not keep the text for good.
    #[doc(hidden)]
    #[inline]
    pub fn with_text<R>(self, reader: impl FnOnce(&str) -> R) -> Option<R> {
        Some(self.text()?.read(reader))
    }

    #[inline]
    fn text(self) -> Option<text::Text> {
        let node = self.node()?;
        match node.tag() {
            Tag::Name | Tag::String => Some(node.text()),
            Tag::Compound => Symbol(node.payload()).node().map(Node::text),
            _ => None,
        }
    }

    /// Whether this is a function with a minus sign.
    #[inline]
    pub fn is_negative(self) -> bool {
        self.0 & (INLINE | NEGATIVE) == NEGATIVE
    }

    /// The arguments of a function. Other symbols have none.
    pub fn arguments(self) -> impl ExactSizeIterator<Item = Symbol> + DoubleEndedIterator + Clone {
        self.split().map_or(Arguments(&[]), |parts| parts.1).iter()
    }

    /// The argument at a position, counted from 0.
    pub fn argument(self, position: usize) -> Option<Symbol> {
        self.split()?.1.0.get(position).map(load)
    }

    /// Whether this is a function with this name and arity. A minus sign is part of the name, as
    /// in `#show -p/1.`
    pub fn has_signature(self, name: &str, arity: usize) -> bool {
        let bare = if self.is_negative() { name.strip_prefix('-') } else { Some(name) };
        bare.is_some_and(|bare| self.has_unsigned_signature(bare, arity))
    }

    /// Whether this is a function with this name and arity, whatever its sign.
    #[doc(hidden)]
    #[inline]
    pub fn has_unsigned_signature(self, name: &str, arity: usize) -> bool {
        let Some((own, arguments)) = self.split() else { return false };
        arguments.len() == arity && own.text().is_some_and(|text| text.equals(name))
    }

    /// A function's name, as a constant with its sign, and its arguments.
    #[inline]
    pub(crate) fn split(self) -> Option<(Symbol, Arguments)> {
        let node = self.node()?;
        match node.tag() {
            Tag::Name => Some((self, Arguments(&[]))),
            Tag::Compound => {
                Some((Symbol(node.payload() | self.0 & NEGATIVE), Arguments(node.arguments())))
            }
            _ => None,
        }
    }

    /// A function without its sign.
    #[inline]
    pub(crate) fn unsigned(self) -> Symbol {
        if self.is_negative() { Symbol(self.0 ^ NEGATIVE) } else { self }
    }

    /// The handle, which tells symbols apart within one process.
    #[inline]
    pub(crate) fn bits(self) -> u32 {
        self.0
    }

    /// A block of about eight numbers, or of terms that were stored one after another, and the
    /// place of this symbol in it.
    #[inline]
    pub(crate) fn neighbourhood(self) -> (u32, u32) {
        let shift = if self.0 & INLINE != 0 { 1 } else { 3 };
        (self.0 & !(7 << shift), self.0 >> shift & 7)
    }

    /// Equal parts are one handle, so the first pair that differs decides, without recursion.
    fn compare_stored(mut self, mut other: Symbol) -> Ordering {
        while self != other {
            let rank = |symbol: Symbol| (symbol.tag(), symbol.is_negative());
            if rank(self) != rank(other) {
                return rank(self).cmp(&rank(other));
            }
            let (Some((name, ours)), Some((other_name, theirs))) = (self.split(), other.split())
            else {
                let numbers = self.as_number().cmp(&other.as_number());
                return numbers.then_with(|| self.compare_texts(other));
            };
            if ours.len() != theirs.len() || name != other_name {
                return ours.len().cmp(&theirs.len()).then_with(|| name.compare_texts(other_name));
            }
            let difference = ours.iter().zip(theirs.iter()).find(|pair| pair.0 != pair.1);
            (self, other) = difference.unwrap_or((self, self));
        }
        Ordering::Equal
    }

    fn compare_texts(self, other: Symbol) -> Ordering {
        self.text().zip(other.text()).map_or(Ordering::Equal, |(ours, theirs)| ours.compare(theirs))
    }
}

#[inline]
fn permanent_text(node: Node) -> &'static str {
    node.text().copy().unwrap_or_else(|| store::lock().permanent_text(node))
}

/// The arguments of a stored function.
#[derive(Clone, Copy)]
pub(crate) struct Arguments(&'static [AtomicU32]);

#[inline]
fn load(word: &AtomicU32) -> Symbol {
    Symbol(word.load(Relaxed))
}

impl Arguments {
    #[inline]
    pub fn len(self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = Symbol> + DoubleEndedIterator + Clone {
        self.0.iter().map(load)
    }
}

impl Ord for Symbol {
    #[inline]
    fn cmp(&self, other: &Symbol) -> Ordering {
        if self.0 & other.0 & INLINE != 0 {
            return self.0.cast_signed().cmp(&other.0.cast_signed());
        }
        self.compare_stored(*other)
    }
}

impl PartialOrd for Symbol {
    #[inline]
    fn partial_cmp(&self, other: &Symbol) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<i32> for Symbol {
    #[inline]
    fn from(value: i32) -> Symbol {
        Symbol::number(value)
    }
}
