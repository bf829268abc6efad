//! Aggregates, conditional literals and the elements of theory atoms.
//!
//! A formula over complete predicates is translated when it is first asked for. One with recursive
//! atoms is only *probed*: if it can hold, it gets an atom, whose rules follow once the component
//! is complete. If it cannot, the probe says how far it is from that, and the next one waits until
//! new atoms may have closed this *gap*.
//!
//! An assignment is probed too, since it may have very many values. Its rules come last of all, and
//! only for the values that a ground body has.
//!
//! The rules that a formula needs only on a cycle among ground atoms are [`postponed`] to the very
//! end of its component.

mod aggregate;
pub(super) mod disjunction;
mod formula;
mod implication;
pub(super) mod job;
pub(super) mod postponed;
mod saturation;
mod tally;
pub(super) mod theory;
mod translation;
