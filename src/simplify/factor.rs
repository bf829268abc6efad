//! Gives the rules that share a disjunctive head one atom for all their bodies.
//!
//! The completion has a gate for each head atom of each rule. So n rules with the same h atoms in
//! the head take n·h gates, and only n + h as `head :- any.` and `any :- body.`

use super::layer::Layer;
use crate::limits::Pace;
use crate::program::{Atom, RuleRef, Rules};
use hashbrown::HashMap;

/// A head of fewer rules is left as it is, since an atom more lengthens every nogood on its cycle.
const MIN_RULES: u32 = 4;

pub(super) async fn factor_heads(layer: &mut Layer) {
    let rules = std::mem::take(&mut layer.rules);
    let mut counts: HashMap<&[Atom], u32> = HashMap::new();
    let mut pace = Pace::default();
    for rule in rules.iter() {
        pace.step(1).await;
        if rule.head.len() > 1 && !rule.body.is_empty() {
            *counts.entry(rule.head).or_default() += 1;
        }
    }
    counts.retain(|_, count| *count >= MIN_RULES);
    if counts.is_empty() {
        drop(counts);
        layer.rules = rules;
        return;
    }
    let (mut factored, mut atoms) = (Rules::default(), HashMap::new());
    for rule in rules.iter() {
        pace.step(1 + rule.body.len()).await;
        if rule.head.len() < 2 || rule.body.is_empty() || !counts.contains_key(rule.head) {
            factored.push(rule);
            continue;
        }
        let any = *atoms.entry(rule.head).or_insert_with(|| {
            let any = layer.defined_atom();
            factored.push(RuleRef::plain(rule.head, &[any.into()]));
            any
        });
        factored.push(RuleRef::plain(&[any], rule.body));
    }
    layer.rules = factored;
}
