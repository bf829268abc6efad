//! The built-in theory: the atoms of clingo-dl and clingcon, as constraints on integers.
//!
//! The grounder checks such an atom against the `definition`, and stores it as a theory atom under
//! a reserved name from the `vocabulary`, which says whether it stood in a head or in a body. So
//! aspif and ground text carry its meaning. Whatever adds a theory atom with such a name has
//! `translate` add its constraint in the same batch, once `evaluate` has made each term a
//! `polynomial`. `assignment` pairs the values of an answer set with their names again, and `decimal`
//! reads and spells the numbers of `--rdl`.

mod additions;
mod assignment;
pub(crate) mod decimal;
mod definition;
mod evaluate;
mod polynomial;
mod translate;
mod vocabulary;

pub(crate) use assignment::Variables;
pub(crate) use definition::definition;
pub(crate) use translate::Translator;
pub(crate) use vocabulary::{BuiltIn, Kind};

/// Runs the code in the manual's page on integers.
#[cfg(doctest)]
#[doc = include_str!("../../docs/integers.md")]
struct Manual;
