//! Tautological rules, which every analysis drops first.
//!
//! A disjunctive rule is tautological if its body cannot hold while its head atoms are false. For
//! a conjunction that is the paper's test: a positive body atom is also in the head or the
//! negative body. A choice rule counts as one rule for each head atom.

use crate::program::{Atom, Literal, Program, RuleRef, Rules};

/// The weight of each literal in the body of one rule.
pub(super) struct BodyWeights(Vec<i64>);

impl BodyWeights {
    pub fn new(program: &Program) -> Self {
        BodyWeights(vec![0; 2 * program.atoms().len()])
    }

    /// Calls `f` with the weights of `rule` in place.
    pub fn with<T>(&mut self, rule: RuleRef<'_>, f: impl FnOnce(&Self) -> T) -> T {
        rule.terms().for_each(|(literal, weight)| self.0[literal.code()] += weight);
        let result = f(self);
        rule.body.iter().for_each(|literal| self.0[literal.code()] = 0);
        result
    }

    fn of(&self, literal: Literal) -> i64 {
        self.0[literal.code()]
    }

    /// The value of `atom` under which the body weighs most.
    pub fn best_value(&self, atom: Atom) -> bool {
        self.loss_if_false(atom) > 0
    }

    fn loss_if_false(&self, atom: Atom) -> i64 {
        (self.of(atom.into()) - self.of(!atom)).max(0)
    }

    /// By how much the body can pass its bound.
    fn slack(&self, rule: RuleRef<'_>) -> i64 {
        let best = rule.terms().filter(|(l, _)| l.is_positive() == self.best_value(l.atom()));
        best.map(|(_, weight)| weight).sum::<i64>() - rule.threshold().max(0)
    }
}

/// The rules that are not tautological, each head sorted and without repeats.
pub(super) fn proper_rules(program: &Program) -> Rules {
    let (mut rules, mut weights) = (Rules::default(), BodyWeights::new(program));
    let mut head = Vec::new();
    for rule in program.rules.iter() {
        rule.head.clone_into(&mut head);
        head.sort_unstable();
        head.dedup();
        let is_proper = weights.with(rule, |weights| {
            let slack = weights.slack(rule);
            if rule.choice {
                head.retain(|&atom| weights.loss_if_false(atom) <= slack);
                !head.is_empty()
            } else {
                head.iter().map(|&atom| weights.loss_if_false(atom)).sum::<i64>() <= slack
            }
        });
        if is_proper {
            rules.push(RuleRef { head: &head, ..rule });
        }
    }
    rules
}
