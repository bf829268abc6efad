//! What the tests share: plain descriptions of programs, random ones, and the oracle that judges
//! them.
//!
//! `LAZYASP_TEST_SCALE=100` runs every property on 100 times as many cases, and
//! `LAZYASP_TEST_SEED=7` on other ones.

#![allow(dead_code, unused_imports, reason = "each test crate uses its own part of this module")]

mod generate;
mod oracle;
mod random;
mod shrink;
mod spec;

pub use generate::{RulesOnly, random_literal, random_literals, random_rule, random_statement};
pub use random::{Random, cases, check, generator};
pub use spec::{Lit, Model, RuleSpec, Spec, Statement, neg, pos};
