//! The values of ground theory terms: polynomials, and the names of the variables in them.

use super::decimal::{Decimal, UNIT};
use super::polynomial::{Polynomial, overflow};
use super::vocabulary::Kind;
use crate::error::Error;
use crate::program::{Batch, IntegerVariable, TheoryData, TheoryTerm, TheoryTermId};
use crate::symbol::Symbol;
use crate::syntax::fold::fold;
use crate::syntax::lexer::OPERATOR_MARKS;
use crate::syntax::name::read_symbol;
use crate::syntax::theory::TheorySequenceType;
use hashbrown::HashMap;

/// What the terms of one step have turned out to be.
#[derive(Default)]
pub(super) struct Cache {
    variables: HashMap<TheoryTermId, IntegerVariable>,
}

/// Evaluates the terms of one atom, and adds the variables that they name to the batch.
pub(super) struct Evaluator<'a, 'p> {
    pub data: &'a TheoryData,
    pub batch: &'a mut Batch<'p>,
    pub cache: &'a mut Cache,
    pub kind: Kind,
    /// Whether all numbers, coefficients too, count in millionths.
    pub is_real: bool,
}

/// An error that quotes the start of a term.
pub(super) fn misfit(data: &TheoryData, term: TheoryTermId, cause: &str) -> Error {
    let text = data.display_term(term).to_string();
    Error::Invalid(format!("`{text:.100}` {cause}"))
}

fn is_operator(name: &str) -> bool {
    name.bytes().next().is_some_and(|first| OPERATOR_MARKS.contains(&first))
}

/// The result of a binary operation on whole numbers, which rounds as the grounder's do.
fn calculate(operator: &str, left: i64, right: i64) -> Option<Result<i64, Error>> {
    let by_zero = || Some(Err(Error::Invalid("a number is divided by zero".into())));
    let result = match operator {
        "+" => left.checked_add(right),
        "-" => left.checked_sub(right),
        "*" => left.checked_mul(right),
        "/" | "\\" if right == 0 => return by_zero(),
        "/" => left.checked_div(right),
        "\\" => left.checked_rem(right),
        "**" if right < 0 && left == 0 => return by_zero(),
        "**" if right < 0 => Some(0),
        "**" => u32::try_from(right).ok().and_then(|exponent| left.checked_pow(exponent)),
        _ => return None,
    };
    Some(result.ok_or_else(overflow))
}

/// The quotient for numbers in millionths, which must come out even.
fn exact_quotient(dividend: i128, divisor: i64) -> Result<i64, Error> {
    match dividend.checked_rem(divisor.into()) {
        Some(0) => (dividend / i128::from(divisor)).try_into().map_err(|_| overflow()),
        Some(_) => Err(Error::Invalid("a result has more than six decimal places".into())),
        None => Err(Error::Invalid("a number is divided by zero".into())),
    }
}

/// The symbol for a term, with its arithmetic done.
fn symbol(data: &TheoryData, root: TheoryTermId) -> Result<Symbol, Error> {
    let argument = |(): &mut (), id, position| data.term(id).arguments().get(position).copied();
    fold(&mut (), root, argument, |(), id, parts: std::vec::Drain<'_, Symbol>| {
        let number = |value: i64| {
            i32::try_from(value).map(Symbol::number).map_err(|_| {
                misfit(data, id, "does not fit the 32 bits of a number in a variable's name")
            })
        };
        let value = match (data.term(id), parts.as_slice()) {
            (TheoryTerm::Number(number), _) => Some(number.into()),
            (TheoryTerm::Symbol(text), _) if text.starts_with(['"', '#']) => read_symbol(text),
            (TheoryTerm::Symbol(name) | TheoryTerm::Function(name, _), parts)
                if !is_operator(name) =>
            {
                Some(Symbol::constant(name).apply(parts))
            }
            (TheoryTerm::Sequence(TheorySequenceType::Tuple, _), parts) => {
                Some(Symbol::EMPTY.apply(parts))
            }
            (TheoryTerm::Function("-", _), [operand]) => match operand.as_number() {
                Some(value) => Some(number(-i64::from(value))?),
                None => operand.negated(),
            },
            (TheoryTerm::Function("+", _), [operand]) => operand.as_number().map(Symbol::number),
            (TheoryTerm::Function(operator, _), [left, right]) => {
                let operands = left.as_number().zip(right.as_number());
                let result = operands.and_then(|(a, b)| calculate(operator, a.into(), b.into()));
                result.map(|result| number(result?)).transpose()?
            }
            _ => None,
        };
        value.ok_or_else(|| misfit(data, id, "has no value that could be in a variable's name"))
    })
}

impl Evaluator<'_, '_> {
    /// What stands for 1.
    pub fn unit(&self) -> i64 {
        if self.is_real { UNIT } else { 1 }
    }

    pub fn polynomial(&mut self, root: TheoryTermId) -> Result<Polynomial, Error> {
        let operand = |this: &mut Self, id, position| match this.data.term(id) {
            TheoryTerm::Function(name, operands) if is_operator(name) => {
                operands.get(position).copied()
            }
            _ => None,
        };
        fold(self, root, operand, |this, id, mut operands| match this.data.term(id) {
            TheoryTerm::Number(number) => Ok(Polynomial::number(i64::from(number) * this.unit())),
            TheoryTerm::Function(name, _) if is_operator(name) => {
                match (name, operands.next(), operands.next(), operands.len()) {
                    ("+", Some(only), None, _) => Ok(only),
                    ("-", Some(only), None, _) => only.negated(),
                    (_, Some(left), Some(right), 0) => this.binary(id, name, left, right),
                    _ => Err(misfit(this.data, id, "is no arithmetic term")),
                }
            }
            _ => this.leaf(id),
        })
    }

    pub fn number(&mut self, term: TheoryTermId) -> Result<i64, Error> {
        self.polynomial(term)?.as_number().ok_or_else(|| misfit(self.data, term, "is no number"))
    }

    pub fn variable(&mut self, term: TheoryTermId) -> Result<IntegerVariable, Error> {
        let variable = self.polynomial(term)?.as_variable();
        variable.ok_or_else(|| misfit(self.data, term, "is no variable"))
    }

    /// A variable, or in a difference a string that spells a number.
    fn leaf(&mut self, term: TheoryTermId) -> Result<Polynomial, Error> {
        if self.kind == Kind::Difference
            && let TheoryTerm::Symbol(text) = self.data.term(term)
            && let Some(content) = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'))
            && let Some(decimal) = Decimal::parse(content)
        {
            let cause = match self.is_real {
                true => "is too large, or has more than six decimal places",
                false => "is no whole number of 64 bits, and real numbers need --rdl",
            };
            let number = decimal.scaled(self.is_real);
            return number.map(Polynomial::number).ok_or_else(|| misfit(self.data, term, cause));
        }
        let variable = match self.cache.variables.get(&term) {
            Some(&known) => known,
            None => {
                let variable = self.batch.integer(symbol(self.data, term)?)?;
                self.cache.variables.insert(term, variable);
                variable
            }
        };
        Ok(Polynomial::multiple(self.unit(), variable))
    }

    fn binary(
        &self,
        term: TheoryTermId,
        operator: &str,
        left: Polynomial,
        right: Polynomial,
    ) -> Result<Polynomial, Error> {
        let refuse = |cause| Err(misfit(self.data, term, cause));
        let scaled = |sum: Polynomial, factor: i64| {
            sum.mapped(|number| {
                exact_quotient(i128::from(number) * i128::from(factor), self.unit())
            })
        };
        match (operator, left.as_number(), right.as_number()) {
            ("+", ..) => left.plus(right),
            ("-", ..) => left.plus(right.negated()?),
            ("*", Some(factor), _) => scaled(right, factor),
            ("*", _, Some(factor)) => scaled(left, factor),
            ("*", ..) if self.kind == Kind::NonlinearSum => left.times(right),
            ("*", ..) => refuse("is not linear, and only `&nsum` takes a product of variables"),
            ("/", Some(dividend), Some(divisor)) if self.is_real => {
                exact_quotient(i128::from(dividend) * i128::from(UNIT), divisor)
                    .map(Polynomial::number)
            }
            ("\\" | "**", ..) if self.is_real => refuse("has an operator that --rdl lacks"),
            ("/" | "\\" | "**", None, _) | ("/" | "\\" | "**", _, None) => {
                refuse("is not linear: its operator works on numbers only")
            }
            (_, left, right) => {
                match left.zip(right).and_then(|(a, b)| calculate(operator, a, b)) {
                    Some(result) => result.map(Polynomial::number),
                    None => refuse("is no arithmetic term"),
                }
            }
        }
    }
}
