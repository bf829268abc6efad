//! Why a value has no term, or a term no value.

use super::MAX_DEPTH;
use crate::error::Error;
use std::fmt::{self, Display};

#[derive(Debug)]
pub(super) enum Misfit {
    /// An atom has another name or arity than the type that selects atoms.
    OtherPredicate,
    TooDeep,
    Invalid(String),
}

impl Misfit {
    /// The heading says what did not fit.
    pub fn into_error(self, heading: &str) -> Error {
        let text = format!("{heading}: {self}");
        if matches!(self, Misfit::TooDeep) { Error::TooLarge(text) } else { Error::Invalid(text) }
    }
}

/// The depth of the parts of a value.
pub(super) fn deeper(depth: usize) -> Result<usize, Misfit> {
    if depth < MAX_DEPTH { Ok(depth + 1) } else { Err(Misfit::TooDeep) }
}

impl Display for Misfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Misfit::OtherPredicate => f.write_str("it has another name or arity"),
            Misfit::TooDeep => write!(f, "a value nests at most {MAX_DEPTH} deep"),
            Misfit::Invalid(reason) => f.write_str(reason),
        }
    }
}

impl std::error::Error for Misfit {}

impl serde::ser::Error for Misfit {
    fn custom<T: Display>(reason: T) -> Misfit {
        Misfit::Invalid(reason.to_string())
    }
}

impl serde::de::Error for Misfit {
    fn custom<T: Display>(reason: T) -> Misfit {
        Misfit::Invalid(reason.to_string())
    }
}
