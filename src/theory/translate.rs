//! From a ground theory atom with a reserved name to what it adds to the program.

use super::decimal::GAP;
use super::evaluate::{Cache, Evaluator, misfit};
use super::polynomial::{Polynomial, overflow};
use super::vocabulary::{BuiltIn, Kind};
use crate::error::Error;
use crate::program::{
    Batch, Comparison, Condition, Constraint, Language, Linear, Selector, TheoryAtom,
    TheoryElementId, TheoryGuard, TheoryTerm, TheoryTermId,
};
use std::ops::RangeInclusive;

/// Translates the atoms of one batch. It is of no use after an error.
#[derive(Default)]
pub(crate) struct Translator {
    cache: Cache,
}

fn invalid<T>(cause: impl Into<String>) -> Result<T, Error> {
    Err(Error::Invalid(cause.into()))
}

impl Translator {
    /// Gives the theory atom at a position of the current step its meaning, if it is built in.
    pub fn translate(&mut self, batch: &mut Batch<'_>, position: usize) -> Result<(), Error> {
        let data = batch.program().shared_theory();
        let atom = data.atom(position);
        let Some(BuiltIn { kind, is_strict }) = BuiltIn::of(atom, &data) else { return Ok(()) };
        let is_real = batch.program().notation.is_real;
        if is_real && kind.language() == Language::Linear {
            return invalid("--rdl cannot be combined with clingcon's atoms, only with `&diff`");
        } else if is_real && is_strict {
            return invalid("--rdl cannot be combined with a constraint in a body");
        }
        batch.use_language(kind.language());
        let condition = match atom.atom {
            Some(atom) if is_strict => Condition::Iff(atom.into()),
            Some(atom) => Condition::If(atom.into()),
            None => Condition::Always,
        };
        Evaluator { data: &data, batch, cache: &mut self.cache, kind, is_real }.add(atom, condition)
    }
}

impl Evaluator<'_, '_> {
    fn add(&mut self, atom: TheoryAtom<'_>, condition: Condition) -> Result<(), Error> {
        let (name, elements) = (self.kind.name(), atom.elements);
        let constraint = match (self.kind, atom.guard) {
            (Kind::Difference | Kind::Sum | Kind::NonlinearSum, Some(guard)) => {
                self.comparison(elements, guard)?
            }
            (Kind::Domain, Some(TheoryGuard { operator: "=", term })) => {
                Constraint::Domain(self.variable(term)?, self.each(elements, Self::range)?)
            }
            (Kind::Distinct, None) => Constraint::Distinct(
                self.each(elements, |this, term| Ok(this.polynomial(term)?.merged()?.linear))?,
            ),
            (Kind::Disjoint, None) => {
                Constraint::Disjoint(self.each(
                    elements,
                    |this, term| match this.data.term(term) {
                        TheoryTerm::Function("@", &[start, length]) => {
                            Ok((this.variable(start)?, this.number(length)?))
                        }
                        _ => Err(misfit(this.data, term, "is no interval, such as `start@3`")),
                    },
                )?)
            }
            (Kind::Minimize | Kind::Maximize | Kind::Show, None) if atom.atom.is_none() => {
                return self.directive(elements);
            }
            (Kind::Minimize | Kind::Maximize | Kind::Show, None) => {
                return invalid(format!("`&{name}` is a directive, and cannot stand for an atom"));
            }
            _ => return invalid(format!("`&{name}` lacks its guard, or has one it does not take")),
        };
        self.batch.constraint(condition, constraint)
    }

    fn directive(&mut self, elements: &[TheoryElementId]) -> Result<(), Error> {
        if self.kind == Kind::Show {
            let selectors = self.each(elements, Self::selector)?;
            self.batch.show_integers(selectors);
            return Ok(());
        }
        let sum = self.sum(elements)?;
        let cost = if self.kind == Kind::Maximize { sum.negated()? } else { sum };
        self.batch.integer_minimize(&cost.merged()?.linear)
    }

    /// The first term of an element. Any further ones only tell it from equal elements.
    fn term_of(&self, element: TheoryElementId) -> Result<TheoryTermId, Error> {
        let element = self.data.element(element);
        match element.terms.first() {
            Some(&term) if element.condition.is_empty() => Ok(term),
            Some(&term) => {
                Err(misfit(self.data, term, "has a condition that grounding does not settle"))
            }
            None => invalid("an element has no term"),
        }
    }

    fn each<T>(
        &mut self,
        elements: &[TheoryElementId],
        read: impl Fn(&mut Self, TheoryTermId) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        elements.iter().map(|&id| self.term_of(id).and_then(|term| read(self, term))).collect()
    }

    fn sum(&mut self, elements: &[TheoryElementId]) -> Result<Polynomial, Error> {
        elements.iter().try_fold(Polynomial::default(), |sum, &element| {
            sum.plus(self.polynomial(self.term_of(element)?)?)
        })
    }

    fn comparison(
        &mut self,
        elements: &[TheoryElementId],
        guard: TheoryGuard<'_>,
    ) -> Result<Constraint, Error> {
        let comparison = match guard.operator {
            "<" => Comparison::Less,
            "<=" => Comparison::AtMost,
            "=" => Comparison::Equal,
            "!=" => Comparison::Unequal,
            ">=" => Comparison::AtLeast,
            ">" => Comparison::Greater,
            other => return invalid(format!("`{other:.100}` is no comparison")),
        };
        let (left, right) = (self.sum(elements)?, self.polynomial(guard.term)?);
        let Polynomial { linear, products } = left.plus(right.negated()?)?.merged()?;
        match self.kind {
            Kind::Difference => self.difference(linear, comparison),
            _ if products.is_empty() => Ok(Constraint::Linear(linear, comparison)),
            _ => Ok(Constraint::Nonlinear(products, linear, comparison)),
        }
    }

    fn difference(&self, mut sum: Linear, comparison: Comparison) -> Result<Constraint, Error> {
        let is_unit = |coefficient: i64| coefficient == self.unit() || coefficient == -self.unit();
        let is_difference = match sum.terms[..] {
            [] => true,
            [(only, _)] => is_unit(only),
            [(first, _), (second, _)] => is_unit(first) && second == -first,
            _ => false,
        };
        if !is_difference {
            return invalid("`&diff` must come down to `u - v` and a number: `&sum` takes any sum");
        }
        sum.terms.iter_mut().for_each(|term| term.0 = term.0.signum());
        let (gap, comparison) = match comparison {
            Comparison::Less if self.is_real => (GAP, Comparison::AtMost),
            Comparison::Greater if self.is_real => (-GAP, Comparison::AtLeast),
            other => (0, other),
        };
        sum.constant = sum.constant.checked_add(gap).ok_or_else(overflow)?;
        Ok(Constraint::Linear(sum, comparison))
    }

    fn range(&mut self, term: TheoryTermId) -> Result<RangeInclusive<i64>, Error> {
        match self.data.term(term) {
            TheoryTerm::Function("..", &[low, high]) => Ok(self.number(low)?..=self.number(high)?),
            _ => self.number(term).map(|only| only..=only),
        }
    }

    fn selector(&mut self, term: TheoryTermId) -> Result<Selector, Error> {
        if let TheoryTerm::Function("/", &[name, arity]) = self.data.term(term)
            && let TheoryTerm::Symbol(name) = self.data.term(name)
            && let Ok(arity) = usize::try_from(self.number(arity)?)
        {
            return Ok(Selector::Signature(name.into(), arity));
        }
        self.variable(term).map(Selector::Variable)
    }
}
