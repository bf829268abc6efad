//! One step of a join: its first solution, and its next.

use super::matcher::Matcher;
use crate::error::Error;
use crate::ground::context::Context;
use crate::ground::rule::Pattern;
use crate::ground::tables::rows::{ALL_ROWS, Row, Rows};
use crate::ground::tables::{Predicate, Relation};
use crate::ground::term::{Defined, Slot, Term, evaluate_all};
use crate::message::{MessageKind, Span};
use crate::program::Literal;
use crate::symbol::Symbol;
use crate::syntax::ast::Comparison;
use std::ops::Range;

/// The arguments that are not known beforehand, each with its column.
type Matchers = Vec<(usize, Matcher)>;

pub(super) enum Operation {
    Scan {
        predicate: Predicate,
        matchers: Matchers,
    },
    Probe {
        predicate: Predicate,
        matchers: Matchers,
        index: usize,
        key: Vec<Term>,
    },
    Member(Pattern),
    /// With `classical`, `not not a` is written as `a`.
    Negated {
        atom: Pattern,
        twice: bool,
        recursive: bool,
        classical: bool,
    },
    Compare(Comparison, [Term; 2]),
    Broken(Box<[Comparison]>, Box<[Term]>),
    Match(Matcher, Term),
    /// Unless these two choose, they test a variable that is bound.
    Range {
        slot: Slot,
        bounds: Box<[Term; 2]>,
        span: Span,
        chooses: bool,
        /// How the steps that follow compare the variable with what is known.
        limits: Vec<(Comparison, Term)>,
    },
    Call {
        slot: Slot,
        name: Symbol,
        arguments: Box<[Term]>,
        span: Span,
        chooses: bool,
    },
    /// Fails on values that it has seen. Remembering costs credit and a hit earns some. With none
    /// left, everything passes.
    Distinct {
        slots: Vec<Slot>,
        seen: Rows,
        credit: usize,
    },
}

impl Operation {
    pub const CREDIT: usize = 1 << 15;
    const REWARD: usize = 32;
}

pub(super) struct Step {
    operation: Operation,
    goal: usize,
    /// The step to go on with if this one has no solution, and if it has no more.
    pub culprit: Option<usize>,
    pub previous: Option<usize>,
    window: Range<Row>,
    /// The rows, index entries, numbers or results that are left to try.
    left: Range<i64>,
    /// The row that matched, and its value.
    matched: Row,
    literal: Literal,
}

#[inline]
fn compare(comparison: Comparison, sides: &[Term], values: &[Symbol]) -> Defined<bool> {
    let (left, right) = (&sides[0], &sides[1]);
    if let (Some(left), Some(right)) = (left.integer(values), right.integer(values)) {
        return Ok(comparison.holds(left, right));
    }
    Ok(comparison.holds(left.evaluate(values)?, right.evaluate(values)?))
}

/// The numbers without those at either end that a limit rules out.
fn narrowed(
    mut numbers: Range<i64>,
    limits: &[(Comparison, Term)],
    values: &[Symbol],
) -> Range<i64> {
    for (comparison, term) in limits {
        let Some(limit) = term.integer(values).map(i64::from) else { continue };
        let excluded = i64::from(!comparison.holds(limit, limit));
        if !comparison.holds(limit - 1, limit) {
            numbers.start = numbers.start.max(limit + excluded);
        }
        if !comparison.holds(limit + 1, limit) {
            numbers.end = numbers.end.min(limit + 1 - excluded);
        }
    }
    numbers
}

/// A row and its value, if it matches.
#[inline]
fn try_row(
    relation: &Relation,
    position: Row,
    matchers: &Matchers,
    values: &mut [Symbol],
) -> Option<(Row, Literal)> {
    let row = relation.rows.get(position);
    let matches = matchers.iter().all(|(column, matcher)| matcher.matches(row[*column], values));
    matches.then(|| (position, relation.value(position)))
}

impl Step {
    pub fn new(
        operation: Operation,
        goal: usize,
        culprit: Option<usize>,
        previous: Option<usize>,
    ) -> Step {
        Step {
            operation,
            goal,
            culprit,
            previous,
            window: ALL_ROWS,
            left: 0..0,
            matched: 0,
            literal: Literal::TRUE,
        }
    }

    pub fn reset(&mut self, windows: &[Range<Row>]) {
        self.window = windows.get(self.goal).cloned().unwrap_or(ALL_ROWS);
        if let Operation::Distinct { seen, .. } = &mut self.operation {
            seen.clear();
        }
    }

    /// Whether it has matched a row past the one that `old` gives for its goal.
    pub fn is_new(&self, old: &[Row]) -> bool {
        old.get(self.goal).is_some_and(|&old| self.matched >= old)
    }

    /// Finds the first solution. An undefined term has none, and gets a message.
    #[inline]
    pub fn enter(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
        row: &mut Vec<Symbol>,
    ) -> Result<bool, Error> {
        let outcome = match &self.operation {
            Operation::Call { .. } => self.call(context, values, row)?,
            _ => self.first(context, values, row),
        };
        Ok(outcome.unwrap_or_else(|span| {
            context.host.messages.undefined(span);
            false
        }))
    }

    #[inline]
    fn first(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
        row: &mut Vec<Symbol>,
    ) -> Defined<bool> {
        match &mut self.operation {
            Operation::Compare(comparison, sides) => return compare(*comparison, sides, values),
            Operation::Match(matcher, term) => {
                return Ok(matcher.matches(term.evaluate(values)?, values));
            }
            Operation::Broken(comparisons, terms) => {
                // Each link stands for a rule of its own, so an undefined one spares the others.
                let mut verdict = Ok(false);
                for (&comparison, sides) in comparisons.iter().zip(terms.windows(2)) {
                    match compare(comparison, sides, values) {
                        Ok(true) => {}
                        Ok(false) => return Ok(true),
                        Err(span) => verdict = Err(span),
                    }
                }
                return verdict;
            }
            Operation::Member(atom) => {
                evaluate_all(&atom.arguments, values, row)?;
                let relation = &context.tables[atom.predicate];
                let found =
                    relation.rows.find(row).filter(|position| self.window.contains(position));
                self.literal = found.map_or(Literal::FALSE, |position| relation.value(position));
                return Ok(found.map(|position| self.matched = position).is_some());
            }
            Operation::Negated { atom, twice, recursive, .. } => {
                evaluate_all(&atom.arguments, values, row)?;
                self.literal = context.tables[atom.predicate].value_of(row);
                return Ok(match twice {
                    true => self.literal != Literal::FALSE || *recursive,
                    false => self.literal != Literal::TRUE,
                });
            }
            Operation::Distinct { credit: 0, .. } => return Ok(true),
            Operation::Distinct { slots, seen, credit } => {
                row.clear();
                row.extend(slots.iter().map(|&slot| values[slot]));
                let new = seen.insert(row).1;
                *credit = if new { *credit - 1 } else { *credit + Operation::REWARD };
                return Ok(new);
            }
            Operation::Scan { predicate, .. } => {
                let end = self.window.end.min(context.tables[*predicate].rows.len());
                self.left = self.window.start.into()..end.into();
            }
            Operation::Probe { predicate, index, key, .. } => {
                evaluate_all(key, values, row)?;
                let relation = &mut context.tables[*predicate];
                let found = relation.indexes[*index].find(&relation.rows, row, &self.window);
                self.left = found.start as i64..found.end as i64;
            }
            Operation::Range { slot, bounds, span, chooses, limits } => {
                let Some((low, high)) = bounds[0].integer(values).zip(bounds[1].integer(values))
                else {
                    context.host.messages.info(
                        MessageKind::OperationUndefined,
                        *span,
                        "interval undefined",
                    );
                    return Ok(false);
                };
                if !*chooses {
                    return Ok(values[*slot]
                        .as_number()
                        .is_some_and(|n| (low..=high).contains(&n)));
                }
                self.left = narrowed(low.into()..i64::from(high) + 1, limits, values);
            }
            Operation::Call { .. } => unreachable!("a call can fail in other ways"),
        }
        Ok(self.advance(context, values))
    }

    #[inline(never)]
    fn call(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
        row: &mut Vec<Symbol>,
    ) -> Result<Defined<bool>, Error> {
        let Operation::Call { slot, name, arguments, span, chooses } = &self.operation else {
            unreachable!("the step is a call")
        };
        if let Err(span) = evaluate_all(arguments, values, row) {
            return Ok(Err(span));
        }
        let results = context.host.call(*name, row, *span)?;
        if !chooses {
            return Ok(Ok(context.host.results[results].binary_search(&values[*slot]).is_ok()));
        }
        self.left = results.start as i64..results.end as i64;
        Ok(Ok(self.advance(context, values)))
    }

    /// Finds the next solution of a step that chooses.
    #[inline]
    pub fn advance(&mut self, context: &mut Context<'_>, values: &mut [Symbol]) -> bool {
        let tried = self.left.start;
        let found = match &self.operation {
            Operation::Scan { predicate, matchers } => {
                let relation = &context.tables[*predicate];
                self.left.find_map(|position| try_row(relation, position as Row, matchers, values))
            }
            Operation::Probe { predicate, matchers, index, .. } => {
                let relation = &context.tables[*predicate];
                let members = &relation.indexes[*index].members;
                self.left.find_map(|at| try_row(relation, members[at as usize], matchers, values))
            }
            Operation::Range { slot, .. } => {
                return self
                    .left
                    .next()
                    .map(|number| values[*slot] = (number as i32).into())
                    .is_some();
            }
            Operation::Call { slot, .. } => {
                return self
                    .left
                    .next()
                    .map(|at| values[*slot] = context.host.results[at as usize])
                    .is_some();
            }
            _ => None,
        };
        context.host.charge((self.left.start - tried) as usize);
        found.map(|found| (self.matched, self.literal) = found).is_some()
    }

    /// What the step contributes to the ground body. Only now is an atom promised, or defined for
    /// `not not`, so that an instance that fails later costs none.
    #[inline]
    pub fn literal(
        &self,
        context: &mut Context<'_>,
        values: &[Symbol],
        row: &mut Vec<Symbol>,
    ) -> Literal {
        let Operation::Negated { atom, twice, recursive, classical } = &self.operation else {
            return self.literal;
        };
        let mut literal = self.literal;
        if *recursive
            && literal == Literal::FALSE
            && evaluate_all(&atom.arguments, values, row).is_ok()
        {
            literal = context.expect(atom.predicate, row);
        }
        match (twice, classical) {
            (false, _) => !literal,
            (true, true) => literal,
            (true, false) => context.circuit.not(!literal),
        }
    }
}
