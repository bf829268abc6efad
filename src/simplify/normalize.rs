//! Brings each rule into the normal form of a [`Layer`], with auxiliary atoms where needed.

use super::layer::{Layer, Scratch};
use crate::program::{Literal, RuleRef};

/// A body gets an atom of its own when repeating it for each head atom would take more literals.
const MAX_REPEATED: usize = 64;

impl Layer {
    /// Adds rules that mean the same as `rule`.
    pub fn add(&mut self, rule: RuleRef<'_>) {
        if rule.choice && rule.head.is_empty() {
            return;
        }
        let several = rule.head.len() > 1;
        let repeats =
            several && rule.body.len() > 1 && rule.head.len() * rule.body.len() > MAX_REPEATED;
        match rule.bound {
            Some(bound) if !several && !rule.choice => self.add_sum(rule, bound),
            None if !repeats => self.add_conjunction(rule),
            None if !rule.choice && is_tautology(rule) => {}
            _ => {
                let body = self.defined_atom();
                self.add(RuleRef { choice: false, head: &[body], ..rule });
                let body = [body.into()];
                self.add_conjunction(RuleRef {
                    choice: rule.choice,
                    ..RuleRef::plain(rule.head, &body)
                });
            }
        }
    }

    fn add_conjunction(&mut self, rule: RuleRef<'_>) {
        let Scratch { head, body, .. } = &mut self.scratch;
        sorted_set(body, rule.body);
        if body.windows(2).any(|pair| pair[0] == !pair[1]) {
            return;
        }
        let in_body = |literal: Literal| body.binary_search(&literal).is_ok();
        sorted_set(head, rule.head);
        // A rule cannot derive an atom that its body needs to be false.
        head.retain(|&atom| !in_body(!atom));
        if rule.choice {
            for &atom in head.iter().filter(|&&atom| !in_body(atom.into())) {
                self.rules.push(RuleRef { choice: true, ..RuleRef::plain(&[atom], body) });
            }
        } else if !head.iter().any(|&atom| in_body(atom.into())) {
            self.rules.push(RuleRef::plain(head, body));
        }
    }

    /// `a` and `not a` are never cancelled: the reduct reads them from different sets.
    fn add_sum(&mut self, rule: RuleRef<'_>, bound: i64) {
        if bound <= 0 {
            return self.rules.push(RuleRef::plain(rule.head, &[]));
        }
        let Scratch { body, weights, .. } = &mut self.scratch;
        body.clear();
        weights.clear();
        for (literal, weight) in rule.terms().filter(|term| term.1 > 0) {
            body.push(literal);
            weights.push(weight);
        }
        let (total, lightest) = (weights.iter().sum::<i64>(), weights.iter().copied().min());
        match lightest {
            _ if total < bound => {}
            Some(lightest) if total - lightest < bound => {
                let body = body.clone();
                self.add_conjunction(RuleRef::plain(rule.head, &body));
            }
            Some(lightest) if lightest >= bound => {
                for literal in body.clone() {
                    self.add_conjunction(RuleRef::plain(rule.head, &[literal]));
                }
            }
            _ => self.rules.push(RuleRef { body, weights, ..rule }),
        }
    }
}

fn is_tautology(rule: RuleRef<'_>) -> bool {
    let mut body = Vec::new();
    sorted_set(&mut body, rule.body);
    let in_body = |literal: Literal| body.binary_search(&literal).is_ok();
    rule.head.iter().any(|&atom| in_body(atom.into())) || body.iter().any(|&l| in_body(!l))
}

fn sorted_set<T: Copy + Ord>(set: &mut Vec<T>, items: &[T]) {
    set.clear();
    set.extend_from_slice(items);
    if set.len() > 1 {
        set.sort_unstable();
        set.dedup();
    }
}
