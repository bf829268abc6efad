//! Rewrites a layer without its facts, false atoms, dead rules and copied atoms.

use super::layer::{Layer, Value};
use crate::limits::Pace;
use crate::program::{Atom, Literal, RuleRef, Rules};

pub(super) async fn rewrite(layer: &mut Layer) {
    remove_values(layer).await;
    let original = originals(&layer.rules, layer.values.len()).await;
    if original.iter().enumerate().all(|(index, atom)| atom.index() == index) {
        return;
    }
    let mut body = Vec::new();
    let (rules, mut pace) = (std::mem::take(&mut layer.rules), Pace::default());
    for rule in rules.iter() {
        pace.step(1 + rule.body.len()).await;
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

/// For each atom, the one to use in its place. Equivalence alone does not allow that, since the
/// two may differ in support: `a :- b` has to be the only rule with `a` in its head.
async fn originals(rules: &Rules, atom_count: usize) -> Vec<Atom> {
    let mut copied: Vec<Option<Literal>> = vec![None; atom_count];
    let mut defined = vec![false; atom_count];
    let mut pace = Pace::default();
    for rule in rules.iter() {
        pace.step(1).await;
        let copies = !rule.choice && rule.bound.is_none() && rule.head.len() == 1;
        for atom in rule.head {
            let is_first = !std::mem::replace(&mut defined[atom.index()], true);
            copied[atom.index()] = match rule.body {
                [only] if copies && is_first && only.is_positive() => Some(*only),
                _ => None,
            };
        }
    }
    // Links are taken out as they are followed, so a ring of copies ends where it began. The rule
    // of that atom then becomes a tautology, which leaves the ring false.
    let mut original: Vec<Atom> = (0..atom_count).map(Atom::new).collect();
    let mut chain = Vec::new();
    for mut end in 0..atom_count {
        while let Some(next) = copied[end].take() {
            chain.push(end);
            end = next.atom().index();
        }
        let root = original[end];
        chain.drain(..).for_each(|link| original[link] = root);
    }
    original
}
