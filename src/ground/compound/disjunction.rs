//! A disjunction with conditions, which is ground once its component is complete.
//!
//! The instances of an element `l : c` that agree on the variables of `l` are one disjunct. With
//! `C` for the "or" of their conditions, it is "`not not C`, and if `C` then `l`". Unless `C` is a
//! fact, an auxiliary atom that is equivalent to this takes its place in the head.

use super::implication::{Queries, implication};
use crate::error::Error;
use crate::ground::context::Context;
use crate::ground::dependency::Recursion;
use crate::ground::emit::heads::defined;
use crate::ground::join::query::Query;
use crate::ground::rule::{Case, Conditional, Rule};
use crate::ground::tables::rows::Rows;
use crate::ground::term::Slot;
use crate::program::{Atom, Literal};
use crate::symbol::Symbol;
use hashbrown::HashMap;

/// An element of the head.
struct Element<'r> {
    cases: &'r [Case],
    queries: Queries<'r>,
    /// The variables that the condition binds and the literal has.
    key: Vec<Slot>,
    /// Their values so far, with one row for each disjunct.
    seen: Rows,
}

pub(in crate::ground) struct DisjunctionJob<'r> {
    elements: Vec<Element<'r>>,
    /// The auxiliary atoms so far. Instances of a rule often have a disjunct in common.
    stand_ins: HashMap<Disjunct, Atom>,
}

/// The open parts of a disjunct.
#[derive(Default, PartialEq, Eq, Hash)]
struct Disjunct {
    /// The conjunctions of which one has to hold.
    conditions: Vec<Vec<Literal>>,
    cyclic: bool,
    /// The atoms that it derives, and the negations that it asks for.
    atoms: Vec<Literal>,
    tests: Vec<Literal>,
}

impl<'r> DisjunctionJob<'r> {
    pub fn new(rule: &Rule, conditionals: &'r [Conditional], recursion: &Recursion<'_>) -> Self {
        let element = |conditional: &'r Conditional| {
            let mut key = conditional.literal_slots();
            key.retain(|slot| (rule.globals..conditional.slots).contains(slot));
            let (queries, seen) =
                (Queries::new(conditional, rule, recursion), Rows::new(key.len()));
            Element { cases: &conditional.cases, queries, key, seen }
        };
        DisjunctionJob {
            elements: conditionals.iter().map(element).collect(),
            stand_ins: HashMap::new(),
        }
    }

    pub fn emit(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
        body: &[Literal],
    ) -> Result<(), Error> {
        let (mut head, mut body, mut disjuncts) = (Vec::new(), body.to_vec(), Vec::new());
        for element in &mut self.elements {
            element.add_disjuncts(&mut disjuncts, context, values)?;
        }
        for mut disjunct in disjuncts {
            let condition = context.circuit.any(disjunct.conditions.iter().map(Vec::as_slice));
            match disjunct.atoms[..] {
                [] => {
                    disjunct.tests.push(condition);
                    let holds = context.circuit.all(&disjunct.tests);
                    body.push(context.circuit.not(holds));
                }
                [atom] if condition == Literal::TRUE => head.push(atom.atom()),
                _ => {
                    let known = self.stand_ins.entry(disjunct);
                    head.push(*known.or_insert_with_key(|new| new.stand_in(condition, context)));
                }
            }
        }
        head.sort_unstable();
        head.dedup();
        context.circuit.simplified_rule(&head, &body);
        context.circuit.check()
    }
}

impl Element<'_> {
    /// Makes the atoms of the element derivable, and appends its disjuncts.
    fn add_disjuncts(
        &mut self,
        disjuncts: &mut Vec<Disjunct>,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<(), Error> {
        let Element { cases, queries, key, seen } = self;
        let (first, mut row) = (disjuncts.len(), Vec::new());
        seen.clear();
        queries.condition.run(context, values, &mut |context, values, condition| {
            row.clear();
            row.extend(key.iter().map(|&slot| values[slot]));
            let (position, new) = seen.insert(&row);
            if new {
                let mut disjunct = Disjunct { cyclic: queries.cyclic, ..Disjunct::default() };
                for (case, query) in cases.iter().zip(&mut queries.cases) {
                    disjunct.add_case(case, query, &mut row, context, values)?;
                }
                disjuncts.push(disjunct);
            }
            disjuncts[first + position as usize].conditions.push(condition.to_vec());
            Ok(true)
        })
    }
}

impl Disjunct {
    fn add_case(
        &mut self,
        case: &Case,
        query: &mut Query<'_>,
        row: &mut Vec<Symbol>,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<(), Error> {
        query.run(context, values, &mut |context, values, violation| {
            let Some(atom) = &case.atom else {
                let violated = context.circuit.all(violation);
                self.tests.push(context.circuit.not(violated));
                return Ok(true);
            };
            if defined(&atom.arguments, values, row, context) {
                let literal = context.derive(atom.predicate, row, false)?;
                if literal.is_open() {
                    self.atoms.push(literal);
                }
            }
            Ok(true)
        })
    }

    /// An atom that is equivalent to the disjunct, given the "or" of its conditions.
    fn stand_in(&self, condition: Literal, context: &mut Context<'_>) -> Atom {
        let own = context.circuit.atom();
        context.circuit.simplified_rule(&[], &[own.into(), !condition]);
        for atom in &self.atoms {
            context.circuit.simplified_rule(&[atom.atom()], &[own.into(), condition]);
        }
        let present = context.circuit.not_not(condition);
        let mut body = [&self.atoms[..], &[present]].concat();
        match &self.conditions[..] {
            _ if !self.cyclic || condition == Literal::TRUE => {}
            [only] => context.postponed.disjunct(own, only, &self.atoms),
            // An implication from an "or" is one from each of its parts.
            parts => {
                body = parts
                    .iter()
                    .map(|part| implication(part, &self.atoms, true, context))
                    .collect();
                body.push(present);
            }
        }
        context.circuit.simplified_rule(&[own], &body);
        own
    }
}
