//! The instances of directives.

use crate::error::Error;
use crate::ground::context::Context;
use crate::ground::propositional::screen::external_value;
use crate::ground::tables::Predicate;
use crate::message::MessageKind;
use crate::program::{Edge, Heuristic, Literal, Modifier};
use crate::symbol::Symbol;

fn modifier(word: Symbol) -> Option<Modifier> {
    Modifier::ALL.iter().find(|entry| word.has_signature(entry.1, 0)).map(|entry| entry.0)
}

impl Context<'_> {
    fn ignore(&mut self, heading: &str) {
        let span = self.host.statement.unwrap_or_default();
        self.host.messages.info(MessageKind::OperationUndefined, span, heading);
    }

    pub fn show(&mut self, term: Symbol, condition: &[Literal]) {
        self.directives.shown_terms.push(term);
        self.directives.shown_conditions.push(condition.iter().copied());
    }

    pub fn cost(&mut self, tuple: &[Symbol], condition: &[Literal]) {
        if tuple[..2].iter().all(|term| term.as_number().is_some()) {
            self.directives.costs.add(tuple, condition);
        } else {
            self.ignore("tuple ignored, as its weight or priority is no number");
        }
    }

    pub fn external(
        &mut self,
        predicate: Predicate,
        row: &[Symbol],
        value: Symbol,
    ) -> Result<(), Error> {
        let Some(value) = external_value(value) else { return Ok(()) };
        if self.tables[predicate].rows.find(row).is_none() {
            self.derive(predicate, row, false)?;
        }
        let relation = &self.tables[predicate];
        let position = relation.rows.find(row).expect("the atom is derivable");
        let literal = relation.value(position);
        if literal.is_open()
            && (position >= relation.sealed || self.inputs.contains(literal.atom()))
        {
            self.circuit.batch.externals.push((literal.atom(), value));
            self.directives.externals.push((predicate, position));
            self.directives.inputs.push(literal.atom());
        }
        Ok(())
    }

    /// A fact takes part too, so that a projection on facts alone is still a projection.
    pub fn project(&mut self, value: Literal) {
        let literal = self.circuit.in_program(value);
        let atoms = self.circuit.batch.projection.get_or_insert_default();
        if atoms.last() != Some(&literal.atom()) {
            atoms.push(literal.atom());
        }
    }

    pub fn edge(&mut self, from: Symbol, to: Symbol, condition: &[Literal]) -> Result<(), Error> {
        let mut node = |term: Symbol| term.require_short().map(|_| self.circuit.batch.node(term));
        let edge = Edge { from: node(from)?, to: node(to)?, condition: condition.to_vec() };
        self.circuit.batch.edges.push(edge);
        Ok(())
    }

    /// `terms` are the value, the priority and the modifier.
    pub fn heuristic(&mut self, literal: Literal, terms: &[Symbol], condition: &[Literal]) {
        let priority = terms[1].as_number().and_then(|priority| u32::try_from(priority).ok());
        match (terms[0].as_number(), priority, modifier(terms[2])) {
            (Some(value), Some(priority), Some(modifier)) if literal.is_open() => {
                let (atom, condition) = (literal.atom(), condition.to_vec());
                self.circuit.batch.heuristics.push(Heuristic {
                    atom,
                    modifier,
                    value,
                    priority,
                    condition,
                });
            }
            (Some(_), Some(_), Some(_)) => {}
            _ => self.ignore("heuristic directive ignored, for its value, priority or modifier"),
        }
    }
}
