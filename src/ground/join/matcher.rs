//! Matching a symbol against a term, which binds the term's free variables.

use crate::ground::term::{Slot, Term};
use crate::symbol::Symbol;
use crate::syntax::ast::Binary;

#[derive(Debug)]
pub(super) enum Matcher {
    Bind(Slot),
    Equal(Term),
    Function(Symbol, Vec<Matcher>),
    Negated(Box<Matcher>),
    /// An operation with a known operand, undone for the other, which is on this side.
    Inverse(Binary, Term, usize, Box<Matcher>),
}

impl Matcher {
    /// The term must be a [pattern](Term::is_pattern). Its variables are marked as bound.
    pub fn new(term: &Term, bound: &mut [bool]) -> Matcher {
        let is_bound = |slot: Slot| bound[slot];
        match term {
            // Comparing the parts is cheaper than looking up the whole.
            Term::Function(name, arguments) => {
                Matcher::Function(*name, arguments.iter().map(|t| Matcher::new(t, bound)).collect())
            }
            _ if term.is_known(&is_bound) => Matcher::Equal(term.clone()),
            Term::Variable(slot) => {
                bound[*slot] = true;
                Matcher::Bind(*slot)
            }
            Term::Unary(_, operand, _) => Matcher::Negated(Matcher::new(operand, bound).into()),
            Term::Binary(operation, operands, _) => {
                let side = term.unknown_side(&is_bound, false).expect("the term is a pattern");
                let unknown = Matcher::new(&operands[side], bound);
                Matcher::Inverse(*operation, operands[1 - side].clone(), side, unknown.into())
            }
            Term::Value(_) => unreachable!("a value is known"),
        }
    }

    #[inline]
    pub fn matches(&self, symbol: Symbol, values: &mut [Symbol]) -> bool {
        match self {
            Matcher::Bind(slot) => {
                values[*slot] = symbol;
                true
            }
            _ => self.matches_structure(symbol, values),
        }
    }

    fn matches_structure(&self, symbol: Symbol, values: &mut [Symbol]) -> bool {
        match self {
            Matcher::Bind(_) => self.matches(symbol, values),
            Matcher::Equal(term) => term.evaluate(values) == Ok(symbol),
            Matcher::Function(name, matchers) => {
                symbol.split().is_some_and(|(found, arguments)| {
                    (found, arguments.len()) == (*name, matchers.len())
                        && matchers.iter().zip(arguments.iter()).all(|(m, a)| m.matches(a, values))
                })
            }
            Matcher::Negated(inner) => symbol.negated().is_some_and(|s| inner.matches(s, values)),
            Matcher::Inverse(operation, known, side, inner) => {
                let operands = symbol.as_number().zip(known.integer(values));
                let solution = operands.and_then(|(result, known)| match (operation, side) {
                    (Binary::Add, _) => Some(result.wrapping_sub(known)),
                    (Binary::Subtract, 0) => Some(result.wrapping_add(known)),
                    (Binary::Subtract, _) => Some(known.wrapping_sub(result)),
                    _ => (result.wrapping_rem(known) == 0).then(|| result.wrapping_div(known)),
                });
                solution.is_some_and(|solution| inner.matches(solution.into(), values))
            }
        }
    }
}

/// Matches the columns of a row that are not known beforehand.
#[derive(Default)]
pub(super) struct RowMatcher {
    /// The columns that are just the first occurrence of a variable, which most are.
    plain: Vec<(usize, Slot)>,
    others: Vec<(usize, Matcher)>,
}

impl RowMatcher {
    /// As [`Matcher::new`], for the arguments of an atom.
    pub fn new(arguments: &[Term], bound: &mut [bool]) -> RowMatcher {
        let is_unknown = |&column: &usize| !arguments[column].is_known(&|slot| bound[slot]);
        let mut matcher = RowMatcher::default();
        for column in (0..arguments.len()).filter(is_unknown).collect::<Vec<_>>() {
            match Matcher::new(&arguments[column], bound) {
                Matcher::Bind(slot) => matcher.plain.push((column, slot)),
                other => matcher.others.push((column, other)),
            }
        }
        matcher
    }

    #[inline(always)]
    pub fn matches(&self, row: &[Symbol], values: &mut [Symbol]) -> bool {
        self.plain.iter().for_each(|&(column, slot)| values[slot] = row[column]);
        self.others.iter().all(|(column, matcher)| matcher.matches_structure(row[*column], values))
    }
}
