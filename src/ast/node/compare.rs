//! The order and the hash of nodes. Both go by content, and skip locations.

use super::{Budget, Failure, Node, Value, within_limits};
use crate::error::Error;
use crate::symbol::Symbol;
use std::cmp::Ordering;

/// A hash looks at no more subterms of one symbol than this.
const HASHED_SUBTERMS: usize = 256;

impl Node {
    /// Orders by kind, and then field by field. Lists go element by element.
    pub fn compare(&self, other: &Node) -> Result<Ordering, Error> {
        within_limits(|budget| compare(self, other, budget))
    }

    /// A hash that is the same in every process.
    pub fn hash(&self) -> Result<u64, Error> {
        within_limits(|budget| {
            let mut hash = Hash(0);
            hash.node(self, budget).map(|()| hash.0 ^ hash.0 >> 32)
        })
    }
}

fn compare(left: &Node, right: &Node, budget: Budget<'_>) -> Result<Ordering, Failure> {
    if left.kind() != right.kind() || left.address() == right.address() {
        return Ok(left.kind().cmp(&right.kind()));
    }
    let budget = budget.enter()?;
    for pair in left.values().iter().zip(right.values().iter()) {
        let order = match pair {
            (Value::Number(left), Value::Number(right)) => left.cmp(right),
            (Value::Symbol(left), Value::Symbol(right)) => left.cmp(right),
            (Value::Text(left), Value::Text(right)) => left.cmp(right),
            (Value::Texts(left), Value::Texts(right)) => left.cmp(right),
            (left, right) => compare_lists(left.children(), right.children(), budget)?,
        };
        if order.is_ne() {
            return Ok(order);
        }
    }
    Ok(Ordering::Equal)
}

fn compare_lists(left: &[Node], right: &[Node], budget: Budget<'_>) -> Result<Ordering, Failure> {
    for (left, right) in left.iter().zip(right) {
        let order = compare(left, right, budget)?;
        if order.is_ne() {
            return Ok(order);
        }
    }
    Ok(left.len().cmp(&right.len()))
}

struct Hash(u64);

impl Hash {
    #[inline]
    fn word(&mut self, word: u64) {
        self.0 = (self.0.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }

    fn text(&mut self, text: &str) {
        self.word(text.len() as u64);
        text.bytes().for_each(|byte| self.word(byte.into()));
    }

    fn symbol(&mut self, root: Symbol) {
        let (mut next, mut waiting) = (Some(root), Vec::new());
        for _ in 0..HASHED_SUBTERMS {
            let Some(symbol) = next.take().or_else(|| waiting.pop()) else { return };
            self.word(2 * symbol.kind() as u64 + u64::from(symbol.is_negative()));
            self.word(symbol.as_number().map_or(0, |number| number.cast_unsigned().into()));
            symbol.with_text(|text| self.text(text));
            waiting.extend(symbol.arguments().take(HASHED_SUBTERMS));
        }
    }

    fn node(&mut self, node: &Node, budget: Budget<'_>) -> Result<(), Failure> {
        let budget = budget.enter()?;
        self.word(node.kind() as u64 + 1);
        for value in node.values().iter() {
            match value {
                Value::Location(_) => {}
                Value::Number(number) => self.word(number.cast_unsigned().into()),
                Value::Symbol(symbol) => self.symbol(symbol.symbol()),
                Value::Text(text) => self.text(text),
                Value::Texts(texts) => texts.iter().for_each(|text| self.text(text)),
                Value::Absent => self.word(0),
                Value::Node(child) => self.node(child, budget)?,
                Value::Nodes(children) => {
                    self.word(children.len() as u64);
                    children.iter().try_for_each(|child| self.node(child, budget))?;
                }
            }
        }
        Ok(())
    }
}
