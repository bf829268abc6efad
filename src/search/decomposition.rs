//! Lazy decomposition: the native search gets the definitions of small sums that keep taking part
//! in conflicts. Clauses over their partial sums can say what would take exponentially many over
//! the terms (Abío and Stuckey, "Conflict Directed Lazy Decomposition").
//!
//! Each node of a diagram is a variable that every later descent has to assign. So all diagrams
//! together may only be a small multiple of the search as it was without them. They shorten
//! refutations, while an optimisation spends most of its time on finding answer sets.

use super::loader::Loader;
use super::problem::Problem;
use super::request::{Meter, Stopped};
use crate::encode::{Lit, add_definition, definition_bytes, diagram_shape};
use crate::table::Table;
use crate::tuning::Tuning;

/// The most nodes in the diagram of a sum that is decomposed.
const MAX_NODES: u64 = 3_000;

pub(super) struct Decomposition {
    /// The conflicts at which the sums are next looked at.
    pub next: u64,
    /// The variables that the diagrams have added to the search.
    variables: u64,
}

impl Decomposition {
    pub fn new(tuning: &Tuning) -> Decomposition {
        Decomposition { next: tuning.first_decomposition, variables: 0 }
    }

    /// Decomposes the busy sums, and returns whether there were any. A stop loses some of the
    /// clauses, which no answer depends on.
    pub fn run(
        &mut self,
        loader: &mut Loader,
        problem: &Problem,
        has_costs: bool,
        tuning: &Tuning,
        meter: &mut Meter<'_>,
    ) -> Result<bool, Stopped> {
        self.next = 2 * loader.search.conflicts + 1;
        let (circuit, before) = (&mut *problem.write(), loader.search.variables() as u64);
        let per_variable = if has_costs { 1 } else { tuning.diagram_nodes_per_variable };
        let allowed = tuning.least_diagram_nodes + per_variable * (before - self.variables);
        let mut room = allowed.saturating_sub(self.variables);
        let busy = loader.take_thresholds(circuit, |thresholds, explanations| {
            let shapes = thresholds.iter().map(|&lit| diagram_shape(circuit, lit));
            let Some(nodes) = shapes.map(|shape| shape.nodes()).max() else { return false };
            let is_due =
                nodes <= MAX_NODES.min(room) && explanations >= (tuning.busy_sum * nodes).max(1);
            if is_due {
                room -= nodes;
            }
            is_due
        });
        let mut clauses = Table::<Lit>::default();
        for &lit in &busy {
            meter.reserve(definition_bytes(circuit, lit))?;
            clauses.append(&circuit.apart(|circuit| add_definition(circuit, lit)));
        }
        loader.grow(circuit);
        clauses.rows().for_each(|clause| loader.add_clause(circuit, clause));
        loader.finish(circuit, meter)?;
        self.variables += loader.search.variables() as u64 - before;
        Ok(!busy.is_empty())
    }
}
