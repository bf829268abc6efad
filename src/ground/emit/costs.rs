//! The one set of cost tuples that all statements and all calls fill.

use super::circuit::Circuit;
use crate::error::Error;
use crate::ground::tables::rows::{Row, Rows};
use crate::program::{Batch, Literal};
use crate::symbol::Symbol;
use crate::table::Table;
use std::collections::BTreeMap;

/// The tuples of one length that a call has found. Each starts with its weight and priority.
#[derive(Default)]
struct Found {
    tuples: Rows,
    /// Each condition, and the tuple that it belongs to.
    conditions: Table<Literal>,
    owners: Vec<Row>,
}

#[derive(Default)]
pub(in crate::ground) struct NewCosts(BTreeMap<usize, Found>);

/// By length, tuples with the literal under which each has counted.
#[derive(Default)]
pub(in crate::ground) struct Costs(BTreeMap<usize, (Rows, Vec<Literal>)>);

impl NewCosts {
    pub fn add(&mut self, tuple: &[Symbol], condition: &[Literal]) {
        let empty = || Found { tuples: Rows::new(tuple.len()), ..Found::default() };
        let found = self.0.entry(tuple.len()).or_insert_with(empty);
        found.owners.push(found.tuples.insert(tuple).0);
        found.conditions.push(condition.iter().copied());
    }

    /// Adds the minimize terms, and returns what to [merge](Costs::merge) into the earlier ones.
    /// `earlier` gives the literal under which a tuple has counted before.
    pub fn charge(
        self,
        circuit: &mut Circuit<'_>,
        earlier: impl Fn(&Batch<'_>, &[Symbol]) -> Option<Literal>,
    ) -> Result<Costs, Error> {
        let mut costs = Costs::default();
        for (length, Found { tuples, conditions, owners }) in self.0 {
            let pairs = owners.iter().zip(0u32..).map(|(&owner, number)| (owner as usize, number));
            let mut covered = Vec::with_capacity(tuples.len() as usize);
            for (position, own) in (0..).zip(Table::grouped(tuples.len() as usize, pairs).rows()) {
                let tuple = tuples.get(position);
                let [weight, priority] = [0, 1].map(|at| tuple[at].as_number().unwrap_or_default());
                let before = earlier(&circuit.batch, tuple).unwrap_or(Literal::FALSE);
                if weight == 0 || before == Literal::TRUE {
                    circuit.batch.minimize(priority, &[], &[])?;
                    covered.push(Literal::TRUE);
                    continue;
                }
                let holds = circuit.any(own.iter().map(|&number| &conditions[number as usize]));
                let charged = circuit.all(&[holds, !before]);
                let charged = circuit.in_program(charged);
                circuit.batch.minimize(priority, &[charged], &[weight.into()])?;
                covered.push(circuit.any_of(&[holds, before]));
            }
            costs.0.insert(length, (tuples, covered));
        }
        Ok(costs)
    }
}

impl Costs {
    pub fn find(&self, tuple: &[Symbol]) -> Option<Literal> {
        let (rows, literals) = self.0.get(&tuple.len())?;
        Some(literals[rows.find(tuple)? as usize])
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[Symbol], Literal)> {
        self.0.values().flat_map(|(rows, literals)| {
            (0..).zip(literals).map(|(position, &literal)| (rows.get(position), literal))
        })
    }

    pub fn merge(&mut self, later: Costs) {
        for (length, (tuples, covered)) in later.0 {
            let Some((rows, literals)) = self.0.get_mut(&length) else {
                self.0.insert(length, (tuples, covered));
                continue;
            };
            for (position, literal) in (0..).zip(covered) {
                match rows.insert(tuples.get(position)) {
                    (_, true) => literals.push(literal),
                    (known, false) => literals[known as usize] = literal,
                }
            }
        }
    }
}
