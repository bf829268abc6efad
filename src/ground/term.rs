//! Terms over numbered variables, and their values.

use crate::message::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::{Binary, Unary};

/// A variable, by its position in the substitution. The parameters of a part come first.
pub(super) type Slot = usize;

/// A term with at most one value: intervals, pools and calls have been taken out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Term {
    Value(Symbol),
    Variable(Slot),
    Function(Symbol, Box<[Term]>),
    Unary(Unary, Box<Term>, Span),
    Binary(Binary, Box<[Term; 2]>, Span),
}

/// A value, or the place of the operation that has none.
pub(super) type Defined<T> = Result<T, Span>;

impl Term {
    pub fn number(value: i32) -> Term {
        Term::Value(value.into())
    }

    /// A term without a value.
    pub fn undefined(span: Span) -> Term {
        Term::Unary(Unary::Absolute, Box::new(Term::Value(Symbol::INFIMUM)), span)
    }

    /// The value as a term, if the parts are values and it is defined.
    pub fn folded(self) -> Term {
        if self.children().iter().all(|child| matches!(child, Term::Value(_)))
            && !matches!(self, Term::Variable(_))
            && let Ok(value) = self.evaluate(&[])
        {
            return Term::Value(value);
        }
        self
    }

    pub fn children(&self) -> &[Term] {
        match self {
            Term::Value(_) | Term::Variable(_) => &[],
            Term::Function(_, arguments) => arguments,
            Term::Unary(_, operand, _) => std::slice::from_ref(operand),
            Term::Binary(_, operands, _) => &operands[..],
        }
    }

    pub fn visit_slots(&self, visit: &mut impl FnMut(Slot)) {
        match self {
            Term::Variable(slot) => visit(*slot),
            _ => self.children().iter().for_each(|child| child.visit_slots(visit)),
        }
    }

    /// Whether all its variables are bound.
    pub fn is_known(&self, bound: &impl Fn(Slot) -> bool) -> bool {
        match self {
            Term::Variable(slot) => bound(*slot),
            _ => self.children().iter().all(|child| child.is_known(bound)),
        }
    }

    /// Whether a value for the term settles its unbound variables. Safety is `strict`: it only
    /// inverts arithmetic with constants. A join may also invert `X+Y` once it knows `Y`.
    pub fn is_pattern(&self, bound: &impl Fn(Slot) -> bool, strict: bool) -> bool {
        match self {
            Term::Value(_) | Term::Variable(_) => true,
            Term::Function(..) | Term::Unary(Unary::Minus, ..) => {
                self.children().iter().all(|child| child.is_pattern(bound, strict))
            }
            _ if self.is_known(bound) => true,
            _ => self
                .unknown_side(bound, strict)
                .is_some_and(|side| self.children()[side].is_pattern(bound, strict)),
        }
    }

    /// The operand that an operation can be solved for, given that the term is not known.
    pub fn unknown_side(&self, bound: &impl Fn(Slot) -> bool, strict: bool) -> Option<usize> {
        let Term::Binary(operation, operands, _) = self else { return None };
        let given = |term: &Term| match (operation, term) {
            (Binary::Multiply, Term::Value(factor)) => *factor != 0.into(),
            (Binary::Add | Binary::Subtract, _) => term.is_known(&|slot| !strict && bound(slot)),
            _ => false,
        };
        operands.iter().position(given).map(|side| 1 - side)
    }

    /// The value, if it is a number. Nothing is stored on the way.
    #[inline]
    pub fn integer(&self, values: &[Symbol]) -> Option<i32> {
        match self {
            Term::Variable(slot) => values[*slot].as_number(),
            Term::Value(value) => value.as_number(),
            _ => self.calculate(values),
        }
    }

    fn calculate(&self, values: &[Symbol]) -> Option<i32> {
        match self {
            Term::Binary(operation, operands, _) => {
                operation.apply(operands[0].integer(values)?, operands[1].integer(values)?)
            }
            Term::Unary(operation, operand, _) => Some(operation.apply(operand.integer(values)?)),
            _ => None,
        }
    }

    #[inline]
    pub fn evaluate(&self, values: &[Symbol]) -> Defined<Symbol> {
        match self {
            Term::Variable(slot) => Ok(values[*slot]),
            Term::Value(value) => Ok(*value),
            _ => self.construct(values),
        }
    }

    fn construct(&self, values: &[Symbol]) -> Defined<Symbol> {
        const SHORT: usize = 6;
        match self {
            Term::Function(name, arguments) if arguments.len() <= SHORT => {
                let mut row = [Symbol::EMPTY; SHORT];
                for (value, argument) in row.iter_mut().zip(arguments) {
                    *value = argument.evaluate(values)?;
                }
                Ok(name.apply(&row[..arguments.len()]))
            }
            Term::Function(name, arguments) => {
                let mut row = Vec::new();
                evaluate_all(arguments, values, &mut row).map(|()| name.apply(&row))
            }
            Term::Unary(Unary::Minus, operand, span) => {
                operand.evaluate(values)?.negated().ok_or(*span)
            }
            Term::Unary(.., span) | Term::Binary(.., span) => {
                self.calculate(values).map(Symbol::number).ok_or(*span)
            }
            Term::Value(_) | Term::Variable(_) => self.evaluate(values),
        }
    }
}

/// Replaces the content of `row` by the values of the terms.
#[inline]
pub(super) fn evaluate_all(
    terms: &[Term],
    values: &[Symbol],
    row: &mut Vec<Symbol>,
) -> Defined<()> {
    row.clear();
    for term in terms {
        row.push(term.evaluate(values)?);
    }
    Ok(())
}
