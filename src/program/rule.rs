//! Rules, as callers write them and as they are stored.

use super::{Atom, Literal};
use crate::table::Table;

/// The body of a [`Rule`]. An array or vector of atoms or literals converts to a conjunction.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Body {
    literals: Vec<Literal>,
    weights: Vec<i64>,
    bound: Option<i64>,
}

impl Body {
    /// The body that holds when all the literals do. [`Body::default`] is the empty one.
    pub fn all(literals: impl IntoIterator<Item = impl Into<Literal>>) -> Body {
        Body { literals: literals.into_iter().map(Into::into).collect(), ..Body::default() }
    }

    /// The body that holds when the weights of the true literals add up to `bound` or more.
    /// No weight may be negative.
    pub fn at_least(
        bound: i64,
        terms: impl IntoIterator<Item = (impl Into<Literal>, i64)>,
    ) -> Body {
        let (literals, weights) = terms.into_iter().map(|(l, weight)| (l.into(), weight)).unzip();
        Body { literals, weights, bound: Some(bound) }
    }

    /// The literals, in the order given.
    pub fn literals(&self) -> &[Literal] {
        &self.literals
    }

    /// The bound and one weight for each literal, unless this is a conjunction.
    pub fn weights(&self) -> Option<(i64, &[i64])> {
        self.bound.map(|bound| (bound, &self.weights[..]))
    }
}

impl<L: Into<Literal>, const N: usize> From<[L; N]> for Body {
    fn from(literals: [L; N]) -> Body {
        Body::all(literals)
    }
}

impl<L: Into<Literal>> From<Vec<L>> for Body {
    fn from(literals: Vec<L>) -> Body {
        Body::all(literals)
    }
}

/// A rule, to hand to [`Program::add_rule`](crate::Program::add_rule).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    choice: bool,
    head: Vec<Atom>,
    body: Body,
}

impl Rule {
    /// `a.`
    pub fn fact(atom: Atom) -> Rule {
        Rule::normal(atom, Body::default())
    }

    /// `a :- body.`
    pub fn normal(head: Atom, body: impl Into<Body>) -> Rule {
        Rule::disjunction([head], body)
    }

    /// `:- body.`
    pub fn constraint(body: impl Into<Body>) -> Rule {
        Rule::disjunction([], body)
    }

    /// `a ; b :- body.`
    pub fn disjunction(head: impl IntoIterator<Item = Atom>, body: impl Into<Body>) -> Rule {
        Rule { choice: false, head: head.into_iter().collect(), body: body.into() }
    }

    /// `{ a ; b } :- body.`
    pub fn choice(head: impl IntoIterator<Item = Atom>, body: impl Into<Body>) -> Rule {
        Rule { choice: true, ..Rule::disjunction(head, body) }
    }

    /// Whether the head is a choice rather than a disjunction.
    pub fn is_choice(&self) -> bool {
        self.choice
    }

    /// The head atoms, in the order given.
    pub fn head(&self) -> &[Atom] {
        &self.head
    }

    /// The body.
    pub fn body(&self) -> &Body {
        &self.body
    }

    pub(crate) fn as_ref(&self) -> RuleRef<'_> {
        let Body { literals, weights, bound } = &self.body;
        RuleRef { choice: self.choice, head: &self.head, body: literals, weights, bound: *bound }
    }
}

/// A borrowed rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RuleRef<'a> {
    pub choice: bool,
    pub head: &'a [Atom],
    pub body: &'a [Literal],
    /// One for each body literal in a weight body, and empty in a conjunction.
    pub weights: &'a [i64],
    /// Present in a weight body.
    pub bound: Option<i64>,
}

impl<'a> RuleRef<'a> {
    /// A disjunctive rule whose body is a conjunction.
    #[inline]
    pub fn plain(head: &'a [Atom], body: &'a [Literal]) -> Self {
        RuleRef { choice: false, head, body, weights: &[], bound: None }
    }

    /// The body as weighted literals. In a conjunction each weighs 1.
    #[inline]
    pub fn terms(self) -> impl Iterator<Item = (Literal, i64)> + Clone + 'a {
        let weight = move |i: usize| self.weights.get(i).copied().unwrap_or(1);
        self.body.iter().enumerate().map(move |(i, &literal)| (literal, weight(i)))
    }

    /// The weight that the true [terms](Self::terms) must reach for the body to hold.
    #[inline]
    pub fn threshold(self) -> i64 {
        self.bound.unwrap_or(self.body.len() as i64)
    }

    #[inline]
    pub fn positive_body(self) -> impl Iterator<Item = Atom> + Clone + 'a {
        self.body.iter().filter(|l| l.is_positive()).map(|l| l.atom())
    }

    pub fn to_rule(self) -> Rule {
        let (literals, weights) = (self.body.to_vec(), self.weights.to_vec());
        let body = Body { literals, weights, bound: self.bound };
        Rule { choice: self.choice, head: self.head.to_vec(), body }
    }
}

/// A list of rules in a few flat arrays.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rules {
    choice: Vec<bool>,
    heads: Table<Atom>,
    bodies: Table<Literal>,
    /// The bound followed by the weights, or nothing for a conjunction.
    sums: Table<i64>,
}

impl Rules {
    #[inline]
    pub fn len(&self) -> usize {
        self.choice.len()
    }

    /// The number of occurrences of atoms.
    pub fn size(&self) -> usize {
        self.heads.items().len() + self.bodies.items().len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> RuleRef<'_> {
        let (bound, weights) = match self.sums[index].split_first() {
            Some((&bound, weights)) => (Some(bound), weights),
            None => (None, &[][..]),
        };
        let (head, body) = (&self.heads[index], &self.bodies[index]);
        RuleRef { choice: self.choice[index], head, body, weights, bound }
    }

    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = RuleRef<'_>> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    #[inline]
    pub fn push(&mut self, rule: RuleRef<'_>) {
        self.choice.push(rule.choice);
        self.heads.push(rule.head.iter().copied());
        self.bodies.push(rule.body.iter().copied());
        self.sums.push(rule.bound.into_iter().chain(rule.weights.iter().copied()));
    }

    pub fn truncate(&mut self, len: usize) {
        self.choice.truncate(len);
        self.heads.truncate(len);
        self.bodies.truncate(len);
        self.sums.truncate(len);
    }
}
