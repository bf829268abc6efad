//! Integer variables, and what a program can say about them.

use crate::program::atom::Literal;
use std::ops::RangeInclusive;

/// An integer variable of a [`Program`](crate::Program). Like an [`Atom`](crate::Atom), it is a
/// position in the program that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct IntegerVariable(pub(crate) u32);

impl IntegerVariable {
    /// The variable's position in its program, counted from 0 in the order of creation.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A sum of multiples of variables, and a constant. A variable may occur more than once.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    /// Each coefficient with its variable.
    pub terms: Vec<(i64, IntegerVariable)>,
    /// What is added to them.
    pub constant: i64,
}

impl Linear {
    /// The sum of these terms and a constant.
    pub fn new(terms: impl IntoIterator<Item = (i64, IntegerVariable)>, constant: i64) -> Linear {
        Linear { terms: terms.into_iter().collect(), constant }
    }

    /// The same terms with each variable once, in the order of the variables, and none with the
    /// coefficient 0. The coefficients must add up to less than 2^63, signs aside.
    pub(crate) fn merged_terms(&self) -> Vec<(i64, IntegerVariable)> {
        let mut terms = self.terms.clone();
        terms.sort_unstable_by_key(|term| term.1);
        terms.dedup_by(|later, kept| {
            let is_repeated = later.1 == kept.1;
            if is_repeated {
                kept.0 += later.0;
            }
            is_repeated
        });
        terms.retain(|term| term.0 != 0);
        terms
    }
}

impl From<IntegerVariable> for Linear {
    fn from(variable: IntegerVariable) -> Linear {
        Linear::new([(1, variable)], 0)
    }
}

/// A multiple of the product of two variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Product {
    /// What the product is multiplied by.
    pub coefficient: i64,
    /// The variables, which may be the same.
    pub factors: [IntegerVariable; 2],
}

/// How a sum compares to 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `=`
    Equal,
    /// `!=`
    Unequal,
    /// `>=`
    AtLeast,
    /// `>`
    Greater,
}

impl Comparison {
    /// The comparison that holds exactly when this one does not.
    pub fn negated(self) -> Comparison {
        match self {
            Comparison::Less => Comparison::AtLeast,
            Comparison::AtMost => Comparison::Greater,
            Comparison::Equal => Comparison::Unequal,
            Comparison::Unequal => Comparison::Equal,
            Comparison::AtLeast => Comparison::Less,
            Comparison::Greater => Comparison::AtMost,
        }
    }
}

/// A constraint on integer variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Constraint {
    /// The sum compares to 0 in this way. So `x - y <= 3` has the constant -3.
    Linear(Linear, Comparison),
    /// The products and the sum together compare to 0 in this way.
    Nonlinear(Vec<Product>, Linear, Comparison),
    /// The variable lies in one of the ranges. Without a range that has a value, this never holds.
    Domain(IntegerVariable, Vec<RangeInclusive<i64>>),
    /// No two of the sums have the same value.
    Distinct(Vec<Linear>),
    /// No two of the intervals overlap. Each is a start and a length, and one whose length is not
    /// positive is ignored.
    Disjoint(Vec<(IntegerVariable, i64)>),
}

impl Constraint {
    /// Each variable that the constraint names, as often as it does.
    pub fn variables(&self) -> Vec<IntegerVariable> {
        fn of(sum: &Linear) -> impl Iterator<Item = IntegerVariable> {
            sum.terms.iter().map(|term| term.1)
        }
        match self {
            Constraint::Linear(sum, _) => of(sum).collect(),
            Constraint::Nonlinear(products, sum, _) => {
                products.iter().flat_map(|product| product.factors).chain(of(sum)).collect()
            }
            Constraint::Domain(variable, _) => vec![*variable],
            Constraint::Distinct(sums) => sums.iter().flat_map(of).collect(),
            Constraint::Disjoint(intervals) => intervals.iter().map(|start| start.0).collect(),
        }
    }
}

/// When a [`Constraint`] has to hold. It never derives an atom: for a test in a rule's body, give
/// [`Iff`](Self::Iff) an atom that is free to hold, such as the head of a choice rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Condition {
    /// In every answer set.
    Always,
    /// Where the literal holds. Elsewhere the constraint is free to hold or not.
    If(Literal),
    /// Where the literal holds, and nowhere else. This is for [`Constraint::Linear`] and
    /// [`Constraint::Nonlinear`].
    Iff(Literal),
}

impl Condition {
    /// The literal, if there is one.
    pub fn literal(self) -> Option<Literal> {
        match self {
            Condition::Always => None,
            Condition::If(literal) | Condition::Iff(literal) => Some(literal),
        }
    }
}
