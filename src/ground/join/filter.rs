//! Comparisons, and those that a step applies to each of its candidates.

use crate::ground::host::Host;
use crate::ground::term::{Defined, Slot, Term};
use crate::symbol::Symbol;
use crate::syntax::ast::Comparison;
use std::ops::Range;

#[inline]
pub(super) fn compare(
    comparison: Comparison,
    left: &Term,
    right: &Term,
    values: &[Symbol],
) -> Defined<bool> {
    if let (Term::Variable(left), Term::Variable(right)) = (left, right) {
        return Ok(comparison.holds(values[*left], values[*right]));
    } else if let (Some(left), Some(right)) = (left.integer(values), right.integer(values)) {
        return Ok(comparison.holds(left, right));
    }
    deciding(left, right, values).map(|(left, right)| comparison.holds(left, right))
}

/// Two values that compare as the terms do. Those of `(X,Y) < (A,B)` need no tuple to be stored.
fn deciding(left: &Term, right: &Term, values: &[Symbol]) -> Defined<(Symbol, Symbol)> {
    match (left, right) {
        (Term::Function(name, ours), Term::Function(other, theirs))
            if (name, ours.len()) == (other, theirs.len()) =>
        {
            // A later argument may be undefined, so all are evaluated.
            ours.iter().zip(theirs).try_fold((*name, *name), |first, (left, right)| {
                let next = match left {
                    Term::Function(..) => deciding(left, right, values)?,
                    _ => (left.evaluate(values)?, right.evaluate(values)?),
                };
                Ok(if first.0 == first.1 { next } else { first })
            })
        }
        _ => Ok((left.evaluate(values)?, right.evaluate(values)?)),
    }
}

/// Whether a link of a chain fails. Each stands for a rule of its own, so an undefined one spares
/// the others.
pub(super) fn is_broken(links: &[Comparison], terms: &[Term], values: &[Symbol]) -> Defined<bool> {
    let mut verdict = Ok(false);
    for (&comparison, sides) in links.iter().zip(terms.windows(2)) {
        match compare(comparison, &sides[0], &sides[1], values) {
            Ok(true) => {}
            Ok(false) => return Ok(true),
            Err(span) => verdict = Err(span),
        }
    }
    verdict
}

pub(super) struct Filter {
    comparison: Comparison,
    left: Term,
    right: Term,
    /// Whether the right side is the same for all candidates, and its value if that is a number.
    fixed: bool,
    limit: Option<i32>,
}

impl Filter {
    /// `earlier` are the variables that are bound before the step.
    pub fn new(
        comparison: Comparison,
        sides: &[Term; 2],
        earlier: &impl Fn(Slot) -> bool,
    ) -> Filter {
        let (comparison, left, right) = match sides.clone() {
            [left, right] if left.is_known(earlier) => (comparison.mirrored(), right, left),
            [left, right] => (comparison, left, right),
        };
        Filter { comparison, left, fixed: right.is_known(earlier), right, limit: None }
    }

    /// Takes note of what earlier steps have bound.
    #[inline]
    pub fn prepare(&mut self, values: &[Symbol]) {
        if self.fixed {
            self.limit = self.right.integer(values);
        }
    }

    /// Drops the numbers at either end that cannot pass as the value of `slot`.
    pub fn narrow(&self, slot: Slot, numbers: &mut Range<i64>) {
        let Some(limit) = self.limit.map(i64::from) else { return };
        if self.left != Term::Variable(slot) {
            return;
        }
        let excluded = i64::from(!self.comparison.holds(limit, limit));
        if !self.comparison.holds(limit - 1, limit) {
            numbers.start = numbers.start.max(limit + excluded);
        }
        if !self.comparison.holds(limit + 1, limit) {
            numbers.end = numbers.end.min(limit + 1 - excluded);
        }
    }

    /// An undefined term fails, and gets a message.
    #[inline(always)]
    pub fn passes(&self, values: &[Symbol], host: &mut Host) -> bool {
        if let Some(limit) = self.limit
            && let Some(value) = self.left.integer(values)
        {
            return self.comparison.holds(value, limit);
        }
        let verdict = compare(self.comparison, &self.left, &self.right, values);
        verdict.map_err(|span| host.messages.undefined(span)) == Ok(true)
    }
}
