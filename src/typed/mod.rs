//! Rust values as ground terms, through serde. `docs/facts.md` has the mapping.

mod deserialize;
mod misfit;
mod name;
mod serialize;
mod symbol;

use crate::error::Error;
use crate::ground::Grounder;
use crate::solve::AnswerSet;
use crate::symbol::Symbol;
use deserialize::Reader;
use misfit::Misfit;
use serde::{Deserialize, Serialize};
use serialize::Writer;

/// The deepest nesting of a value. serde recurses once for each level, through the caller's types.
const MAX_DEPTH: usize = 128;

impl Symbol {
    /// The term for a value. A struct or a variant is a function, with its name in snake case and
    /// its fields as the arguments. This needs the `serde` feature.
    ///
    /// ```
    /// # use lazyasp::Symbol;
    /// #[derive(serde::Serialize)]
    /// struct RoadSign { text: &'static str, limit: Option<u8> }
    ///
    /// let sign = Symbol::from_value(&RoadSign { text: "slow", limit: Some(30) })?;
    /// assert_eq!(sign.to_string(), r#"road_sign("slow",some(30))"#);
    /// # Ok::<(), lazyasp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Invalid`] for a float, an integer beyond `i32`, or a name that a program cannot
    /// mention. [`Error::TooLarge`] if the value nests over 128 deep.
    pub fn from_value<T: Serialize + ?Sized>(value: &T) -> Result<Symbol, Error> {
        let heading = || format!("a `{}` has no term", std::any::type_name::<T>());
        value.serialize(Writer::default()).map_err(|misfit| misfit.into_error(&heading()))
    }

    /// The value whose term this is, by the mapping of [`from_value`](Self::from_value). This needs
    /// the `serde` feature.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the term does not fit the type, and [`Error::TooLarge`] if the value
    /// would nest over 128 deep. Both name the term.
    pub fn to_value<T: Deserialize<'static>>(self) -> Result<T, Error> {
        T::deserialize(Reader::new(self)).map_err(|misfit| unreadable::<T>(self, misfit))
    }
}

fn unreadable<T>(symbol: Symbol, misfit: Misfit) -> Error {
    misfit.into_error(&format!("`{}` is no `{}`", symbol.abridged(), std::any::type_name::<T>()))
}

impl AnswerSet {
    /// The shown atoms of a type's predicates, as its [values](Symbol::to_value), in the order of
    /// their terms. A struct has one predicate, and an enum one for each variant. This needs the
    /// `serde` feature.
    ///
    /// # Errors
    /// As for [`Symbol::to_value`], if an atom of such a predicate does not fit.
    pub fn values<T: Deserialize<'static>>(&self) -> Result<Vec<T>, Error> {
        let mut found = Vec::new();
        for symbol in self.symbols() {
            match T::deserialize(Reader::selecting(symbol)) {
                Ok(value) => found.push((symbol, value)),
                Err(Misfit::OtherPredicate) => {}
                Err(misfit) => return Err(unreadable::<T>(symbol, misfit)),
            }
        }
        found.sort_unstable_by_key(|(symbol, _)| *symbol);
        Ok(found.into_iter().map(|(_, value)| value).collect())
    }
}

impl Grounder {
    /// Adds the [term of a value](Symbol::from_value) as a [fact](Self::add_fact). This needs the
    /// `serde` feature.
    ///
    /// # Errors
    /// As for those two functions. A number, a string or a tuple is no fact.
    pub fn add_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        self.add_fact(Symbol::from_value(value)?)
    }
}

/// Runs the code in the manual's page on typed facts.
#[cfg(doctest)]
#[doc = include_str!("../../docs/facts.md")]
struct Manual;
