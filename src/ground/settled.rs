//! The atoms that a program decides without search.
//!
//! A later step may define such an atom anew. This is only worked out when one does.

use crate::program::{Atom, External, Literal, Program, RuleRef};

/// Each pass goes over all rules. What takes more stays open.
const MAX_PASSES: usize = 64;

struct Values(Vec<Option<bool>>);

impl Values {
    fn of(&self, literal: Literal) -> Option<bool> {
        self.0[literal.atom().index()].map(|value| value == literal.is_positive())
    }

    fn body(&self, rule: RuleRef<'_>) -> Option<bool> {
        let weight = |counts: fn(Option<bool>) -> bool| -> i64 {
            rule.terms().filter(|term| counts(self.of(term.0))).map(|term| term.1).sum()
        };
        if weight(|value| value == Some(true)) >= rule.threshold() {
            return Some(true);
        }
        (weight(|value| value != Some(false)) < rule.threshold()).then_some(false)
    }

    /// The literal that a rule forces, read as a clause.
    fn unit(&self, rule: RuleRef<'_>) -> Option<Literal> {
        if rule.choice || rule.bound.is_some() && self.body(rule) != Some(true) {
            return None;
        }
        let body = rule.body.iter().filter(|_| rule.bound.is_none()).map(|&literal| !literal);
        let clause = rule.head.iter().map(|&atom| atom.into()).chain(body);
        let mut left = clause.filter(|&literal| self.of(literal) != Some(false));
        left.next().filter(|&only| self.of(only).is_none() && left.next().is_none())
    }
}

/// For each atom its value, if that is the same in all answer sets, whatever the inputs become.
/// Only so many of the program's `rules` count.
pub(super) fn settled(
    program: &Program,
    rules: usize,
    is_input: impl Fn(Atom) -> bool,
) -> Vec<Option<bool>> {
    let mut values = Values(vec![None; program.atoms().len()]);
    let is_free =
        |atom| is_input(atom) && program.externals.get(&atom) != Some(&External::Released);
    for _ in 0..MAX_PASSES {
        let (mut supported, mut changed) =
            (program.atoms().map(is_free).collect::<Vec<_>>(), false);
        for rule in program.rules.iter().take(rules) {
            if values.body(rule) != Some(false) {
                rule.head.iter().for_each(|atom| supported[atom.index()] = true);
            }
            if let Some(literal) = values.unit(rule).filter(|literal| !is_free(literal.atom())) {
                values.0[literal.atom().index()] = Some(literal.is_positive());
                changed = true;
            }
        }
        for (value, _) in
            values.0.iter_mut().zip(supported).filter(|(value, s)| value.is_none() && !s)
        {
            (*value, changed) = (Some(false), true);
        }
        if !changed {
            break;
        }
    }
    values.0
}
