//! From rules to clauses, by way of a circuit of shared gates.

mod acyclic;
mod assignment;
mod atom_set;
mod block;
mod circuit;
mod cnf;
mod compaction;
mod completion;
mod component;
mod components;
mod definitions;
mod dimacs;
mod eager;
mod extension;
mod factoring;
mod guidance;
mod integers;
mod literal;
mod logic;
mod network;
mod nogood;
mod partners;
mod program;
mod queries;
mod question;
mod reader;
mod remainder;
mod sum;
mod template;
#[cfg(test)]
mod tests;
mod threshold;
mod totalizer;

pub(crate) use acyclic::add_acyclicity;
pub(crate) use assignment::{Assignment, Cone};
pub(crate) use atom_set::AtomSet;
pub(crate) use block::add_block;
pub(crate) use circuit::{Circuit, Gate};
pub(crate) use cnf::{Cnf, Phase};
pub(crate) use compaction::Settlement;
pub(crate) use component::{ByAtom, ByRule, Component, LocalAtom, LocalRule};
pub(crate) use components::{ComponentId, Components};
pub(crate) use eager::EagerBlocks;
pub(crate) use extension::{Addition, Extension};
pub(crate) use guidance::Guidance;
pub(crate) use integers::{Cost, IntegerEncoding, Primitive};
pub(crate) use literal::{ByNode, Lit, Node};
pub(crate) use nogood::add_nogood;
pub(crate) use program::{Edge, Encoding};
pub(crate) use question::require_smaller_model;
pub(crate) use reader::Reserve;
pub(crate) use sum::Sum;
pub(crate) use template::{Guessing, Template};
pub(crate) use threshold::{
    add_definition, add_reason, definition_bytes, diagram_shape, is_small, nearest_solution,
};
pub(crate) use totalizer::Totalizer;
