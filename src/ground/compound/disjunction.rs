//! A disjunction with conditions, which is ground once its component is complete.
//!
//! The disjunct for an instance `l : c` is "`not not c`, and if `c` then `l`". Unless `c` is a
//! fact, an auxiliary atom that is equivalent to this takes its place in the head.

use super::implication::{Queries, implication};
use crate::error::Error;
use crate::ground::context::Context;
use crate::ground::dependency::Recursion;
use crate::ground::emit::heads::defined;
use crate::ground::rule::{Conditional, Rule};
use crate::program::{Atom, Literal};
use crate::symbol::Symbol;

pub(in crate::ground) struct DisjunctionJob<'r> {
    conditionals: &'r [Conditional],
    queries: Vec<Queries<'r>>,
}

/// The open parts of an instance of a conditional.
#[derive(Default)]
struct Disjunct {
    condition: Vec<Literal>,
    cyclic: bool,
    /// The atoms that it derives, and the negations that it asks for.
    atoms: Vec<Literal>,
    tests: Vec<Literal>,
}

impl<'r> DisjunctionJob<'r> {
    pub fn new(rule: &Rule, conditionals: &'r [Conditional], recursion: &Recursion<'_>) -> Self {
        let queries = conditionals.iter().map(|part| Queries::new(part, rule, recursion)).collect();
        DisjunctionJob { conditionals, queries }
    }

    /// Makes the atoms of the head derivable, and returns the disjuncts.
    fn disjuncts(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<Vec<Disjunct>, Error> {
        let (mut disjuncts, mut row) = (Vec::new(), Vec::new());
        for (queries, conditional) in self.queries.iter_mut().zip(self.conditionals) {
            let Queries { condition, cases, cyclic } = queries;
            condition.run(context, values, &mut |context, values, condition| {
                let mut disjunct = Disjunct {
                    condition: condition.to_vec(),
                    cyclic: *cyclic,
                    ..Disjunct::default()
                };
                for (query, case) in cases.iter_mut().zip(&conditional.cases) {
                    query.run(context, values, &mut |context, values, violation| {
                        match &case.atom {
                            Some(atom) if defined(&atom.arguments, values, &mut row, context) => {
                                disjunct.atoms.push(context.derive(atom.predicate, &row, false)?);
                            }
                            Some(_) => {}
                            None => {
                                let violated = context.circuit.all(violation);
                                disjunct.tests.push(context.circuit.not(violated));
                            }
                        }
                        Ok(true)
                    })?;
                }
                disjunct.atoms.retain(|atom| atom.is_open());
                disjuncts.push(disjunct);
                Ok(true)
            })?;
        }
        Ok(disjuncts)
    }

    /// Only notes the atoms of the head, for the sake of the formulas that they are in.
    pub fn announce(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<(), Error> {
        self.disjuncts(context, values).map(drop)
    }

    pub fn emit(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
        body: &[Literal],
    ) -> Result<(), Error> {
        let (mut head, mut body) = (Vec::new(), body.to_vec());
        for disjunct in self.disjuncts(context, values)? {
            match (&disjunct.atoms[..], &disjunct.condition[..]) {
                ([], _) => {
                    let holds = context.circuit.all(&[disjunct.condition, disjunct.tests].concat());
                    body.push(context.circuit.not(holds));
                }
                ([atom], []) => head.push(atom.atom()),
                _ => head.push(disjunct.stand_in(context)),
            }
        }
        head.sort_unstable();
        head.dedup();
        context.circuit.simplified_rule(&head, &body);
        context.circuit.check()
    }
}

impl Disjunct {
    fn stand_in(&self, context: &mut Context<'_>) -> Atom {
        let (own, condition) = (context.circuit.atom(), context.circuit.all(&self.condition));
        let absent = context.circuit.not(condition);
        let present = context.circuit.not(absent);
        context.circuit.simplified_rule(&[], &[own.into(), absent]);
        for atom in &self.atoms {
            context.circuit.simplified_rule(&[atom.atom()], &[own.into(), condition]);
        }
        let mut then = context.circuit.all(&self.atoms);
        if self.cyclic {
            then = implication(&self.condition, then, true, context);
        }
        context.circuit.simplified_rule(&[own], &[then, present]);
        own
    }
}
