//! A conditional literal in a body: a conjunction of implications.

use super::formula::{Probe, inner_query};
use crate::error::Error;
use crate::ground::context::Context;
use crate::ground::dependency::Recursion;
use crate::ground::join::query::Query;
use crate::ground::rule::{Conditional, Goal, Rule, slots_of};
use crate::program::Literal;
use crate::symbol::Symbol;
use crate::table::Table;

/// The queries for a condition, and for each alternative of its literal.
pub(super) struct Queries<'r> {
    pub condition: Query<'r>,
    pub cases: Vec<Query<'r>>,
    /// Whether both an atom of the condition and the literal may be on a positive cycle with the
    /// rule. If not, the implication is no more than "not the condition, or the literal".
    pub cyclic: bool,
}

impl<'r> Queries<'r> {
    pub fn new(conditional: &'r Conditional, rule: &Rule, recursion: &Recursion<'_>) -> Self {
        let Conditional { condition, slots, cases } = conditional;
        let outputs = conditional.literal_slots();
        let is_cyclic = |goals: &[Goal]| goals.iter().any(|goal| recursion.is_cyclic(goal));
        let cyclic = is_cyclic(condition)
            && cases.iter().any(|case| case.atom.is_some() || is_cyclic(&case.goals));
        let cases = cases.iter().map(|case| {
            let outputs = slots_of([], case.atom.iter().flat_map(|atom| &atom.arguments));
            inner_query(&case.goals, *slots, outputs, rule, recursion)
        });
        Queries {
            condition: inner_query(condition, rule.globals, outputs, rule, recursion),
            cases: cases.collect(),
            cyclic,
        }
    }
}

/// A literal for "if all of the condition holds, then so does all of the conclusion". All these
/// literals are open, and both lists have some.
pub(super) fn implication(
    condition: &[Literal],
    conclusion: &[Literal],
    cyclic: bool,
    context: &mut Context<'_>,
) -> Literal {
    let has_atom = |literals: &[Literal]| literals.iter().any(|literal| literal.is_positive());
    if cyclic && has_atom(condition) && has_atom(conclusion) {
        return context.postponed.implication(condition, conclusion, &mut context.circuit).into();
    }
    let failures: Vec<Literal> = condition.iter().map(|&l| context.circuit.not(l)).collect();
    context.circuit.any(failures.chunks(1).chain([conclusion]))
}

/// An instance of a conditional literal whose condition and literal are both open.
struct Instance {
    /// Its row in a table of conditions.
    condition: usize,
    conclusion: Literal,
    cyclic: bool,
}

/// Takes the open literals of a condition, the ways in which its literal can hold, and whether it
/// is cyclic. Says whether to go on.
type Visitor<'v> = dyn FnMut(&mut Context<'_>, &[Literal], &Table<Literal>, bool) -> bool + 'v;

pub(super) struct Conjunction<'r> {
    parts: Vec<Queries<'r>>,
    /// Whether further instances may turn up while the component is ground.
    grows: bool,
    /// Room for the ways in which one literal can hold, and for the conditions of all instances.
    ways: Table<Literal>,
    conditions: Table<Literal>,
}

impl<'r> Conjunction<'r> {
    pub fn new(conditionals: &'r [Conditional], rule: &Rule, recursion: &Recursion<'_>) -> Self {
        let parts = conditionals.iter().map(|part| Queries::new(part, rule, recursion)).collect();
        let grows =
            conditionals.iter().flat_map(|part| &part.condition).any(|goal| recursion.has(goal));
        Conjunction { parts, grows, ways: Table::default(), conditions: Table::default() }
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

    /// The literals that all have to hold. They may be decided.
    pub fn translate(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<Vec<Literal>, Error> {
        let (mut parts, mut instances) = (Vec::new(), Vec::new());
        let mut conditions = std::mem::take(&mut self.conditions);
        conditions.truncate(0);
        self.visit(context, values, &mut |context, condition, ways, cyclic| {
            let conclusion = context.circuit.any(ways.rows());
            if conclusion == Literal::TRUE || condition.contains(&conclusion) {
                return true;
            } else if condition.is_empty() {
                parts.push(conclusion);
                return conclusion != Literal::FALSE;
            } else if conclusion == Literal::FALSE {
                let holds = context.circuit.all(condition);
                parts.push(context.circuit.not(holds));
            } else {
                instances.push(Instance { condition: conditions.len(), conclusion, cyclic });
                conditions.push(condition.iter().copied());
            }
            true
        })?;
        if parts.last() != Some(&Literal::FALSE) {
            // The instances with one condition are one implication, with one atom.
            let condition = |instance: &Instance| &conditions[instance.condition];
            instances.sort_unstable_by_key(|instance| (condition(instance), instance.conclusion));
            let mut conclusion = Vec::new();
            for group in instances.chunk_by(|a, b| condition(a) == condition(b)) {
                conclusion.clear();
                conclusion.extend(group.iter().map(|instance| instance.conclusion));
                conclusion.dedup();
                let cyclic = group.iter().any(|instance| instance.cyclic);
                parts.push(implication(condition(&group[0]), &conclusion, cyclic, context));
            }
        }
        self.conditions = conditions;
        Ok(parts)
    }
}
