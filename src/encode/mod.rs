//! From rules to clauses, by way of a circuit of shared gates.

mod acyclic;
mod assignment;
mod block;
mod circuit;
mod cnf;
mod completion;
mod component;
mod components;
mod definitions;
mod dimacs;
mod eager;
mod guidance;
mod literal;
mod logic;
mod network;
mod nogood;
mod partners;
mod program;
mod queries;
mod question;
mod sum;
mod template;
#[cfg(test)]
mod tests;
mod threshold;
mod totalizer;

pub(crate) use acyclic::add_acyclicity;
pub(crate) use assignment::{Assignment, Cone};
pub(crate) use block::add_block;
pub(crate) use circuit::{Circuit, Gate};
pub(crate) use cnf::{Cnf, Phase};
pub(crate) use component::{ByAtom, ByRule, Component, LocalAtom, LocalRule};
pub(crate) use components::{ComponentId, Components};
pub(crate) use eager::add_all_blocks;
pub(crate) use guidance::Guidance;
pub(crate) use literal::{ByNode, Lit, Node};
pub(crate) use nogood::add_nogood;
pub(crate) use program::Encoding;
pub(crate) use question::require_smaller_model;
pub(crate) use sum::Sum;
pub(crate) use template::{Guessing, Template};
pub(crate) use threshold::{add_definition, add_reason, diagram_shape, is_small, nearest_solution};
pub(crate) use totalizer::Totalizer;
