//! A symbol that counts as a holder of its term.

use super::Symbol;
use super::lease::Lease;
use super::node::{Node, Tag};
use super::store::{self, Holder, require_room};
use crate::error::Error;
use std::borrow::Borrow;
use std::fmt;

/// Keeps a symbol and all its parts valid until it is dropped. Its constructors keep nothing for
/// good, inside a lease or outside.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Held(Symbol);

impl Held {
    /// Holds a symbol that is valid now.
    #[inline]
    pub fn new(symbol: Symbol) -> Held {
        if let Some(node) = symbol.node() {
            node.retain();
        }
        Held(symbol)
    }

    /// The symbol, which is valid while this handle lives.
    #[inline]
    pub fn symbol(&self) -> Symbol {
        self.0
    }

    /// A number.
    ///
    /// # Errors
    /// [`Error::TooLarge`], if the store of terms is full.
    #[inline]
    pub fn number(value: i32) -> Result<Held, Error> {
        match Symbol::inline(value) {
            Some(symbol) => Ok(Held(symbol)),
            None => Held::store(|| store::lock().number(value, Holder::Temporary)),
        }
    }

    /// A string with this content.
    ///
    /// # Errors
    /// As for [`number`](Self::number).
    pub fn string(text: &str) -> Result<Held, Error> {
        Held::store(|| store::lock().text(Tag::String, text, Holder::Temporary))
    }

    /// A function, of arguments that are valid now.
    ///
    /// # Errors
    /// As for [`number`](Self::number).
    pub fn function(
        name: &str,
        arguments: &[impl Borrow<Symbol>],
        positive: bool,
    ) -> Result<Held, Error> {
        let function = Held::store(|| store::lock().function(name, arguments, Holder::Temporary))?;
        Ok(function.with_sign(!positive))
    }

    /// The function with a constant as its name and sign, or without arguments any symbol.
    #[inline]
    pub(crate) fn apply(name: Symbol, arguments: &[Symbol]) -> Result<Held, Error> {
        if arguments.is_empty() {
            return Ok(Held::new(name));
        }
        let compound = || store::lock().compound(name.unsigned(), arguments, Holder::Handle);
        Ok(Held::store(compound)?.with_sign(name.is_negative()))
    }

    /// Reads a term, as `str::parse` does for a [`Symbol`].
    ///
    /// # Errors
    /// The text is no term with one value, or the store of terms is full.
    pub fn parse(text: &str) -> Result<Held, Error> {
        require_room()?;
        let _lease = Lease::new().enter();
        text.parse().map(Held::new)
    }

    /// Takes over the count of a term that `intern` stores for a handle.
    #[inline]
    fn store(intern: impl FnOnce() -> Option<u32>) -> Result<Held, Error> {
        require_room()?;
        intern().map(|offset| Held(Symbol::stored(offset))).ok_or_else(store::full)
    }

    /// A function has one node for both signs, so the count stays as it is.
    #[inline]
    fn with_sign(mut self, is_negative: bool) -> Held {
        self.0 = self.0.with_sign(is_negative);
        self
    }

    /// Whether the term is stored and has no other holder, and so is in no collection of handles.
    #[inline]
    pub(crate) fn is_only_holder(&self) -> bool {
        self.0.node().is_some_and(Node::has_one_holder)
    }
}

impl From<Symbol> for Held {
    #[inline]
    fn from(symbol: Symbol) -> Held {
        Held::new(symbol)
    }
}

impl Borrow<Symbol> for Held {
    fn borrow(&self) -> &Symbol {
        &self.0
    }
}

impl Clone for Held {
    #[inline]
    fn clone(&self) -> Held {
        Held::new(self.0)
    }
}

impl Drop for Held {
    #[inline]
    fn drop(&mut self) {
        let Some(offset) = self.0.offset() else { return };
        let has_holders = Node::at(offset).release_shared();
        if !has_holders {
            store::lock().release(offset);
        }
    }
}

impl fmt::Display for Held {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Debug for Held {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.0, f)
    }
}
