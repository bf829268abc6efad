//! Multiplying out pools. Clients compare the results as lists, so the order is clingo's.

use super::{Budget, Failure, Kind, Node, Value, within_limits};
use crate::error::Error;

/// What stands for something, or `None` if it has no pool and stands for itself.
type Alternatives<T> = Result<Option<Vec<T>>, Failure>;

/// Which parts of a conditional literal are to lose their pools.
#[derive(Clone, Copy)]
struct Parts {
    literal: bool,
    condition: bool,
}

const BOTH: Parts = Parts { literal: true, condition: true };
const CONDITION: Parts = Parts { literal: false, condition: true };

impl Node {
    /// One node for each choice from the pools. They share the subtrees that have none.
    ///
    /// For a conditional literal the flags choose between its literal and its condition. Any other
    /// node stays as it is without `other`.
    pub fn unpool(&self, other: bool, condition: bool) -> Result<Vec<Node>, Error> {
        let mut found = None;
        if other || self.kind() == Kind::ConditionalLiteral {
            found =
                within_limits(|budget| unpool(self, Parts { literal: other, condition }, budget))?;
        }
        Ok(found.unwrap_or_else(|| vec![self.clone()]))
    }
}

fn unpool(node: &Node, parts: Parts, budget: Budget<'_>) -> Alternatives<Node> {
    let (budget, kind, values) = (budget.enter()?, node.kind(), node.values());
    if kind == Kind::Pool {
        let arguments = values[1].children();
        return Ok(chain(arguments, |_| Some(BOTH), budget)?.or_else(|| Some(arguments.to_vec())));
    }
    // The body varies slowest, and then each field more slowly than the next.
    let mut pooled = Vec::new();
    for (position, (field, value)) in kind.fields().iter().zip(values.iter()).enumerate() {
        let is_wanted = if field.name == "literal" { parts.literal } else { parts.condition };
        if !is_wanted && kind == Kind::ConditionalLiteral {
            continue;
        }
        if let Some(alternatives) = unpool_field(kind, field.name, value, budget)? {
            let place = if field.name == "body" { 0 } else { pooled.len() };
            pooled.insert(place, (position, alternatives));
        }
    }
    if pooled.is_empty() {
        return Ok(None);
    }
    let mut copies = vec![values.to_vec()];
    for (position, alternatives) in pooled {
        let mut next = Vec::new();
        for copy in &copies {
            for alternative in &alternatives {
                let mut copy = copy.clone();
                copy[position] = alternative.clone();
                budget.spend(copy.iter().map(|value| 1 + value.children().len()).sum())?;
                next.push(copy);
            }
        }
        copies = next;
    }
    Ok(Some(copies.into_iter().map(|values| Node::from_values(kind, values)).collect()))
}

fn unpool_field(kind: Kind, name: &str, value: &Value, budget: Budget<'_>) -> Alternatives<Value> {
    let lists = match (value, name) {
        (Value::Node(child), _) => {
            let found = unpool(child, BOTH, budget)?;
            return Ok(found.map(|nodes| nodes.into_iter().map(Value::Node).collect()));
        }
        (Value::Nodes(list), "elements") if kind != Kind::Disjunction => {
            chain(list, |_| Some(BOTH), budget)?.map(|longer| vec![longer])
        }
        (Value::Nodes(list), "elements" | "body") => {
            let parts =
                |item: &Node| (item.kind() == Kind::ConditionalLiteral).then_some(CONDITION);
            match chain(list, parts, budget)? {
                Some(longer) => cross(&longer, budget)?.or_else(|| Some(vec![longer])),
                None => cross(list, budget)?,
            }
        }
        (Value::Nodes(list), _) => cross(list, budget)?,
        _ => None,
    };
    Ok(lists.map(|lists| lists.into_iter().map(Value::Nodes).collect()))
}

/// The list with each item replaced by all its alternatives. One without `parts` stays.
fn chain(
    list: &[Node],
    parts: impl Fn(&Node) -> Option<Parts>,
    budget: Budget<'_>,
) -> Alternatives<Node> {
    let (mut longer, mut has_changed) = (Vec::with_capacity(list.len()), false);
    for item in list {
        match parts(item).map_or(Ok(None), |parts| unpool(item, parts, budget))? {
            Some(alternatives) => {
                budget.spend(alternatives.len())?;
                longer.extend(alternatives);
                has_changed = true;
            }
            None => longer.push(item.clone()),
        }
    }
    Ok(has_changed.then_some(longer))
}

/// A list for each choice of one alternative for every item. The lists so far take the first
/// alternative of the next item, and their copies with the others follow.
fn cross(list: &[Node], budget: Budget<'_>) -> Alternatives<Vec<Node>> {
    let mut lists: Option<Vec<Vec<Node>>> = None;
    for (position, item) in list.iter().enumerate() {
        let Some(alternatives) = unpool(item, BOTH, budget)? else { continue };
        let lists = lists.get_or_insert_with(|| vec![list.to_vec()]);
        let Some((first, others)) = alternatives.split_first() else { return Ok(Some(Vec::new())) };
        for index in 0..lists.len() {
            budget.spend(others.len().saturating_mul(list.len()))?;
            lists[index][position] = first.clone();
            for other in others {
                let mut copy = lists[index].clone();
                copy[position] = other.clone();
                lists.push(copy);
            }
        }
    }
    Ok(lists)
}
