//! One step of a join: its first solution, and its next.

use super::filter::{Filter, compare, is_broken};
use super::matcher::{Matcher, RowMatcher};
use crate::error::{Error, Stop};
use crate::ground::context::Context;
use crate::ground::rule::Pattern;
use crate::ground::tables::Predicate;
use crate::ground::tables::rows::{ALL_ROWS, Row, Rows};
use crate::ground::term::{Defined, Slot, Term, evaluate_all};
use crate::message::{MessageKind, Span};
use crate::program::Literal;
use crate::symbol::Symbol;
use crate::syntax::ast::Comparison;
use std::ops::Range;

pub(super) enum Operation {
    Scan {
        predicate: Predicate,
        matcher: RowMatcher,
    },
    Probe {
        predicate: Predicate,
        matcher: RowMatcher,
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
    /// The comparisons that each solution of a step that chooses has to pass.
    pub filters: Vec<Filter>,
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

/// A test is decided at once. A step that chooses has candidates to try.
enum Start {
    Decided(bool),
    Candidates(Range<i64>),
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
            filters: Vec::new(),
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

    /// The fact that it has matched, if it has matched one.
    pub fn fact(&self) -> Option<(Predicate, Row)> {
        let predicate = match &self.operation {
            Operation::Scan { predicate, .. } | Operation::Probe { predicate, .. } => *predicate,
            Operation::Member(atom) => atom.predicate,
            _ => return None,
        };
        (self.literal == Literal::TRUE).then_some((predicate, self.matched))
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
            _ => self.start(context, values, row),
        };
        match outcome {
            Ok(Start::Decided(holds)) => Ok(holds),
            Ok(Start::Candidates(candidates)) => {
                self.left = candidates;
                self.filters.iter_mut().for_each(|filter| filter.prepare(values));
                if let Operation::Range { slot, .. } = self.operation {
                    self.filters.iter().for_each(|filter| filter.narrow(slot, &mut self.left));
                }
                self.advance(context, values).map_err(Error::Stopped)
            }
            Err(span) => {
                context.host.messages.undefined(span);
                Ok(false)
            }
        }
    }

    #[inline]
    fn start(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
        row: &mut Vec<Symbol>,
    ) -> Defined<Start> {
        Ok(Start::Decided(match &mut self.operation {
            Operation::Compare(comparison, [left, right]) => {
                compare(*comparison, left, right, values)?
            }
            Operation::Match(matcher, term) => matcher.matches(term.evaluate(values)?, values),
            Operation::Broken(comparisons, terms) => is_broken(comparisons, terms, values)?,
            Operation::Member(atom) => {
                evaluate_all(&atom.arguments, values, row)?;
                let relation = &context.tables[atom.predicate];
                let found =
                    relation.rows.find(row).filter(|position| self.window.contains(position));
                self.literal = found.map_or(Literal::FALSE, |position| relation.value(position));
                found.map(|position| self.matched = position).is_some()
            }
            Operation::Negated { atom, twice, recursive, .. } => {
                evaluate_all(&atom.arguments, values, row)?;
                self.literal = context.tables[atom.predicate].value_of(row);
                match twice {
                    true => self.literal != Literal::FALSE || *recursive,
                    false => self.literal != Literal::TRUE,
                }
            }
            Operation::Distinct { credit: 0, .. } => true,
            Operation::Distinct { slots, seen, credit } => {
                row.clear();
                row.extend(slots.iter().map(|&slot| values[slot]));
                let new = seen.insert(row).1;
                *credit = if new { *credit - 1 } else { *credit + Operation::REWARD };
                new
            }
            Operation::Scan { predicate, .. } => {
                let end = self.window.end.min(context.tables[*predicate].rows.len());
                return Ok(Start::Candidates(self.window.start.into()..end.into()));
            }
            Operation::Probe { predicate, index, key, .. } => {
                evaluate_all(key, values, row)?;
                let relation = &mut context.tables[*predicate];
                let index = &mut relation.indexes[*index];
                let found = index.find(&relation.rows, row, &self.window);
                relation.rows.prefetch(&index.members[found.clone()]);
                return Ok(Start::Candidates(found.start as i64..found.end as i64));
            }
            Operation::Range { slot, bounds, span, chooses } => {
                match bounds[0].integer(values).zip(bounds[1].integer(values)) {
                    Some((low, high)) if *chooses => {
                        return Ok(Start::Candidates(low.into()..i64::from(high) + 1));
                    }
                    Some((low, high)) => {
                        values[*slot].as_number().is_some_and(|n| (low..=high).contains(&n))
                    }
                    None => {
                        let kind = MessageKind::OperationUndefined;
                        context.host.messages.info(kind, *span, "interval undefined");
                        false
                    }
                }
            }
            Operation::Call { .. } => unreachable!("a call can fail in other ways"),
        }))
    }

    #[inline(never)]
    fn call(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
        row: &mut Vec<Symbol>,
    ) -> Result<Defined<Start>, Error> {
        let Operation::Call { slot, name, arguments, span, chooses } = &self.operation else {
            unreachable!("the step is a call")
        };
        if let Err(span) = evaluate_all(arguments, values, row) {
            return Ok(Err(span));
        }
        let results = context.host.call(*name, row, *span)?;
        Ok(Ok(match chooses {
            true => Start::Candidates(results.start as i64..results.end as i64),
            false => {
                Start::Decided(context.host.results[results].binary_search(&values[*slot]).is_ok())
            }
        }))
    }

    /// Finds the next solution of a step that chooses. Most of a join's time is spent here.
    #[inline]
    pub fn advance(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<bool, Stop> {
        let (tables, host) = (&*context.tables, &mut *context.host);
        let (left, filters) = (&mut self.left, &self.filters[..]);
        let (relation, matcher, members) = match &self.operation {
            Operation::Scan { predicate, matcher } => (&tables[*predicate], matcher, None),
            Operation::Probe { predicate, matcher, index, .. } => {
                let relation = &tables[*predicate];
                (relation, matcher, Some(&relation.indexes[*index].members[..]))
            }
            Operation::Range { slot, .. } | Operation::Call { slot, .. } => {
                let counts = matches!(self.operation, Operation::Range { .. });
                for at in left {
                    host.work(1)?;
                    values[*slot] =
                        if counts { (at as i32).into() } else { host.results[at as usize] };
                    if filters.iter().all(|filter| filter.passes(values, host)) {
                        return Ok(true);
                    }
                }
                return Ok(false);
            }
            _ => unreachable!("the step chooses"),
        };
        for at in left {
            host.work(1)?;
            let position = members.map_or(at as Row, |members| members[at as usize]);
            if relation.is_dead(position) {
                relation.note_skip();
            } else if matcher.matches(relation.rows.get(position), values)
                && filters.iter().all(|filter| filter.passes(values, host))
            {
                (self.matched, self.literal) = (position, relation.value(position));
                return Ok(true);
            }
        }
        Ok(false)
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
