//! Rewrites a layer without its facts, false atoms, dead rules and copied atoms.

use super::layer::{Layer, Value};
use crate::limits::Pace;
use crate::program::{Atom, RuleRef, Rules};

pub(super) async fn rewrite(layer: &mut Layer) {
    remove_values(layer).await;
    let copied = copies(&layer.rules, layer.values.len()).await;
    if copied.iter().all(Option::is_none) {
        return;
    }
    let original = originals(copied.clone());
    let mut body = Vec::new();
    let (rules, mut pace) = (std::mem::take(&mut layer.rules), Pace::default());
    for rule in rules.iter() {
        pace.step(1 + rule.body.len()).await;
        let derives_copy = rule.head.iter().any(|atom| copied[atom.index()].is_some());
        if derives_copy && only_premise(rule).is_none() {
            // The rule that makes the copy subsumes this one.
            continue;
        }
        body.clear();
        body.extend(rule.body.iter().map(|l| original[l.atom().index()].is(l.is_positive())));
        if body == rule.body {
            layer.rules.push(rule);
        } else {
            layer.add(RuleRef { body: &body, ..rule });
        }
    }
}

/// A false atom leaves the heads, which turns its rules into constraints. A needed atom stays in
/// positive bodies, where it may close a loop.
async fn remove_values(layer: &mut Layer) {
    let (mut head, mut body, mut weights) = (Vec::new(), Vec::new(), Vec::new());
    let (rules, mut pace) = (std::mem::take(&mut layer.rules), Pace::default());
    for rule in rules.iter() {
        pace.step(1 + rule.body.len()).await;
        let value = |atom: Atom| layer.values[atom.index()];
        if rule.head.iter().any(|&atom| value(atom) == Value::Fact) {
            continue;
        }
        head.clear();
        head.extend(rule.head.iter().filter(|&&atom| value(atom) != Value::False));
        body.clear();
        weights.clear();
        let mut bound = rule.threshold();
        for (literal, weight) in rule.terms() {
            match (value(literal.atom()), literal.is_positive()) {
                (Value::Fact, true) | (Value::False, false) => bound -= weight,
                (Value::Unknown, _) | (Value::Needed, true) => {
                    body.push(literal);
                    weights.push(weight);
                }
                _ => {}
            }
        }
        if rule.bound.is_some() {
            let bound = Some(bound);
            layer.add(RuleRef {
                choice: false,
                head: &head,
                body: &body,
                weights: &weights,
                bound,
            });
        } else if bound == body.len() as i64 && !(rule.choice && head.is_empty()) {
            layer.rules.push(RuleRef { head: &head, body: &body, ..rule });
        }
    }
}

/// The atom `b`, if the rule is `a :- b`.
fn only_premise(rule: RuleRef<'_>) -> Option<Atom> {
    match (rule.head, rule.body, rule.bound) {
        ([_], [only], None) if !rule.choice && only.is_positive() => Some(only.atom()),
        _ => None,
    }
}

/// For each atom `a`, the atom `b` that it copies. Equivalence alone does not make a copy, since
/// the two may differ in support: `a :- b` has to subsume every rule with `a` in its head.
async fn copies(rules: &Rules, atom_count: usize) -> Vec<Option<Atom>> {
    let mut copied = vec![None; atom_count];
    let mut pace = Pace::default();
    for rule in rules.iter() {
        pace.step(1).await;
        if let Some(premise) = only_premise(rule) {
            copied[rule.head[0].index()] = Some(premise);
        }
    }
    for rule in rules.iter() {
        pace.step(1).await;
        let needs = |premise: Atom| rule.bound.is_none() && rule.body.contains(&premise.into());
        for atom in rule.head {
            if copied[atom.index()].is_some_and(|premise| !needs(premise)) {
                copied[atom.index()] = None;
            }
        }
    }
    copied
}

/// For each atom, the one to use in its place, which ends its chain of copies.
fn originals(mut copied: Vec<Option<Atom>>) -> Vec<Atom> {
    let atom_count = copied.len();
    // Links are taken out as they are followed, so a ring of copies ends where it began. The rule
    // of that atom then becomes a tautology, which leaves the ring false.
    let mut original: Vec<Atom> = (0..atom_count).map(Atom::new).collect();
    let mut chain = Vec::new();
    for mut end in 0..atom_count {
        while let Some(next) = copied[end].take() {
            chain.push(end);
            end = next.index();
        }
        let root = original[end];
        chain.drain(..).for_each(|link| original[link] = root);
    }
    original
}
