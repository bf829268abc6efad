//! Choices and aggregates with numeric bounds and no negative weight.
//!
//! Such an aggregate is convex, so it is the conjunction of "the lower bound is reached" and "it
//! is not the case that the upper bound is passed", also inside a positive cycle.

use super::builder::{Sum, Tuples};
use super::state::Plain;
use crate::error::Error;
use crate::program::{Atom, Literal};
use crate::syntax::ast::{Aggregate, BodyItem, Comparison, Element, Function, LiteralKind};

/// The values that the guards of an aggregate allow, ends included.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Range {
    pub low: i64,
    pub high: i64,
}

impl Range {
    pub const ALL: Range = Range { low: 0, high: i64::MAX };
}

pub(super) struct Bounded {
    pub sum: Sum,
    pub range: Range,
}

impl Plain<'_> {
    pub fn choice(&mut self, aggregate: &Aggregate, body: &[BodyItem]) -> Result<(), Error> {
        if aggregate.function.is_some() {
            return Err(self.needs_grounder(aggregate.span, "an aggregate function in a head"));
        }
        let literals = self.literal_set(&aggregate.elements)?;
        let head: Vec<Atom> =
            literals.iter().filter(|l| l.is_positive()).map(|l| l.atom()).collect();
        let choice = Bounded { sum: count(literals), range: self.range(aggregate)? };
        self.rule(Some(choice), &head, Vec::new(), body)
    }

    pub fn aggregate(&mut self, aggregate: &Aggregate) -> Result<Bounded, Error> {
        let refuse = |name| self.needs_grounder(aggregate.span, &format!("the aggregate `{name}`"));
        let sum = match aggregate.function {
            None => count(self.literal_set(&aggregate.elements)?),
            Some(Function::Count) => self.tuple_set(&aggregate.elements, false)?,
            Some(Function::Sum) => self.tuple_set(&aggregate.elements, true)?,
            Some(Function::SumPlus) => return Err(refuse("#sum+")),
            Some(Function::Min) => return Err(refuse("#min")),
            Some(Function::Max) => return Err(refuse("#max")),
        };
        Ok(Bounded { sum, range: self.range(aggregate)? })
    }

    fn range(&self, aggregate: &Aggregate) -> Result<Range, Error> {
        aggregate.guards.iter().try_fold(Range::ALL, |range, (comparison, term)| {
            let bound = i64::from(self.integer(term, "a bound")?);
            let (low, high) = match comparison {
                Comparison::Less => (0, bound - 1),
                Comparison::LessOrEqual => (0, bound),
                Comparison::Greater => (bound + 1, i64::MAX),
                Comparison::GreaterOrEqual => (bound, i64::MAX),
                Comparison::Equal => (bound, bound),
                Comparison::Unequal => {
                    return Err(self.needs_grounder(aggregate.span, "an aggregate with `!=`"));
                }
            };
            Ok(Range { low: range.low.max(low), high: range.high.min(high) })
        })
    }

    /// The literals that together say that an aggregate is within its range.
    pub fn bounds(&mut self, Bounded { sum, range }: &Bounded) -> Result<Vec<Literal>, Error> {
        let mut literals = Vec::new();
        if range.low > Range::ALL.low {
            literals.push(self.builder.reaches(sum, range.low)?.into());
        }
        if range.high < Range::ALL.high {
            literals.push(!self.builder.reaches(sum, range.high + 1)?);
        }
        Ok(literals)
    }

    fn literal_set(&mut self, elements: &[Element]) -> Result<Vec<Literal>, Error> {
        let mut literals = Vec::new();
        for Element { literal, condition, span, .. } in elements {
            let Some(literal) = literal else { continue };
            if matches!(literal.kind, LiteralKind::Boolean(_)) {
                return Err(self.needs_grounder(*span, "`#true` or `#false` between braces"));
            }
            self.push_literal(literal, literal.sign, &mut literals)?;
            if !condition.is_empty() {
                return Err(self.needs_grounder(*span, "the conditional literal `:`"));
            }
        }
        Ok(literals)
    }

    fn tuple_set(&mut self, elements: &[Element], weighted: bool) -> Result<Sum, Error> {
        let mut tuples = Tuples::default();
        for element in elements {
            let (mut key, mut condition) = (String::new(), Vec::new());
            self.tuple(&element.tuple, &mut key)?;
            let weight = match element.tuple.first().and_then(|term| term.as_symbol()?.as_number())
            {
                _ if !weighted => 1,
                Some(weight @ 0..) => weight,
                _ => {
                    let construct = "a weight that is not a natural number";
                    return Err(self.needs_grounder(element.span, construct));
                }
            };
            for literal in &element.condition {
                self.push_literal(literal, literal.sign, &mut condition)?;
            }
            tuples.insert(&key, weight, 0, condition);
        }
        self.builder.sum(&tuples)
    }
}

/// Counts each literal once, however often it is listed.
fn count(mut literals: Vec<Literal>) -> Sum {
    literals.sort_unstable();
    literals.dedup();
    Sum { weights: vec![1; literals.len()], literals }
}
