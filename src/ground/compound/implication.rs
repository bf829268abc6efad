//! A conditional literal in a body: a conjunction of implications.

use super::formula::{Probe, inner_query};
use super::saturation::Saturation;
use crate::error::Error;
use crate::ground::context::Context;
use crate::ground::dependency::Recursion;
use crate::ground::join::query::Query;
use crate::ground::rule::{Conditional, Rule, slots_of};
use crate::program::Literal;
use crate::symbol::Symbol;
use crate::table::Table;

/// The queries for a condition, and for each alternative of its literal.
pub(super) struct Queries<'r> {
    pub condition: Query<'r>,
    pub cases: Vec<Query<'r>>,
    /// Whether an atom of the condition is on a positive cycle with the rule.
    pub cyclic: bool,
}

impl<'r> Queries<'r> {
    pub fn new(conditional: &'r Conditional, rule: &Rule, recursion: &Recursion<'_>) -> Self {
        let Conditional { condition, slots, cases } = conditional;
        let arguments = cases.iter().flat_map(|case| &case.atom).flat_map(|atom| &atom.arguments);
        let outputs = slots_of(cases.iter().flat_map(|case| &case.goals), arguments);
        let cases = cases.iter().map(|case| {
            let outputs = slots_of([], case.atom.iter().flat_map(|atom| &atom.arguments));
            inner_query(&case.goals, *slots, outputs, rule, recursion)
        });
        Queries {
            condition: inner_query(condition, rule.globals, outputs, rule, recursion),
            cases: cases.collect(),
            cyclic: condition.iter().any(|goal| recursion.is_cyclic(goal)),
        }
    }
}

/// A literal for "if the condition holds, then so does `then`".
pub(super) fn implication(
    condition: &[Literal],
    then: Literal,
    cyclic: bool,
    context: &mut Context<'_>,
) -> Literal {
    if then.is_open() && cyclic && condition.iter().any(|&literal| context.is_cyclic(literal)) {
        let mut saturation = Saturation::new(context);
        let fails = saturation.fails([condition].into_iter(), context);
        return saturation.define([then, fails].chunks(1), context);
    } else if then == Literal::TRUE || condition.is_empty() {
        return then;
    }
    let mut ways: Vec<Literal> = condition.iter().map(|&l| context.circuit.not(l)).collect();
    ways.push(then);
    context.circuit.any_of(&ways)
}

/// Takes the open literals of a condition, the ways in which its literal can hold, and whether it
/// is cyclic. Says whether to go on.
type Visitor<'v> = dyn FnMut(&mut Context<'_>, &[Literal], &Table<Literal>, bool) -> bool + 'v;

pub(super) struct Conjunction<'r> {
    parts: Vec<Queries<'r>>,
    /// Whether further instances may turn up while the component is ground.
    grows: bool,
    ways: Table<Literal>,
}

impl<'r> Conjunction<'r> {
    pub fn new(conditionals: &'r [Conditional], rule: &Rule, recursion: &Recursion<'_>) -> Self {
        let parts = conditionals.iter().map(|part| Queries::new(part, rule, recursion)).collect();
        let grows =
            conditionals.iter().flat_map(|part| &part.condition).any(|goal| recursion.has(goal));
        Conjunction { parts, grows, ways: Table::default() }
    }

    /// Visits the instances of the condition.
    fn visit(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
        visit: &mut Visitor<'_>,
    ) -> Result<(), Error> {
        let (ways, mut going) = (&mut self.ways, true);
        for Queries { condition, cases, cyclic } in &mut self.parts {
            condition.run(context, values, &mut |context, values, condition| {
                ways.truncate(0);
                for case in cases.iter_mut() {
                    case.run(context, values, &mut |_, _, literals| {
                        ways.push(literals.iter().copied());
                        Ok(!literals.is_empty())
                    })?;
                }
                going = visit(context, condition, ways, *cyclic);
                Ok(going)
            })?;
            if !going {
                break;
            }
        }
        Ok(())
    }

    pub fn probe(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<Probe, Error> {
        let (mut certain, mut failing) = (!self.grows, 0);
        self.visit(context, values, &mut |_, condition, ways, _| {
            certain &= ways.rows().any(<[Literal]>::is_empty);
            failing += i64::from(condition.is_empty() && ways.len() == 0);
            true
        })?;
        Ok(if failing == 0 { Probe::holds(certain) } else { Probe::fails(failing) })
    }

    pub fn translate(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<Literal, Error> {
        let mut parts = Vec::new();
        self.visit(context, values, &mut |context, condition, ways, cyclic| {
            let then = context.circuit.any(ways.rows());
            let part = implication(condition, then, cyclic, context);
            parts.extend((part != Literal::TRUE).then_some(part));
            part != Literal::FALSE
        })?;
        Ok(context.circuit.all(&parts))
    }
}
