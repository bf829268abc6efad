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
pub(crate) use circuit::{Circuit, Gate, Lit};
pub(crate) use cnf::{Cnf, Phase};
pub(crate) use component::Component;
pub(crate) use components::Components;
pub(crate) use eager::{add_numbered_block, require_small};
pub(crate) use guidance::Guidance;
pub(crate) use nogood::add_nogood;
pub(crate) use program::Encoding;
pub(crate) use question::require_smaller_model;
pub(crate) use sum::Sum;
pub(crate) use template::{Guessing, Template};
pub(crate) use threshold::{
    LONG_SUM, add_definition, add_reason, diagram_shape, is_small, nearest_solution,
};
pub(crate) use totalizer::Totalizer;
