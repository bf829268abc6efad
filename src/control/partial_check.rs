//! Why a set is no answer set, when it may leave hidden atoms open.

use crate::check::Stability;
use crate::error::Error;
use crate::program::{Atom, Literal, Program, RuleRef};

/// Whether the body holds whatever the atoms without a value are.
fn surely_holds(rule: RuleRef<'_>, values: &[Option<bool>]) -> bool {
    let holds = |l: Literal| values.get(l.atom().index()) == Some(&Some(l.is_positive()));
    rule.terms().filter(|term| holds(term.0)).map(|term| term.1).sum::<i64>() >= rule.threshold()
}

impl Program {
    /// As [`check`](Self::check), if each atom has a `value` or is a fact. Otherwise the result is
    /// a rule that is violated whatever the other atoms are, if there is one.
    #[doc(hidden)]
    pub fn check_partial(
        &self,
        value: impl Fn(Atom) -> Option<bool>,
    ) -> Result<Option<Stability>, Error> {
        let mut values: Vec<Option<bool>> = self.atoms().map(value).collect();
        let disjunctions = self.rules.iter().filter(|rule| !rule.choice);
        for rule in disjunctions.clone().filter(|&rule| surely_holds(rule, &[])) {
            if let [fact] = rule.head {
                values[fact.index()].get_or_insert(true);
            }
        }
        if !values.contains(&None) {
            let is_true = |atom: &Atom| values[atom.index()] == Some(true);
            return self.check(&self.atoms().filter(is_true).collect::<Vec<_>>()).map(Some);
        }
        let is_false = |atom: &Atom| values[atom.index()] == Some(false);
        let mut violated = disjunctions
            .filter(|&rule| rule.head.iter().all(is_false) && surely_holds(rule, &values));
        Ok(violated.next().map(|rule| Stability::ViolatedRule(rule.to_rule())))
    }
}
