//! Constraints on integers, broken down into the few kinds that the native search propagates.
//!
//! What is better said in Boolean terms goes into the circuit: choices between sides, the values of
//! small domains, and sums of variables that have two values.

mod costs;
mod distinct;
mod encoding;
mod lowering;

pub(crate) use costs::Cost;
pub(crate) use encoding::{IntegerEncoding, Primitive};
