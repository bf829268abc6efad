//! From rules to clauses, by way of a circuit of shared gates.

mod acyclic;
mod assignment;
mod block;
mod circuit;
mod cnf;
mod completion;
mod component;
mod dimacs;
mod eager;
mod network;
mod nogood;
mod program;
mod sum;
mod totalizer;

pub(crate) use assignment::{Assignment, Cone};
pub(crate) use block::add_block;
pub(crate) use circuit::{Circuit, Gate, Lit};
pub(crate) use cnf::{Cnf, Phases};
pub(crate) use component::Component;
pub(crate) use eager::{add_numbered_block, require_small};
pub(crate) use nogood::add_nogood;
pub(crate) use program::Encoding;
pub(crate) use sum::Sum;
pub(crate) use totalizer::Totalizer;
use {acyclic::Order, completion::complete};
