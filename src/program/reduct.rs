//! The truth-assignment reduct P_τ, in terms of which strong backdoors are defined.

use super::atom::{Atom, Literal};
use super::rule::{RuleRef, Rules};
use super::statements::Program;
use crate::error::Error;

impl Program {
    /// The truth-assignment reduct: what is left of the rules once the literals of `assignment`
    /// are taken as true.
    ///
    /// A rule goes if its body can no longer hold, if its disjunction has a true atom, or if all
    /// its head atoms are assigned, as in any constraint. The other rules lose their assigned
    /// atoms, and a weight body's bound falls by the weight of its true literals.
    ///
    /// Atoms and names stay as they are, and so do the externals that are not assigned. Edges,
    /// assumptions, projection and costs go with the constraints. So each answer set that agrees
    /// with the assignment is, without the assigned atoms, an answer set of the reduct.
    ///
    /// # Errors
    /// An unknown atom, or one that is assigned both values.
    pub fn assignment_reduct(&self, assignment: &[Literal]) -> Result<Program, Error> {
        self.require(assignment.iter().copied())?;
        let mut values = vec![None; self.atom_count];
        for literal in assignment {
            let (index, value) = (literal.atom().index(), literal.is_positive());
            if values[index].replace(value) == Some(!value) {
                let message = format!("the atom with index {index} is assigned both values");
                return Err(Error::Invalid(message));
            }
        }
        let (mut rules, mut reducer) = (Rules::default(), Reducer::default());
        for rule in self.rules.iter() {
            if let Some(reduced) = reducer.reduce(rule, |atom| values[atom.index()]) {
                rules.push(reduced);
            }
        }
        let (atom_count, symbols) = (self.atom_count, self.symbols.clone());
        let mut reduct = Program { atom_count, rules, symbols, ..Program::default() };
        for (atom, value) in self.effective_externals() {
            if values[atom.index()].is_none() {
                reduct.store_external(atom, value);
            }
        }
        Ok(reduct)
    }
}

/// Room for the reduct of one rule.
#[derive(Default)]
pub(crate) struct Reducer {
    head: Vec<Atom>,
    body: Vec<Literal>,
    weights: Vec<i64>,
}

impl Reducer {
    /// What is left of `rule` under a partial assignment, unless the rule goes.
    pub fn reduce(
        &mut self,
        rule: RuleRef<'_>,
        value: impl Fn(Atom) -> Option<bool>,
    ) -> Option<RuleRef<'_>> {
        let Reducer { head, body, weights } = self;
        head.clear();
        head.extend(rule.head.iter().filter(|&&atom| value(atom).is_none()));
        if head.is_empty() || !rule.choice && rule.head.iter().any(|&a| value(a) == Some(true)) {
            return None;
        }
        body.clear();
        weights.clear();
        let mut bound = rule.threshold().max(0);
        for (literal, weight) in rule.terms() {
            match value(literal.atom()) {
                None => {
                    body.push(literal);
                    weights.push(weight);
                }
                Some(truth) if truth == literal.is_positive() => bound -= weight,
                Some(_) => {}
            }
        }
        if weights.iter().sum::<i64>() < bound {
            return None;
        }
        let bound = rule.bound.map(|_| bound.max(0));
        let weights = if bound.is_some() { &weights[..] } else { &[] };
        Some(RuleRef { choice: rule.choice, head, body, weights, bound })
    }
}
