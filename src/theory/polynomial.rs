//! Sums of a constant, variables and products of two variables, with checked arithmetic.

use crate::error::Error;
use crate::program::{IntegerVariable, Linear, Product};

/// The most products that multiplying out one pair of brackets may give.
const MAX_PRODUCTS: usize = 1 << 20;

pub(super) fn overflow() -> Error {
    Error::TooLarge("a number does not fit 64 bits".into())
}

#[derive(Debug, Default)]
pub(super) struct Polynomial {
    pub linear: Linear,
    pub products: Vec<Product>,
}

impl Polynomial {
    pub fn number(constant: i64) -> Polynomial {
        Polynomial { linear: Linear::new([], constant), products: Vec::new() }
    }

    pub fn multiple(coefficient: i64, variable: IntegerVariable) -> Polynomial {
        Polynomial { linear: Linear::new([(coefficient, variable)], 0), products: Vec::new() }
    }

    /// The value, if no variable occurs.
    pub fn as_number(&self) -> Option<i64> {
        (self.linear.terms.is_empty() && self.products.is_empty()).then_some(self.linear.constant)
    }

    /// The variable, if that is all there is.
    pub fn as_variable(&self) -> Option<IntegerVariable> {
        match (&self.linear.terms[..], self.linear.constant, self.products.len()) {
            (&[(1, variable)], 0, 0) => Some(variable),
            _ => None,
        }
    }

    pub fn plus(mut self, mut other: Polynomial) -> Result<Polynomial, Error> {
        if self.as_number().is_some() {
            std::mem::swap(&mut self, &mut other);
        }
        let constant = self.linear.constant.checked_add(other.linear.constant);
        self.linear.constant = constant.ok_or_else(overflow)?;
        self.linear.terms.append(&mut other.linear.terms);
        self.products.append(&mut other.products);
        Ok(self)
    }

    pub fn negated(self) -> Result<Polynomial, Error> {
        self.mapped(|number| number.checked_neg().ok_or_else(overflow))
    }

    /// Changes the constant and each coefficient.
    pub fn mapped(mut self, change: impl Fn(i64) -> Result<i64, Error>) -> Result<Self, Error> {
        let Polynomial { linear: Linear { terms, constant }, products } = &mut self;
        let coefficients = terms.iter_mut().map(|term| &mut term.0);
        let of_products = products.iter_mut().map(|product| &mut product.coefficient);
        for number in coefficients.chain(of_products).chain([constant]) {
            *number = change(*number)?;
        }
        Ok(self)
    }

    /// The product of two sums that both have variables.
    pub fn times(self, other: Polynomial) -> Result<Polynomial, Error> {
        if !self.products.is_empty() || !other.products.is_empty() {
            return Err(Error::Invalid("a product has more than two variables".into()));
        }
        let (left, right) = (self.linear, other.linear);
        if left.terms.len().saturating_mul(right.terms.len()) > MAX_PRODUCTS {
            return Err(Error::TooLarge("a term multiplies out to over 2^20 products".into()));
        }
        let multiply = |a: i64, b: i64| a.checked_mul(b).ok_or_else(overflow);
        let mut result = Polynomial::number(multiply(left.constant, right.constant)?);
        for &(a, x) in &left.terms {
            for &(b, y) in &right.terms {
                result.products.push(Product { coefficient: multiply(a, b)?, factors: [x, y] });
            }
        }
        for (sum, factor) in [(&left, right.constant), (&right, left.constant)] {
            for &(coefficient, variable) in &sum.terms {
                result.linear.terms.push((multiply(coefficient, factor)?, variable));
            }
        }
        Ok(result)
    }

    /// Leaves each variable in one linear term at most, and none with the coefficient 0.
    pub fn merged(mut self) -> Result<Polynomial, Error> {
        let (terms, mut fits) = (&mut self.linear.terms, true);
        terms.sort_unstable_by_key(|term| term.1);
        terms.dedup_by(|later, kept| {
            let is_repeated = later.1 == kept.1;
            if is_repeated {
                let (sum, has_wrapped) = kept.0.overflowing_add(later.0);
                kept.0 = sum;
                fits &= !has_wrapped;
            }
            is_repeated
        });
        terms.retain(|term| term.0 != 0);
        if fits { Ok(self) } else { Err(overflow()) }
    }
}
