//! Lazy decomposition: the native search gets the definitions of small sums that keep taking part
//! in conflicts. Clauses over their partial sums can say what would take exponentially many over
//! the terms (Abío and Stuckey, "Conflict Directed Lazy Decomposition").

use super::loader::Loader;
use super::problem::Problem;
use super::request::{Meter, Stopped};
use crate::encode::{Lit, add_definition, definition_bytes, diagram_shape};
use crate::table::Table;

/// The most nodes in the diagram of a sum that is decomposed.
const MAX_NODES: u64 = 3_000;

/// Decomposes the sums that were explained `busy_sum` times for each node of their diagram, and
/// returns whether there were any. A stop loses some of the clauses, which no answer depends on.
pub(super) fn decompose_busy_sums(
    loader: &mut Loader,
    problem: &Problem,
    busy_sum: u64,
    meter: &mut Meter<'_>,
) -> Result<bool, Stopped> {
    let circuit = &mut *problem.write();
    let is_due = |thresholds: &[Lit], explanations: u64| {
        let shapes = thresholds.iter().map(|&lit| diagram_shape(circuit, lit));
        let nodes = || shapes.map(|(count, width)| count.saturating_mul(width.max(1))).max();
        let pays = |nodes| nodes <= MAX_NODES && explanations >= busy_sum * nodes;
        explanations > 0 && nodes().is_some_and(pays)
    };
    let (busy, mut clauses) = (loader.take_thresholds(circuit, is_due), Table::<Lit>::default());
    for &lit in &busy {
        meter.reserve(definition_bytes(circuit, lit))?;
        clauses.append(&circuit.apart(|circuit| add_definition(circuit, lit)));
    }
    loader.grow(circuit);
    clauses.rows().for_each(|clause| loader.add_clause(circuit, clause));
    loader.finish(circuit, meter)?;
    Ok(!busy.is_empty())
}
