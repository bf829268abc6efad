//! A [`Symbol`] as a field: itself in a term, and its text in any other format.
//!
//! serde's data model has no way to pass a foreign value through. So a symbol poses as a newtype
//! with a reserved name, and its handle goes by a cell of the thread. Text would lose names that
//! cannot be parsed, and can be exponentially longer than the term.

use crate::symbol::Symbol;
use serde::de::{self, Deserialize, Deserializer, Visitor};
use serde::ser::{Serialize, Serializer};
use std::cell::Cell;
use std::fmt;

/// The name of the newtype.
pub(super) const RESERVED_NAME: &str = "$lazyasp::Symbol";

thread_local! {
    static IN_TRANSIT: Cell<Option<Symbol>> = const { Cell::new(None) };
}

/// Lets the receiver [`take`] the symbol.
pub(super) fn hand_over<R>(symbol: Symbol, receiver: impl FnOnce() -> R) -> R {
    /// Empties the cell even if the receiver panics, since the handle may not stay valid.
    struct Clear;

    impl Drop for Clear {
        fn drop(&mut self) {
            IN_TRANSIT.set(None);
        }
    }

    IN_TRANSIT.set(Some(symbol));
    let _clear = Clear;
    receiver()
}

pub(super) fn take() -> Option<Symbol> {
    IN_TRANSIT.take()
}

/// Formats other than terms get the symbol's text.
impl Serialize for Symbol {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        hand_over(*self, || {
            serializer.serialize_newtype_struct(RESERVED_NAME, &format_args!("{self}"))
        })
    }
}

/// Formats other than terms give the symbol's text.
impl<'de> Deserialize<'de> for Symbol {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Symbol, D::Error> {
        deserializer.deserialize_newtype_struct(RESERVED_NAME, SymbolVisitor)
    }
}

struct SymbolVisitor;

impl<'de> Visitor<'de> for SymbolVisitor {
    type Value = Symbol;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a ground term")
    }

    fn visit_unit<E: de::Error>(self) -> Result<Symbol, E> {
        take().ok_or_else(|| E::invalid_type(de::Unexpected::Unit, &self))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, text: D) -> Result<Symbol, D::Error> {
        text.deserialize_str(self)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Symbol, E> {
        text.parse().map_err(E::custom)
    }
}
