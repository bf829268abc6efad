//! Bodies: their goals, and a rule of its own for each aggregate and conditional literal.
//!
//! Such a rule has the goals of the body that can be solved without it, and so learns for which
//! values the formula is needed. Recursion through an aggregate is then recursion between rules.

use super::Lowering;
use super::goal::Anonymous;
use super::safety::close;
use crate::ground::rule::{Aggregate, Compound, Formula, Goal, Head, slots_of};
use crate::ground::term::{Slot, Term};
use crate::ground::theory_atom::Place;
use crate::message::Fault;
use crate::syntax::ast::{self, BodyItem, Comparison, Sign};

/// The first few formulas of a body also narrow down where the later ones are needed.
const NARROWING_FORMULAS: usize = 4;

pub(super) type Guards = Vec<(Comparison, Term)>;

/// The variable that an aggregate could bind.
fn assignable(formula: &Formula, bound: &[bool]) -> Option<Slot> {
    let Formula::Aggregate(Aggregate { sign: Sign::Plain, guards, .. }) = formula else {
        return None;
    };
    guards.iter().find_map(|guard| match guard {
        (Comparison::Equal, Term::Variable(slot)) if !bound[*slot] => Some(*slot),
        _ => None,
    })
}

fn guard_terms(formula: &Formula) -> impl Iterator<Item = &Term> {
    let guards =
        if let Formula::Aggregate(aggregate) = formula { &aggregate.guards[..] } else { &[] };
    guards.iter().map(|guard| &guard.1)
}

impl Lowering<'_> {
    /// A guard without a value takes the whole rule away, so the body evaluates it.
    pub(super) fn guards(
        &mut self,
        aggregate: &ast::Aggregate,
        goals: &mut Vec<Goal>,
    ) -> Result<Guards, Fault> {
        let guards = aggregate.guards.iter().map(|(comparison, term)| {
            let term = self.term(term, goals)?;
            Ok((*comparison, self.simple(term, goals)))
        });
        guards.collect()
    }

    /// Completes the goals of a body, given those that the global terms of the head have added.
    pub(super) fn body(&mut self, items: &[BodyItem], goals: &mut Vec<Goal>) -> Result<(), Fault> {
        // Alone in its body, an atom gains nothing from a projection.
        let anonymous = if items.len() > 1 { Anonymous::Projected } else { Anonymous::Negated };
        let (mut all_guards, mut theory_atoms) = (Vec::new(), Vec::new());
        for item in items {
            match item {
                BodyItem::Literal(ast::Conditional { literal, condition: None }) => {
                    self.literal(literal, literal.sign, anonymous, goals)?;
                }
                BodyItem::Literal(_) => {}
                BodyItem::Theory(sign, atom) => {
                    theory_atoms.push((
                        *sign,
                        atom,
                        self.open_theory_atom(atom, Place::Body, goals)?,
                    ));
                }
                BodyItem::Aggregate(_, aggregate) => {
                    all_guards.push(self.guards(aggregate, goals)?)
                }
            }
        }
        self.globals = self.variables.len();
        let (mut formulas, mut all_guards) = (Vec::new(), all_guards.into_iter());
        for item in items {
            match item {
                BodyItem::Literal(written) if written.condition.is_some() => {
                    let mut conditionals = Vec::new();
                    self.conditional(written, false, goals, &mut conditionals)?;
                    formulas.push(Formula::Conjunction(conditionals));
                }
                BodyItem::Literal(_) | BodyItem::Theory(..) => {}
                BodyItem::Aggregate(sign, aggregate) => {
                    let guards = all_guards.next().unwrap_or_default();
                    let aggregate = self.aggregate((*sign, aggregate), guards, goals, None)?;
                    formulas.push(Formula::Aggregate(aggregate));
                }
            }
        }
        if self.globals > self.parameters.len() || !formulas.is_empty() {
            let bound = self.assemble(formulas, goals)?;
            self.require_bound(&bound, "in the body, outside aggregates and conditions")?;
        }
        let ordinary = goals.len();
        for (sign, written, opened) in theory_atoms {
            let goal = self.theory_literal(sign, written, opened, &goals[..ordinary])?;
            goals.push(goal);
        }
        Ok(())
    }

    /// The global variables in the elements of a formula.
    pub(super) fn inputs(&self, formula: &Formula) -> Vec<Slot> {
        let elements =
            if let Formula::Aggregate(aggregate) = formula { &aggregate.elements[..] } else { &[] };
        let mut slots = slots_of(formula.goals(), elements.iter().flat_map(|e| &e.tuple));
        slots.retain(|&slot| slot < self.globals);
        slots
    }

    /// Replaces formulas by atoms, as their variables get bound, and returns the bound variables.
    /// If a formula is left over, one of its variables is not among those.
    pub(super) fn assemble(
        &mut self,
        formulas: Vec<Formula>,
        goals: &mut Vec<Goal>,
    ) -> Result<Vec<bool>, Fault> {
        let mut waiting: Vec<_> = formulas.into_iter().map(|f| (self.inputs(&f), f)).collect();
        let mut bound: Vec<bool> =
            (0..self.globals).map(|slot| slot < self.parameters.len()).collect();
        let (mut done, mut later) = (0, Vec::new());
        loop {
            close(goals, &mut bound);
            let has_inputs = |inputs: &[Slot]| inputs.iter().all(|&slot| bound[slot]);
            let test = waiting.iter().position(|(inputs, formula)| {
                has_inputs(inputs)
                    && guard_terms(formula).all(|term| term.is_known(&|slot| bound[slot]))
            });
            let assignment = || {
                waiting
                    .iter()
                    .position(|(inputs, f)| has_inputs(inputs) && assignable(f, &bound).is_some())
            };
            if let Some(position) = test.or_else(assignment) {
                let (inputs, formula) = waiting.remove(position);
                let target = assignable(&formula, &bound);
                let atom = self.compound(formula, inputs, target, &bound, goals)?;
                done += 1;
                if target.is_some() || done <= NARROWING_FORMULAS {
                    goals.push(atom)
                } else {
                    later.push(atom)
                }
            } else if self.unbound(&bound).is_empty() || !self.confine(goals, &[], &bound) {
                goals.append(&mut later);
                return Ok(bound);
            }
        }
    }

    /// Adds the rule that evaluates a formula, and returns the goal that stands for it.
    fn compound(
        &mut self,
        mut formula: Formula,
        inputs: Vec<Slot>,
        target: Option<Slot>,
        bound: &[bool],
        goals: &mut Vec<Goal>,
    ) -> Result<Goal, Fault> {
        if let (Formula::Aggregate(aggregate), Some(slot)) = (&mut formula, target) {
            let value = Term::Variable(slot);
            let others =
                aggregate.guards.drain(..).filter(|g| *g != (Comparison::Equal, value.clone()));
            goals.extend(
                others.map(|(comparison, term)| Goal::Compare(comparison, [value.clone(), term])),
            );
            aggregate.target = target;
        }
        let mut keys = slots_of([], guard_terms(&formula));
        keys.retain(|slot| !inputs.contains(slot));
        keys.extend(&inputs);
        let asked = self.auxiliary(keys.iter().copied());
        let holds = self.auxiliary(keys.into_iter().chain(target));
        self.tables[holds.predicate].on_demand = target.is_some();
        let solvable = |goal: &&Goal| slots_of([*goal], []).into_iter().all(|slot| bound[slot]);
        let body: Vec<Goal> = goals.iter().filter(solvable).cloned().collect();
        self.size += goals.len();
        self.check_size()?;
        let goal = Goal::Atom(Sign::Plain, holds.clone());
        self.push(Head::Compound(Box::new(Compound { formula, inputs, asked, holds })), body);
        Ok(goal)
    }
}
